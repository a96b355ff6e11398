"""Above the map: the verdict, the figures behind it, and what could change it."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from scanviz.core.messages import COMPARISONS, say
from scanviz.core.results import ScanResult
from scanviz.dashboard.views.scan.advice import Changes, advice_in
from scanviz.dashboard.views.scan.link import link_parameters
from scanviz.dashboard.views.scan.problems import offer_title, show_offers
from scanviz.dashboard.views.scan.sidebar.layouts import other_readings
from scanviz.dashboard.views.scan.sidebar.sections import Choices
from scanviz.dashboard.views.scan.sidebar.sources import OWN_SOURCES
from scanviz.dashboard.words import in_page_words, language, literal, md, t
from scanviz.observations import CountData, Observations
from scanviz.present.words import headline, label_of, support_lines
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest
from scanviz.tables.roles import BASELINES

# The options that say how a table was read, which the verdict does not show.
READINGS = ("count_rows", "across", "cumulative", "adjust")
# Warnings that start so cannot change the conclusion. They fold.
ROUTINE = ("Left out the rows of totals", "The p-values are standard Monte Carlo")
STRAYS = ("1 row is not on", "{count:,} rows are not on")


def show_head(
    request: ScanRequest,
    observations: Observations,
    result: ScanResult | None,
    *,
    is_estimate: bool,
) -> None:
    example = EXAMPLES.get(request.example or "")
    about = [t(example.title) if example else request.table.name]
    # An example's title says which rows it keeps.
    is_titled = example is not None and example.options.where == request.options.where
    for left, right in () if is_titled else request.options.where:
        about.append(f"{left} {right}" if left.endswith(COMPARISONS) else f"{left} = {right}")
    about += [
        offer_title(name, ", ".join(value) if isinstance(value, tuple) else value)
        for name, value in request.options.chosen().items()
        if name in READINGS
    ]
    st.caption(literal(" · ".join(about)))
    if result is None:
        sentence = t("“{label}”: no result yet.", label=label_of(observations, language()))
    else:
        sentence = headline(observations, result, language())
        sentence = t("Quick estimate. {sentence}", sentence=sentence) if is_estimate else sentence
    st.container(key="headline").text(sentence, width="stretch")
    if result:
        # The other lines stand beside the map, where they take none of its height.
        figures = support_lines(observations, result, language())[0]
        st.container(key="support").text(figures, width="stretch")
    if example and example.caveat:
        st.caption(f":orange[:material/info:] {literal(t(example.caveat))}")


def show_warnings(
    choices: Choices, observations: Observations, result: ScanResult | None, *, fold: DeltaGenerator
) -> list[Changes]:
    """Those that could change the conclusion here, and the rest in `fold`. Returns their advice."""
    assert choices.request is not None
    warnings = [*(result or observations).warnings]
    # A link opens an example with its changes already made.
    changes = link_parameters(choices.request) if choices.source == "example" else None
    is_known = choices.is_as_opened and changes is not None and len(changes) == 1
    has_own_baseline = changes is None or not changes.keys().isdisjoint(BASELINES)
    if has_own_baseline and _expects_equal_counts(observations):
        warnings.append(
            say(
                "Every region is expected to have the same count, so a populous one will stand "
                "out. If they differ in size, choose a population under Columns."
            )
        )
    # A near miss is asked about in place.
    warnings = [text for text in warnings if not _template(text).startswith("Did you mean")]
    report = choices.report
    # Beside a region with no data, a row that is not on the map may be that region's, misspelt.
    is_loss = report is not None and len(report.unmatched) > (
        0 if report.no_data else len(report.matched) / 10
    )
    routine = ROUTINE if is_loss else ROUTINE + STRAYS
    folded = [w for w in warnings if is_known or _template(w).startswith(routine)]
    grave = [warning for warning in warnings if warning not in folded]
    if folded:
        title = md("Warnings: {count}", count=len(folded))
        with fold.popover(title, icon=":material/warning:", type="tertiary"):
            for warning in folded:
                st.caption(literal(in_page_words(warning)))
    if grave:
        lines = "  \n".join(literal(in_page_words(warning)) for warning in grave)
        st.container(key="grave").warning(lines, icon=":material/warning:")
    return [changes for text in grave for changes in advice_in(text, choices.request.options)]


def show_other_readings(choices: Choices, advice: Sequence[Changes]) -> None:
    """Buttons for what errors and warnings advise, and for layouts that the table may have."""
    request, offers = choices.request, list(advice)
    if request and choices.source in OWN_SOURCES:
        offers += other_readings(request.table, request.map, request.options, choices.observations)
    distinct = {tuple(changes.items()): changes for changes in offers}
    show_offers(list(distinct.values()), choices.answer)


def _template(warning: str) -> str:
    return str(getattr(warning, "template", warning))


def _expects_equal_counts(observations: Observations) -> bool:
    data = observations.cells
    is_equal = isinstance(data, CountData) and data.baseline_kind == "equal"
    return is_equal and len(observations.periods) == 1
