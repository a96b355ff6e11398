"""Small files whose right statistics were computed with numpy alone."""

from pathlib import Path

import pytest

import scanviz

FILES = Path(__file__).parents[1] / "cases" / "files"
WIDE = "regions-across-and-separate-population"
PEOPLE = {"population_table": FILES / WIDE / "population.csv", "population": "people"}
REPEATED = {"cases": "deaths", "population": "population", "sum_rows": True}
STRATA = {"cases": "cases", "population": "population"}
BY_AGE = STRATA | {"adjust": "age"}
LONG = {"cases": "cases", "sum_rows": True}
ALL_DAYS, LATER_DAYS = (6, 215, 5.269486, "05"), (6, 147, 16.003069, "05")


@pytest.mark.parametrize(
    ("file", "map", "options", "right"),
    [
        ("population-repeated-in-strata/table", "us-states", REPEATED, (8, 2151, 12.900725, "TN")),
        ("strata-unadjusted/table", "us-states", BY_AGE, (8, 1593, 14.83827, "MI")),
        ("strata-unadjusted/table", "us-states", STRATA | LONG, (8, 1593, 67.116911, "WV")),
        ("line-list/table", "yamagata", {"count_rows": True}, (35, 64, 13.286564, "06206")),
        (f"{WIDE}/wide", "jp-prefectures", {"across": "regions"} | PEOPLE, ALL_DAYS),
        (f"{WIDE}/long", "jp-prefectures", LONG | PEOPLE, ALL_DAYS),
        (f"{WIDE}/long", "jp-prefectures", LONG | {"where": {"Date>=": "2023/4/3"}}, LATER_DAYS),
        (f"{WIDE}/long", "jp-prefectures", {"cases": "cases", "from_": "2023-04-03"}, LATER_DAYS),
        (f"{WIDE}/wide", "jp-prefectures", {"across": "regions", "from_": "2023/4/3"}, LATER_DAYS),
    ],
)  # fmt: skip
def test_right_values(file, map, options, right):
    quick = {"method": "monte-carlo", "replicates": 9, "variation": "none", "threads": 1}
    result = scanviz.scan(FILES / f"{file}.csv", map, **options, **quick)
    regions, cases, statistic, hotspot = right
    assert (len(result.regions), sum(one.observed for one in result.regions)) == (regions, cases)
    assert result.statistic == pytest.approx(statistic, abs=1e-6)
    assert result.hotspots[0].regions == (hotspot,)
