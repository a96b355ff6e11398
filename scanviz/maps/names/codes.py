"""Columns of codes that differ from a map's by a constant prefix or a check digit."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, takewhile

from scanviz.maps.names.spellings import name_key

# Each code as it is written, and what is left of it.
Cut = dict[str, str]

_CODE = re.compile(r"[A-Za-z_:-]{0,12}\d[\w.:-]{0,30}", re.ASCII)
_ENDS_IN_CODE = re.compile(r".{0,20}\D[0-9]{4,20}")
_CHECKED = re.compile(r"(\D*\d{4,}?)-?[\dXx]")
_FRACTION = re.compile(r"-?\d*\.\d*[1-9]\d*(e[-+]?\d+)?", re.IGNORECASE)
# Any two numberings share short codes, so these must fit from end to end.
_SHORTEST_TELLING = 4
_LEAST_SHARE = 0.8


def is_code(text: str) -> bool:
    """Whether a text has the look of a code, such as 06201 or R06201, and not of a name."""
    return _CODE.fullmatch(text.rstrip("*†‡")) is not None


def holds_code(text: str) -> bool:
    """Whether it is a code, or one after any words, such as ZCTA5 27514."""
    return is_code(text) or _ENDS_IN_CODE.fullmatch(text) is not None


def are_fractions(texts: Iterable[str]) -> bool:
    """Whether most of the first few texts have decimals, as rates do and codes do not."""
    first = list(islice(filter(None, texts), 50))
    return 2 * sum(_FRACTION.fullmatch(text) is not None for text in first) > len(first)


def recode(texts: Iterable[str], codes: Iterable[str], *, official: bool) -> dict[str, str]:
    """The code that each text means, if cutting one side's prefix or check digit pairs them off.

    The digits that `official` codes start with name a state, so none may be cut or supplied.
    """
    ours, theirs = list(filter(holds_code, texts)), list(filter(holds_code, codes))
    readings = [_paired(cut, _whole(theirs)) for cut in _cuts(ours, theirs, official)]
    if not official:
        readings += [_paired(_whole(ours), cut) for cut in _cuts(theirs, ours, official)]
    best = max(readings, key=len, default={})
    # A prefix and a check digit can both fit codes that run in steps of ten.
    if any(len(other) == len(best) and other != best for other in readings):
        return {}
    return best


def _whole(codes: Iterable[str]) -> Cut:
    return {code: code for code in codes}


def _cuts(codes: Collection[str], others: Collection[str], official: bool) -> Iterator[Cut]:
    if len(codes) < 2:
        return
    alike = takewhile(lambda pair: pair[0] == pair[1], zip(min(codes), max(codes), strict=False))
    common, exact = "".join(letter for letter, _ in alike), set(others)
    for length in range(1, len(common) + 1):
        cut = {code: code[length:] for code in codes if code[length : length + 1].isdigit()}
        if not common[length - 1].isdigit():
            yield cut
            yield _without_check_digit(cut)
        elif not official:
            # Cut inside a number, the rest must be the other's code to its last leading zero.
            yield {
                code: rest if len(rest) > 2 and rest in exact else code
                for code, rest in cut.items()
            }
    yield _without_check_digit(_whole(codes))


def _without_check_digit(codes: Cut) -> Cut:
    return {code: found[1] for code, rest in codes.items() if (found := _CHECKED.fullmatch(rest))}


def _paired(texts: Cut, codes: Cut) -> dict[str, str]:
    """Empty unless the cut keeps all codes distinct, and most of the smaller side finds a match."""
    meanings = {name_key(rest): code for code, rest in codes.items()}
    keys = {text: name_key(rest) for text, rest in texts.items()}
    if len(meanings) < len(codes) or len(set(keys.values())) < len(set(map(name_key, texts))):
        return {}
    pairs = {text: meanings[key] for text, key in keys.items() if key in meanings}
    is_short = any(max(len(texts[a]), len(codes[b])) < _SHORTEST_TELLING for a, b in pairs.items())
    if is_short:
        fits = len(pairs) == len(texts) and len(pairs) >= _LEAST_SHARE * len(codes)
    else:
        fits = len(pairs) >= _LEAST_SHARE * min(len(texts), len(codes))
    return pairs if fits and len(pairs) > 1 else {}
