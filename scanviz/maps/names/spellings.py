"""The ways in which people write a region's code or name, reduced to comparable keys."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

_KATAKANA_TO_HIRAGANA = {code: code - 0x60 for code in range(0x30A1, 0x30F5)} | {
    ord("ヶ"): ord("け"),
    ord("ヵ"): ord("か"),
}
_LATIN_ACCENTS = re.compile("[\u0300-\u036f]")
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0+)?", re.ASCII)
# Punctuation goes, but for a minus sign and what parts two numbers: 1-12 is not 11-2.
_PUNCTUATION = re.compile(r"(^-(?=\d)|(?<=\d)[\W_]+(?=\d))|[\W_]+")
_FOOTNOTE = re.compile(
    r"(\s*([⁰¹²³⁴-⁹ᵃᵇᶜᵈ]+[)⁾]?|[*＊※注†‡]+\s*\d*[)）]?|[(（\[]注?\s*(\d{1,2}|[a-z])[)）\]]"
    r"|(?<![\d(])\d{1,2}[)）/]))+$"
)
_ROMAJI = {"oh": "o", "ou": "o", "oo": "o", "uu": "u", "mm": "nm", "mb": "nb", "mp": "np"}
_KUNREI = {"shi": "si", "chi": "ti", "tsu": "tu", "fu": "hu", "ji": "zi", "sh": "sy", "ch": "ty"}
_ROMAJI_FORMS = re.compile("|".join(_KUNREI | _ROMAJI))
_JAPANESE = re.compile("[ぁ-ヿ一-鿿]")

# What may follow a name, by the last kanji of its official form.
_JAPANESE_ENDINGS = {
    "県": ("県", "けん", "ken", "prefecture", "pref"),
    "都": ("都", "と", "to", "metropolis", "prefecture", "pref"),
    "府": ("府", "ふ", "fu", "prefecture", "pref"),
    "道": ("prefecture", "pref"),
    "市": ("市", "し", "shi", "city"),
    "町": ("町", "まち", "ちょう", "machi", "cho", "town"),
    "村": ("村", "むら", "そん", "mura", "son", "village"),
    "区": ("区", "く", "ku", "ward", "city"),
}
_COUNTY = re.compile(
    r"\s+(county|co\.?|parish|city and borough|borough|census area|municipality|municipio)"
    r"(?=,|$)",
    re.IGNORECASE,
)
_ANY_ENDING = re.compile(
    r"(?<=\w\w)[県都府市町村区]$|[-\s](ken|to|fu|shi|machi|cho|mura|ku|prefecture)$", re.IGNORECASE
)


def name_key(text: str) -> str:
    """A name or code without case, width, spacing, accents, punctuation or leading zeros."""
    if text.isdigit() and text.isascii():
        return text.lstrip("0") or "0"
    if not text.isascii():
        bare = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", bare).translate(_KATAKANA_TO_HIRAGANA)
    text = text.casefold().strip().strip("='\"").replace("&", "and")
    if whole := _WHOLE.fullmatch(text):
        return whole.group(1)
    if "saint" in text:
        text = re.sub(r"\bsaint(e?)\b", r"st\1", text)
    # Most names need no more than this, and a map of counties has tens of thousands.
    if (letters := text.replace(" ", "").replace(",", "")).isalpha():
        return letters
    return _PUNCTUATION.sub(lambda mark: "-" if mark.group(1) else "", text)


def romaji_key(key: str) -> str:
    """A key that is the same for Hyogo, Hyougo and Hyohgo, or for Gunma and Gumma."""
    return _ROMAJI_FORMS.sub(lambda form: (_KUNREI | _ROMAJI)[form.group()], key)


def without_footnote(text: str) -> str:
    """A name without a mark such as *, 1) or [a] at its end."""
    return _FOOTNOTE.sub("", text) if len(text) < 100 else text


def without_ending(text: str) -> str:
    """A name without County, 県, -shi and the like."""
    return _ANY_ENDING.sub("", _COUNTY.sub("", text))


def is_japanese(text: str) -> bool:
    """Whether any of the text is kanji or kana."""
    return _JAPANESE.search(text) is not None


def short_forms(names: Sequence[str]) -> Iterator[str]:
    """One region's names with and without the endings that belong to that region.

    Only its own endings: 山形県 is the prefecture's total, and must never match 山形市.
    """
    for name in names:
        for form in {name, name.partition(",")[0]}:
            yield form
            yield _COUNTY.sub("", form)
    kanji = max((name for name in names if name[-1:] in _JAPANESE_ENDINGS), key=len, default="")
    endings = _JAPANESE_ENDINGS.get(kanji[-1:], ())
    for name in names if endings else ():
        if name.isdigit():
            continue
        plain = name.casefold().translate(_KATAKANA_TO_HIRAGANA)
        stems = {plain} | {
            plain.removesuffix(joint + ending)
            for ending in endings
            for joint in (("-", " ") if ending.isascii() else ("",))
        }
        for stem in stems:
            yield stem
            yield from (stem + ending for ending in endings)


def with_check_digit(code: str) -> str:
    """A five-digit JIS code with the sixth digit that local governments add."""
    remainder = sum(
        int(digit) * weight for digit, weight in zip(code, range(6, 1, -1), strict=True)
    )
    return code + str((11 - remainder % 11) % 10)
