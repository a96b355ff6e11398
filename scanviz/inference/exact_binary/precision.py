"""Where floating point stops being exact."""

from scanviz.core.results import PValue

# Below this, the terms that underflowed on the way could matter.
SMALLEST = 1e-300


def exact_p_value(probability: float) -> PValue:
    """For an event that is possible. One too unlikely for a float is given as a bound."""
    if probability < SMALLEST:
        return PValue(SMALLEST, "bound", upper_bound=True)
    return PValue(min(probability, 1.0), "exact")
