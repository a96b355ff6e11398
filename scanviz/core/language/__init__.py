"""English and Japanese text. The English sentence is the key into the catalogues in `ja/`."""

import json
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "ja": "日本語"}


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every translation into a language, gathered from its folder's files."""
    entries: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.json")):
        entries |= json.loads(path.read_text(encoding="utf-8"))
    return entries


def translate(text: str, language: str = "en", /, **fields: object) -> str:
    """`text` in `language`, with its {fields} filled in."""
    template = catalogue(language).get(text, text) if language in LANGUAGES else text
    return template.format(**fields) if fields else template
