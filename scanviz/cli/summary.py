"""Results laid out for a terminal. The sentences and rounding are those of the dashboard."""

from collections.abc import Sequence

from scanviz.cli.output import print_fields, print_paragraph, print_table, print_text
from scanviz.core.results import BinaryDetails, Hotspot, ScanResult, TailResult
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.present import words as narrative
from scanviz.present.words.facts import key_line
from scanviz.present.words.names import count_of_regions
from scanviz.present.words.table import Columns, hotspot_columns, replay_columns
from scanviz.studies.examples import EXAMPLES
from scanviz.studies.request import ScanRequest

MOST_MEMBERS = 12
SHORT_TITLES = {"Observed / expected": "O/E", "Relative risk": "RR", "The p-value is": ""}


def print_scan(request: ScanRequest, observations: Observations, result: ScanResult) -> None:
    print_paragraph(narrative.headline(observations, result))
    for line in narrative.support_lines(observations, result):
        print_paragraph(line)
    print_text()
    axes = [axis for axis in (observations.regions, observations.periods) if len(axis) > 1]
    extent = " and ".join(count_of_regions(len(axis), axis) for axis in axes)
    fields = {"Data": f"{observations.label}, in {extent}"}
    if example := EXAMPLES.get(request.example or ""):
        fields["Source"] = f"{example.title}. {example.credit}"
    if joined := key_line(observations):
        fields["Join"] = joined
    fields["Scan"] = narrative.method_line(observations, result, request.settings)
    fields["Windows"] = _windows(result)
    fields["Statistic"] = narrative.format_number(result.statistic, digits=4)
    fields["Result"] = narrative.format_p(result)
    if result.binary:
        fields |= _other_p_values(result.binary)
    if result.replicates is not None:
        fields["Simulation"] = f"{result.replicates:,} replicates, seed {result.seed}"
    fields["Method"] = result.reason
    if draws := request.settings.edge_draws:
        fields["Edge"] = _edge(observations, result, draws)
    print_fields(fields)
    if result.hotspots:
        _print_hotspots(observations, result.hotspots, hotspot_columns(observations, result))
    if result.parts:
        columns = hotspot_columns(observations, result, parts=True)
        _print_hotspots(observations, result.parts, columns)
    if result.replay:
        print_text()
        _print_columns(replay_columns(observations, result))
    selective = result.binary is not None and result.binary.selective is not None
    for note in (
        narrative.ties_line(result),
        narrative.nulls_line(result),
        narrative.selective_explanation() if selective else "",
    ):
        if note:
            print_text()
            print_paragraph(note)


def print_tail(regions: RegionMap, p: float, result: TailResult) -> None:
    print_paragraph(
        f"If each of {count_of_regions(len(regions), regions)} is yes with probability {p:g}, "
        f"the chance that some window holds at least {result.k:,} is "
        f"{narrative.format_p(result)}."
    )
    print_text()
    fields = {"Windows": _windows(result)}
    if result.outcome_count is not None:
        fields["Outcomes"] = f"{result.outcome_count:,} of 2^{len(regions)} reach {result.k:,}"
    if result.zdd_nodes is not None:
        fields["ZDD"] = f"{result.zdd_nodes:,} nodes"
    if result.bdd_nodes is not None:
        fields["Weight BDD"] = f"{result.bdd_nodes:,} nodes"
    print_fields(fields | {"Method": result.reason})


def _windows(result: ScanResult | TailResult) -> str:
    if result.window_count is None:
        return result.windows
    return f"{result.windows} ({result.window_count:,} searched)"


def _edge(observations: Observations, result: ScanResult, draws: int) -> str:
    shares = [region.edge_share or 0.0 for region in result.regions]
    core, wide = (sum(share >= least for share in shares) for least in (0.9, 0.1))
    return (
        f"{count_of_regions(core, observations.sites)} lay in a hotspot in at least 90% of "
        f"{draws:,} draws, and {wide - core:,} more in at least 10%. --json and --out give each "
        "share."
    )


def _other_p_values(details: BinaryDetails) -> dict[str, str]:
    others = {
        "Independent": details.independent if details.null != "independent" else None,
        "Conditional": details.conditional if details.null != "conditional" else None,
        "Post-selection": details.selective,
    }
    return {name: narrative.format_p(p) for name, p in others.items() if p is not None}


def _print_hotspots(
    observations: Observations, hotspots: Sequence[Hotspot], columns: Columns
) -> None:
    """The figures as a table, and under it the members, which would make it too wide."""
    del columns["Members"]
    print_text()
    _print_columns(columns)
    print_text()
    print_fields(
        {
            str(number): narrative.hotspot_names(observations, hotspot, most=MOST_MEMBERS)
            for number, hotspot in zip(columns["#"], hotspots, strict=True)
        }
    )


def _print_columns(columns: Columns) -> None:
    titles = [SHORT_TITLES.get(title, title) for title in columns]
    print_table(titles, zip(*columns.values(), strict=True))
