"""Find installed fonts that can draw a text, so that no letter becomes a box unannounced."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font

# Matplotlib's own font first, then the Japanese ones of macOS, Windows and Linux.
PREFERRED = (
    "DejaVu Sans",
    "Hiragino Sans",
    "Yu Gothic",
    "Meiryo",
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "IPAexGothic",
    "IPAGothic",
    "MS Gothic",
)


def fonts_for(text: str) -> tuple[list[str], str]:
    """The font families to try in turn, and the characters that none of them has."""
    missing = {character for character in text if character.isprintable() and character != " "}
    families = []
    for family, path in _installed():
        if drawn := {character for character in missing if ord(character) in _characters(path)}:
            families.append(family)
            missing -= drawn
        if not missing:
            break
    return families or [PREFERRED[0]], "".join(sorted(missing))


@cache
def _installed() -> list[tuple[str, str]]:
    """The name and file of each family's plain face, preferred families first."""
    manager = font_manager.fontManager
    # Matplotlib keeps its list on disk, and would not see a font installed on our advice.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        try:
            manager.addfont(path)
        except (OSError, RuntimeError, ValueError):
            continue
    files: dict[str, str] = {}
    plainest_first = sorted(
        manager.ttflist, key=lambda font: (font.style != "normal", font.weight != 400, font.fname)
    )
    for font in plainest_first:
        # A "last resort" font has a box for every character.
        if "lastresort" not in font.name.replace(" ", "").lower() and Path(font.fname).exists():
            files.setdefault(font.name, font.fname)
    order = [name for name in PREFERRED if name in files] + sorted(set(files) - set(PREFERRED))
    return [(name, files[name]) for name in order]


@cache
def _characters(path: str) -> frozenset[int]:
    try:
        return frozenset(ft2font.FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
