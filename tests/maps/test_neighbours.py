import networkx
import numpy as np
import pandas
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from scanviz.core.errors import InputError
from scanviz.maps.geometry.drawing import drawing
from scanviz.maps.loading import load_map
from scanviz.maps.neighbours.islands import islands, suggested_links
from tests.maps.samples import borders, frame, grid, text

# A triangle with a tail, and an island.
EXPECTED = {"p-q", "p-r", "q-r", "r-s"}
FILES = {
    "plain.csv": "p,q\np,r\nq,r\nr,s\nt\n",
    "header.csv": "id1,id2\np,q\nr,p\nq,r\ns,r\nt,\n",
    "letters.csv": "Region A;Region B\np;q\np;r\nq;r\nr;s\nt;t\n",
    "titled.csv": "Borders of 2020\n\nfrom,to\np,q\np,r\nq,r\nr,s\nt,NA\nSource: an atlas\n",
    "both ways.tsv": "p\tq\nq\tp\np\tr\nr\tp\nq\tr\nr\tq\nr\ts\ns\tr\nt\n",
    "extra.csv": "id1,id2,kind\np,q,land\np,r,land\nq,r,sea\nr,s,land\nt\n",
    "weights.csv": "focal,neighbor,weight\np,q,1\np,r,0.5\nq,r,1\nr,s,1\ns,t,0\n",
    "bare weights.txt": "p q 1\np r 1\nq r 1\nr s 1\nt t 0\n",
    "numbered.csv": ",from,to\n0,p,q\n1,p,r\n2,q,r\n3,r,s\n4,t,t\n",
    "census.txt": "Name|Code|Neighbor Name\np|1|q\np|1|r\nq|2|r\nr|3|s\nt|5|t\n",
    "lists.mtr": "p q r\nq p r\nr p q s\ns r\nt\n",
    "header.mtr": "area neighbours\np q r\nq p r\nr p q s\ns r\nt\n",
    "lists.txt": "p q r\nq r\nr s\nt\n",
    "padded.csv": "id,n1,n2,n3\np,q,r,NA\nq,p,r,NA\nr,p,q,s\ns,r,NA,NA\nt,NA,NA,NA\n",
    "matrix.csv": ",p,q,r,s,t\np,0,1,1,0,0\nq,1,0,1,0,0\nr,1,1,0,1,0\ns,0,0,1,0,0\nt,0,0,0,0,0\n",
    "new.gal": "0 5 towns id\np 2\nq r\nt 0\n\nq 2\np r\nr 3\np q s\ns 1\nr\n",
    "old.gal": "5\nt 0\np 2\nq r\nq 2\np r\nr 3\np q s\ns 1\nr",
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("on_map", [False, True])
def test_every_layout_gives_the_same_graph(name, on_map):
    base = text("c.geo", "".join(f"{town} 1000 2000\n" for town in "pqrst")) if on_map else None
    regions = load_map(base, neighbours=text(name, FILES[name]))
    assert (regions.ids, borders(regions)) == (tuple("pqrst"), EXPECTED)
    assert regions.warnings == ()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a,b\nb,c\n", {"a-b", "b-c"}),
        ("a,b\nc,d\n", {"a-b", "c-d"}),
        ("a,b\n1,2\n", {"1-2"}),
        ("a,b\nAL,FL\n", {"AL-FL"}),
        ("a,b\na,b\nb,c\n", {"a-b", "b-c"}),
        ("area1,area2\narea2,area3\n", {"area1-area2", "area2-area3"}),
        ("Kreis,Nachbar\n1,2\n2,3\n", {"1-2", "2-3"}),
        ("0,1\n1,2\n", {"0-1", "1-2"}),
        ("A,B\nB,Cape Town\n", {"A-B", "B-Cape Town"}),
        ("Ashe,Wilkes\nDare,Hyde\n", {"Ashe-Wilkes", "Dare-Hyde"}),
        ("1 2 3\n2 1 3\n3 1 2\n", {"1-2", "1-3", "2-3"}),
        ("New York,New Jersey\n", {"New Jersey-New York"}),
    ],
)
def test_a_first_pair_is_not_taken_for_a_header(content, expected):
    assert borders(load_map(neighbours=text("n.csv", content))) == expected


def test_neighbours_from_python():
    graph = networkx.Graph([tuple(pair.split("-")) for pair in EXPECTED])
    graph.add_node("t")
    pairs = [*graph.edges, ("t", None)]
    mapping = {"p": ["q", "r"], "q": {"r"}, "s": "r", "t": []}
    for given_as in (
        graph,
        graph.to_directed(),
        mapping,
        pairs,
        iter(pairs),
        pandas.DataFrame(pairs),
    ):
        regions = load_map(neighbours=given_as)
        assert (regions.ids, borders(regions)) == (tuple("pqrst"), EXPECTED)
        assert regions.origin == (("neighbours", None),)
    assert borders(load_map(neighbours=np.array([[10.0, 2.0], [2, 1]]))) == {"1-2", "2-10"}
    assert len(load_map(neighbours=networkx.grid_2d_graph(12, 12)).edges) == 264


@pytest.mark.parametrize("bad", [7, [1, 2], ["ab"], [(1, 2, 3)], [], {"a": 1.5j}, [(None, "a")]])
def test_other_objects_are_refused(bad):
    with pytest.raises(InputError, match="neighbours"):
        load_map(neighbours=bad)


def test_any_spelling_that_a_table_may_use():
    content = "東京都,kanagawa-ken\n13,さいたま\nChiba,130001\n6.0,Akita*\n"
    regions = load_map("jp-prefectures", neighbours=text("n.csv", content))
    assert borders(regions) == {"13-14", "11-13", "12-13", "05-06"}
    assert (regions.links, regions.built_in) == ((), True)
    assert len(load_map("jp-prefectures").edges) == 93


