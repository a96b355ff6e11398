"""The examples that come with scanviz. Their texts are keys for `language.translate`."""

import re
from dataclasses import dataclass, replace
from functools import cache

from scanviz.core.messages import Message, say
from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.core.shipped import DATA_FOLDER
from scanviz.maps.loading import load_map
from scanviz.studies.request import ScanRequest
from scanviz.tables.table import Table, read_table

EXAMPLE_FOLDER = DATA_FOLDER / "examples"
DEFAULT_EXAMPLE = "jp-scrub-typhus"

# What each column of counts holds, in the plural.
_COUNTED = {
    "sfts": say("SFTS cases"),
    "scrub_typhus": say("scrub typhus cases"),
    "japanese_spotted_fever": say("Japanese spotted fever cases"),
    "tetanus": say("tetanus cases"),
    "hepatitis_e": say("hepatitis E cases"),
    "hepatitis_a": say("hepatitis A cases"),
    "legionellosis": say("legionellosis cases"),
    "cjd": say("Creutzfeldt-Jakob disease cases"),
    "measles": say("measles cases"),
    "rubella": say("rubella cases"),
    "fatal": say("traffic deaths"),
    "fatal1517": say("traffic deaths at ages 15 to 17"),
    "nfatal1517": say("night-time traffic deaths at ages 15 to 17"),
    "births_2016": say("births"),
    "deaths_2016": say("deaths"),
    "marriages_2016": say("marriages"),
    "divorces_2016": say("divorces"),
    "deaths": say("sudden infant deaths"),
    "simulated_cases": say("simulated cases"),
    "cases": say("cases"),
}


@dataclass(frozen=True, kw_only=True)
class Example:
    """A table with the choices that make a scan of it worth seeing."""

    key: str
    title: str
    notice: str
    credit: str
    # What must be said wherever the example is shown, such as that it is simulated.
    caveat: str = ""
    file: str
    # A built-in map; None when the table has its own centres or periods.
    map: str | None
    options: DataOptions
    settings: ScanSettings

    def table(self) -> Table:
        """The example's data. Callers share it, so none may change it."""
        return _read(self.file)

    def request(self) -> ScanRequest:
        """Everything needed to scan the example."""
        regions = load_map(self.map) if self.map else None
        return ScanRequest(self.table(), regions, self.options, self.settings, self.key)

    def relabel(self, options: DataOptions) -> DataOptions:
        """The options with words for what they scan, if we have any and the user gave none."""
        if options.label is not None:
            return options
        return replace(options, label=_COUNTED.get(options.cases or "") or _yes_in_words(options))


def _yes_in_words(options: DataOptions) -> Message | None:
    """What the regions that are yes did."""
    column = options.binary or ""
    if (year := _year("winner", column)) and options.ones == "D":
        return say("voted Democratic in {year}", year=year)
    if year and options.ones == "R":
        return say("voted Republican in {year}", year=year)
    first, last = _year("pop", options.rise_from or options.fall_from or ""), _year("pop", column)
    if 0 < first < last and options.rise_from:
        return say("grew from {first} to {last}", first=first, last=last)
    if 0 < first < last:
        return say("lost population from {first} to {last}", first=first, last=last)
    if column == "pct65plus_2015" and options.above is not None:
        return say("had more than {share:g}% aged 65 or over", share=options.above)
    return None


def _year(prefix: str, column: str) -> int:
    found = re.fullmatch(prefix + r"(\d{4})", column)
    return int(found[1]) if found else 0


@dataclass(frozen=True, kw_only=True)
class BatchExample:
    """Rises and falls between each of `columns` and the one before, in an example's table."""

    title: str
    notice: str
    example: Example
    columns: tuple[str, ...]
    sizes: tuple[int, ...]


@cache
def _read(file: str) -> Table:
    return read_table(EXAMPLE_FOLDER / file)


_DISEASES = (
    "Cases: National Institute of Infectious Diseases, IDWR, week 52. "
    "Population: Statistics Bureau of Japan."
)
_PROVISIONAL = "The counts are provisional."
_SSDSE = "Data: National Statistics Center of Japan, SSDSE."
_NINE_WINDOWS = "1 2 3 4 5 6 7 8 9 45 78 48 37 458 24 13 23 245 36 89"

