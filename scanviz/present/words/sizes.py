"""What a scan over several window sizes found."""

from collections.abc import Sequence

from scanviz.core.language import translate
from scanviz.present.words.numbers import format_p, significance
from scanviz.studies.sizes import SizePoint, SizeProfile

VERDICTS = {
    "unusual": "Allowing for all {count} sizes tried, the strongest result is unlikely to be "
    "chance: {p}.",
    "chance": "Allowing for all {count} sizes tried, the strongest result could be chance: {p}.",
    "borderline": "Allowing for all {count} sizes tried, it is too close to call: {p}.",
    "undecided": "Allowing for all {count} sizes tried, only an upper bound is known: {p}.",
}


def adjusted_headline(profile: SizeProfile, language: str = "en") -> str:
    """The one p-value that may be reported. Empty until every size is done."""
    if profile.adjusted is None:
        return ""
    return translate(
        VERDICTS[significance(profile.adjusted)],
        language,
        count=f"{len(profile.points):,}",
        p=format_p(profile.adjusted, language),
    )


def unusual_sizes_line(name: str, points: Sequence[SizePoint], language: str = "en") -> str:
    """Where a line is below 0.05, and its lowest point."""
    best = SizeProfile(tuple(points)).best
    below = [point.size for point in points if significance(point.p) == "unusual"]
    return translate(
        "{name}: below 0.05 for sizes {sizes}, and least at size {size}, {p}."
        if below
        else "{name}: clearly below 0.05 at no size, and least at size {size}, {p}.",
        language,
        name=name,
        sizes=_runs(below, language),
        size=best.size,
        p=format_p(best.p, language),
    )


def _runs(numbers: Sequence[int], language: str) -> str:
    """'4 to 20, 23'."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ("、" if language == "ja" else ", ").join(
        translate("{first} to {last}", language, first=first, last=last)
        if last > first
        else str(first)
        for first, last in zip(firsts, lasts, strict=True)
    )
