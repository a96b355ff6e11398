"""A methods paragraph, with references, that says what was run and nothing else."""

from dataclasses import dataclass, field

import scanviz
from scanviz.core.language import translate
from scanviz.core.results import PValue, ScanResult
from scanviz.core.settings import ScanSettings
from scanviz.observations import CountData, Observations
from scanviz.present.words.explanations import sentences
from scanviz.present.words.names import count_of_regions
from scanviz.present.words.numbers import as_p_value, format_number

# By the citation that stands for each in the text.
REFERENCES = {
    "Ishihata and Maehara 2019": "Ishihata, M. and Maehara, T. (2019). Exact Bernoulli scan "
    "statistics using binary decision diagrams. Proceedings of the Twenty-Eighth International "
    "Joint Conference on Artificial Intelligence (IJCAI-19).",
    "Kulldorff 1997": "Kulldorff, M. (1997). A spatial scan statistic. Communications in "
    "Statistics: Theory and Methods, 26(6), 1481–1496. doi:10.1080/03610929708831995",
    "Kuriki, Takahashi and Hara 2015": "Kuriki, S., Takahashi, K. and Hara, H. (2015). Recursive "
    "computation for evaluating the exact p-values of temporal and spatial scan statistics. "
    "arXiv:1511.00108",
    "Tango and Takahashi 2005": "Tango, T. and Takahashi, K. (2005). A flexibly shaped spatial "
    "scan statistic for detecting clusters. International Journal of Health Geographics, 4, 11. "
    "doi:10.1186/1476-072X-4-11",
}

COUNT_NULLS = {
    "population": "Under the null hypothesis, the {total} cases fall at random in proportion to "
    "population (Poisson model, conditional on the total).",
    "expected": "Under the null hypothesis, the {total} cases fall at random in proportion to the "
    "given expected counts (Poisson model, conditional on the total).",
    "equal": "Under the null hypothesis, the {total} cases fall at random with equal expectations "
    "(Poisson model, conditional on the total).",
    "controls": "Under the null hypothesis, the {total} cases are a random sample of the {people} "
    "cases and controls (Bernoulli model, conditional on both totals).",
}


@dataclass
class _Paragraph:
    language: str
    parts: list[str] = field(default_factory=list)
    cited: set[str] = field(default_factory=set)

    def say(self, sentence: str, **fields: object) -> None:
        self.cited |= {citation for citation in REFERENCES if citation in sentence}
        self.parts.append(translate(sentence, self.language, **fields))


def methods_paragraph(
    observations: Observations, result: ScanResult, settings: ScanSettings, language: str = "en"
) -> str:
    """The paragraph, a blank line, and the references that it cites, one a line."""
    text = _Paragraph(language)
    _describe_data(text, observations)
    _describe_windows(text, observations, result)
    _describe_null(text, observations, result)
    _describe_p_value(text, result, as_p_value(result))
    _describe_other_p_values(text, result, settings)
    if result.seed is not None:
        text.say("The random seed was {seed}.", seed=result.seed)
    text.say("The analysis used {software}.", software=f"scanviz {scanviz.__version__}")
    references = "\n".join(REFERENCES[citation] for citation in sorted(text.cited))
    return f"{sentences(text.parts, language)}\n\n{references}"


def _describe_data(text: _Paragraph, observations: Observations) -> None:
    regions = count_of_regions(len(observations.sites), observations.all_sites, text.language)
    if isinstance(observations.data, CountData):
        sentence = (
            "We searched {regions} for clusters of high counts of “{label}” with the scan "
            "statistic, the largest log likelihood ratio over all windows (Kulldorff 1997)."
        )
    else:
        sentence = (
            "We searched {regions} for a cluster of “{label}” with the Bernoulli scan statistic, "
            "the largest number of positive regions in any window (Ishihata and Maehara 2019)."
        )
    text.say(sentence, regions=regions, label=observations.label)
    if omitted := len(observations.all_sites) - len(observations.sites):
        text.say(
            "We left out {regions} with no data.",
            regions=count_of_regions(omitted, observations.all_sites, text.language),
        )


