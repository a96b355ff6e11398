"""Which region each label in a list of neighbours means: by id, by key column or by record."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.files.words import fold
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.neighbours.lists import NeighbourList
from scanviz.maps.order import Edges, natural_key, sorted_edges
from scanviz.maps.region_map import RegionMap

# More unknown names than this are the rest of a larger area, not slips of the hand.
_MOST_SLIPS = 10
# How much more of its pairs the outlines must confirm, for a reading to displace the usual one.
_CLEARLY_BETTER = 0.25

Positions = dict[str, int]


def place_labels(
    regions: RegionMap,
    listed: NeighbourList,
    records: Sequence[str],
    columns: Mapping[str, Sequence[str]],
) -> tuple[Positions, list[str]]:
    """Each label's position on the map, and warnings. The outlines, if any, check the reading."""
    labels = sorted({end for pair in listed.pairs for end in pair}, key=natural_key)
    borders = _borders(regions)
    warnings: list[str] = []
    positions = _by_key(regions, listed, labels, records, columns)
    if positions is None and _first_numbers(listed, labels):
        positions = _by_number(regions, listed, labels, records, borders, warnings)
    if positions is None:
        positions = _by_id(regions, listed, labels)
    if unknown := [label for label in labels if label not in positions]:
        warnings.append(
            say(
                "Left out {count} that {name} names but the map lacks: {names}",
                count=counted(len(unknown), "region"),
                name=listed.name,
                names=name_list(unknown),
            )
        )
    if borders and (share := _confirmed(listed, positions, borders)) < 0.5:
        warnings.append(
            say(
                "Most pairs in {name} contradict the outlines of {map}: {share:.0%} of them share "
                "no border. Check that it was made for this map, and that it uses the same ids.",
                name=listed.name,
                map=regions.name,
                share=1 - share,
            )
        )
    return positions, warnings


def _borders(regions: RegionMap) -> set[tuple[int, int]]:
    edges: Edges = ()
    if regions.built_in:
        edges = regions.edges or ()
    elif regions.outlines is not None:
        from scanviz.maps.neighbours.adjacency import find_adjacency

        # A list of neighbours is the remedy for outlines that overlap too much to be compared.
        with suppress(LimitError):
            edges = find_adjacency(regions.outlines, regions.name, corners=False).edges
    return set(edges)


def _confirmed(listed: NeighbourList, positions: Positions, borders: set[tuple[int, int]]) -> float:
    """The share of the pairs that have a border."""
    known = (pair for pair in listed.pairs if pair[0] in positions and pair[1] in positions)
    edges = sorted_edges((positions[first], positions[second]) for first, second in known)
    return len(borders.intersection(edges)) / len(edges) if edges else 1.0


def _by_key(
    regions: RegionMap,
    listed: NeighbourList,
    labels: list[str],
    records: Sequence[str],
    columns: Mapping[str, Sequence[str]],
) -> Positions | None:
    """By the column that a weights file names, if the map has it and most of its values."""
    cells = next((columns[name] for name in columns if fold(name) == fold(listed.key or "")), None)
    if cells is None or listed.key is None:
        return None
    placed = zip(map(name_key, cells), records, strict=True)
    meanings = {(key, regions.position[id]) for key, id in placed if id in regions.position}
    position = dict(meanings)
    found = {label: position[name_key(label)] for label in labels if name_key(label) in position}
    enough = 2 * len(found) >= min(len(labels), len(position))
    return found if enough and len(position) == len(meanings) else None


def _first_numbers(listed: NeighbourList, labels: list[str]) -> list[int]:
    """Of 1 and 0, those from which the labels of a weights file could count its records."""
    if listed.size is None or not all(label.isdecimal() and len(label) < 10 for label in labels):
        return []
    if not labels or any(label != str(int(label)) for label in labels):
        return []
    low, high = int(labels[0]), int(labels[-1])
    return [first for first in (1, 0) if first <= low and high < first + listed.size]


def _by_number(
    regions: RegionMap,
    listed: NeighbourList,
    labels: list[str],
    records: Sequence[str],
    borders: set[tuple[int, int]],
    warnings: list[str],
) -> Positions:
    """Record numbers, as GeoDa, spdep and INLA write. libpysal writes ids in the same way."""
    readings = []
    for first in _first_numbers(listed, labels) if len(records) == listed.size else ():
        ids = {label: records[int(label) - first] for label in labels}
        readings.append({a: regions.position[b] for a, b in ids.items() if b in regions.position})
    in_order = list(readings)
    found = {label: index_of(regions).find(label) for label in labels}
    as_ids = {label: places[0] for label, places in found.items() if len(places) == 1}
    if len(as_ids) == len(labels) and as_ids not in readings:
        readings.insert(0 if listed.key else len(readings), as_ids)
    shares = [_confirmed(listed, reading, borders) if borders else 1.0 for reading in readings]
    names = {"name": listed.name, "map": regions.name}
    if not readings or (not in_order and shares[0] < 0.5) or (len(in_order) > 1 and not borders):
        raise InputError(
            "{name} numbers {count} by their order in a map file, which does not fit {map}. Give "
            "the map file that it was made from, or write it again with the regions' ids.",
            count=counted(listed.size or 0, "region"),
            **names,
        )
    displaced = max(shares) > shares[0] + (_CLEARLY_BETTER if len(in_order) < 2 else 0)
    chosen = readings[shares.index(max(shares)) if displaced else 0]
    if chosen not in in_order and (in_order or (records and not borders)):
        warnings.append(
            say(
                "The numbers in {name} were read as ids of {map}, not as its record order.", **names
            )
        )
    elif chosen in in_order and (listed.key or (len(readings) > 1 and not borders)):
        warnings.append(
            say(
                "The numbers in {name} were read as the record order of {map}, not as ids.", **names
            )
        )
    return chosen


def _by_id(regions: RegionMap, listed: NeighbourList, labels: list[str]) -> Positions:
    index = index_of(regions)
    positions = {text: index.position(text, listed.name) for text in labels if index.find(text)}
    unknown = [text for text in labels if text not in positions]
    for text in unknown if len(unknown) <= _MOST_SLIPS else ():
        if near := index.suggest(text):
            raise InputError(
                "{text!r} in {name} is not on the map {map}. Did you mean {near}? Correct it, or "
                "remove it.",
                text=text,
                name=listed.name,
                map=regions.name,
                near=index.describe(near),
            )
    named = len(set(positions.values()))
    if not named or (unknown and 2 * named < len(regions)):
        raise InputError(
            "{name} names {named:,} of the {all} of {map}, whose ids are such as {example}. It has "
            "{others} instead. Check --map and --map-id.",
            name=listed.name,
            named=named,
            all=counted(len(regions), *regions.unit),
            map=regions.name,
            example=regions.ids[0],
            others=name_list(unknown, 3) or say("none"),
        )
    return positions
