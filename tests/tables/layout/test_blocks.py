import pytest

from scanviz.core.errors import InputError
from tests.tables.tools import observed, table_of, values

HEADER, FIRST, SECOND = "state,cases\n", "OH,1\nUT,2\nTX,3\n", "OH,4\nUT,\nTX,6\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Measles\n{HEADER}{FIRST}\nMumps\n{HEADER}{SECOND}",
        f"Weekly report\n\nMeasles,\n{HEADER}{FIRST}Mumps,\n{HEADER}{SECOND}\nSource: made up\n",
        f"{HEADER}Measles,\n{FIRST}Mumps,\n{SECOND}",
        f"Measles\n{HEADER}{FIRST}\nMumps\n{SECOND}",
        f"Measles,cases\n{FIRST}\nMumps,cases\n{SECOND}",
    ],
)
def test_each_stacked_table_is_chosen_by_its_title(text):
    for title, right in (("Measles", {"OH": 1, "UT": 2, "TX": 3}), ("Mumps", {"OH": 4, "TX": 6})):
        assert values(observed(text, cases="cases", where=(("block", title),))) == right


@pytest.mark.parametrize(
    "text", [f"{HEADER}{FIRST}{HEADER}WY,4\nCO,5\n", f"{HEADER}CO,\n{FIRST}WY,\nAZ,7\n"]
)
def test_a_repeated_header_or_a_blank_value_starts_no_block(text):
    assert table_of(text).columns == ("state", "cases")


@pytest.mark.parametrize("spacer", ["\n", ",,,,\n", ",,,,\n,,,,\n"])
def test_spacer_rows_between_the_tiers_of_a_header(spacer):
    text = f",2020,,2021,\n{spacer}state,cases,people,cases,people\nOH,1,9,2,9\nUT,3,9,4,9\n"
    assert values(observed(text, cases="2021 cases")) == {"OH": 2, "UT": 4}


def test_titles_may_be_numbered_and_headers_differ_in_case():
    text = "1) Measles\nstate,n\nOH,1\nUT,2\n\n2) Mumps\nState,N\nOH,4\nUT,5\n"
    assert values(observed(text, cases="n", where=(("block", "2) Mumps"),))) == {"OH": 4, "UT": 5}


def test_a_block_is_never_read_under_anothers_headings():
    text = "Measles\nstate,n,m\nOH,1,7\nUT,2,7\n\nMumps\nstate,m,n\nOH,7,4\nUT,7,5\n"
    with pytest.raises(InputError, match="different headings, on lines 2 and 7"):
        observed(text, cases="n", where=(("block", "Mumps"),))
