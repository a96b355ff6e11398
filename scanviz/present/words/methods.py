"""A methods paragraph, with references, that says what was run and nothing else."""

from dataclasses import dataclass, field

import scanviz
from scanviz.core.language import translate
from scanviz.core.messages import Message, Wording
from scanviz.core.results import PValue, ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.models.registry import model_for
from scanviz.observations import MeasuredData, Observations
from scanviz.present.words.explanations import sentences
from scanviz.present.words.headline import listed_size
from scanviz.present.words.names import count_of_regions, joined, label_of, span_text
from scanviz.present.words.numbers import as_p_value, format_count, format_number
from scanviz.present.words.references import REFERENCES
from scanviz.windows.registry import SHAPES
from scanviz.windows.spec import describe_limits, describe_windows

SEARCHES = {
    "high": "We searched {regions} for clusters with high values of “{label}”.",
    "low": "We searched {regions} for clusters with low values of “{label}”.",
    "both": "We searched {regions} for clusters with high or low values of “{label}”, taking one "
    "maximum over both sides in the data and under the null hypothesis.",
}
KINDS = {
    "exact": "exact calculation",
    "bound": "an upper bound",
    "importance": "importance sampling",
    "monte-carlo": "Monte Carlo simulation",
}


@dataclass
class _Paragraph:
    language: str
    parts: list[str] = field(default_factory=list)
    cited: set[str] = field(default_factory=set)

    def say(self, sentence: str, **fields: object) -> None:
        self.add(Message(sentence, fields))

    def add(self, *messages: Message) -> None:
        for message in messages:
            self.cited |= {citation for citation in REFERENCES if citation in message.template}
            self.parts.append(Wording(self.language)(message))


def methods_paragraph(
    observations: Observations, result: ScanResult, settings: ScanSettings, language: str = "en"
) -> str:
    """The paragraph, a blank line, and the references that it cites, one a line."""
    text = _Paragraph(language)
    _describe_data(text, observations, result, settings)
    text.add(*describe_windows(result.windows, observations, settings))
    if result.window_count is not None:
        text.say(
            "The number of distinct cylinders, each a window over a run of periods, was {count}."
            if observations.is_space_time
            else "The number of distinct windows was {count}.",
            count=f"{result.window_count:,}",
        )
    text.add(*model_for(observations, settings).sentences())
    _describe_p_value(text, result, settings)
    _describe_further_hotspots(text, observations, result, settings)
    _describe_other_p_values(text, result)
    _describe_second_scan(text, result, settings)
    _describe_extent(text, result, settings)
    if result.seed is not None or result.parts or (result.variation and result.variation.cv):
        text.say("The random seed was {seed}.", seed=settings.seed)
    text.say("The analysis used {software}.", software=f"scanviz {scanviz.__version__}")
    references = "\n".join(REFERENCES[citation] for citation in sorted(text.cited))
    return f"{sentences(text.parts, language)}\n\n{references}"


def method_line(
    observations: Observations, result: ScanResult, settings: ScanSettings, language: str = "en"
) -> str:
    """The windows, the null and any strata, in one line."""
    shape = SHAPES.get(result.windows.partition(":")[0])
    windows = translate(shape.title if shape else "Your own list", language)
    if result.window_count is not None:
        count = format_count(result.window_count)
        windows = translate(
            "{windows} ({count} windows searched)", language, windows=windows, count=count
        )
    null = Wording(language)(model_for(observations, settings).summary())
    parts = [translate("{windows}. By chance means: {null}.", language, windows=windows, null=null)]
    parts += map(Wording(language), describe_limits(settings, observations.regions.geographic))
    if columns := observations.strata.names:
        parts.append(
            translate("Adjusted for {columns}.", language, columns=joined(columns, language))
        )
    return sentences(parts, language)


def _describe_data(
    text: _Paragraph, observations: Observations, result: ScanResult, settings: ScanSettings
) -> None:
    language, periods = text.language, observations.periods
    regions = count_of_regions(len(observations.sites), observations.all_sites, language)
    text.say(SEARCHES[settings.side], regions=regions, label=label_of(observations, language))
    if observations.is_space_time:
        text.say(
            "The study ran over {count:,} periods, {span}.",
            count=len(periods),
            span=span_text(periods, range(len(periods)), language),
        )
    if omitted := len(observations.all_sites) - len(observations.sites):
        text.say(
            "We left out {regions} with no data.",
            regions=count_of_regions(omitted, observations.all_sites, language),
        )
    if isinstance(observations.cells, MeasuredData):
        text.say(
            "The scan statistic was the largest normal log likelihood ratio over all windows "
            "(Kulldorff, Huang and Konty 2009)."
            if observations.cells.weights is None
            else "The scan statistic was the largest weighted normal log likelihood ratio over all "
            "windows (Huang et al. 2009)."
        )
    elif result.binary is None:
        text.say(
            "The scan statistic was the largest log likelihood ratio over all windows "
            "(Kulldorff 1997)."
        )
    else:
        text.say(
            "The scan statistic was the largest number of negative regions in any window "
            "(Ishihata and Maehara 2019)."
            if settings.side == "low"
            else "The scan statistic was the largest number of positive regions in any window "
            "(Ishihata and Maehara 2019)."
        )
    if settings.min_cases > 1 and settings.side != "low":
        text.say(
            "A high window had to hold at least {count:,} measurements."
            if isinstance(observations.cells, MeasuredData)
            else "A high window had to hold at least {count:,} cases.",
            count=settings.min_cases,
        )
    # A space-time model words its own use of the strata.
    if observations.strata.columns and not observations.is_space_time:
        text.say(
            "Expected counts were adjusted for {columns} by indirect standardisation, over "
            "{count:,} strata.",
            columns=joined(observations.strata.columns, language),
            count=len(observations.strata.levels),
        )


