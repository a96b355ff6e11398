"""Machine code on disk, loaded without first loading the compiler.

Numba imports all that it can compile before it looks in its cache, which is a quarter of a small
scan's time. Skipping that rests on its private methods, so other versions keep their own way.
"""

import contextlib
import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import entrypoints
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from scanviz.runtime import startup

LOADS_QUICKLY = numba.__version__.startswith("0.68.")

if LOADS_QUICKLY and startup.is_own_process:
    # Our kernels use no extension, and looking for one reads every installed package's metadata.
    entrypoints._already_initialized = True


class _QuickCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stored code needs only the allocator. A miss compiles, and that loads the rest.
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """Where no folder is writable, every process compiles for itself instead."""
    with contextlib.suppress(RuntimeError):
        compiled.enable_caching()
        if LOADS_QUICKLY:
            compiled._cache = _QuickCache(function)
        # Numba's own stamp is of the kernel's file alone, not of what it calls or reads.
        index = compiled._cache._cache_file
        index._source_stamp = index._source_stamp, _package_digest()


@cache
def _package_digest() -> str:
    """Changes with any of the installed code, so that no machine code outlives an upgrade."""
    digest = hashlib.sha256()
    folders = os.walk(Path(__file__).parents[1])
    paths = (f"{folder}/{name}" for folder, _, names in folders for name in names)
    for path in sorted(path for path in paths if path.endswith(".py")):
        with contextlib.suppress(OSError), open(path, "rb", buffering=0) as source:
            digest.update(source.read())
    return digest.hexdigest()
