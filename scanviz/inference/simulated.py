"""A Monte Carlo p-value, for any kind of data."""

import math

from scanviz.core.results import PValue


def simulated_p_value(reached: int, replicates: int) -> PValue:
    """The observed outcome counts as one more replicate, so the p-value is never 0."""
    # Nor is the error 0 when every replicate falls on one side.
    share = (reached + 1) / (replicates + 2)
    error = math.sqrt(share * (1 - share) / replicates)
    return PValue((reached + 1) / (replicates + 1), "monte-carlo", error, upper_bound=not reached)
