"""Putting the user's neighbours and links on a map."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.phrases import counted, name_list
from scanviz.files.limits import check_regions
from scanviz.maps.names.spellings import name_key
from scanviz.maps.neighbours.labels import place_labels
from scanviz.maps.neighbours.lists import NeighbourList
from scanviz.maps.order import natural_key, sorted_edges
from scanviz.maps.region_map import RegionMap


def network_map(listed: NeighbourList) -> RegionMap:
    """The regions that the list names, with no outlines or centres."""
    uses = Counter(end for pair in listed.pairs for end in pair)
    if not uses:
        raise InputError(
            "{name} names no regions. List one pair of neighbours a line.", name=listed.name
        )
    # 6, 06 and 6.0 are one region, as they are in a table; but not if they are called neighbours.
    keys = {text: name_key(text) or text for text in uses}
    apart = {keys[a] for a, b in listed.pairs if a != b and keys[a] == keys[b]}
    usual: dict[str, str] = {}
    for text in sorted(uses, key=lambda text: (-uses[text], text)):
        usual.setdefault(keys[text], text)
    region = {text: text if key in apart else usual[key] for text, key in keys.items()}
    check_regions(len(set(region.values())), listed.name)
    ids = tuple(sorted(set(region.values()), key=natural_key))
    warnings: list[str] = []
    merged = [say("{text} as {same}", text=a, same=b) for a, b in sorted(region.items()) if a != b]
    if merged:
        warnings.append(
            say(
                "{name} spells regions in two ways. Read {names}",
                name=listed.name,
                names=name_list(merged),
            )
        )
    regions = RegionMap(name=listed.name, ids=ids, names=ids)
    positions = {text: regions.position[same] for text, same in region.items()}
    return _with_pairs(regions, listed, positions, warnings)


def with_neighbours(
    regions: RegionMap,
    listed: NeighbourList,
    records: Sequence[str] = (),
    columns: Mapping[str, Sequence[str]] | None = None,
) -> RegionMap:
    """The map with this adjacency in place of its own.

    `records` has the region of each feature of a map file, in its order, and `columns` their cells.
    """
    positions, warnings = place_labels(regions, listed, records, columns or {})
    return _with_pairs(regions, listed, positions, warnings)


def with_links(regions: RegionMap, links: Iterable[tuple[str, str]]) -> RegionMap:
    """The map with these pairs of ids made neighbours too."""
    if regions.edges is None:
        raise InputError(
            "{map} has no neighbours to add a link to. Give --neighbours.", map=regions.name
        )
    pairs = [(regions.position[first], regions.position[second]) for first, second in links]
    if same := [first for first, second in pairs if first == second]:
        raise InputError(
            "--link joins {region} to itself. Name two regions.", region=regions.names[same[0]]
        )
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
        warnings.append(say("{name} makes no two regions neighbours.", name=listed.name))
    # A list that gives each pair once is complete as it is. One that gives most twice is not.
    one_way = sorted(arc for arc in arcs if arc[::-1] not in arcs)
    if 0 < 3 * len(one_way) <= len(arcs):
        pairs = [f"{regions.ids[first]}–{regions.ids[second]}" for first, second in one_way]
        warnings.append(
            say(
                "{name} lists {count} in one direction only, counted as neighbours both ways: "
                "{pairs}",
                name=listed.name,
                count=counted(len(pairs), "pair"),
                pairs=name_list(pairs, 5),
            )
        )
    return replace(
        regions, edges=sorted_edges(arcs), links=(), warnings=(*regions.warnings, *warnings)
    )
