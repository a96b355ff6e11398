"""The state or prefecture that holds a region, by which namesakes are told apart."""

import re
from collections import defaultdict
from weakref import WeakKeyDictionary

from scanviz.maps.builtin import US_TERRITORIES, built_in_map
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.region_map import RegionMap

_TERRITORIES = {name_key(text): codes[2] for codes in US_TERRITORIES for text in codes}
# A county's or a municipality's code starts with its parent's, after any prefix.
_CODE = re.compile(r"(?:.*[a-z])?(\d{4,6})", re.IGNORECASE | re.ASCII)
_IN_NAME = re.compile(r"(.{2,3}[都道府県]).+|.+[,(（]\s*([^,()（）]+)[)）]?")


class Parents:
    """Gives a state or a prefecture one key, however it is written."""

    def __init__(self, regions: RegionMap) -> None:
        # Only on a built-in map is it known which country a number belongs to.
        self.country = None
        if regions.built_in:
            self.country = "US" if regions.unit[0] in ("county", "state") else "JP"
        self._keys: dict[str, str | None] = {}
        members = defaultdict(set)
        for position, spellings in enumerate(regions.parents):
            for key in filter(None, map(self.key, spellings)):
                members[key].add(position)
        self.knows_names = any(self.named(one) for names in regions.parents[:20] for one in names)
        self.members = {key: frozenset(positions) for key, positions in members.items()}

    def key(self, text: str) -> str | None:
        """The key of a cell in a column of parents; None if it names none."""
        if text not in self._keys:
            self._keys[text] = self.named(text) or (
                None if self.country else name_key(text) or None
            )
        return self._keys[text]

    def named(self, text: str) -> str | None:
        """The key of the US state or Japanese prefecture that `text` is, if it is one."""
        if self.country is None and name_key(text).isdigit():
            return None
        if self.country != "JP":
            if code := _TERRITORIES.get(name_key(text)):
                return f"US{code}"
            states = built_in_map("us-states-all")
            if len(found := index_of(states).find(text)) == 1:
                return f"US{states.aliases[found[0]][0]}"
        if self.country != "US":
            prefectures = built_in_map("jp-prefectures")
            if len(found := index_of(prefectures).find(text)) == 1:
                return f"JP{prefectures.ids[found[0]]}"
        return None

    def in_name(self, text: str) -> str | None:
        """The parent that a name gives, as Orange County, CA and 奈良県川西町 do."""
        found = _IN_NAME.fullmatch(text[:200]) if self.members and self.knows_names else None
        return found and self.named(found[1] or found[2])

    def of_code(self, text: str) -> tuple[str | None, bool]:
        """The parent that a national code lies in, and whether the code is the parent's own."""
        found = _CODE.fullmatch(text if text[:1].isalpha() or text.isdigit() else name_key(text))
        if self.country is None or found is None:
            key = self.named(text) if self.country else None
            return (key, True) if key in self.members else (None, False)
        digits = found[1]
        if self.country == "JP" and (len(digits) == 6 or digits[:2] > "47"):
            digits = digits[:-1] if len(digits) > 4 else digits
        key = self.named(digits[:-3])
        return key, key is not None and digits.endswith("000")


_PARENTS: WeakKeyDictionary[RegionMap, Parents] = WeakKeyDictionary()


def parents_of(regions: RegionMap) -> Parents:
    """A map's parents, kept for as long as the map is."""
    if regions not in _PARENTS:
        _PARENTS[regions] = Parents(regions)
    return _PARENTS[regions]