def test_one_region_spelt_two_ways_is_one_region():
    regions = load_map(neighbours=text("n.csv", "06,07\n06,08\n6.0,09\n"))
    assert borders(regions) == {"06-07", "06-08", "06-09"}
    assert "6.0 as 06" in regions.warnings[0]
    assert len(load_map(neighbours=[("a", "A")])) == 2


def test_one_way_adjacency_counts_both_ways_and_is_reported():
    regions = load_map(neighbours=text("n.mtr", "p q r\nq p r\nr p q\ns r\n"))
    assert borders(regions) == EXPECTED
    assert regions.warnings[0].endswith("both ways: s–r")


def test_regions_beyond_the_map_are_named():
    content = "a1,a2\na2,a3\nb1,b2\nb2,Sendai\n"
    regions = load_map(grid(), neighbours=text("n.csv", content))
    assert borders(regions) == {"a1-a2", "a2-a3", "b1-b2"}
    assert regions.warnings == ("Left out 1 region that n.csv names but the map lacks: Sendai",)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("n.csv", "Yamagata,Tendo\nTendo,Higashne\n", "Did you mean Higashine"),
        ("n.csv", "Yamagta,Tendu\nTendo,Higashine\n", "Did you mean"),
        ("n.csv", "Asahi,Sagae\n", "could be .*06323.* or .*06427"),
        ("n.csv", "AL,FL\nFL,GA\nGA,AL\n", "names 0 of the 44 municipalities"),
        ("n.csv", "\n", "is empty"),
        ("n.csv", "Tendo,Sagae\n,Oe\n", "Line 2 of n.csv does not start with a region"),
        ("n.csv", "0,1,0\n1,0,1\n0,1,0\n", "looks like a matrix"),
        ("n.gal", "2\nTendo 2\nSagae\nSagae 1\nTendo\n", "Line 2 of n.gal"),
        ("n.gal", "3\nTendo 1\nSagae\nSagae 1\nTendo\n", "but 2 follow"),
    ],
)
def test_mistakes_are_named(name, content, message):
    with pytest.raises(InputError, match=message):
        load_map("yamagata-2000", neighbours=text(name, content))


def test_a_gal_file_names_the_column_of_its_ids():
    features = grid()[:3].assign(code=[1, 2, 3], POLY_ID=[3, 1, 2])
    gal = text("n.gal", "0 3 towns POLY_ID\n1 1\n2\n2 1\n1\n3 0\n")
    assert borders(load_map(features, id="code", neighbours=gal)) == {"2-3"}


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=1), st.randoms())
def test_files_agree_with_networkx_in_any_order(pairs, random):
    graph = networkx.Graph(pairs)
    graph.remove_edges_from(list(networkx.selfloop_edges(graph)))
    nodes = random.sample(list(graph), len(graph))
    lists = [" ".join(map(str, graph[node])) for node in nodes]
    files = {
        "n.csv": [f"{a},{b}" for a, b in pairs],
        "n.mtr": [f"{node} {others}" for node, others in zip(nodes, lists, strict=True)],
        "n.gal": [str(len(nodes))]
        + [f"{n} {len(graph[n])}\n{others}" for n, others in zip(nodes, lists, strict=True)],
    }
    for name, lines in files.items():
        regions = load_map(neighbours=text(name, "\n".join(lines)))
        assert regions.ids == tuple(map(str, sorted(graph)))
        assert borders(regions) == {f"{min(edge)}-{max(edge)}" for edge in graph.edges}
        assert len(islands(regions)) == networkx.number_connected_components(graph) - 1


def test_a_network_is_drawn_with_neighbours_close_and_no_region_hidden():
    graph = networkx.disjoint_union(networkx.grid_2d_graph(6, 6), networkx.empty_graph(3))
    regions = load_map(neighbours=graph)
    points = drawing(regions).points
    apart = np.linalg.norm(points[:, None] - points, axis=2) + 9 * np.eye(len(points))
    assert apart.min() > 0.5
    assert max(apart[pair] for pair in regions.edges) < 1.5


def test_islands_are_found_and_linked():
    cells = {"a": 0, "b": 1, "c": 2, "near": 4, "far1": 9, "far2": 10}
    regions = load_map(frame({key: shapely.box(x, 0, x + 1, 1) for key, x in cells.items()}))
    assert islands(regions) == [("far1", "far2"), ("near",)]
    assert sorted(suggested_links(regions)) == [("far1", "near"), ("near", "c")]
    linked = load_map(regions, links=[*suggested_links(regions), ("A", "B")])
    assert islands(linked) == []
    assert borders(linked, linked.links) == {"c-near", "far1-near"}


def test_links_by_any_spelling_are_recorded_by_id():
    regions = load_map(load_map("us-states", links=[("Maine", "fl")]), links=[(6, "New York")])
    assert borders(regions, regions.links) == {"FL-ME", "CA-NY"}
    assert dict(regions.origin) == {"source": "us-states", "links": (("ME", "FL"), ("CA", "NY"))}


@pytest.mark.parametrize(
    ("source", "link", "message"),
    [
        ("us-states", ("ME", "Maine"), "to itself"),
        ("us-states", ("ME", "Florda"), "Did you mean Florida"),
        ("us-states", "ME", "pairs"),
        (text("c.geo", "a 1 2\nb 3 4"), ("a", "b"), "no neighbours to add a link to"),
    ],
)
def test_bad_links(source, link, message):
    with pytest.raises(InputError, match=message):
        load_map(source, links=[link])
