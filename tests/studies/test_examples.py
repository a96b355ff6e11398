import pytest

from scanviz.core.language import catalogue
from scanviz.studies.examples import BATCH_EXAMPLE, EXAMPLE_FOLDER, EXAMPLES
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
}


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_example_matches_its_whole_map(key):
    observations = EXAMPLES[key].request().observations()
    assert (len(observations.regions), sum(values(observations).values())) == TOTALS[key]
    assert observations.regions.ids == observations.map.ids
    off_the_map = "3 rows are not on this map: Alaska, District of Columbia, Hawaii"
    assert set(observations.warnings) <= {off_the_map}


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
    assert all(word in EXAMPLES[key].caveat for key, word in words.items())


def test_the_batch_has_every_year():
    assert set(BATCH_EXAMPLE.columns) <= set(BATCH_EXAMPLE.example.table().columns)
    assert (BATCH_EXAMPLE.columns[1], BATCH_EXAMPLE.columns[-1]) == ("pop1976", "pop2016")
