"""A predicted cost, and the refusal of one that is past a limit."""

from dataclasses import dataclass
from typing import Any

from scanviz.core.errors import LimitError
from scanviz.runtime.budget import MEGABYTE


class TooCostly(LimitError):
    """A refusal on predicted cost alone. It is `hopeless` if no higher limit would help."""

    def __init__(self, template: str, /, *, hopeless: bool = False, **fields: Any) -> None:
        super().__init__(template, **fields)
        self.hopeless = hopeless


@dataclass(frozen=True)
class Cost:
    """Predicted seconds on one core, and bytes."""

    seconds: float
    memory: int

    def fits(self, limit: "Cost") -> bool:
        return self.seconds <= limit.seconds and self.memory <= limit.memory

    def check(self, limit: "Cost") -> None:
        hopeless = not self.fits(_ANY_MACHINE)
        if self.memory > limit.memory:
            raise TooCostly(
                "The exact p-value would need about {amount} MB, past the memory limit of "
                "{limit:,} MB",
                amount=_rounded(self.memory / MEGABYTE),
                limit=limit.memory // MEGABYTE,
                hopeless=hopeless,
            )
        if self.seconds > limit.seconds:
            raise TooCostly(
                "The exact p-value would take about {amount} s, past the time limit of {limit:g} s",
                amount=_rounded(self.seconds),
                limit=limit.seconds,
                hopeless=hopeless,
            )


_ANY_MACHINE = Cost(1e6, 2**40)


def _rounded(amount: float) -> str:
    return (
        f"{float(f'{amount:.2g}'):,.10g}"
        if amount < 1e7
        else f"{amount:.0e}".replace("+0", "").replace("+", "")
    )
