"""What the widgets call the options' values. Each text is translated where it is shown."""

from typing import Any


def later(text: str) -> str:
    """Mark a constant that is translated where it is shown, so that the tests find it."""
    return text


# By flag. None stands for an option that is not given, and `float` for any number.
CHOICE_TITLES: dict[str, dict[Any, str]] = {
    "adjacency": {"border": later("A border"), "corner": later("A border or a corner")},
    "coordinates": {
        None: later("Detect it"),
        "xy": later("x and y on a plane"),
        "latlon": later("Latitude, then longitude"),
        "lonlat": later("Longitude, then latitude"),
    },
    "missing": {"omit": later("Leave them out"), "zero": later("Count them as zero")},
    "decimal": {
        None: later("Detect it"),
        ".": later("Point: 1,234.5"),
        ",": later("Comma: 1.234,5"),
    },
    "date-order": {
        None: later("Detect it"),
        "dmy": later("Day first"),
        "mdy": later("Month first"),
    },
    "across": {
        None: later("Neither: the counts are in one column"),
        "regions": later("Region"),
        "periods": later("Period"),
    },
    "period": {
        None: later("As in the table"),
        "day": later("Days"),
        "week": later("Weeks"),
        "month": later("Months"),
        "year": later("Years"),
        "all": later("All together: scan space alone"),
    },
    "method": {
        "auto": later("Automatic: exact if affordable"),
        "exact": later("Exact"),
        "monte-carlo": later("Simulation"),
        "importance": later("Importance sampling, for tiny p"),
        "bound": later("Upper bound"),
    },
    "side": {"high": later("Hotspots"), "low": later("Low spots"), "both": later("Both")},
    "variation": {
        "auto": later("Estimate it, and allow for it"),
        "none": later("Do not allow for it"),
        float: later("A known coefficient of variation…"),
    },
    "report-size": {
        None: later("Any that is searched"),
        "gini": later("Chosen by the Gini coefficient"),
        float: later("Up to a share of the map…"),
    },
    "trend": {
        "none": later("No: a steady rate"),
        "linear": later("A steady rise or fall"),
        "each-period": later("Any course: period by period"),
        float: later("A known change, in per cent a year…"),
    },
}

# The options that only a batch has.
BATCH_LABELS = {
    "sizes": later("Sizes"),
    "changes": later("Changes"),
    "by": later("Repeat for each"),
    "values": later("Only these"),
}

KIND_TITLES = {
    "binary": later("Yes or no"),
    "cases": later("Counts"),
    "value": later("Measurements"),
}
BASELINE_TITLES = {
    "population": later("Population"),
    "expected": later("Expected cases"),
    "controls": later("Controls"),
    "equal": later("Nothing: no population is known"),
}
PLAIN_YES = later("1, yes, true or ○")
