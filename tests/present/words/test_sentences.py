import re
from dataclasses import replace

import pytest

from scanviz.core.results import PValue, RecursionDetails
from scanviz.present import words as narrative
from scanviz.present.words.facts import key_figures, setting_rows
from scanviz.present.words.methods import REFERENCES
from tests.present.made import LIVE_TEXTS, counts_on, exact, made, made_example, squares

PAIR = ("r0", "r1")
WEST = ("AZ", "CA", "NV", "OR", "WA")


def headline(scan, language="en"):
    return narrative.headline(scan.observations, scan.result, language)


def methods(scan, language="en"):
    return narrative.methods_paragraph(*scan[1:], scan.request.settings, language)


def test_a_small_p_value_says_what_where_and_how_surprising():
    scan = made(counts_on(squares()), (PAIR, exact(0.004143)))
    assert headline(scan) == "A hotspot stands out in A and B: “flu” at 2.12 times the expected."
    assert narrative.support_lines(*scan[1:]) == [
        "17 cases of “flu” against 8 expected, which is unlikely to be chance (p = 0.00414, exact)."
    ]


@pytest.mark.parametrize(
    ("p", "english", "japanese"),
    [
        (exact(0.05), "No clear hotspot", "明らかなホットスポットはありません"),
        (PValue(0.049, "monte-carlo", 0.002), "Too close to call", "判断できません"),
        (PValue(0.3, "bound"), "Undecided", "結論は出せません"),
    ],
)
def test_any_other_p_value_never_opens_as_a_finding(p, english, japanese):
    scan = made(counts_on(squares()), (PAIR, p))
    assert headline(scan).startswith(english)
    assert "unlikely" not in headline(scan)
    assert headline(scan, "ja").startswith(japanese)


def test_no_excess_is_no_hotspot():
    scan = made(counts_on(squares(), cases=[2] * 6))
    assert headline(scan).startswith("No hotspot:")
    assert narrative.hotspot_table(*scan[1:]).empty


def test_a_large_hotspot_is_named_by_members_that_are_yes():
    scan = made_example("us-election-2016", (WEST, exact(0.6)))
    assert "5 states including California and Nevada" in headline(scan)
    assert "in 4 of 5 states against 1.98 expected" in narrative.support_lines(*scan[1:])[0]


def test_japanese_uses_japanese_names():
    scan = made_example("jp-tetanus", (("04", "06"), exact(0.0359)))
    assert headline(scan, "ja").startswith("宮城県、山形県に際立つホットスポットがあり")
    assert narrative.hotspot_table(*scan[1:], "ja")["構成"].tolist() == ["宮城県、山形県"]


def test_a_run_of_periods_is_named_by_its_ends():
    periods = made_example("trisomy").observations.periods
    scan = made_example("trisomy", (periods.ids[16:19], exact(0.0175)))
    assert f"the period {periods.names[16]} to {periods.names[18]}:" in headline(scan)


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("text", LIVE_TEXTS)
def test_users_words_pass_through_unchanged(text, language):
    scan = made(counts_on(squares(LIVE_TEXTS), label=text), (PAIR, exact(0.01)))
    assert text in headline(scan, language)
    assert text in methods(scan, language)


@pytest.mark.parametrize("method", ["monte-carlo", "importance"])
def test_the_methods_of_a_simulation_give_its_size_and_seed_and_claim_nothing_exact(method):
    paragraph = methods(made(counts_on(squares(), seed=7), (PAIR, PValue(0.01, method, 0.003))))
    assert "999" in paragraph
    assert "The random seed was 7." in paragraph
    assert "exact" not in paragraph


def test_the_methods_describe_what_was_run():
    scan = made(counts_on(squares()), (PAIR, exact(0.01)), (("r4",), PValue(0.9, "monte-carlo")))
    paragraph = methods(scan)
    for part in (
        "We searched 5 regions",
        "We left out 1 region with no data.",
        "all connected sets of 1 to 2 regions",
        "the 20 cases fall at random in proportion to population",
        "We used Monte Carlo simulation for cluster 2.",
    ):
        assert part in paragraph


RECURSION = RecursionDetails(
    edges=(PAIR,),
    chords=(),
    cliques=(PAIR, ("r2",)),
    cells=1234,
    paper_summations=314_621,
    direct_summations=141 * 10**12,
)


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize(
    ("changes", "authors"),
    [
        ({"windows": "circular:0.5"}, ["Kulldorff"]),
        ({"windows": "flexible:15"}, ["Kulldorff", "Tango"]),
        ({"recursion": RECURSION}, ["Kulldorff", "Kuriki"]),
        ({"method": "bound"}, ["Kulldorff", "Kuriki"]),
    ],
)
def test_the_references_are_those_that_the_paragraph_cites(changes, authors, language):
    scan = made(counts_on(squares(), method=changes.get("method")), (PAIR, exact(0.01)), **changes)
    paragraph, references = methods(scan, language).split("\n\n")
    assert [line.split(",")[0] for line in references.splitlines()] == authors
    assert [
        citation.split()[0].strip(",") for citation in REFERENCES if citation in paragraph
    ] == authors


def test_both_nulls_are_explained_and_a_disagreement_is_pointed_out():
    agreeing = made_example("us-election-2016", (WEST, exact(0.6)))
    differing = made_example("us-election-2016", (WEST, exact(0.01)))
    assert "probability 0.396" in narrative.nulls_line(agreeing.result)
    assert "probability 19/48, the observed share" in methods(agreeing)
    assert "opposite sides" not in narrative.nulls_line(agreeing.result)
    assert "opposite sides" in narrative.nulls_line(differing.result)
    assert narrative.ties_line(agreeing.result).startswith("3 windows tie")


def test_each_p_value_keeps_its_own_name_and_kind():
    result = made_example("us-election-2016", (WEST, exact(0.2))).result
    simulated = PValue(0.61, "monte-carlo", 0.005)
    details = replace(
        result.binary, null="conditional", independent=simulated, selective=exact(0.3)
    )
    assert key_figures(replace(result, binary=details))[1:4] == [
        ("p-value, fixed total", "0.2", "exact"),
        ("p-value, independent regions", "0.61", "simulated, standard error 0.005"),
        ("Post-selection p-value", "0.3", "exact"),
    ]


def test_the_settings_name_every_choice_about_the_table():
    rows = dict(setting_rows(*made_example("jp-tetanus")))
    assert rows["--where"] == "year=2023"
    assert rows["--population"] == "population"
    assert "--controls" not in rows


def test_the_work_stands_beside_the_papers_count():
    result = made(counts_on(squares()), (PAIR, exact(0.01)), recursion=RECURSION).result
    assert re.search("1,234 table cells.*314,621.*1.4e14", narrative.recursion_line(result))
    assert narrative.recursion_line(replace(result, recursion=None)) == ""
