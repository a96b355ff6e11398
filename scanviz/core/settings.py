"""The statistical choices of a scan. With the data, they fix every number in the result."""

from dataclasses import dataclass
from typing import Any, Literal

from scanviz.core.errors import InputError
from scanviz.core.messages import flag, say
from scanviz.core.option import RESOURCES, DataKind, Option, OptionRecord, option, options_of
from scanviz.core.options import CHANCE, HOTSPOTS, METHOD, SHAPE, TIME, YES_NO
from scanviz.core.phrases import name_list

Method = Literal["auto", "exact", "monte-carlo", "importance", "bound"]
# A family's description, such as "connected:1-2", or the windows themselves as region ids.
WindowSpec = str | tuple[tuple[str, ...], ...]

DEFAULT_REPLICATES = 9_999
DEFAULT_SEED = 1
DEFAULT_HOTSPOTS = 5
DEFAULT_MAX_SECONDS = 120.0
DEFAULT_MAX_MEMORY_MB = 2048
MAX_REPLICATES = 100_000_000
MAX_HOTSPOTS = 100

_BINARY = ("yes/no data",)
_IN_TIME = ("space-time scans",)


# Each option reads: default, group, metavar, help, and the label of its widget.
# fmt: off
@dataclass(frozen=True, kw_only=True)
class ScanSettings(OptionRecord):
    """Every field is a JSON value, so that an analysis can be saved."""

    windows: WindowSpec | None = option(None, METHOD, "SPEC",
        "connected:20, connected:1-2, circular:0.5, elliptic:0.5, flexible:15, interval:1-5 or "
        "file:PATH (default: chosen for the map)", "Windows")
    method: Method = option("auto", METHOD, "METHOD",
        "auto (exact where that is affordable, else simulation), exact, monte-carlo, importance "
        "or bound", "Method")
    replicates: int = option(DEFAULT_REPLICATES, METHOD, "N",
        "to simulate", "Replicates", least=1, limit=MAX_REPLICATES)
    seed: int = option(DEFAULT_SEED, METHOD, "S", "for simulation", "Seed", least=0)

    null: str = option("independent", CHANCE, "NULL",
        "for yes/no data, independent: each region is yes with the observed share of yeses; or "
        "conditional: the number of yeses is fixed", "By chance means")
    p: float | None = option(None, YES_NO, "P",
        "each region's probability of yes, such as 0.25 or 9/48 (default: the observed share)",
        "Probability of yes", least=0, most=1, only=_BINARY, rivals="p")
    side: Literal["high", "low", "both"] = option("high", CHANCE, "",
        "look for high values, low ones, or both", "Look for")
    min_cases: int = option(1, CHANCE, "N",
        "a high window needs this many cases", "Fewest cases in a hotspot", least=1,
        only=("counts", "measurements", *_IN_TIME))
    variation: Literal["auto", "none"] | float = option("auto", CHANCE, "auto|none|V",
        "also ask whether a hotspot stands out from the ordinary variation between regions: auto "
        "estimates it and runs when p < 0.05, and a number fixes its coefficient of variation",
        "Ordinary variation between regions", least=0, most=10)
    dispersion: float | None = option(None, CHANCE, "R",
        "cases come in clumps, with a variance of R times the mean", "Cases come in clumps",
        least=1, most=1_000_000)

    radius: float | None = option(None, SHAPE, "R",
        "at most this far from the centre: km on the globe, or the plane's own units",
        "Largest radius", above=0)
    penalty: float | None = option(None, SHAPE, "A",
        "on long thin ellipses: 0 for none, 1 for strong (default: 0.5)",
        "Penalty on thin ellipses", least=0)
    restrict: float | None = option(None, SHAPE, "ALPHA",
        "Tango's restriction: only regions whose own mid-p is under ALPHA, such as 0.2",
        "Only regions that are high themselves", above=0, most=1)

    hotspots: int = option(DEFAULT_HOTSPOTS, HOTSPOTS, "N",
        "the most to list", "Hotspots to list", least=1, limit=MAX_HOTSPOTS)
    overlap: bool = option(False, HOTSPOTS, "",
        "list the top windows even where they overlap", "Let hotspots overlap")
    selective: bool = option(False, HOTSPOTS, "",
        "add the post-selection p-value (yes/no data)", "Post-selection p-value", only=_BINARY)
    report_size: Literal["gini"] | float | None = option(None, HOTSPOTS, "SHARE|gini",
        "list only hotspots up to this share, with p-values that still allow for the whole "
        "search. Trying several sizes of --windows and keeping the best p-value is a misuse: each "
        "try is one more chance that the p-value does not allow for",
        "Largest hotspot to list", above=0, most=1)
    edge_draws: int | None = option(None, HOTSPOTS, "N",
        "how sure the edge is (Oliveira's F): redraw the counts N times, and give each region's "
        "share of draws in a hotspot", "How sure is the edge?", least=1, limit=100_000)

    duration: str | None = option(None, TIME, "A-B",
        "a hotspot lasts A to B periods (default: 1 to half of them)", "Duration", only=_IN_TIME)
    prospective: bool = option(False, TIME, "",
        "only hotspots that reach the last period", "Only what is happening now", only=_IN_TIME)
    trend: Literal["none", "linear", "each-period"] | float = option("none", TIME,
        "none|linear|each-period", "allow for the whole map's course over time; a number states "
        "it in per cent a year", "Allow for the trend", above=-100, only=_IN_TIME)
    replay: int | None = option(None, TIME, "N",
        "the prospective scan as it would have run at each of the last N periods",
        "Replay the last periods", least=1, only=_IN_TIME)

    # Only a SaTScan parameter file sets these.
    satscan_rules: bool = option(False, None)
    purely_spatial: bool = option(False, None, only=_IN_TIME)
    purely_temporal: bool = option(False, None, only=_IN_TIME)


