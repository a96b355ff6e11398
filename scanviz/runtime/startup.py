"""For the processes that scanviz starts itself. A library user's settings are left alone."""

import atexit
import gc
import os

_ALLOCATIONS_BETWEEN_COLLECTIONS = 100_000

is_own_process = False


def start_lightly() -> None:
    """Call before numpy is imported."""
    global is_own_process
    is_own_process = True
    # Our matrices are small, and the threads of a linear algebra library spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many lasting objects, and no garbage to look for.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
