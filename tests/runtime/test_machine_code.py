import os
import shutil
import subprocess
import sys
from pathlib import Path

import scanviz

PACKAGE = Path(scanviz.__file__).parent


def run(*words, cwd, **environment):
    own = os.environ | {"PYTHONPATH": str(cwd), "PYTHONDONTWRITEBYTECODE": "1"} | environment
    return subprocess.run(
        [sys.executable, *words], cwd=cwd, env=own, capture_output=True, text=True
    )


def test_a_scan_with_the_compiler_off_is_refused_clearly():
    words = ("scan", "--example", "nc-sids", "--no-cache")
    ending = run("-m", "scanviz", *words, cwd=PACKAGE.parent, NUMBA_DISABLE_JIT="1")
    assert ending.returncode == 2
    assert "NUMBA_DISABLE_JIT is set" in ending.stderr


KERNEL = """
from scanviz.constant import VALUE
from scanviz.runtime.kernel import kernel

@kernel
def value():
    return VALUE

print(value(), value.stats.cache_hits.total())
"""


def test_stored_code_is_used_until_any_file_of_the_package_changes(tmp_path):
    package = tmp_path / "scanviz"
    for part in ("core", "runtime"):
        shutil.copytree(PACKAGE / part, package / part)
    (package / "__init__.py").touch()
    (package / "reads_it.py").write_text(KERNEL)

    def value_and_hits(value):
        (package / "constant.py").write_text(f"VALUE = {value}")
        return run("-c", "import scanviz.reads_it", cwd=tmp_path).stdout.split()

    assert [value_and_hits(value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
