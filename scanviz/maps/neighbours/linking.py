"""Putting the user's neighbours and links on a map."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from scanviz.core.errors import InputError
from scanviz.core.phrases import counted, name_list
from scanviz.files.limits import check_regions
from scanviz.maps.names.matching import index_of
from scanviz.maps.names.spellings import name_key
from scanviz.maps.neighbours.lists import NeighbourList
from scanviz.maps.order import natural_key, sorted_edges
from scanviz.maps.region_map import RegionMap

# More unknown names than this are the rest of a larger area, not slips of the hand.
_MOST_SLIPS = 10


def network_map(listed: NeighbourList) -> RegionMap:
    """The regions that the list names, with no outlines or centres."""
    uses = Counter(end for pair in listed.pairs for end in pair)
    if not uses:
        raise InputError(f"{listed.name} names no regions. List one pair of neighbours a line.")
    # 6, 06 and 6.0 are one region, as they are in a table; but not if they are called neighbours.
    keys = {text: name_key(text) or text for text in uses}
    apart = {keys[a] for a, b in listed.pairs if a != b and keys[a] == keys[b]}
    usual: dict[str, str] = {}
    for text in sorted(uses, key=lambda text: (-uses[text], text)):
        usual.setdefault(keys[text], text)
    region = {text: text if key in apart else usual[key] for text, key in keys.items()}
    check_regions(len(set(region.values())), listed.name)
    ids = tuple(sorted(set(region.values()), key=natural_key))
    warnings = []
    if merged := sorted(f"{text} as {same}" for text, same in region.items() if text != same):
        warnings.append(f"{listed.name} spells regions in two ways. Read {name_list(merged)}")
    regions = RegionMap(name=listed.name, ids=ids, names=ids)
    positions = {text: regions.position[same] for text, same in region.items()}
    return _with_pairs(regions, listed, positions, warnings)


def with_neighbours(regions: RegionMap, listed: NeighbourList) -> RegionMap:
    """The map with this adjacency in place of its own."""
    index = index_of(regions)
    texts = sorted({end for pair in listed.pairs for end in pair}, key=natural_key)
    positions = {text: index.position(text, listed.name) for text in texts if index.find(text)}
    unknown = [text for text in texts if text not in positions]
    for text in unknown if len(unknown) <= _MOST_SLIPS else ():
        if near := index.suggest(text):
            raise InputError(
                f"{text!r} in {listed.name} is not on the map {regions.name}. "
                f"Did you mean {index.describe(near)}? Correct it, or remove it."
            )
    named = len(set(positions.values()))
    if not named or (unknown and 2 * named < len(regions)):
        raise InputError(
            f"{listed.name} names {named:,} of the {len(regions):,} {regions.unit[1]} of "
            f"{regions.name}, whose ids are such as {regions.ids[0]}. It has "
            f"{name_list(unknown, 3) or 'none'} instead. Check --map and --map-id."
        )
    warnings = []
    if unknown:
        warnings.append(
            f"Left out {counted(len(unknown), 'region')} that {listed.name} names but the map "
            f"lacks: {name_list(unknown)}"
        )
    return _with_pairs(regions, listed, positions, warnings)


def with_links(regions: RegionMap, links: Iterable[tuple[str, str]]) -> RegionMap:
    """The map with these pairs of ids made neighbours too."""
    if regions.edges is None:
        raise InputError(f"{regions.name} has no neighbours to add a link to. Give --neighbours.")
    pairs = [(regions.position[first], regions.position[second]) for first, second in links]
    if same := [first for first, second in pairs if first == second]:
        raise InputError(f"--link joins {regions.names[same[0]]} to itself. Name two regions.")
    added = set(sorted_edges(pairs)).difference(regions.edges)
    return replace(
        regions,
        edges=sorted_edges([*regions.edges, *added]),
        links=sorted_edges([*regions.links, *added]),
    )


def _with_pairs(
    regions: RegionMap, listed: NeighbourList, positions: dict[str, int], warnings: list[str]
) -> RegionMap:
    known = ((a, b) for a, b in listed.pairs if a in positions and b in positions)
    arcs = {(positions[a], positions[b]) for a, b in known if positions[a] != positions[b]}
    if not arcs:
        warnings.append(f"{listed.name} makes no two regions neighbours.")
    # A list that gives each pair once is complete as it is. One that gives most twice is not.
    one_way = sorted(arc for arc in arcs if arc[::-1] not in arcs)
    if 0 < 3 * len(one_way) <= len(arcs):
        pairs = [f"{regions.ids[first]}–{regions.ids[second]}" for first, second in one_way]
        warnings.append(
            f"{listed.name} lists {counted(len(pairs), 'pair')} in one direction only, counted as "
            f"neighbours both ways: {name_list(pairs, 5)}"
        )
    return replace(
        regions, edges=sorted_edges(arcs), links=(), warnings=(*regions.warnings, *warnings)
    )