_ALL = (
    Example(
        key=DEFAULT_EXAMPLE,
        title="Scrub typhus, a mite-borne fever, in Japan, 2024",
        notice="Each prefecture is tried alone and with its nearest neighbour. Southern Kyushu "
        "stands out, as it did in 2023, with an exact p-value far too small to simulate. "
        "We chose this disease and these windows after trying several.",
        credit=_DISEASES,
        caveat=_PROVISIONAL,
        file="jp-diseases.csv",
        map="jp-prefectures",
        options=DataOptions(
            id="code", where=(("year", "2024"),), cases="scrub_typhus", population="population"
        ),
        settings=ScanSettings(windows="flexible:2"),
    ),
    Example(
        key="us-election-2016",
        title="The 2016 US presidential election",
        notice="The Democratic states look clustered, yet states coloured at random often hold "
        "a connected group that is just as full.",
        credit="Data: state election returns.",
        file="us-elections.csv",
        map="us-states",
        options=DataOptions(id="name", binary="winner2016", ones="D"),
        settings=ScanSettings(windows="connected:10"),
    ),
    Example(
        key="us-shrinking-2016",
        title="US states that lost population in 2016",
        notice="Five of the eight shrinking states touch, which chance alone gives about one "
        "time in nine.",
        credit="Data: US Census Bureau, population estimates, vintage 2016.",
        file="us-population.csv",
        map="us-states",
        options=DataOptions(id="name", binary="pop2016", fall_from="pop2015"),
        settings=ScanSettings(windows="connected:5"),
    ),
    Example(
        key="jp-growth-1999",
        title="Japanese prefectures that grew in 1999",
        notice="Growth follows the belt from Tokyo to Osaka, and one prefecture more or less "
        "moves the p-value across 0.05.",
        credit="Data: Statistics Bureau of Japan, e-Stat.",
        caveat="Populations between censuses are rounded to 1,000. For 1999 they show 17 rises, "
        "not the 18 of Ishihata and Maehara, so the p-value is about 0.11 instead of their 0.030.",
        file="jp-population.csv",
        map="jp-prefectures",
        options=DataOptions(id="code", binary="pop1999", rise_from="pop1998"),
        settings=ScanSettings(windows="connected:15"),
    ),
    Example(
        key="yamagata-ageing",
        title="Yamagata's oldest municipalities, 2015",
        notice="A threshold turns a number into yes or no: here, more than 35% of residents "
        "aged 65 or over.",
        credit=_SSDSE,
        file="yamagata-vital-events.csv",
        map="yamagata",
        options=DataOptions(id="code", binary="pct65plus_2015", above=35.0),
        settings=ScanSettings(windows="connected:8"),
    ),
    Example(
        key="yamagata-growth-2000",
        title="Yamagata's growing municipalities, 1995 to 2000",
        notice="Few municipalities grew, and most of those lie side by side around the capital.",
        credit="Data: Statistics Bureau of Japan, censuses of 1995 and 2000.",
        file="yamagata-population-2000.csv",
        map="yamagata-2000",
        options=DataOptions(id="code", binary="pop2000", rise_from="pop1995"),
        settings=ScanSettings(windows="connected:5"),
    ),
    Example(
        key="jp-tetanus",
        title="Tetanus in Japan, 2023",
        notice="Against equal rates, Miyagi and Yamagata have a p-value near 0.05, where an exact "
        "value settles what a short simulation would not. Ordinary variation could explain them.",
        credit=_DISEASES,
        caveat=_PROVISIONAL,
        file="jp-diseases.csv",
        map="jp-prefectures",
        options=DataOptions(
            id="code", where=(("year", "2023"),), cases="tetanus", population="population"
        ),
        settings=ScanSettings(windows="connected:1-2"),
    ),
    Example(
        key="jp-sfts",
        title="SFTS, a tick-borne fever, in Japan, 2023",
        notice="The best of 42 million connected areas covers western Japan, in a shape that no "
        "circle could follow.",
        credit=_DISEASES,
        caveat=_PROVISIONAL,
        file="jp-diseases.csv",
        map="jp-prefectures",
        options=DataOptions(
            id="code", where=(("year", "2023"),), cases="sfts", population="population"
        ),
        settings=ScanSettings(windows="connected:1-15"),
    ),
    Example(
        key="us-teen-traffic",
        title="Night-time traffic deaths at ages 15 to 17, US, 1988",
        notice="Arizona, New Mexico and Texas are the strongest small group, and New Mexico stands "
        "out from ordinary variation. Allow 20 states and the group sprawls across the country.",
        credit="Data: US National Highway Traffic Safety Administration.",
        file="us-traffic-deaths.csv",
        map="us-states",
        options=DataOptions(
            id="state", where=(("year", "1988"),), cases="nfatal1517", population="pop1517"
        ),
        settings=ScanSettings(windows="connected:1-3"),
    ),
    Example(
        key="yamagata-births",
        title="Births in Yamagata, 2016",
        notice="The excess of births is real, but the scan does not say why: the counts are not "
        "adjusted for age.",
        credit=_SSDSE,
        file="yamagata-vital-events.csv",
        map="yamagata",
        options=DataOptions(id="code", cases="births_2016", population="population_2015"),
        settings=ScanSettings(windows="connected:1-3"),
    ),
    Example(
        key="yamagata-simulated",
        title="Simulated cases in Yamagata",
        notice="The scan finds the excess planted in Sakata and Yuza, with an exact p-value at a "
        "size that Kuriki, Takahashi and Hara could only bound. It is too slight to tell from "
        "ordinary variation.",
        credit="Cases: simulated. Population: Statistics Bureau of Japan, census of 2000.",
        caveat="These counts are simulated: 147 cases shared out by population, with 2.1 times "
        "the risk in Sakata and Yuza. They are not the paper's gallbladder cancer deaths.",
        file="yamagata-simulated.csv",
        map="yamagata-2000",
        options=DataOptions(id="code", cases="simulated_cases", population="population"),
        settings=ScanSettings(windows="connected:1-2"),
    ),
    Example(
        key="yamagata-age-adjusted",
        title="Allowing for age: simulated cases in Yamagata",
        notice="Crude rates are highest where people are oldest. Allowing for age finds the "
        "excess that was planted in Tendo and Higashine, two young cities.",
        credit="Cases: simulated. Population: National Statistics Center of Japan, SSDSE.",
        caveat="These counts are simulated from the real populations by age, with a risk that "
        "rises steeply with age and is 1.3 times as high in Tendo and Higashine.",
        file="yamagata-simulated-by-age.csv",
        map="yamagata",
        options=DataOptions(
            id="code", cases="simulated_cases", population="population", adjust=("age",)
        ),
        settings=ScanSettings(windows="connected:1-5"),
    ),
    Example(
        key="us-measles",
        title="Measles in the US by week, 2025 and 2026",
        notice="A hotspot has a place and a time: South Carolina in the winter, then Utah, and "
        "Texas with its neighbours.",
        credit="Cases: JHU Measles Tracking Team Data Repository at Johns Hopkins University "
        "(CC BY 4.0), added up by state and week. Population: US Census Bureau.",
        caveat="Measles is contagious, so its cases are not independent, and the p-values are too "
        "small. Weeks are those of report, to 18 July 2026. The populations are those of 2016.",
        file="us-measles.csv",
        map="us-states",
        options=DataOptions(
            id="state", time="week_ending", cases="measles", population="population_2016"
        ),
        settings=ScanSettings(windows="circular:0.5", duration="1-26"),
    ),
    Example(
        key="jp-measles",
        title="Measles in Japan, 2018 to 2019: a replay of the alarms",
        notice="Each week is scanned with only the data known by then. Okinawa is signalled in "
        "March 2018 and Mie in the second week of 2019, but nothing in the week before.",
        credit="Cases: Japan Institute for Health Security, weekly reports, processed for "
        "scanviz. Population: Statistics Bureau of Japan.",
        caveat="Measles and rubella are contagious, so their cases are not independent, and the "
        "p-values are too small.",
        file="jp-measles.csv",
        map="jp-prefectures",
        options=DataOptions(
            id="code", time="week", to="2019-W02", cases="measles", population="population"
        ),
        settings=ScanSettings(
            windows="circular:0.5", duration="1-4", prospective=True, replay=45, replicates=999
        ),
    ),
    Example(
        key="trisomy",
        title="Trisomy by month in New York, 1975 to 1977 (recalled data)",
        notice="A hotspot can be a stretch of time: three winter months hold 18 of the 62 cases.",
        credit="Data: after Tango (1984).",
        caveat="These counts were recalled by a language model, not copied from the printed "
        "table. The total and months 16 to 22 agree with the five statistics of Kuriki, "
        "Takahashi and Hara; the other months are unverified, and do not affect those.",
        file="trisomy-recalled.csv",
        map=None,
        options=DataOptions(time="month", cases="cases"),
        settings=ScanSettings(windows="interval:1-5"),
    ),
    Example(
        key="nc-sids",
        title="Sudden infant deaths in North Carolina, 1974 to 1978",
        notice="Against equal rates, the best circle has a p-value far too small for the usual 999 "
        "replicates to measure. Allow for ordinary variation, and it is a close call.",
        credit="Data: Cressie and Read (1985), through spData (CC0).",
        file="nc-sids.csv",
        map="nc-counties",
        options=DataOptions(id="county", cases="deaths", population="births"),
        settings=ScanSettings(windows="circular:0.5"),
    ),
    Example(
        key="nine-regions",
        title="Nine regions: a worked example",
        notice="With only 20 windows, the graph and the cliques behind the exact p-value are "
        "small enough to follow by eye.",
        credit="Counts and windows: Kuriki, Takahashi and Hara, section 4.2.",
        caveat="These counts are the paper's made-up illustration, and the positions are only "
        "for drawing.",
        file="nine-regions.csv",
        map=None,
        options=DataOptions(id="region", cases="cases", x="x", y="y"),
        settings=ScanSettings(windows=tuple(map(tuple, _NINE_WINDOWS.split()))),
    ),
)

EXAMPLES = {example.key: example for example in _ALL}

BATCH_EXAMPLE = BatchExample(
    title="Rises and falls of Japan's prefectures, 1976 to 2016",
    notice="Among hundreds of scans a few small p-values are to be expected: see which of them "
    "survive adjustment.",
    example=EXAMPLES["jp-growth-1999"],
    columns=tuple(f"pop{year}" for year in range(1975, 2017)),
    sizes=tuple(range(5, 46, 5)),
)
