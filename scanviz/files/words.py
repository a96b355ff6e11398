"""What the words in a cell mean: missing, yes, no, or a total."""

import re
import unicodedata

_DASHES = "-‐‑‒–—―−ー─"
_PUNCTUATION = re.compile(rf"[{re.escape(_DASHES)}\s.…‥・·*:?/_†‡¶§‖※#^~]*")
_NOT_GIVEN = frozenset(
    {
        *("na", "n/a", "n.a.", "n.a", "nan", "nat", "<na>", "null", "n.d.", "n/d", r"\n"),
        *("suppressed", "missing", "unknown", "unreliable", "withheld", "confidential"),
        *("not available", "not applicable", "not reported", "no data", "unavailable"),
        "data not available",
        *("不詳", "不明", "秘匿", "欠測", "欠損", "該当なし"),
    }
)
# Marks that stand for a withheld number, but could be a category in a column of words.
# Eurostat writes a colon, and flags that say why.
_NOT_A_NUMBER = re.compile(
    r"[x×uns]|none|nd|nn|nr|ns|[(\[][a-z]{1,2}[)\]]|[<≤]=? ?\d+|\d+ or (fewer|less)"
    r"|: ?\(?[a-z]{0,4}(@[a-z])?\)?"
)
_SPREADSHEET_ERROR = re.compile(r"#(n/a|div/0!|value!|ref!|name\?|num!|null!)")
_WHOLE = re.compile(r"0*(\d+?)(?:[.,]0{1,2}|\.0{4,})?", re.ASCII)

YES = frozenset({"1", "true", "t", "yes", "y", "はい", "有", "あり", "有り", *"○◯〇●◎✓✔"})
NO = frozenset({"0", "false", "f", "no", "n", "いいえ", "無", "なし", "無し", *"×✕✖✗✘x"})

_TOTAL = re.compile(
    r"(grand |sub-? ?)?totals?\b.*|.*\b(sub)?totals?\W*|sum|overall|all|both sexes"
    r"|all (ages|areas|counties|prefectures|races|regions|states|years)"
    r"|(.*[合総小県市郡村国女])?\s*計|総\s*数|全\s*[国体県]"
    r"|national|nationwide|all japan"
)
_NATION = re.compile(r"united states|u\.?s\.?(a\.?)?|japan")
_SUMMARY = re.compile(
    r"average|mean|northeast|midwest|south|west|new england|mountain|pacific"
    r"|(middle|south) atlantic"
    r"|(east|west) (north|south) central|.*\b(region|division)\b.*"
    r"|.*(地方|地域|地区|郡|平均)|[市郡]\s*部|町村部"
)


def fold(text: str) -> str:
    """Text without differences of case, width or spacing."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return " ".join(plain.casefold().split())


def category(text: str) -> str:
    """What `--where` and `--ones` compare: folded text, with 06 and 6.0 the same as 6."""
    folded = fold(text)
    whole = _WHOLE.fullmatch(folded)
    return whole.group(1) if whole else folded


def is_missing(text: str) -> bool:
    """Whether a cell says that there is no value."""
    folded = fold(text)
    return (
        folded in _NOT_GIVEN
        or _PUNCTUATION.fullmatch(folded) is not None
        or _SPREADSHEET_ERROR.fullmatch(folded) is not None
    )


def is_missing_number(text: str) -> bool:
    """The same in a column of numbers, where x, (D) and <5 also mean that one is withheld."""
    return is_missing(text) or _NOT_A_NUMBER.fullmatch(fold(text)) is not None


def is_total(text: str, *, nations: bool = True) -> bool:
    """Whether a label says that its row adds up other rows, as a nation's name may."""
    label = fold(text).lstrip(".") if len(text) < 60 else ""
    return bool(_TOTAL.fullmatch(label) or (nations and _NATION.fullmatch(label)))


def is_summary(text: str) -> bool:
    """Whether a label that is not on the map names a total or a group of regions."""
    return is_total(text) or (
        len(text) < 60 and _SUMMARY.fullmatch(fold(text).lstrip(".")) is not None
    )
