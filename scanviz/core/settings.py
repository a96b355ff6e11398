"""The statistical choices of a scan. With the data, they fix every number in the result."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from scanviz.core.errors import InputError, LimitError

Method = Literal["auto", "exact", "monte-carlo", "importance", "bound"]
Null = Literal["independent", "conditional"]
# A family's description, such as "connected:1-2", or the windows themselves as region ids.
WindowSpec = str | tuple[tuple[str, ...], ...]

DEFAULT_REPLICATES = 9_999
DEFAULT_SEED = 1
DEFAULT_HOTSPOTS = 5
MAX_REPLICATES = 100_000_000
MAX_HOTSPOTS = 100
_PLAIN_TYPES = {
    "p": float,
    "replicates": int,
    "seed": int,
    "hotspots": int,
    "selective": bool,
    "overlap": bool,
}


@dataclass(frozen=True, kw_only=True)
class ScanSettings:
    """Every field is a JSON value, so that an analysis can be saved."""

    windows: WindowSpec | None = None
    method: Method = "auto"
    null: Null = "independent"
    p: float | None = None
    replicates: int = DEFAULT_REPLICATES
    seed: int = DEFAULT_SEED
    selective: bool = False
    overlap: bool = False
    hotspots: int = DEFAULT_HOTSPOTS

    side: Literal["high", "low", "both"] = "high"
    min_cases: int = 1
    variation: Literal["auto", "none"] | float = "auto"
    dispersion: float | None = None

    radius: float | None = None
    penalty: float | None = None
    restrict: float | None = None
    report_size: Literal["gini"] | float | None = None
    edge_draws: int | None = None

    duration: str | None = None
    prospective: bool = False
    # A number is a stated change in per cent a year.
    trend: Literal["none", "linear", "each-period"] | float = "none"
    replay: int | None = None

    # Only a SaTScan parameter file sets these.
    satscan_rules: bool = False
    purely_spatial: bool = False
    purely_temporal: bool = False

    def __post_init__(self) -> None:
        _check_choice("--method", self.method, get_args(Method))
        _check_choice("--null", self.null, get_args(Null))
        check_whole("--replicates", self.replicates, least=1)
        check_whole("--seed", self.seed, least=0)
        check_whole("--hotspots", self.hotspots, least=1)
        if self.p is not None and not (isinstance(self.p, Real) and 0 <= self.p <= 1):
            raise InputError(f"--p is {self.p!r}. Give a probability from 0 to 1.")
        for name in ("selective", "overlap"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"--{name} is {getattr(self, name)!r}. Give True or False.")
        # NumPy's numbers are not JSON values.
        for name, plain in _PLAIN_TYPES.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, plain(getattr(self, name)))
        if self.replicates > MAX_REPLICATES:
            raise LimitError(
                f"--replicates is past the limit of {MAX_REPLICATES:,}. Ask for fewer; "
                "--method importance reaches small p-values with 10,000."
            )
        if self.hotspots > MAX_HOTSPOTS:
            raise LimitError(f"--hotspots is past the limit of {MAX_HOTSPOTS}. Ask for fewer.")


def check_whole(option: str, value: object, *, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{option} is {value!r}. Give a whole number of at least {least}.")


def _check_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{option} is {value!r}. Choose one of {', '.join(choices)}.")
