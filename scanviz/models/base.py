"""What every null model states about itself.

A model's module imports no kernel until it computes, so that a page can list models cheaply.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal

from scanviz.core.errors import InputError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import name_list
from scanviz.core.settings import ScanSettings
from scanviz.observations import Observations

TIE_TOLERANCE = 1e-9
# On a map of more regions than this, little is spent beyond the first simulation.
LARGE_MAP = 1000

# Every model can be simulated. Beyond that: the methods of these names, a search of a diagram by
# convex hulls, the second scan, and clumped cases.
Ability = Literal["exact", "importance", "bound", "hull", "variation", "dispersion"]

_METHOD_NEEDS = {
    "exact": "It is for yes/no data, and for counts by region or by period alone.",
    "bound": "It is for counts by region or by period alone.",
    "importance": "It is for counts by region or by period alone, with no --dispersion.",
}


def tie_floor(statistic: float) -> float:
    """The least value that counts as reaching `statistic`."""
    return statistic - TIE_TOLERANCE * max(1.0, statistic)


class NullModel(ABC):
    """What chance means for one set of observations. It pickles."""

    # For --null and for results.
    name: ClassVar[str]
    # Keys of the catalogues: its name on the page, and the data that it fits.
    title: ClassVar[str]
    needs: ClassVar[str] = "other data"
    abilities: ClassVar[frozenset[Ability]] = frozenset()
    sides_offered: ClassVar[tuple[str, ...]] = ("high", "low", "both")

    @classmethod
    @abstractmethod
    def fits(cls, observations: Observations, settings: ScanSettings) -> bool:
        """Whether the model is one for these observations."""

    @classmethod
    @abstractmethod
    def of(cls, observations: Observations, settings: ScanSettings) -> "NullModel":
        """The model of observations that it fits."""

    @abstractmethod
    def sentences(self) -> list[Message]:
        """The null hypothesis, for a methods paragraph."""

    def summary(self) -> Message:
        """The null hypothesis in a few words."""
        return say(self.title)

    @classmethod
    def methods(cls) -> list[str]:
        """The values of --method that it takes."""
        every = ("auto", "exact", "monte-carlo", "importance", "bound")
        return [method for method in every if method in {"auto", "monte-carlo", *cls.abilities}]

    @classmethod
    def refuse_unable(cls, settings: ScanSettings) -> None:
        """Stop at a setting that the model cannot honour."""
        if settings.method not in cls.methods():
            raise InputError(
                "--method={method} cannot be used with this null model ({model}). {reason} Choose "
                "one of {methods}.",
                method=settings.method,
                model=say(cls.title),
                reason=say(_METHOD_NEEDS[settings.method]),
                methods=name_list(cls.methods()),
            )
        if settings.side not in cls.sides_offered:
            raise InputError(
                "--side={side} is not offered for this null model ({model}), whose statistics "
                "for the two sides are not on one scale. Choose one of {sides}.",
                side=settings.side,
                model=say(cls.title),
                sides=name_list(cls.sides_offered),
            )
        if settings.dispersion is not None and "dispersion" not in cls.abilities:
            raise InputError(
                "--dispersion replaces the Poisson null in a scan of regions or of periods, and "
                "cannot be used with this null model ({model}). Leave it out.",
                model=say(cls.title),
            )
        if not isinstance(settings.variation, str) and "variation" not in cls.abilities:
            raise InputError(
                "--variation is for Poisson scans of regions, and cannot be used with this null "
                "model ({model}). Leave it out.",
                model=say(cls.title),
            )
