"""What the forecasts of all kinds of scan share. A forecast changes no number."""

from dataclasses import dataclass

from scanviz.core.messages import say
from scanviz.runtime.clock import smaller_windows
from scanviz.runtime.run import Run, usable_cores

# Rough rates, which only spare a small scan the trial.
_SECONDS_PER_DRAWN_VALUE = 1e-7
_SECONDS_PER_STEP = 3e-10
_LEAST_TRIED_SECONDS = 3.0
_FEW_REPLICATES = 999


def is_worth_trial(run: Run, replicates: int, values: int, steps: float) -> bool:
    """Whether replicates that each draw so many values, and take so many steps, may be slow."""
    each = values * _SECONDS_PER_DRAWN_VALUE + steps * _SECONDS_PER_STEP
    # A cluster's speed is not this machine's. Its pace is seen once it has started.
    is_wanted = run.clock.is_watched and run.cluster is None
    return is_wanted and max(replicates, _FEW_REPLICATES) * each > _LEAST_TRIED_SECONDS


def busy_cores(run: Run, tasks: float) -> float:
    return max(min(run.threads, usable_cores(), tasks), 1)


@dataclass(frozen=True)
class Forecast:
    """Seconds of waiting."""

    searching: float = 0.0
    simulating: float = 0.0
    # For work that only some data lead to.
    perhaps: float = 0.0

    def tell(self, run: Run, replicates: int) -> None:
        """Announce the wait if it is long, or stop if it is hopeless."""
        surely = self.searching + self.simulating
        remedy = smaller_windows()
        if replicates > _FEW_REPLICATES and self.simulating > self.searching:
            remedy = say("Smaller windows or fewer --replicates would be quicker.")
        run.clock.expect(surely + self.perhaps, remedy, surely=surely)