@dataclass(frozen=True, kw_only=True)
class Resources(OptionRecord):
    """What a calculation may use. The two `max_` limits can change the method of `auto`."""

    threads: int | None = option(None, RESOURCES, "T",
        "default: every core", "Threads", least=1, most=256, changes_answer=False)
    cache: bool = option(True, RESOURCES, "",
        "neither read stored results nor write any", changes_answer=False)
    max_seconds: float = option(DEFAULT_MAX_SECONDS, RESOURCES, "S",
        "time that an exact calculation may take", "Time limit, in seconds", above=0)
    max_memory: float = option(DEFAULT_MAX_MEMORY_MB, RESOURCES, "MB",
        "memory that an exact calculation may take", above=0)
    time_limit: float | None = option(None, RESOURCES, "S",
        "time that the whole calculation may take; past it, or when it is clearly hopeless, stop "
        "with status 3", above=0, changes_answer=False)
    scheduler: str | None = option(None, RESOURCES, "ADDRESS",
        "share the work across this Dask cluster", changes_answer=False)
# fmt: on


def cache_identity(settings: ScanSettings) -> dict[str, Any]:
    """Every setting that can change an answer, for a cache key.

    Defaults are left out, so that a new option keeps the stored entries in use.
    """
    known = options_of(type(settings))
    return {name: value for name, value in settings.chosen().items() if known[name].changes_answer}


def applies(name: str, kind: DataKind) -> bool:
    """Whether scans of this kind use a setting."""
    return kind in (options_of(ScanSettings)[name].only or (kind,))


def refuse_unused(settings: ScanSettings, kind: DataKind) -> None:
    """Stop at a setting that a scan of this kind would ignore."""
    for name in settings.chosen():
        if applies(name, kind):
            continue
        if (kinds := options_of(ScanSettings)[name].only) == _IN_TIME:
            raise InputError(
                "{option} can be used only with space-time scans, which take counts with --time "
                "and a map or centres. Give those, or leave it out.",
                option=flag(name),
            )
        raise InputError(
            "{option} can be used only with {kinds}, and not with {kind}. Leave it out.",
            option=flag(name),
            kinds=name_list(map(say, kinds)),
            kind=say(kind),
        )


def check_whole(name: str, value: object, *, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    wanted = Option(None, name=name, types=(int,), least=least)
    if wanted.checked(value) is None:
        raise wanted.refusal(value)
