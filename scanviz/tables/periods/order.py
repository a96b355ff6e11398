"""A column of periods as a timeline: even steps in time order, checked for gaps."""

import math
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from typing import Literal, NamedTuple

import numpy as np

from scanviz.core.arrays import Floats
from scanviz.core.errors import InputError, LimitError
from scanviz.core.messages import Message, say
from scanviz.core.phrases import counted, name_list
from scanviz.files.limits import MAX_REGIONS
from scanviz.tables.periods.dates import DateOrder, Moment
from scanviz.tables.periods.moments import DAY, Span, beside, meets, read_bound, read_moments
from scanviz.tables.periods.scales import Scale, scale_of

# What the texts date: a series with every period, counts that may skip periods, or single cases.
Listing = Literal["series", "counts", "cases"]
_HOUR = 3_600


class Bound(NamedTuple):
    """One end of the study, such as (">=", "2020-03"), and the option that gave it."""

    operator: str
    text: str
    option: Message


class Timeline(NamedTuple):
    """The steps of a study in time order, at the finest that its table gives."""

    labels: list[str]
    # The step of each text that was given: below 0 or past the last, if it is outside the study.
    positions: list[int]
    # The start and the end of each step, in days.
    spans: Floats
    # From one step to the next; None when the steps have no place in the calendar.
    years: float | None = None
    is_daily: bool = False
    warnings: tuple[str, ...] = ()


def order_periods(
    texts: list[str],
    source: str,
    *,
    date_order: DateOrder | None,
    fill_gaps: bool,
    listing: Listing = "series",
    bounds: Sequence[Bound] = (),
) -> Timeline:
    """Order distinct texts as time, over all the steps that are within `bounds`.

    The step is the longest that fits all of them that are within the bounds.
    """
    moments = _without_clock(read_moments(texts, source, date_order), listing)
    scale = scale_of(moments, fewest_months=1 if listing == "series" else 3)
    limits = [
        (operator, read_bound(text, option, texts, date_order, dated=scale.years is not None))
        for operator, text, option in bounds
    ]
    first, last = (any(sign in bound.operator for bound in bounds) for sign in "><")

    def is_inside(tick: int) -> bool:
        return all(meets(beside(scale.span(tick), span), sign, span) for sign, span in limits)

    written = dict(sorted(zip(scale.ticks, texts, strict=True), reverse=True))
    present = sorted(filter(is_inside, written))
    if not present:
        raise InputError(
            "No period in {source} lies within --from and --to. It runs from {first} to {last}.",
            source=source,
            first=written[min(written)],
            last=written[max(written)],
        )
    is_enough = len(present) > (1 if listing == "series" else 4)
    step = _step(present if is_enough else sorted(written), scale, listing)
    start = _farthest(present[0], -step, is_inside) if first else present[0]
    whole = range(
        start, (_farthest(present[-1], step, is_inside) if last else present[-1]) + 1, step
    )
    has_gaps = len(whole) > len(present)
    if has_gaps and not fill_gaps:
        raise _gap(whole, len(present), lambda tick: tick in written, scale, source)
    if len(whole) > MAX_REGIONS:
        raise LimitError(
            "{source} runs from {first} to {last}, past the limit of {limit:,} periods. Check "
            "those two, or narrow the study with --from and --to.",
            source=source,
            first=scale.name(whole[0]),
            last=scale.name(whole[-1]),
            limit=MAX_REGIONS,
        )
    is_daily = scale.is_clock and step == DAY
    if listing != "series" and (has_gaps or is_daily):
        written = {}
    note = say(
        "The months in {source} have no year, so they run from January to December", source=source
    )
    return Timeline(
        labels=[written.get(tick) or scale.name(tick) for tick in whole],
        positions=[_position(tick, whole) for tick in scale.ticks],
        spans=np.array([scale.span(tick) for tick in whole], dtype=np.float64),
        years=scale.years and scale.years * step,
        is_daily=is_daily,
        warnings=(note,) if moments[0].unit == "month of no year" else (),
    )


def lone_step(span: Span) -> Timeline:
    """A study whose rows have no dates of their own."""
    return Timeline(["all"], [], np.array([span], dtype=np.float64), (span[1] - span[0]) / 365.25)


def _without_clock(moments: list[Moment], listing: Listing) -> list[Moment]:
    """The time of day is kept only where it marks periods, as in counts by the hour."""
    if moments[0].unit != "day" or listing == "series":
        return moments
    times = {moment.value for moment in moments}
    # A daily report's hour may move, as it does with summer time.
    shares_days = len({time // DAY for time in times}) < len(times)
    if listing == "counts" and shares_days and not any(time % _HOUR for time in times):
        return moments
    return [moment._replace(value=moment.value // DAY * DAY) for moment in moments]


def _step(ticks: list[int], scale: Scale, listing: Listing) -> int:
    least = DAY if scale.is_clock else 1
    step = math.gcd(*(later - earlier for earlier, later in pairwise(ticks))) or least
    if listing == "series" or step <= least:
        return step
    # A few scattered dates can share a step by chance.
    is_full = len(ticks) == (ticks[-1] - ticks[0]) // step + 1
    if scale.is_clock:
        is_weekly = step % (7 * DAY) == 0 and (is_full or len(ticks) > 4)
        is_regular = is_weekly or (is_full and listing == "counts")
        return step if is_regular and len(ticks) > 1 + (listing == "cases") else least
    return step if listing == "counts" else least


def _farthest(tick: int, step: int, is_inside: Callable[[int], bool]) -> int:
    for _ in range(MAX_REGIONS):
        if not is_inside(tick + step):
            break
        tick += step
    return tick


def _position(tick: int, whole: range) -> int:
    """Ticks outside the study keep their order, so that running totals can be followed."""
    if tick < whole[0]:
        return tick - whole[0]
    return (tick - whole[0]) // whole.step if tick <= whole[-1] else len(whole) + tick - whole[-1]


def _gap(
    whole: range, present: int, is_present: Callable[[int], bool], scale: Scale, source: str
) -> InputError:
    gaps = len(whole) - present
    absent = [scale.name(tick) for tick in islice((t for t in whole if not is_present(t)), 5)]
    return InputError(
        "There is a gap in {source}: no row for {periods} ({names}). Add a row for each, or give "
        "--missing=zero if nothing happened in them. If the periods are meant to be uneven, "
        "number them 1, 2, 3 and so on.",
        source=source,
        periods=counted(gaps, "period"),
        names=name_list([*absent, "..."] if gaps > len(absent) else absent),
    )
