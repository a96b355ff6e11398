"""The ways to colour a map by its data, and the figures that go in each region's tooltip."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError
from scanviz.core.language import translate
from scanviz.core.results import ScanResult
from scanviz.observations import BinaryData, CountData, Observations
from scanviz.present import palette
from scanviz.present.figures import crude_expected, expected_cases, leading_span
from scanviz.present.maps.colours.scales import categories, diverging, sequential, share_classes
from scanviz.present.maps.scene import Colouring, Facts, Key
from scanviz.present.words.names import label_of
from scanviz.present.words.numbers import format_number, format_share

VIEWS = ("value", "ties", "ratio", "crude", "cases", "rate", "statistic", "edge")


@dataclass(frozen=True, eq=False)
class _Figure:
    """One value for each region of the whole map: a line of the tooltip, and perhaps a view."""

    title: str
    values: Floats
    # From the values and the legend's title. None when the figure is only for the tooltip.
    colour: Callable[[Floats, str], Colouring] | None = sequential
    write: Callable[[float], str] = format_number
    # On its button and in the legend, where those differ from the title.
    name: str = ""
    legend: str = ""


def views(
    observations: Observations, result: ScanResult | None = None, language: str = "en"
) -> dict[str, str]:
    """The title of each view that these data have, by key. The first is the default."""
    if observations.is_space_time:
        names = {"ratio": "Observed / expected", "cases": "Cases"}
        span = leading_span(observations, result)
        cases = observations.cells.observed[:, span.start : span.stop].sum((1, 2))
        # Where most regions have no case, ratios are mostly zeros and tell little.
        order = list(names) if np.median(cases) > 0 else reversed(names)
        return {view: translate(names[view], language) for view in order}
    figures = _figures(observations, result, language)
    return {view: figure.name or figure.title for view, figure in figures.items() if figure.colour}


def check_view(view: str | None) -> None:
    """Refuse a view that is not on offer."""
    if view is not None and view not in VIEWS:
        raise InputError(
            "The view is {view!r}. Choose one of {views}.", view=view, views=", ".join(VIEWS)
        )


def colour_regions(
    observations: Observations, result: ScanResult | None, language: str
) -> tuple[list[Colouring], Facts]:
    """Each view's colours, the default first, and the lines of the tooltip."""
    figures, label = _figures(observations, result, language), label_of(observations, language)
    colourings = [
        replace(
            figure.colour(figure.values, figure.legend or f"{figure.title} · {label}"),
            view=view,
            name=figure.name or figure.title,
        )
        for view, figure in figures.items()
        if figure.colour
    ]
    return colourings, tuple((f.title, as_texts(f.values, f.write)) for f in figures.values())


def on_map(observations: Observations, values: ArrayLike) -> Floats:
    """Values of the scanned regions, spread over the whole map with NaN elsewhere."""
    spread = np.full(len(observations.all_sites), np.nan)
    spread[[observations.all_sites.position[region] for region in observations.sites.ids]] = values
    return spread


def as_texts(values: Floats, write: Callable[[float], str] = format_number) -> tuple[str, ...]:
    """Each value in words, and "" where there is none."""
    return tuple("" if value != value else write(value) for value in values.tolist())


def _figures(
    observations: Observations, result: ScanResult | None, language: str
) -> dict[str, _Figure]:
    data, label = observations.data, label_of(observations, language)
    observed = on_map(observations, data.observed)
    if isinstance(data, BinaryData):
        figures = {"value": _yes_or_no(observed, label, language)}
    elif observations.is_space_time:
        # What is expected depends on the settings, so playback.py has the other figures.
        return {"cases": _Figure(translate("Cases", language), observed)}
    elif isinstance(data, CountData):
        figures = _counts(observations, data, language)
    else:
        name = translate("Value", language)
        figures = {"value": _Figure(label, observed, name=name, legend=label)}
    return figures | (_from_result(observations, result, language) if result else {})


def _yes_or_no(ones: Floats, label: str, language: str) -> _Figure:
    yes, no = translate("Yes", language), translate("No", language)
    keys = [Key("fill", yes, palette.YES), Key("fill", no, palette.NO)]
    return _Figure(
        label,
        ones,
        colour=lambda values, title: categories(1 - values, keys, title),
        write=lambda value: yes if value else no,
        name=translate("Yes or no", language),
        legend=label,
    )


def _counts(observations: Observations, data: CountData, language: str) -> dict[str, _Figure]:
    cells = observations.cells
    assert isinstance(cells, CountData)
    cases = on_map(observations, data.cases)
    expected = on_map(observations, expected_cases(data))
    with np.errstate(invalid="ignore"):
        ratios = {"ratio": cases / expected}
        titles = {"ratio": translate("Observed / expected", language)}
        if (crude := crude_expected(observations)) is not None:
            ratios["crude"] = cases / on_map(observations, crude)
            titles = {
                "ratio": translate("Adjusted ratio", language),
                "crude": translate("Crude ratio", language),
            }
        # One scale, so that the crude and the adjusted map can be compared by colour.
        colour = partial(diverging, beside=np.concatenate(list(ratios.values())))
        figures = {view: _Figure(titles[view], ratios[view], colour) for view in ratios}
        figures["cases"] = _Figure(translate("Cases", language), cases)
        figures["expected"] = _Figure(translate("Expected", language), expected, colour=None)
        if cells.baseline_kind in ("population", "controls"):
            people = cells.baseline.sum(axis=(1, 2))
            # A familiar power of ten that brings the overall rate to at least 1.
            overall = float(data.cases.sum() / people.sum())
            per = next((per for per in (100, 1_000, 100_000) if overall * per >= 1), 1_000_000)
            figures["rate"] = _Figure(
                translate("Cases per {count}", language, count=f"{per:,}"),
                per * cases / on_map(observations, people),
                name=translate("Rate" if crude is None else "Crude rate", language),
            )
    return figures


def _from_result(
    observations: Observations, result: ScanResult, language: str
) -> dict[str, _Figure]:
    def values(field: str) -> Floats:
        by_id = {region.id: getattr(region, field) for region in result.regions}
        return np.array([by_id.get(region) for region in observations.all_sites.ids], dtype=float)

    share = partial(_Figure, colour=partial(share_classes, language=language), write=format_share)
    figures = {
        "ties": share(
            translate("Share of ties", language),
            values("tie_share"),
            legend=translate("Share of the tied best windows that hold each region", language),
        ),
        "statistic": _Figure(translate("Own statistic", language), values("statistic")),
        "edge": share(
            translate("How sure is the edge?", language),
            values("edge_share"),
            legend=translate("Share of redrawn data sets with the region in a hotspot", language),
        ),
    }
    return {view: figure for view, figure in figures.items() if not np.isnan(figure.values).all()}
