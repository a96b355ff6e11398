"""How a hotspot looks on maps and charts, which follows its verdict and its side."""

from dataclasses import dataclass

from scanviz.core.language import translate
from scanviz.core.results import Hotspot, ScanResult
from scanviz.present import palette
from scanviz.present.words.verdicts import Verdict, verdict

# What a legend calls a hotspot, and its colours on a map and on a chart.
_CHANCE = {
    "high": ("Candidate, could be chance", palette.CANDIDATE, palette.GUIDE),
    "low": ("Low candidate, could be chance", palette.LOW_CANDIDATE, palette.GUIDE),
}
_ORDINARY = {
    "high": ("High, could be ordinary variation", palette.INK, palette.BAR_MARKED),
    "low": ("Low, could be ordinary variation", palette.LOW, palette.LOW_ON_CHART),
}
LOOKS = dict.fromkeys(Verdict, _CHANCE) | {
    Verdict.STANDS_OUT: {
        "high": ("Hotspot, p < 0.05", palette.INK, palette.BAR_MARKED),
        "low": ("Low spot, p < 0.05", palette.LOW, palette.LOW_ON_CHART),
    },
    Verdict.ORDINARY: _ORDINARY,
    Verdict.UNCONFIRMED: _ORDINARY,
}


@dataclass(frozen=True)
class Look:
    """Only what stands out is drawn solid."""

    stands_out: bool
    text: str
    on_map: str
    on_chart: str

    @property
    def opacity(self) -> float:
        """Of the shade behind its periods on a chart."""
        return 0.22 if self.stands_out else 0.12


def look_of(result: ScanResult, hotspot: Hotspot, language: str = "en") -> Look:
    found = verdict(result, hotspot)
    text, on_map, on_chart = LOOKS[found][hotspot.side]
    return Look(found.stands_out, translate(text, language), on_map, on_chart)
