"""The ways to colour a map by its data, and the figures that go in each region's tooltip."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.present import palette
from scanviz.present.maps.colours.scales import Colouring, categories, diverging, sequential
from scanviz.present.maps.scene import Key
from scanviz.present.words.numbers import format_number

Facts = tuple[tuple[str, tuple[str, ...]], ...]


def views(
    observations: Observations, result: ScanResult | None = None, language: str = "en"
) -> dict[str, str]:
    """The title of each view that these data have, by key. The first is the default."""
    data = observations.data
    if not isinstance(data, CountData):
        titles = {"value": "Yes or no"}
        if result and any(region.tie_share is not None for region in result.regions):
            titles["ties"] = "Share of ties"
    else:
        titles = {"ratio": "Observed / expected", "cases": "Cases"}
        if data.baseline_kind in ("population", "controls"):
            titles["rate"] = "Rate"
        if result and any(region.statistic is not None for region in result.regions):
            titles["statistic"] = "Own statistic"
    return {key: translate(title, language) for key, title in titles.items()}


def expected_cases(data: CountData) -> Floats:
    """The total, shared out in proportion to the baseline."""
    return data.baseline * (float(data.cases.sum()) / float(data.baseline.sum()))


def colour_by_view(
    observations: Observations, result: ScanResult | None, view: str | None, language: str
) -> tuple[Colouring, Facts]:
    """The colours of a view, and the tooltip lines, for every region of the whole map."""
    known = ("value", "ties", "ratio", "cases", "rate", "statistic")
    if view is not None and view not in known:
        raise InputError(f"The view is {view!r}. Choose one of {', '.join(known)}.")
    # A page keeps its choice while the data change or the result is awaited.
    available = views(observations, result)
    view = view if view in available else next(iter(available))
    if isinstance(observations.data, BinaryData):
        return _binary(observations, observations.data, result, view, language)
    assert isinstance(observations.data, CountData)
    return _counts(observations, observations.data, result, view, language)


def on_map(observations: Observations, values: ArrayLike) -> Floats:
    """Values of the scanned regions, spread over the whole map with NaN elsewhere."""
    spread = np.full(len(observations.all_sites), np.nan)
    spread[[observations.all_sites.position[region] for region in observations.sites.ids]] = values
    return spread


def as_texts(values: Floats, write: Callable[[float], str] = format_number) -> tuple[str, ...]:
    """Each value in words, and "" where there is none."""
    return tuple("" if value != value else write(value) for value in values.tolist())


def _from_result(observations: Observations, result: ScanResult | None, field: str) -> Floats:
    by_id = {region.id: getattr(region, field) for region in result.regions} if result else {}
    return np.array([by_id.get(region) for region in observations.all_sites.ids], dtype=float)


def _binary(
    observations: Observations,
    data: BinaryData,
    result: ScanResult | None,
    view: str | None,
    language: str,
) -> tuple[Colouring, Facts]:
    ones = on_map(observations, data.ones)
    shares = _from_result(observations, result, "tie_share")
    yes, no = translate("Yes", language), translate("No", language)
    facts = (
        (observations.label, as_texts(ones, lambda value: yes if value else no)),
        (translate("Share of ties", language), as_texts(shares, _percentage)),
    )
    if view == "value":
        keys = [Key("fill", yes, palette.YES), Key("fill", no, palette.NO)]
        return categories(1 - ones, keys, observations.label), facts
    texts = (translate("None", language), "< 25%", "25–50%", "50–75%", "≥ 75%")
    keys = [
        Key("fill", text, colour)
        for text, colour in zip(
            (*texts, translate("All", language)), palette.SEQUENTIAL, strict=True
        )
    ]
    classes = np.where(shares == 0, 0, 1 + np.floor(4 * shares + 1e-12))
    title = translate("Share of the tied best windows that hold each region", language)
    return categories(classes, keys, title), facts


def _percentage(share: float) -> str:
    """Only none is 0% and only all is 100%."""
    if 0 < share < 0.01:
        return "< 1%"
    return "> 99%" if 0.99 < share < 1 - 1e-12 else f"{share:.0%}"


def _counts(
    observations: Observations,
    data: CountData,
    result: ScanResult | None,
    view: str | None,
    language: str,
) -> tuple[Colouring, Facts]:
    cases = on_map(observations, data.cases)
    expected = on_map(observations, expected_cases(data))
    # A power of ten that brings the overall rate to between 1 and 100, or a familiar one.
    overall = float(data.cases.sum() / data.baseline.sum())
    per = next((per for per in (100, 1_000, 100_000) if overall * per >= 1), 1_000_000)
    with np.errstate(invalid="ignore"):
        columns = {
            "cases": (translate("Cases", language), cases),
            "expected": (translate("Expected", language), expected),
            "ratio": (translate("Observed / expected", language), cases / expected),
            "rate": (
                translate("Cases per {count}", language, count=f"{per:,}"),
                per * cases / on_map(observations, data.baseline),
            ),
            "statistic": (
                translate("Own statistic", language),
                _from_result(observations, result, "statistic"),
            ),
        }
    if data.baseline_kind not in ("population", "controls"):
        del columns["rate"]
    title, values = columns[str(view)]
    scale = diverging if view == "ratio" else sequential
    facts = tuple((name, as_texts(column)) for name, column in columns.values())
    return scale(values, f"{title} · {observations.label}"), facts
