import pytest

from scanviz.core.errors import InputError
from scanviz.core.question import Question
from scanviz.files.source import Upload
from scanviz.maps.derived import map_from_centres
from scanviz.maps.loading import load_map
from scanviz.observations import Periods
from tests.maps.samples import borders, text

TOWNS = [[140.5, 38.25], [139.75, 38.5]]


@pytest.mark.parametrize(
    "content",
    [
        "A 38.25 140.5\nB 38.5 139.75\n",
        "A 140.5 38.25\nB 139.75 38.5\n",
        "B\t38.5\t139.75\r\n\r\nA\t38.25\t140.5\r\n",
        "location latitude longitude\nA 38.25 140.5\nB 38.5 139.75\n",
        "# Town halls\nlng,note,town,lat\n140.5,,A,38.25\n139.75,,B,38.5\nSource: a survey\n",
        "Town halls\n\nid;Latitude (N);Longitude (E)\nA;38,25;140,5\nB;38,5;139,75\n",
        "コード,緯度,経度\nA,38.25,140.5\nB,38.5,139.75\n",
        "id,x,y,lat,lon\nA,1,2,38.25,140.5\nB,3,4,38.5,139.75\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_latitude_and_longitude(content, encoding):
    regions = load_map(Upload("towns.geo", content.encode(encoding)))
    assert (regions.ids, regions.centres.tolist()) == (("A", "B"), TOWNS)
    assert (regions.geographic, regions.edges) == (True, None)
    assert bool(regions.warnings) == (content[0] in "AB")


@pytest.mark.parametrize(
    ("content", "centres", "warned"),
    [
        ("1 -81.67 4052.29\n2 406.01 4035.1", [[-81.67, 4052.29], [406.01, 4035.1]], False),
        ("1 10 20\n2 11 21", [[10, 20], [11, 21]], True),
        ("1 -55.48 -75.29\n2 53.51 56.41", [[-55.48, -75.29], [53.51, 56.41]], True),
        ("id x y\n1 38.25 140.5\n2 38.125 139.75", [[38.25, 140.5], [38.125, 139.75]], False),
    ],
)
def test_plain_x_and_y(content, centres, warned):
    regions = load_map(text("places.coo", content))
    assert (regions.centres.tolist(), regions.geographic) == (centres, False)
    assert bool(regions.warnings) == warned


def test_the_user_says_what_the_coordinates_are():
    upload = text("towns.geo", "A -81.25 36.5\nB -80.5 36.25\n")
    with pytest.raises(Question) as asked:
        load_map(upload)
    assert (asked.value.option, asked.value.choices) == ("coordinates", ("xy", "latlon", "lonlat"))
    read = {order: load_map(upload, coordinates=order) for order in asked.value.choices}
    assert [(m.centres[0].tolist(), m.geographic, m.warnings) for m in read.values()] == [
        ([-81.25, 36.5], False, ()),
        ([36.5, -81.25], True, ()),
        ([-81.25, 36.5], True, ()),
    ]


def test_centres_in_a_named_system_are_drawn_on_the_globe():
    regions = load_map(text("c.csv", "id,x,y\nA,500000,0\nB,501000,0\n"), crs="EPSG:32654")
    assert (regions.crs, regions.geographic) == ("EPSG:32654", False)


def test_centres_with_neighbours():
    centres = text("t.coo", '"Old Town" 1000 0\nPort 2000 0\nHill 3000 0\n')
    regions = load_map(
        centres, neighbours=text("t.mtr", '"Old Town" Port\nPort "Old Town"\nHill\n')
    )
    assert borders(regions) == {"Old Town-Port"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A 1 2\nB 3\n", "Line 2 of c.geo has '' where a coordinate"),
        ("A 1\nB 3 4\nC 5 6\n", "Line 1 of c.geo has '' where a coordinate"),
        ("id x y\nA NA NA\nB 3 4\n", "Line 2 of c.geo has 'NA' where"),
        ("A 1 2\nB 3 NA\n", "Line 2 of c.geo has 'NA' where"),
        ("A 1 2 3\nB 3 4 5\n", "more than an id and two coordinates"),
        ("id x y z\nA 1 2 3\nB 3 4 5\n", "third coordinate"),
        ("A;4,727;4,509\nB;987;4,548\n", "decimals or thousands"),
        ("A 1000 2\nA 3000 4\nB 5000 6\n", "more than one place for A"),
        ("id,lat,lon\nA,140.5,38.25\n", "not on the globe"),
        ("A,B\nB,C\n", "--neighbours"),
    ],
)
def test_bad_centres_are_named(content, message):
    with pytest.raises(InputError, match=message):
        load_map(text("c.geo", content))


def test_centres_from_a_tables_columns():
    regions = map_from_centres(["r10", "r2"], [(1, 2), (3, 4)], geographic=False)
    assert (regions.ids, regions.centres.tolist()) == (("r2", "r10"), [[3, 4], [1, 2]])
    states = load_map("us-states")
    moved = map_from_centres(["NH", "ME"], [(1, 2), (3, 4)], geographic=False, base=states)
    assert (borders(moved), moved.centres.tolist()) == ({"ME-NH"}, [[3, 4], [1, 2]])
    with pytest.raises(InputError, match="swapped"):
        map_from_centres(["a"], [(38, 140)], geographic=True)
    with pytest.raises(InputError, match="no usable centre: b"):
        map_from_centres(["a", "b"], [(1, 2), (None, 4)], geographic=False)


def test_periods_keep_their_order():
    assert borders(Periods.of(["Nov", "Dec", "Jan"])) == {"Nov-Dec", "Dec-Jan"}
