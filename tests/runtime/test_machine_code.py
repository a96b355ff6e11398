import os
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numpy as np
import pytest

import scanviz
from scanviz.runtime import kernel, machine_code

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


KERNELS = """
import sys

import numpy as np

from scanviz.constant import VALUE
from scanviz.runtime.kernel import Pointer, kernel

def half(value):
    return value / 2

@kernel
def filled(size, change):
    return np.full(size, change(VALUE))

@kernel
def slow_array(steps):
    value = 0.0
    for _ in range(steps):
        value = np.cos(value)
    return np.full(1, value)

@kernel
def size_of(array):
    return array.size

@kernel
def refuse(value):
    raise ValueError("Not", value)

@kernel
def refuse_twice(value):
    refuse(2 * value)

def report():
    pointer = Pointer(half)
    values = filled(2, pointer)
    try:
        filled(2**59, pointer)
    except MemoryError:
        print(*values, "numba" in sys.modules, "numba.np.arraymath" in sys.modules)
"""
needs_direct_loading = pytest.mark.skipif(
    not machine_code.loads_directly(), reason="numba keeps the code itself here"
)


@pytest.fixture
def report(tmp_path):
    """What a copy of the package answers, and whether it loaded numba and its compiler."""
    package = tmp_path / "scanviz"
    for part in ("core", "runtime"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PACKAGE / part, package / part, ignore=ignore)
    (package / "__init__.py").touch()
    (package / "reads_it.py").write_text(KERNELS)

    def answer(value, before="", after=""):
        (package / "constant.py").write_text(f"VALUE = {value}.0")
        script = f"{before}\nfrom scanviz.reads_it import report\nreport()\n{after}"
        ending = run("-c", script, cwd=tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "code"))
        assert ending.stderr == ""
        return ending.stdout.strip()

    return answer


@needs_direct_loading
def test_stored_code_runs_without_numba_until_it_or_the_package_changes(report, tmp_path):
    assert report(2) == "1.0 1.0 True True"
    # A caller's own numba still works afterwards.
    own = "import numba, numpy; print(numba.njit(lambda n: numpy.ones(n))(2))"
    assert report(2, after=own) == "1.0 1.0 False False\n[1. 1.]"
    assert report(4) == "2.0 2.0 True True"
    for path in (tmp_path / "code").rglob("*.code"):
        path.write_bytes(path.read_bytes()[:-100] + bytes(100))
    assert report(4) == "2.0 2.0 True True"


def test_code_compiled_after_an_upgrade_is_not_taken_for_the_new(report):
    upgrade = "import scanviz.reads_it; open('scanviz/constant.py', 'w').write('VALUE = 40.0')"
    assert report(2, before=upgrade).startswith("1.0 1.0")
    assert report(40).startswith("20.0 20.0")


INTERRUPT = """
import signal, sys
from scanviz.reads_it import slow_array
slow_array(1)
if "numba" not in sys.modules:
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        slow_array(20_000_000)
    except KeyboardInterrupt:
        print("stopped", slow_array(1))
"""


@needs_direct_loading
def test_an_interrupt_during_stored_code_reaches_the_caller(report):
    report(2, after=INTERRUPT)
    assert report(2, after=INTERRUPT).endswith("stopped [1.]")


ERRORS = """
from scanviz.reads_it import np, refuse_twice, size_of
try:
    size_of.entry((np.ones(1),)).call(None)
except TypeError:
    print("refused")
try:
    refuse_twice(3)
except ValueError as error:
    print(error.args)
"""


@needs_direct_loading
def test_errors_in_stored_code_are_those_of_fresh_code(report):
    for _ in range(2):
        assert report(2, after=ERRORS).endswith("refused\n('Not', 6)")


@needs_direct_loading
def test_elsewhere_numba_keeps_the_code_until_the_package_changes(report):
    elsewhere = "from scanviz.runtime import machine_code; machine_code.loads_directly = bool"
    assert [report(value, elsewhere) for value in (2, 2, 4)] == [
        "1.0 1.0 True True",
        "1.0 1.0 True False",
        "2.0 2.0 True True",
    ]


@needs_direct_loading
def test_code_that_needs_an_unknown_symbol_is_not_linked():
    code = machine_code.ObjectCode(b"", ["no_such_thing"], "", "", "", [], [])
    assert machine_code.link(code) is None


def test_arguments_have_one_kind_exactly_when_they_have_one_type_in_numba():
    square, pair = np.zeros((4, 4)), namedtuple("Pair", "first second")
    frozen = square.copy()
    frozen.flags.writeable = False
    arrays = [square, square.T, square[::2], square[0], square[:, 0], square[:1], frozen]
    arrays += [square.astype(kind) for kind in ("f4", "i8", "u8", "i4", "?")]
    arrays.append(np.zeros(33, np.uint8)[1:].view(float))
    numbers = [0, -1, 2**40, 2**63 - 1, 1.0, True, None, 1j, np.True_, np.uint64(1), np.float32(1)]
    numbers += [np.int64(1), np.float64(1), np.timedelta64(1, "s"), np.timedelta64(1, "D")]
    values = [*arrays, *numbers, (1, 2), (1, 2.0), pair(1, 2), (square, 1), (frozen, 1), [1], [1.0]]
    types = {}
    for value in values:
        found = kernel.compiler.type_of(value)
        assert types.setdefault(kernel._kind(value), found) == found
    assert len(set(types.values())) == len(types)


def test_named_tuples_of_one_name_are_stored_apart_when_their_fields_differ():
    pairs = [namedtuple("Pair", fields)(1, 2) for fields in ("first second", "second first")]
    assert len({repr(kernel._kind(pair)) for pair in pairs}) == 2
