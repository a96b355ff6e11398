"""Pieces of the sentences in warnings and errors."""

from collections.abc import Iterable


def name_list(names: Iterable[object], most: int = 10) -> str:
    """Join names with commas, cutting a long list short: 'a, b and 7 more'."""
    texts = [str(name) for name in names]
    # Counties' names hold commas of their own.
    shown = ("; " if any(", " in text for text in texts[:most]) else ", ").join(texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A number with its noun: '1 row', '3 rows'."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
