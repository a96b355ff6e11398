import geopandas
import networkx
import numpy as np
import pytest
import shapely

from scanviz.core.errors import InputError
from scanviz.core.language import catalogue
from scanviz.maps.builtin import BUILT_IN_MAPS, MAP_FOLDER, county_states, whole_map
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.geometry.insets import insets_of
from scanviz.maps.loading import load_map
from scanviz.maps.names.matching import index_of
from scanviz.maps.neighbours.adjacency import find_adjacency
from scanviz.maps.neighbours.islands import islands
from scanviz.maps.order import natural_key
from tests.maps.samples import borders

SIZES = {
    "us-states": (48, 105),
    "jp-prefectures": (47, 93),
    "yamagata": (35, 85),
    "yamagata-2000": (44, 110),
    "nc-counties": (100, 246),
}


def neighbours_of(name, region):
    regions = load_map(name)
    return {regions.names[at] for at in regions.neighbours[regions.position[region]]}


@pytest.mark.parametrize("name", SIZES)
def test_regions_and_borders_are_the_published_numbers(name):
    regions = load_map(name)
    assert (len(regions), len(regions.edges)) == SIZES[name]
    assert islands(regions) == []


@pytest.mark.parametrize("name", BUILT_IN_MAPS)
def test_each_region_is_whole(name):
    regions = whole_map(name)
    assert list(regions.ids) == sorted(set(regions.ids), key=natural_key)
    assert shapely.is_valid(regions.outlines).all()
    assert shapely.contains_xy(shapely.envelope(regions.outlines), regions.centres).mean() > 0.99
    assert len(regions.names_ja) in (0, len(regions))


@pytest.mark.parametrize("name", BUILT_IN_MAPS)
def test_a_gis_opens_the_file_and_finds_its_credit(name):
    features = geopandas.read_file(MAP_FOLDER / f"{name}.geojson")
    assert tuple(features["id"]) == whole_map(name).ids
    assert features.crs == "EPSG:4326"
    assert f"`{name}`" in (MAP_FOLDER / "CREDITS.md").read_text(encoding="utf-8")


def test_credits_name_the_publisher_and_admit_changes():
    assert "Census" in load_map("us-states").credit
    assert "Census" in load_map("us-counties", states=["RI"]).credit
    for name in ("jp-prefectures", "yamagata", "yamagata-2000"):
        assert "Meteorological Agency" in load_map(name).credit
        assert "processed" in load_map(name).credit
    assert "approximate" in load_map("yamagata-2000").caveat


@pytest.mark.parametrize("name", ["us-states", "jp-prefectures", "yamagata", "us-counties"])
def test_listed_borders_are_those_drawn(name):
    regions = whole_map(name)
    drawn = find_adjacency(regions.outlines, name, corners=False).edges
    # The list is from the source, whose shortest borders are lost or made by rounding.
    rounded = {"06001-06075", "06001-06099", "06077-06085", "51071-54089"}
    differing = (set(drawn) ^ set(regions.edges)) - set(regions.links)
    assert borders(regions, differing) == (rounded if name == "us-counties" else set())


def test_known_neighbours():
    assert neighbours_of("us-states", "ME") == {"New Hampshire"}
    assert neighbours_of("us-states", "UT") == {"Idaho", "Wyoming", "Colorado", "Arizona", "Nevada"}
    assert neighbours_of("jp-prefectures", "06") == {"Akita", "Miyagi", "Fukushima", "Niigata"}
    assert len(neighbours_of("jp-prefectures", "20")) == 8


def test_four_corners_counts_only_on_request():
    extra = borders(load_map("us-states", adjacency="corner")) - borders(load_map("us-states"))
    assert extra == {"AZ-CO", "NM-UT"}
    with pytest.raises(InputError, match="approximate"):
        load_map("yamagata-2000", adjacency="corner")


def test_sea_links_alone_join_japans_islands():
    japan = load_map("jp-prefectures")
    assert len(japan.links) == 7
    assert {"01-02", "35-40", "46-47"} <= borders(japan, japan.links)
    land = networkx.empty_graph(47)
    land.add_edges_from(set(japan.edges) - set(japan.links))
    assert sorted(map(len, networkx.connected_components(land))) == [1, 1, 4, 7, 34]


def test_merging_the_towns_of_2000_gives_todays_borders():
    merged = dict.fromkeys(["06423", "06424", "06425", "06427", "06441"], "06203")
    merged |= dict.fromkeys(["06462", "06463", "06464"], "06204")
    merged |= dict.fromkeys(["06421", "06422"], "06428")
    pairs = [
        sorted(merged.get(town, town) for town in pair.split("-"))
        for pair in borders(load_map("yamagata-2000"))
    ]
    assert {f"{a}-{b}" for a, b in pairs if a != b} == borders(load_map("yamagata"))


