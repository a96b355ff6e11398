"""The time and memory that an exact calculation may spend."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from scanviz.core.errors import LimitError
from scanviz.core.messages import say
from scanviz.runtime.clock import check_time

MEGABYTE = 2**20


@dataclass(frozen=True)
class Budget:
    """Limits that start counting when the budget is made.

    Work asks before it allocates, so a request that is too large stops while it is still small.
    """

    seconds: float
    memory: int
    started: float = field(default_factory=time.monotonic)
    # The part of the memory that is set aside for the caller.
    reserved: int = 0
    # Hears the share done, from work that can tell.
    report: Callable[[float], None] | None = None

    @property
    def seconds_left(self) -> float:
        check_time()
        return self.seconds - (time.monotonic() - self.started)

    def check(self, work: str, *, memory: float = 0) -> None:
        """Stop if time is up, or if `work` (a noun phrase) would hold `memory` bytes too many."""
        if memory + self.reserved > self.memory:
            raise self.out_of_memory(work)
        if self.seconds_left < 0:
            raise self.out_of_time(work)

    def out_of_time(self, work: str) -> LimitError:
        return LimitError(
            "{work} needs more than the time limit of {seconds:g} s",
            work=say(work),
            seconds=self.seconds,
        )

    def out_of_memory(self, work: str) -> LimitError:
        return LimitError(
            "{work} needs more than the memory limit of {megabytes:,} MB",
            work=say(work),
            megabytes=self.memory // MEGABYTE,
        )
