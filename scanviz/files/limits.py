"""How much input scanviz takes."""

from scanviz.core.errors import LimitError

MEGABYTE = 1024 * 1024
MAX_UPLOAD_BYTES = 50 * MEGABYTE
# Also the limit for a file on disk, which no server has to hold for a visitor.
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_REGIONS = 50_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 40_000_000
# Room for the titles, headers and notes around the rows of data.
SPARE_ROWS = 1_000


def check_regions(count: int, name: str) -> None:
    """Refuse more regions than a scan takes."""
    if count > MAX_REGIONS:
        raise LimitError(
            "{name} has {count:,} regions, past the limit of {limit:,}. "
            "Merge small regions, or scan one part of the area at a time.",
            name=name,
            count=count,
            limit=MAX_REGIONS,
        )


def check_table_size(name: str, rows: int, columns: int, *, spare_rows: int = 0) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > MAX_ROWS + spare_rows:
        raise LimitError(
            "{name} is past the limit of {limit:,} rows. "
            "Keep only the rows to scan, or sum them by region first.",
            name=name,
            limit=MAX_ROWS,
        )
    if columns > MAX_COLUMNS:
        raise LimitError(
            "{name} is past the limit of {limit:,} columns. Keep only the columns to scan.",
            name=name,
            limit=MAX_COLUMNS,
        )
    if (rows - spare_rows) * columns > MAX_CELLS:
        raise LimitError(
            "{name} is past the limit of {limit:,} cells. Keep only the rows and columns to scan.",
            name=name,
            limit=MAX_CELLS,
        )


def check_text_size(name: str, characters: int) -> None:
    """Refuse a table that stores each text once, and holds too much once they are written out."""
    if characters > MAX_UNPACKED_BYTES:
        raise LimitError(
            "{name} holds text past the limit of {limit} MB. Keep only the columns to scan.",
            name=name,
            limit=MAX_UNPACKED_BYTES // MEGABYTE,
        )
