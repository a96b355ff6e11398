"""Computed numbers, kept on disk under a hash of what they were computed from.

An entry holds numbers only, never a user's table or names. Any fault in the cache is a miss.
"""

import contextlib
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from scanviz.core.disk import write_whole
from scanviz.core.shipped import DATA_FOLDER

# Raise this when an entry's shape changes, or when a stored result was wrong.
CACHE_FORMAT = 1
SHIPPED_RESULTS = DATA_FOLDER / "results"
# Of results alone. Count tables have a folder of their own, and are never dropped.
MOST_BYTES = 100 * 2**20
_DISK_BLOCK = 4096
# SCANVIZ_CACHE_DIR may name a folder whose `results` hold the user's own files too.
_ENTRY_NAME = re.compile(r"[0-9a-f]{64}\.json")

# What this process may still write to each folder before it measures the folder again.
_room: dict[Path, int] = {}


def content_key(*parts: object) -> str:
    """A hash of numeric arrays and JSON values."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            wide = np.ascontiguousarray(part, "<f8" if part.dtype.kind == "f" else "<i8")
            content = f"{wide.dtype.str}{wide.shape}".encode() + wide.tobytes()
        else:
            content = json.dumps(part, sort_keys=True).encode()
        digest.update(len(content).to_bytes(8, "little") + content)
    return digest.hexdigest()


def cache_folder() -> Path:
    """SCANVIZ_CACHE_DIR, or the user's usual cache folder."""
    return Path(os.environ.get("SCANVIZ_CACHE_DIR") or platformdirs.user_cache_dir("scanviz"))


def seal(key: str, value: Any, version: int) -> bytes:
    """A JSON document that shows whether it has been damaged."""
    document = {"format": version, "checksum": content_key(key, value), "value": value}
    return json.dumps(document, separators=(",", ":")).encode()


def read_sealed(path: Path, key: str, version: int) -> Any | None:
    """The value sealed in a file, or None if it is absent, damaged or of another version."""
    try:
        document = json.loads(path.read_bytes())
        if document["format"] == version and document["checksum"] == content_key(
            key, document["value"]
        ):
            return document["value"]
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        pass
    return None


def recall(key: str) -> Any | None:
    """The JSON value stored under `key`, if there is a sound one."""
    value = read_sealed(_entry_path(key), key, CACHE_FORMAT)
    with contextlib.suppress(OSError):
        os.utime(_entry_path(key))
    if value is None:
        return read_sealed(SHIPPED_RESULTS / f"{key}.json", key, CACHE_FORMAT)
    return value


def store(key: str, value: Any) -> None:
    """Keep a JSON value, if the folder can be written."""
    path, content = _entry_path(key), seal(key, value, CACHE_FORMAT)
    with contextlib.suppress(OSError):
        write_whole(path, content)
        # Listing the folder at every entry would make a batch's time grow with its square.
        _room[path.parent] = _room.get(path.parent, 0) - max(len(content), _DISK_BLOCK)
        if _room[path.parent] < 0:
            _room[path.parent] = min(_drop_least_recent(path.parent), MOST_BYTES // 10)


def _drop_least_recent(folder: Path) -> int:
    """Bring a folder that is past the bound well within it. Returns the room that is left."""
    entries = []
    for entry in (entry for entry in os.scandir(folder) if _ENTRY_NAME.fullmatch(entry.name)):
        with contextlib.suppress(OSError):  # Another process may be dropping it.
            about = entry.stat()
            entries.append((about.st_mtime_ns, max(about.st_size, _DISK_BLOCK), entry.path))
    held = sum(size for _, size, _ in entries)
    for _, size, path in sorted(entries) if held > MOST_BYTES else ():
        if held <= 0.9 * MOST_BYTES:
            break
        with contextlib.suppress(OSError):
            os.remove(path)
        held -= size
    return MOST_BYTES - held


def _entry_path(key: str) -> Path:
    return cache_folder() / "results" / f"{key}.json"