def _describe_p_value(text: _Paragraph, result: ScanResult, settings: ScanSettings) -> None:
    p = as_p_value(result)
    text.say(
        "The p-value is the null probability of a maximum at least as large as the one observed, "
        "and so allows for the search over these windows."
    )
    replicates = f"{result.replicates or 0:,}"
    if not result.hotspots and p.method == "exact" and p.value == 1:
        text.say("No window departed from the expected in the direction sought, so it is 1.")
    elif p.method == "exact" and result.binary:
        text.say("It was computed exactly with decision diagrams (Ishihata and Maehara 2019).")
    elif p.method == "exact" and result.recursion:
        text.say(
            "It was computed exactly by recursion over a chordal extension of the window graph "
            "(Kuriki, Takahashi and Hara 2015)."
        )
    elif p.method == "exact":
        text.say("It was computed exactly.")
    elif p.method == "bound" and result.binary:
        text.say("It is too small to be held as a number, so we report an upper bound on it.")
    elif p.method == "bound" and settings.method != "bound":
        text.say(
            "It was too small for the simulation to measure, so we report an upper bound on it, "
            "by Bonferroni's inequality over the windows."
        )
    elif p.method == "bound":
        text.say(
            "We report an upper bound on it: the sum of exact p-values over groups of windows "
            "(Kuriki, Takahashi and Hara 2015)."
        )
    elif p.method == "importance":
        text.say(
            "It was estimated by importance sampling with {replicates} draws, and is given with "
            "its standard error.",
            replicates=replicates,
        )
    else:
        text.say(
            "It was estimated from {replicates} Monte Carlo replicates as (1 + r) / (1 + "
            "{replicates}), where r of them reached the observed value.",
            replicates=replicates,
        )
        if p.upper_bound:
            text.say("None did, so the true value may be far smaller than the one reported.")


def _describe_further_hotspots(
    text: _Paragraph, observations: Observations, result: ScanResult, settings: ScanSettings
) -> None:
    if len(result.hotspots) < 2:
        return
    if settings.overlap:
        text.say("Further clusters are the next best windows, which may overlap.")
    elif observations.is_space_time:
        text.say("No further cluster shares a region with a stronger one at the same time.")
    else:
        text.say("Each further cluster is the best window that overlaps no earlier one.")
    text.say(
        "Their p-values come from the null distribution of the same maximum, and so are "
        "conservative."
    )
    for method, name in KINDS.items():
        numbers = [
            str(number)
            for number, hotspot in enumerate(result.hotspots, start=1)
            if hotspot.method == method != result.method
        ]
        if numbers:
            text.say(
                "We used {method} for cluster {numbers}."
                if len(numbers) == 1
                else "We used {method} for clusters {numbers}.",
                method=translate(name, text.language),
                numbers=", ".join(numbers),
            )


def _describe_second_scan(text: _Paragraph, result: ScanResult, settings: ScanSettings) -> None:
    if (second := result.variation) is None:
        return
    text.say(
        "A second scan of the same windows allowed for ordinary variation: each region's rate was "
        "Gamma distributed with a coefficient of variation v, and its counts were weighted by "
        "1 / (1 + v² × expected)."
    )
    text.say(
        "We estimated v as {cv} by adjusted maximum likelihood, and held it fixed."
        if settings.variation == "auto"
        else "We fixed v at {cv}.",
        cv=format_number(second.cv),
    )
    if second.cv:
        from scanviz.models.variation import second_replicates

        text.say(
            "Its p-value was estimated from {replicates:,} Monte Carlo replicates. Its level is "
            "approximate, and is too high where rates have a heavier tail than the Gamma.",
            replicates=second_replicates(settings.replicates, len(result.regions)),
        )
    text.say("A cluster was said to stand out only when both p-values were below 0.05.")


def _describe_extent(text: _Paragraph, result: ScanResult, settings: ScanSettings) -> None:
    if result.report_size is not None:
        text.say(
            "Only clusters holding at most {size} are reported, with p-values that allow for the "
            "whole search.",
            size=listed_size(result, text.language),
        )
    if result.report_size is not None and settings.report_size == "gini":
        text.say("That size was chosen by the Gini coefficient (Han et al. 2016).")
    if result.parts:
        text.say(
            "The strongest parts of the first cluster are the best small windows inside it that do "
            "not overlap, with Monte Carlo p-values that allow for the whole search."
        )
    if settings.edge_draws:
        text.say(
            "To show how sure the edges are, we drew the counts again {draws:,} times around those "
            "observed, and gave each region the share of draws in which it lay in a cluster with "
            "p < 0.05 (Oliveira's F).",
            draws=settings.edge_draws,
        )


def _describe_other_p_values(text: _Paragraph, result: ScanResult) -> None:
    details = result.binary
    if details and details.null == "independent" and details.conditional:
        text.say("We also report the p-value conditional on the number of positive regions.")
        _say_how(text, details.conditional)
    if details and details.null == "conditional" and details.independent:
        text.say("We also report the p-value for regions that are positive independently.")
        _say_how(text, details.independent)
    if details and (selective := details.selective):
        text.say(
            "The post-selection p-value is the probability that the reported window holds at "
            "least its observed count, given that it attains the maximum (Ishihata and Maehara "
            "2019)."
        )
        _say_how(text, selective)


def _say_how(text: _Paragraph, p: PValue) -> None:
    if p.method == "bound":
        text.say("It is too small to be held as a number, so we report an upper bound on it.")
    else:
        exact = p.method == "exact"
        text.say("It was computed exactly." if exact else "It was estimated by simulation.")
