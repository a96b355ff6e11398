from dataclasses import replace

import pytest

from scanviz.core.language import catalogue
from scanviz.inference.analysis import analyse
from scanviz.present.words.verdicts import verdict
from scanviz.runtime.run import Run
from scanviz.studies.examples import BATCH_EXAMPLE, DEFAULT_EXAMPLE, EXAMPLE_FOLDER, EXAMPLES
from tests.tables.tools import values

# Regions scanned, and yeses or cases among them.
TOTALS = {
    "us-election-2016": (48, 19),
    "us-shrinking-2016": (48, 8),
    "jp-growth-1999": (47, 17),
    "yamagata-ageing": (35, 11),
    "yamagata-growth-2000": (44, 8),
    "jp-tetanus": (47, 109),
    "jp-sfts": (47, 133),
    "us-teen-traffic": (48, 582),
    "yamagata-births": (35, 7547),
    "yamagata-simulated": (44, 147),
    "trisomy": (24, 62),
    "nc-sids": (100, 667),
    "nine-regions": (9, 28),
    "jp-scrub-typhus": (47, 349),
    "yamagata-age-adjusted": (35, 17_978),
    "us-measles": (48, 4_556),
    "jp-measles": (47, 330),
}


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_example_matches_its_whole_map(key):
    observations = EXAMPLES[key].request().observations()
    assert (len(observations.sites), sum(values(observations).values())) == TOTALS[key]
    assert observations.regions.ids == observations.map.ids
    assert set(observations.warnings) <= {
        "3 rows are not on this map: Alaska, District of Columbia, Hawaii",
        "A larger map has more of these rows: give --map us-states-all.",
        "Left out 2,350 rows (693 cases) outside the study period, 2018-W01 to 2019-W02",
    }
    assert observations.label.template in catalogue("ja")


@pytest.mark.parametrize(
    ("key", "changes", "label"),
    [
        ("us-election-2016", {}, "voted Democratic in 2016"),
        ("us-election-2016", {"binary": "winner2024", "ones": "R"}, "voted Republican in 2024"),
        ("us-election-2016", {"label": "blue"}, "blue"),
        ("us-shrinking-2016", {}, "lost population from 2015 to 2016"),
        ("us-shrinking-2016", {"binary": "pop2010"}, "pop2010 < pop2015"),
        ("jp-tetanus", {"cases": "sfts"}, "SFTS cases"),
    ],
)
def test_an_examples_words_follow_its_options(key, changes, label):
    request = EXAMPLES[key].request()
    changed = replace(request, options=replace(request.options, **changes))
    assert changed.observations().label == label


def scanned(observations, settings, replicates=999):
    return analyse(
        observations, replace(settings, replicates=replicates), Run(threads=1, cache=False)
    )


def test_the_first_example_stands_out_with_an_exact_p_value():
    request = EXAMPLES[DEFAULT_EXAMPLE].request()
    result = scanned(request.observations(), request.settings)
    assert (result.method, result.hotspots[0].regions) == ("exact", ("45", "46"))
    assert verdict(result).stands_out


def test_adjustment_moves_the_hotspot_to_where_it_was_planted():
    request = EXAMPLES["yamagata-age-adjusted"].request()
    observations = request.observations()
    settings = replace(request.settings, method="monte-carlo", variation="none")
    adjusted, crude = (
        scanned(o, settings).hotspots[0] for o in (observations, observations.crude())
    )
    assert adjusted.regions == ("06210", "06211")
    assert not set(crude.regions) & set(adjusted.regions)


@pytest.mark.parametrize(
    ("key", "to", "regions", "statistic"),
    [
        ("us-measles", None, ("SC",), 3173.545178),
        ("jp-measles", "2018-W13", ("47",), 59.661484),
        ("jp-measles", "2019-W01", ("13",), 2.461566),
        ("jp-measles", "2019-W02", ("24",), 100.815628),
    ],
)
def test_measles_give_satscans_hotspots(key, to, regions, statistic):
    request = EXAMPLES[key].request()
    observations = replace(request, options=replace(request.options, to=to)).observations()
    first = scanned(observations, replace(request.settings, replay=None), 9).hotspots[0]
    assert (first.regions, first.statistic) == (regions, pytest.approx(statistic, rel=1e-6))


def test_every_text_has_a_translation_and_every_file_a_credit():
    texts = {BATCH_EXAMPLE.title, BATCH_EXAMPLE.notice}
    for example in EXAMPLES.values():
        texts |= {example.title, example.notice, example.credit, example.caveat}
    assert texts - catalogue("ja").keys() == {""}
    credits = (EXAMPLE_FOLDER / "README.md").read_text(encoding="utf-8")
    files = {path.name for path in EXAMPLE_FOLDER.glob("*.csv")}
    assert files == {example.file for example in EXAMPLES.values()}
    assert all(f"`{name}`" in credits for name in files)


def test_data_that_are_not_real_say_so():
    words = {"yamagata-simulated": "simulated", "trisomy": "recalled", "nine-regions": "made-up"}
    words |= {"yamagata-age-adjusted": "simulated"}
    words |= dict.fromkeys(("us-measles", "jp-measles"), "contagious")
    assert all(word in EXAMPLES[key].caveat for key, word in words.items())


def test_the_batch_has_every_year():
    assert set(BATCH_EXAMPLE.columns) <= set(BATCH_EXAMPLE.example.table().columns)
    assert (BATCH_EXAMPLE.columns[1], BATCH_EXAMPLE.columns[-1]) == ("pop1976", "pop2016")
