import os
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
