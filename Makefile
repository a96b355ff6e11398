# Each target first sets up $(VENV), and does so again when the requirements change.
# ARGS is passed on: make run ARGS="--port 8600", make test ARGS="tests/cli".

VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name $(NEW_ENOUGH) 2>/dev/null && echo $$name && break; done)
TWO_CORES = -n 2 --dist loadfile
# The tests start many processes. Each would compile the source again, and spin idle threads.
unexport PYTHONDONTWRITEBYTECODE
test reference: export OPENBLAS_NUM_THREADS = 1

.PHONY: run test reference lint

run: $(VENV)/.run-ready
	$(BIN)/python -m scanviz $(ARGS)

test: $(VENV)/.dev-ready
	$(BIN)/python -m pytest $(TWO_CORES) $(ARGS)

reference: $(VENV)/.dev-ready
	$(BIN)/python -m pytest $(TWO_CORES) --slow $(ARGS)

lint: $(VENV)/.dev-ready
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports

# The marks are made last, so a setup that was cut short is done again.
$(VENV)/.created:
	@"$(PYTHON)" $(NEW_ENOUGH) 2>/dev/null || { \
		echo "scanviz needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python" >&2; \
		exit 1; }
	@"$(PYTHON)" -m venv $(VENV) || { \
		echo "Python could not make $(VENV). On Debian or Ubuntu: sudo apt install python3-venv" >&2; \
		exit 1; }
	@touch $@

$(VENV)/.run-ready: $(VENV)/.created pyproject.toml requirements.txt
	$(BIN)/python -m pip install --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.dev-ready: $(VENV)/.created pyproject.toml requirements.txt
	$(BIN)/python -m pip install --disable-pip-version-check --editable ".[dev]"
	@touch $@ $(VENV)/.run-ready
