"""Count tables on disk, each named by the hash of its window family."""

import os
from dataclasses import asdict
from pathlib import Path

import platformdirs

from scanviz.core.shipped import DATA_FOLDER
from scanviz.inference.exact_binary.table import CountTable
from scanviz.runtime import cache
from scanviz.windows.family import WindowFamily

TABLE_FORMAT = 1
SHIPPED_FOLDER = DATA_FOLDER / "tables"


def user_folder() -> Path:
    """Where `scanviz tables` writes: SCANVIZ_TABLES_DIR, or the user's usual data folder."""
    given = os.environ.get("SCANVIZ_TABLES_DIR")
    return Path(given) if given else Path(platformdirs.user_data_dir("scanviz")) / "tables"


def table_path(family: WindowFamily, folder: Path) -> Path:
    return folder / f"{family.key()[:32]}.json"


def read_table_file(family: WindowFamily, folder: Path) -> CountTable | None:
    """None if the folder has no sound table of this family."""
    fields = cache.read_sealed(table_path(family, folder), family.key(), TABLE_FORMAT)
    return None if fields is None else CountTable(**fields)


def write_table_file(family: WindowFamily, table: CountTable, folder: Path) -> None:
    content = cache.seal(family.key(), asdict(table), TABLE_FORMAT)
    cache.write_whole(table_path(family, folder), content + b"\n")


def find_table(family: WindowFamily) -> CountTable | None:
    """A table that was shipped, or that the user has made."""
    for folder in (SHIPPED_FOLDER, user_folder()):
        if table := read_table_file(family, folder):
            return table
    return None
