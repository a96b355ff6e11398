"""The clock of a whole calculation: its time limit, its forecast and the time that is left."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from scanviz.core.errors import LimitError
from scanviz.core.messages import Message, say

# A longer wait is announced.
LONG_SECONDS = 10.0
# A forecast may be out by a factor of two, so only one this many times too long ends the work.
_HOPELESS = 3.0
_PACE_SECONDS = 2.0
_TRIAL_SECONDS = 0.01
# Only stages of like steps have a pace that is sure enough to end the work.
_STEADY = {
    "Simulating": "Fewer --replicates would be quicker.",
    "Simulating grids": "Fewer --replicates would be quicker.",
    "Importance sampling": "Fewer --replicates would be quicker.",
    "Redrawing the counts": "Fewer --edge-draws would be quicker.",
}

wall_time = time.monotonic
cpu_time = time.thread_time

_running: ContextVar["Clock | None"] = ContextVar("clock", default=None)


class _OutOfTime(Exception):
    """No LimitError until it leaves `Clock.running`: `auto` answers those with another method."""


@dataclass
class _Stage:
    name: str = ""
    # The share and the seconds of the first step, which may have had to compile.
    first: float = 0.0
    waited: float = 0.0
    # When the first step and the latest ended, and the seconds of the longest between them.
    since: float = 0.0
    last: float = 0.0
    longest: float = 0.0


@dataclass(eq=False)
class Clock:
    """It starts when it is made. `announce` hears of a long wait, and again if that doubles."""

    limit: float | None = None
    announce: Callable[[Message], None] | None = None
    _whole: "Clock | None" = None
    _started: float = field(default_factory=lambda: wall_time())
    _ends: float = -math.inf
    _announced: float = 0.0
    _stage: _Stage = field(default_factory=_Stage)

    @property
    def is_watched(self) -> bool:
        """Whether a forecast would serve anybody."""
        return self.limit is not None or self.announce is not None

    @property
    def seconds_left(self) -> float | None:
        """By the latest forecast, unless that has run out."""
        left = self._ends - wall_time()
        return left if left > 0 else None

    def of_part(self) -> "Clock":
        """For one of many calculations, whose forecast is only a floor under the whole's."""
        return (
            replace(self, _whole=self._whole or self, _stage=_Stage()) if self.is_watched else self
        )

    @contextmanager
    def running(self) -> Iterator[None]:
        """Within the block, `check_time` reads this clock."""
        token = _running.set(self)
        try:
            yield
        except _OutOfTime as stop:
            raise LimitError(stop.args[0]) from None
        finally:
            _running.reset(token)

    def check(self) -> None:
        if self.limit is not None and wall_time() - self._started > self.limit:
            raise _OutOfTime(past_limit(self.limit))

    def expect(self, seconds: float, remedy: Message, *, surely: float = 0.0) -> None:
        """Hear a forecast of the work ahead, of which `surely` seconds cannot be avoided."""
        self._refuse_hopeless(surely, remedy)
        self._ends = wall_time() + seconds
        template = (
            "One part of this alone will take about {time}. {remedy}"
            if self._whole
            else "This will take about {time}. {remedy}"
        )
        if seconds > LONG_SECONDS:
            self._warn(seconds, say(template, time=rough_time(seconds), remedy=remedy))

    def _warn(self, seconds: float, notice: Message) -> None:
        """Announce a wait of so many more seconds, unless one like it has been announced."""
        whole, total = self._whole or self, wall_time() - self._started + seconds
        if whole.announce and total > 2 * whole._announced:
            whole._announced = total
            whole.announce(notice)

    def _pace(self, name: str, done: float) -> None:
        """Hear progress, and forecast the rest of the stage from it."""
        self.check()
        now, stage = wall_time(), self._stage
        if name != stage.name or done < stage.first or not stage.first:
            waited = now - stage.last if name == stage.name and not stage.first else 0.0
            self._stage = _Stage(name, done, waited, since=now, last=now)
            return
        stage.longest, stage.last = max(stage.longest, now - stage.last), now
        if done == stage.first or (spent := now - stage.since) < _PACE_SECONDS:
            return
        ahead = (1 - done) / (done - stage.first)
        remedy = say(_STEADY[name]) if name in _STEADY else smaller_windows()
        # One long step may be a pause, or a cluster's worker that compiles.
        self._refuse_hopeless((spent - stage.longest) * ahead * (name in _STEADY), remedy)
        left = spent * ahead
        # Threads end their first steps together, which looks like a quick pace.
        self._ends = now + left if spent > stage.waited / 2 else max(self._ends, now + left)
        if spent + left > LONG_SECONDS and left > _PACE_SECONDS:
            template = "{stage}: about {time} more at this pace. {remedy}"
            self._warn(left, say(template, stage=say(name), time=rough_time(left), remedy=remedy))

    def pacing(self, progress: Callable[[str, float], None]) -> Callable[[str, float], None]:
        """A listener that tells this clock first."""

        def paced(stage: str, done: float) -> None:
            self._pace(stage, done)
            progress(stage, done)

        return paced

    def _refuse_hopeless(self, seconds: float, remedy: Message) -> None:
        self.check()
        if self.limit is not None and seconds > _HOPELESS * self.limit:
            raise _OutOfTime(
                say(
                    "This would take about {time}, far past --time-limit={limit}. {remedy}",
                    time=rough_time(seconds),
                    limit=f"{self.limit:g}",
                    remedy=remedy,
                )
            )


def check_time() -> None:
    """Stop if the running clock's limit has passed. Long loops call this at each step."""
    if (clock := _running.get()) is not None:
        clock.check()


def trial_seconds(work: Callable[[], object]) -> float:
    """The processor time of one call. A first call, which may compile, is not counted."""
    work()
    started, calls = cpu_time(), 0
    while (spent := cpu_time() - started) < _TRIAL_SECONDS or not calls:
        work()
        calls += 1
    return spent / calls


def past_limit(limit: float) -> Message:
    return say(
        "This did not finish within --time-limit={limit}. Allow more time, or use smaller windows "
        "or fewer --replicates.",
        limit=f"{limit:g}",
    )


def smaller_windows() -> Message:
    return say("Smaller windows would be quicker.")


def rough_time(seconds: float) -> Message:
    """To two figures at most, in a unit that suits."""
    template, amount = "{count} s", max(seconds, 1.0)
    for larger, size in (("{count} minutes", 60), ("{count} hours", 3600), ("{count} days", 86400)):
        if seconds >= 2 * size:
            template, amount = larger, seconds / size
    return say(template, count=f"{float(f'{amount:.2g}'):,.0f}")


def time_left(seconds: float) -> Message:
    return say("about {time} left", time=rough_time(seconds))