@pytest.mark.parametrize(
    ("name", "region", "spellings"),
    [
        ("us-states", "CA", ["California", "06", "6", "Calif.", "カリフォルニア州"]),
        ("jp-prefectures", "13", ["東京都", "東京", "とうきょうと", "Tōkyō", "130001", "JP-13"]),
        ("yamagata", "06203", ["鶴岡市", "つるおかし", "Tsuruoka-shi", "6203", "062031"]),
        ("yamagata-2000", "06427", ["朝日村", "Asahi-mura"]),
        ("us-counties", "22071", ["Orleans Parish, LA", "Orleans Parish, Louisiana"]),
        ("nc-counties", "Ashe", ["37009", "Ashe County"]),
    ],
)
def test_spellings(name, region, spellings):
    regions = load_map(name)
    found = {index_of(regions).find(spelling) for spelling in spellings}
    assert found == {(regions.position[region],)}


@pytest.mark.parametrize("name", SIZES)
def test_every_alias_finds_its_own_region(name):
    regions = load_map(name)
    for position, aliases in enumerate(regions.aliases):
        for alias in aliases:
            assert position in index_of(regions).find(alias)


def test_counties_cover_the_states_and_keep_territories_for_those_who_ask():
    assert len(load_map("us-counties")) == 3142
    assert len(county_states()) == 56
    assert len(load_map("us-counties", states=["Puerto Rico"])) == 78


def test_counties_of_chosen_states():
    carolinas = load_map("us-counties", states=["north  carolina", 45])
    assert len(carolinas) == 146
    assert carolinas.ids == load_map("us-counties", states="SC, nc").ids
    inside = set(carolinas.ids)
    national = borders(load_map("us-counties"))
    assert borders(carolinas) == {pair for pair in national if set(pair.split("-")) <= inside}


def test_county_borders_add_up_to_state_borders():
    codes = {aliases[0]: state for state, aliases in _by_id(load_map("us-states"))}
    pairs = {
        frozenset(codes.get(county[:2]) for county in pair.split("-"))
        for pair in borders(load_map("us-counties"))
    }
    between = {"-".join(sorted(pair)) for pair in pairs if len(pair) == 2 and None not in pair}
    assert between == borders(load_map("us-states"))


def _by_id(regions):
    return zip(regions.ids, regions.aliases, strict=True)


def test_counties_are_light_enough_for_a_browser():
    assert shapely.get_num_coordinates(load_map("us-counties").outlines).sum() < 100_000


def test_no_caller_can_change_a_shared_map():
    with pytest.raises(ValueError, match="read-only"):
        np.copyto(load_map("yamagata").centres, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"source": "us-state"}, "Did you mean us-states"),
        ({"source": "us-counties", "states": ["Narnia"]}, "'Narnia', which is not a US state"),
        ({"source": "yamagata", "states": ["NC"]}, "--states"),
        ({"source": "yamagata", "id": "name"}, "--map-id is for a map file"),
        ({"source": "yamagata", "adjacency": "queen"}, "border, corner"),
        ({"source": "absent.geojson"}, "There is no file absent.geojson"),
        ({"source": 7}, "not a map"),
        ({}, "Choose a map"),
    ],
)
def test_mistakes_name_their_remedy(arguments, message):
    with pytest.raises(InputError, match=message):
        load_map(**arguments)


def test_all_states_add_three_to_the_48():
    states, contiguous = load_map("us-states-all"), load_map("us-states")
    assert set(states.ids) - set(contiguous.ids) == {"AK", "DC", "HI"}
    assert borders(states) - borders(contiguous) == {"DC-MD", "DC-VA"}
    assert borders(contiguous) <= borders(states)


def test_municipalities_agree_with_the_other_maps_of_japan():
    japan, prefectures = load_map("jp-municipalities"), load_map("jp-prefectures")
    assert len(japan) == len(set(japan.names_ja)) == 1741
    for spelling in ("06", "6", "Yamagata", "山形県"):
        part = load_map("jp-municipalities", prefectures=spelling)
        assert borders(part) == borders(load_map("yamagata"))
    between = {f"{pair[:2]}-{pair[6:8]}" for pair in borders(japan) if pair[:2] != pair[6:8]}
    # Okayama and Kagawa meet on one small island, which the map of prefectures leaves out.
    assert between - {"33-37"} == borders(prefectures) - borders(prefectures, prefectures.links)


@pytest.mark.parametrize(
    ("name", "part", "expected"),
    [
        ("us-states-all", {}, {"Alaska": {"AK"}, "Hawaii": {"HI"}}),
        ("us-counties", {"states": "FL,PR,VI,GU"}, {"PR": {"72"}, "VI": {"78"}, "GU": {"66"}}),
        ("jp-prefectures", {}, {"Okinawa and Amami": {"47"}}),
        (
            "jp-municipalities",
            {"prefectures": "13,22"},
            {"Izu Islands": {"13"}, "Ogasawara": {"13"}},
        ),
    ],
)
def test_insets_hold_the_far_regions_where_they_truly_are(name, part, expected):
    regions = load_map(name, **part)
    points, ids = drawing(regions).points, np.array(regions.ids)
    held = {
        inset.caption: {
            one[:2] for one in ids[shapely.contains_xy(shapely.box(*inset.box), points)]
        }
        for inset in insets_of(regions)
    }
    assert {caption: codes for caption, codes in held.items() if codes} == expected
    assert all(len(one) == 2 or one in catalogue("ja") for one in held)
