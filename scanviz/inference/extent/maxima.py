"""The simulated null maxima, kept so that another listing of hotspots simulates nothing again."""

import base64
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.runtime import cache
from scanviz.runtime.run import Run

_MOST_ON_DISK = 100_000
_MOST_IN_MEMORY = 2_000_000
# Latest last. This serves a dashboard whose cache folder cannot be written, and longer runs.
_recent: dict[tuple[Path, str], Floats] = {}
_lock = threading.Lock()


def are_kept(key: str, run: Run) -> bool:
    key = cache.content_key("null maxima", key)
    return run.cache and ((cache.cache_folder(), key) in _recent or cache.recall(key) is not None)


def kept_maxima(key: str, run: Run, simulate: Callable[[], Floats]) -> Floats:
    """The maxima that `key` names, simulated only if they are not kept. Do not write to them."""
    if not run.cache:
        return simulate()
    key = cache.content_key("null maxima", key)
    place = cache.cache_folder(), key
    if (maxima := _recent.get(place)) is None:
        if (stored := cache.recall(key)) is not None:
            maxima = np.frombuffer(base64.b64decode(stored), "<f8")
        elif len(maxima := simulate()) <= _MOST_ON_DISK:
            cache.store(key, base64.b64encode(maxima.astype("<f8").tobytes()).decode())
    with _lock:
        _recent.pop(place, None)
        _recent[place] = maxima
        while sum(map(len, _recent.values())) > _MOST_IN_MEMORY:
            del _recent[next(iter(_recent))]
    return maxima
