"""What a column's heading suggests that it holds."""

import re
from functools import lru_cache

from scanviz.files.words import fold

# The first role that fits is taken, so "death rate" is a rate and "county code" a code.
_ROLES = {
    "rate": r"\b(rates?|ratio|pct|percent\w*|per|share|smr|sir)\b|%|率|割合",
    "code": r"\b(ids?|codes?|\w*fips\w*|geoid|jis|abbr\w*|\w*usps|key|tract|zip)\b|コード",
    "lon": r"^(lon|long|lng|longitude|経度)$",
    "lat": r"^(lat|latitude|緯度)$",
    "x": r"^(x|x coord\w*|easting)$",
    "y": r"^(y|y coord\w*|northing)$",
    "expected": r"\b(expected|expectation|exp)\b|^e$|期待",
    "controls": r"\b(controls?|non ?cases)\b|対照",
    "population": r"\b(pop\w*|person years|at risk|residents|inhabitants|births)\b|人口"
    r"|^(people|persons)$",
    "cases": r"\b(cases?|deaths?|counts?|observed|obs|events?|\w?fatal\w*|incidents?)\b"
    r"|症例|患者|死亡|件数|報告|観測",
    "time": r"\b(years?|months?|weeks?|dates?|days?|quarters?|period|time)\b|^t$"
    r"|[西和]暦|日付|時点|期間|年月日|^(年|月|週|年度|年次|年月)$",
    "name": r"\b(\w*name|region|state|county|pref\w*|municipality|city|town|district|area|"
    r"location|place)\b|都道府県|市区?町村|地域|県名|名称",
}
_STRATA = (
    r"\b(age\w*|sex|gender|race|ethnic\w*|hispanic|strat(um|a)|covariates?)\b"
    r"|年齢|年代|性別|男女|^性$|人種"
)


@lru_cache(maxsize=4_096)
def role_of(heading: str) -> str | None:
    """One of the keys of `_ROLES`, or None."""
    words = _words(heading)
    return next((role for role, form in _ROLES.items() if re.search(form, words)), None)


def is_stratum_heading(heading: str) -> bool:
    """Whether a heading names something by which people are grouped, such as age or sex."""
    return role_of(heading) in (None, "time", "code", "name") and bool(
        re.search(_STRATA, _words(heading))
    )


def _words(heading: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|[_.-]", " ", heading[:200]))
