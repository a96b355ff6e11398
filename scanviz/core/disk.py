"""Writing a file so that a reader sees all of it or none."""

import os
import secrets
import shutil
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Replace the file, or else leave the one that was there as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    # Beside the target: on Windows a file keeps the permissions of the folder it was made in.
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if path.exists():  # A report that was kept private stays so.
                shutil.copymode(path, draft)
            file.write(content)
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
