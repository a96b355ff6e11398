"""GeoDa's, spdep's and INLA's neighbour files, on a map whose outlines give the right answer."""

import pytest

from scanviz.core.errors import InputError
from scanviz.maps.loading import load_map
from tests.maps.samples import as_json, borders, geojson, grid, text

# The grid's neighbours by record, and ids that are the same numbers in another order.
LISTS = [[1, 3], [0, 2, 4], [1, 5], [0, 4], [1, 3, 5], [2, 4]]
CODES, SURVEY = [4, 1, 6, 3, 2, 5], [20, 60, 10, 30, 50, 40]
MAP = as_json(geojson(grid().assign(code=CODES, survey=SURVEY)))


def loaded(name=None, content=None):
    return load_map(MAP, id="code", neighbours=name and text(name, content))


def counted(labels, gap):
    return "".join(
        f"{labels[at]} {len(ends)}{gap}{' '.join(str(labels[end]) for end in ends)}\n"
        for at, ends in enumerate(LISTS)
    )


def weighted(labels, weight, gap=" "):
    pairs = ((labels[at], labels[end]) for at, ends in enumerate(LISTS) for end in ends)
    return "".join(f"{first}{gap}{second}{gap}{weight}\n" for first, second in pairs)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("w.gal", "6\n" + counted(range(1, 7), "\n")),
        ("w.gal", "6\n" + counted(range(6), "\n")),
        ("w.gal", "6\n" + counted(CODES, "\n")),
        ("w.gal", "0 6 map code\n" + counted(CODES, "\n")),
        ("w.gal", "0 6 map SURVEY\n" + counted(SURVEY, "\n")),
        ("w.gal", "0 6 2020 SURVEY\n" + counted(SURVEY, "\n")),
        ("w.gwt", "0 6 map code\n" + weighted(CODES, 1)),
        ("w.gwt", "0 6 map survey\n" + weighted(SURVEY, 0.25, "\t  ")),
        ("w.gwt", "0 6 Unknown Unknown\n" + weighted(range(6), 2)),
        ("w.gwt", "0 6 map code\n" + weighted(CODES, 1) + "4 5 0\n"),
        ("w.graph", "6\n" + counted(range(1, 7), " ")),
        ("w.adj", "6\n" + counted(range(6), " ")),
        ("w.txt", "0 6 map code\n" + weighted(CODES, 1)),
        ("w.csv", weighted(CODES, 1, ",")),
        ("w.csv", "from,to,weight\n" + weighted(CODES, 3, ",")),
        ("w.mtr", weighted(CODES, 1)),
        ("w.mtr", "6\n" + counted(CODES, " ")),
    ],
)
def test_a_weight_or_a_header_is_never_a_region(name, content):
    regions = loaded(name, content)
    assert borders(regions) == borders(loaded())
    assert not any("Left out" in warning or "contradict" in warning for warning in regions.warnings)


def test_pairs_that_contradict_the_outlines_are_pointed_out():
    regions = loaded("w.csv", "4,5\n4,6\n3,6\n4,1\n")
    assert any("75% of them share no border" in warning for warning in regions.warnings)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("w.gal", "7\n" + counted(range(6), "\n"), "but 6 follow"),
        ("w.gal", "7\n" + counted(range(6), "\n") + "6 0\n", "by their order in a map file"),
        ("w.graph", "2\n1 2 2\n2 1 1\n", "Line 2 of w.graph"),
        ("w.gwt", "0 6 map code\n4 1\n", "two ids and a weight"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(name, content, message):
    with pytest.raises(InputError, match=message):
        loaded(name, content)


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_the_lines_of_an_inla_graph_may_break_anywhere(gap):
    content = gap.join(["6", *counted(range(1, 7), " ").split()])
    assert borders(loaded("w.graph", content)) == borders(loaded())
