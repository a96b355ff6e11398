"""The wards of Japan's designated cities, which are parts of a municipality."""

import re

# Each city's JIS code, which its wards' follow, and its name.
_CITIES = {
    **{"01100": "札幌", "04100": "仙台", "11100": "さいたま", "12100": "千葉", "14100": "横浜"},
    **{"14130": "川崎", "14150": "相模原", "15100": "新潟", "22100": "静岡", "22130": "浜松"},
    **{"23100": "名古屋", "26100": "京都", "27100": "大阪", "27140": "堺", "28100": "神戸"},
    **{"33100": "岡山", "34100": "広島", "40100": "北九州", "40130": "福岡", "43100": "熊本"},
}
_CODES = {name: code for code, name in _CITIES.items()}
_WARD_NAME = re.compile(rf"(?:.{{2,3}}[道府県])?\s*({'|'.join(_CODES)})市\s*\S{{1,5}}区")


def city_of_ward(text: str) -> str | None:
    """The code of the city, if the text is the code or the full name of one of its wards."""
    if named := _WARD_NAME.fullmatch(text):
        return _CODES[named[1]]
    if not (text.isascii() and text.removeprefix("R").isdigit() and len(text) <= 7):
        return None
    digits = text.removeprefix("R")
    code = digits[:5] if len(digits) == 6 else digits.zfill(5)
    if len(code) != 5 or code[2] != "1" or code in _CITIES:
        return None
    return max((city for city in _CITIES if city[:2] == code[:2] and city < code), default=None)
