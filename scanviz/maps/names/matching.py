"""From any spelling of a region to its position on a map."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from scanviz.core.axis import Axis
from scanviz.core.errors import InputError
from scanviz.core.messages import Message, flag, say
from scanviz.core.phrases import name_list
from scanviz.maps.builtin import built_in_map
from scanviz.maps.names.codes import is_code, recode
from scanviz.maps.names.spellings import (
    is_japanese,
    name_key,
    romaji_key,
    short_forms,
    with_check_digit,
    without_ending,
    without_footnote,
)
from scanviz.maps.names.wards import city_of_ward
from scanviz.maps.region_map import RegionMap

Found = tuple[int, ...]
Lookup = dict[str, Found]

_PREFIXED_CODE = re.compile(r"(?:\d{7}US|US-|JP-)(\w+)", re.IGNORECASE)
_ESTAT_CODE = re.compile(r"R(\d{5})")
_JIS_CODE = re.compile("[0-9]{5,6}")
_CODE_AND_NAME = re.compile(r"(\d+)[\s_:.-]*(\D.*)")
# Only towns and villages lie in districts: 大和郡山市 is all one name.
_JAPANESE_ADDRESS = re.compile(
    r"(北海道|東京都|京都府|大阪府|.{2,3}?県)?\s*(.{1,4}郡(?=.+[町村]$))?\s*(.+[市町村区])"
)
_LONGEST_NAME = 200
_NEAR = 78
_FLAGS = ("--link", "--match")


class RegionIndex:
    """Finds regions by id, then by full name, then by a shorter or longer form of either."""

    def __init__(self, regions: Axis) -> None:
        self._map_name = regions.name
        self._ids = regions.ids
        self._names = regions.names
        self._exact = regions.position
        self._built_in = isinstance(regions, RegionMap) and regions.built_in
        self._parents = regions.parents if isinstance(regions, RegionMap) else ()
        self._has_wards = self._built_in and regions.name == "jp-municipalities"
        self._of_counties = regions.unit[0] == "county"
        self.spellings = [[name] for name in regions.names]
        for spellings, name in zip(self.spellings, regions.names_ja, strict=False):
            spellings.append(name)
        for spellings, aliases in zip(self.spellings, regions.aliases, strict=False):
            spellings.extend(aliases)
        self._japanese = any(is_japanese(name) for names in self.spellings for name in names)
        self._has_jis_ids = self._japanese and all(len(i) == 5 and i.isdigit() for i in self._ids)

    def find(self, text: str, among: Collection[int] | None = None) -> Found:
        """The positions that `text` could mean: none if unknown, several if ambiguous."""
        for found in self._readings(text):
            if found := tuple(one for one in found if among is None or one in among):
                return found
        return ()

    def find_column(self, texts: Sequence[str]) -> tuple[list[Found], dict[str, str]]:
        """The same for a column's texts, and the map's code for each whose form is another."""
        found = [self._in_column(text) for text in self.with_zeros(texts)]
        matched = len(set(found) - {()})
        if 2 * matched < min(len(texts), len(self._ids)):
            meanings = recode(texts, self._codes, official=self._built_in)
            if len(meanings) > 2 * matched:
                pairs = zip(texts, found, strict=True)
                return [self._recoded(text, one, meanings) for text, one in pairs], meanings
        if not self._built_in:
            # One column holds one numbering: a stray id is not a code from the map's others.
            coded = [at for at, text in enumerate(texts) if found[at] and is_code(text)]
            others = [at for at in coded if name_key(texts[at]) not in self._by_id]
            for at in others if 2 * len(others) < len(coded) else ():
                found[at] = () if name_key(texts[at]) in self._by_name else found[at]
        return found, {}

    def with_zeros(self, texts: Sequence[str]) -> list[str]:
        """Six-digit JIS codes with the zero that a spreadsheet drops: 012203 is not 12203."""
        codes = [text for text in texts if _JIS_CODE.fullmatch(text)] if self._has_jis_ids else []
        checked = sum(_is_checked(code.zfill(6)) for code in codes)
        # One code in ten passes the check by chance.
        if checked < max(0.8 * len(codes), 3):
            return list(texts)
        return [text.zfill(6) if _JIS_CODE.fullmatch(text) else text for text in texts]

    def _in_column(self, text: str) -> Found:
        """Among five-digit codes, 12203 is Ichikawa even on a map that has only 01220."""
        is_jis = self._has_jis_ids and len(text) == 5 and text.isdigit() and text < "48"
        if is_jis and not (self.is_ward(text) or name_key(text) in self._by_id):
            return self._by_name.get(name_key(text), ())
        return self.find(text)

    def _recoded(self, text: str, found: Found, meanings: dict[str, str]) -> Found:
        if text in meanings:
            found, prefix = self.find(meanings[text]), text.removesuffix(meanings[text])
            if self._parents and len(prefix) <= 2 and prefix.isdecimal():
                # 37003 is not county 003 of state 45.
                states = {name_key(p) for at in found for p in self._parents[at] if p.isdecimal()}
                return () if states and name_key(prefix) not in states else found
            return found
        return () if is_code(text) else found

    def is_ward(self, text: str) -> bool:
        """Whether the text is a ward of a designated city, and so finds only part of a region."""
        return self._has_wards and city_of_ward(text) is not None

    def position(self, text: str, source: str) -> int:
        """The one position that `text` means. `source` is the file or the flag that holds it."""
        found = self.find(text)
        if len(found) == 1:
            return found[0]
        where = {"text": text, "source": flag(source) if source in _FLAGS else source}
        if found:
            raise InputError(
                "{text!r} in {source} could be {regions}. Write its code instead.",
                regions=self.describe(found),
                **where,
            )
        if near := self.suggest(text):
            raise InputError(
                "{text!r} in {source} is not on the map {map}. Did you mean {regions}?",
                map=self._map_name,
                regions=self.describe(near),
                **where,
            )
        raise InputError(
            "{text!r} in {source} is not on the map {map}. Correct it, or check --map.",
            map=self._map_name,
            **where,
        )

    def suggest(self, text: str, among: Collection[int] | None = None) -> tuple[int, ...]:
        """The regions, at most three, whose names are nearly `text`."""
        key = name_key(without_footnote(text)[:_LONGEST_NAME])
        # A ward is only a part of the city that it is named after.
        if key.isdigit() or len(key) < 3 or (self._has_wards and key.endswith("区")):
            return ()
        from rapidfuzz import fuzz, process
        from rapidfuzz.distance import OSA

        near = process.extract(
            key,
            self._name_keys,
            scorer=fuzz.ratio,
            # One wrong kanji in three is as near as one wrong letter in five.
            score_cutoff=66 if is_japanese(key) else _NEAR,
            limit=20,
        )
        if not near and len(key) > 3:
            # One slip of the fingers is a large share of a short name.
            slips: Any = OSA.distance
            near = process.extract(key, self._name_keys, scorer=slips, score_cutoff=1)
        scores: dict[int, float] = {}
        for name, score, _ in near:
            for position in self._by_key(name):
                if among is None or position in among:
                    scores.setdefault(position, score)
        best = max(scores.values(), default=0)
        return tuple(position for position, score in scores.items() if score == best)[:3]

    def describe(self, positions: Iterable[int]) -> Message:
        """Regions by name and id, for a message: 'Asahi-machi (06323) or Asahi-mura (06427)'."""
        labels = [
            self._names[i]
            if self._names[i] == self._ids[i]
            else f"{self._names[i]} ({self._ids[i]})"
            for i in positions
        ]
        if len(labels) == 2:
            return say("{first} or {second}", first=labels[0], second=labels[1])
        listed = name_list(labels, 4)
        return say("any of {regions}", regions=listed) if len(labels) > 2 else listed

    def _readings(self, text: str) -> Iterator[Found]:
        """What the text means, from the most literal reading to the loosest."""
        if text in self._exact:
            yield (self._exact[text],)
        if len(text) > _LONGEST_NAME:
            return
        if self._has_wards and (city := city_of_ward(text)):
            yield self._by_key(name_key(city))
        if self._has_jis_ids and len(text) == 6 and _is_checked(text):
            yield self._by_id.get(name_key(text[:5]), ())
            return
        bare = without_footnote(text)
        # With the mark gone first, since ¹ would otherwise read as the digit 1.
        for form in (bare,) if bare == text or not text[-1].isascii() else (text, bare):
            yield from self._readings_of_key(name_key(form))
        if not bare.isdigit():
            yield self._by_parts(bare)

    def _readings_of_key(self, key: str) -> Iterator[Found]:
        yield self._by_id.get(key, ())
        yield self._by_name.get(key, ())
        if key.isdigit():
            yield self._by_longer_code.get(key, ())
        else:
            yield self._by_short_form.get(key, ())
            yield self._by_romaji.get(romaji_key(key), ())

    def _by_key(self, key: str) -> Found:
        return next(filter(None, self._readings_of_key(key)), ())

    def _by_parts(self, text: str) -> tuple[int, ...]:
        """Forms that say more than the map does: US-CA, 06 山形県, 山形県山形市, Ashe County."""
        if code := _PREFIXED_CODE.fullmatch(text):
            return self._by_key(name_key(code.group(1)))
        if self._japanese and (code := _ESTAT_CODE.fullmatch(text)):
            return self._by_key(name_key(code.group(1)))
        if both := _CODE_AND_NAME.fullmatch(text):
            by_code, by_name = (self._by_key(name_key(part)) for part in both.groups())
            return tuple(position for position in by_code if position in by_name)
        address = _JAPANESE_ADDRESS.fullmatch(text) if self._japanese else None
        if address and (address.group(1) or address.group(2)):
            prefecture, _, town = address.groups()
            found = self._by_key(name_key(town))
            return tuple(i for i in found if not prefecture or self._prefecture(i) == prefecture)
        stem = without_ending(text)
        if stem == text or (self._built_in and not self._of_counties):
            return ()
        return tuple(
            position
            for position in self._by_key(name_key(stem))
            if all(without_ending(name) == name for name in self.spellings[position])
        )

    def _prefecture(self, position: int) -> str | None:
        prefectures = built_in_map("jp-prefectures")
        code = self._ids[position]
        found = prefectures.position.get(code[:2]) if len(code) in (5, 6) else None
        return None if found is None else prefectures.names_ja[found]

    @cached_property
    def _codes(self) -> list[str]:
        """Each region's id or, on a built-in map whose ids are names, its official code."""
        if not self._built_in or self._ids[0].isdigit():
            return list(self._ids)
        return [
            next((name for name in names if name.isdigit()), region)
            for region, names in zip(self._ids, self.spellings, strict=True)
        ]

    @cached_property
    def _by_id(self) -> Lookup:
        return _lookup([region] for region in self._ids)

    @cached_property
    def _by_name(self) -> Lookup:
        return _lookup(self.spellings)

    @cached_property
    def _by_short_form(self) -> Lookup:
        return _lookup(set(short_forms(names)) for names in self.spellings)

    @cached_property
    def _by_romaji(self) -> Lookup:
        merged: Lookup = {}
        for key, positions in self._by_short_form.items() if self._japanese else ():
            relaxed = romaji_key(key)
            merged[relaxed] = tuple(sorted({*merged.get(relaxed, ()), *positions}))
        return merged

    @cached_property
    def _by_longer_code(self) -> Lookup:
        return _lookup(self._longer_codes(region) for region in self._ids)

    def _longer_codes(self, region: str) -> Iterator[str]:
        """A prefecture's five-digit code, and the check digit of any JIS code."""
        if self._japanese and region.isdigit() and region.isascii() and len(region) in (2, 5):
            code = region.ljust(5, "0")
            yield from (code, with_check_digit(code))

    @cached_property
    def _name_keys(self) -> list[str]:
        return [key for key in self._by_id | self._by_short_form if not key.isdigit()]


def _is_checked(code: str) -> bool:
    return _JIS_CODE.fullmatch(code) is not None and with_check_digit(code[:5]) == code


def _lookup(spellings: Iterable[Iterable[str]]) -> Lookup:
    positions: dict[str, list[int]] = {}
    for position, names in enumerate(spellings):
        for key in {name_key(name) for name in names} - {""}:
            positions.setdefault(key, []).append(position)
    return {key: tuple(found) for key, found in positions.items()}


_INDEXES: WeakKeyDictionary[Axis, RegionIndex] = WeakKeyDictionary()


def index_of(regions: Axis) -> RegionIndex:
    """A map's index, kept for as long as the map is."""
    if regions not in _INDEXES:
        _INDEXES[regions] = RegionIndex(regions)
    return _INDEXES[regions]