def _describe_windows(text: _Paragraph, observations: Observations, result: ScanResult) -> None:
    regions, data = observations.sites, observations.data
    family, _, size = result.windows.partition(":")
    if family in ("connected", "interval"):
        smallest, _, largest = size.partition("-")
        sizes = count_of_regions(int(largest or smallest), regions, text.language)
        if largest and largest != smallest:
            sizes = translate("{first} to {last}", text.language, first=smallest, last=sizes)
        if family == "interval":
            text.say("The windows were all unbroken runs of {sizes}.", sizes=sizes)
        else:
            text.say("The windows were all connected sets of {sizes}.", sizes=sizes)
    elif family == "circular":
        whole = "the regions"
        if isinstance(data, CountData) and data.baseline_kind != "equal":
            whole = {
                "population": "the population",
                "expected": "the expected cases",
                "controls": "the cases and controls",
            }[data.baseline_kind]
        text.say(
            "The windows were circles about each region's centre holding at most {share}% of "
            "{whole}; equally distant regions entered together.",
            share=f"{100 * float(size):g}",
            whole=translate(whole, text.language),
        )
    elif family == "flexible":
        text.say(
            "The windows were flexibly shaped: connected sets that contain a region and lie "
            "within its {count} nearest regions, itself included (Tango and Takahashi 2005).",
            count=size,
        )
    else:
        text.say("The windows were given as a list.")
    if family in ("circular", "flexible"):
        if observations.regions.geographic:
            text.say("Distances were great-circle distances between centres.")
        else:
            text.say("Distances were Euclidean distances between centres.")
    if family in ("connected", "flexible") and observations.regions.links:
        text.say(
            "Adjacency included links other than shared borders ({count} in all).",
            count=len(observations.regions.links),
        )
    if result.window_count is not None:
        text.say("The number of distinct windows was {count}.", count=f"{result.window_count:,}")


def _describe_null(text: _Paragraph, observations: Observations, result: ScanResult) -> None:
    data, details = observations.data, result.binary
    if isinstance(data, CountData):
        text.say(
            COUNT_NULLS[data.baseline_kind],
            total=f"{int(data.cases.sum()):,}",
            people=f"{round(float(data.baseline.sum())):,}",
        )
    elif details is None:
        return
    elif details.null == "conditional":
        text.say(
            "Under the null hypothesis, every placement of the {ones} positive regions is equally "
            "likely.",
            ones=f"{details.ones:,}",
        )
    elif details.p is None:
        text.say(
            "Under the null hypothesis, regions are positive independently, each with its own "
            "given probability."
        )
    else:
        p = format_number(details.p, digits=6)
        if details.p == details.ones / len(observations.sites):
            share = f"{details.ones}/{len(observations.sites)}"
            p = translate("{share}, the observed share", text.language, share=share)
        text.say(
            "Under the null hypothesis, regions are positive independently with probability {p}.",
            p=p,
        )


def _describe_p_value(text: _Paragraph, result: ScanResult, p: PValue) -> None:
    text.say(
        "The p-value is the null probability of a maximum at least as large as the one observed, "
        "and so allows for the search over these windows."
    )
    replicates = f"{result.replicates or 0:,}"
    if not result.hotspots and p.method == "exact" and p.value == 1:
        text.say("No window held more than expected, so it is 1.")
    elif p.method == "exact" and result.model == "bernoulli":
        text.say("It was computed exactly with decision diagrams (Ishihata and Maehara 2019).")
    elif p.method == "exact" and result.recursion:
        text.say(
            "It was computed exactly by recursion over a chordal extension of the window graph "
            "(Kuriki, Takahashi and Hara 2015)."
        )
    elif p.method == "exact":
        text.say("It was computed exactly.")
    elif p.method == "bound" and result.model == "bernoulli":
        text.say("It is too small to be held as a number, so we report an upper bound on it.")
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


def _describe_other_p_values(text: _Paragraph, result: ScanResult, settings: ScanSettings) -> None:
    if len(result.hotspots) > 1:
        if settings.overlap:
            text.say("Further clusters are the next best windows, which may overlap.")
        else:
            text.say("Each further cluster is the best window that overlaps no earlier one.")
        text.say(
            "Their p-values come from the null distribution of the same maximum, and so are "
            "conservative."
        )
        kinds = {
            "exact": "exact calculation",
            "bound": "an upper bound",
            "importance": "importance sampling",
            "monte-carlo": "Monte Carlo simulation",
        }
        for method, name in kinds.items():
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


def method_line(
    observations: Observations, result: ScanResult, settings: ScanSettings, language: str = "en"
) -> str:
    """The windows and the null in one line."""
    return result.windows
