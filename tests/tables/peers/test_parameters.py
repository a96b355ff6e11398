"""Parameter files, written here from the tidy tables on which SaTScan's answers were taken."""

import json
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scanviz
from scanviz.core.errors import InputError
from scanviz.files.source import Upload
from scanviz.tables.observe import observe
from scanviz.tables.peers.parameters import is_parameter_set, parameter_inputs, read_parameters
from tests.maps.samples import zipped
from tests.tables.tools import baselines, said, values

PEERS = Path(__file__).parents[2] / "cases" / "peers"
CASES = json.loads((PEERS / "values.json").read_text())

FILES = {"CaseFile": "s.cas", "PopulationFile": "s.pop", "CoordinatesFile": "s.geo"}
YEARLY = {"AnalysisType": 3, "TimeAggregationUnits": 1, "TimeAggregationLength": 1}
SMALL = {
    "cas": "a 1 2000\nb 5 2001\nb 2 2003\n",
    "pop": "a 2000 10\nb 2000 20\nc 2000 30\n",
    "geo": "a 0 0\nb 0 1\nc 0 3\n",
}


def study(data=SMALL, **settings):
    settings = FILES | {"CoordinatesType": 0, "EndDate": "2003/12/31"} | settings
    lines = "".join(f";a comment\r\n{key}={value}\r\n" for key, value in settings.items())
    texts = {"prm": "[Input]\r\n" + lines} | data
    return [Upload(f"s.{kind}", text.encode()) for kind, text in texts.items()]


def observed(source):
    table, population, options, _ = read_parameters(source)
    return observe(table, None, options, population)


def lines(frame, *columns):
    return frame[list(columns)].to_csv(sep=" ", header=False, index=False)


def traffic(*, as_days, table="us48_teen_night.csv", covariates=()):
    """The traffic deaths by year, or with their seven years written as seven days."""
    rows, centres = pd.read_csv(PEERS / table), pd.read_csv(PEERS / "us48_centres.csv")
    settings = YEARLY | {"CoordinatesType": 1, "StartDate": "1982/1/1", "EndDate": "1988/12/31"}
    if as_days:
        rows["year"] = [f"2000/1/{year - 1981}" for year in rows.year]
        settings |= {"StartDate": "2000/1/1", "EndDate": "2000/1/7"}
        settings |= {"PrecisionCaseTimes": 3, "TimeAggregationUnits": 3}
    data = {
        "cas": lines(rows, "id", "cases", "year", *covariates),
        "pop": lines(rows, "id", "year", "population", *covariates),
        "geo": lines(centres, "id", "lat", "lon"),
    }
    if "controls" in rows:
        data["ctl"] = lines(rows, "id", "controls", "year")
    last = rows[rows.year == rows.year.max()].assign(one=1)
    if "rate" in rows:
        data["val"] = lines(last, "id", "one", "year", "rate", "millions")
    return data, settings


SATSCAN = {
    "us48_retro": {},
    "us48_retro_census": {},
    "us48_prospective_2y": {
        "AnalysisType": 4,
        "TimeAggregationLength": 2,
        "MaxTemporalSizeInterpretation": 1,
        "MaxTemporalSize": 4,
    },
    "us48_retro_2y_low": {"TimeAggregationLength": 2, "ScanAreas": 2},
    "us48_retro_with_spatial": {"IncludePurelySpatial": "y"},
    "us48_stratified": {"TimeTrendAdjustmentType": 4},
    "us48_loglinear": {"TimeTrendAdjustmentType": 3},
    "us48_trend_given": {"TimeTrendAdjustmentType": 2, "TimeTrendPercentage": -3},
    "us48_permutation": {"ModelType": 2},
    "us48_case_control": {"ModelType": 1, "ControlFile": "s.ctl"},
    "us48_radius_chord": {
        "UseDistanceFromCenterOption": "y",
        "MaxSpatialSizeInDistanceFromCenter": 1134,
    },
    "us48_age": {},
    "us48_weighted_normal": {"ModelType": 5, "AnalysisType": 1, "CaseFile": "s.val"},
}


@pytest.mark.parametrize("name", SATSCAN)
def test_satscans_answer(name):
    case = CASES[name]
    as_days = case["settings"].get("periods_as_given", False)
    data, settings = traffic(
        as_days=as_days,
        table=case["settings"]["table"],
        covariates=case["settings"].get("strata", ()),
    )
    result = scanviz.scan(study(data, **settings | SATSCAN[name], MonteCarloReps=9), threads=1)
    first = result.hotspots[0]
    period = case.get("period") or [None, None]
    if as_days:
        period = [f"2000-01-0{int(year) - 1981}" for year in period]
    assert first.statistic == pytest.approx(case["statistic"], abs=1e-6, rel=0)
    assert (sorted(first.regions), [first.start, first.end]) == (case["members"], period)
    assert result.replicates == 9


def test_a_purely_temporal_cluster_has_its_dates():
    data = SMALL | {"cas": "a 1 2000\na 5 2001\nb 6 2002\n"}
    (first, *_) = scanviz.scan(study(data, **YEARLY | {"AnalysisType": 2}), threads=1).hotspots
    expected = 12 * 730 / 1461
    statistic = 11 * np.log(11 / expected) + np.log(1 / (12 - expected))
    assert (first.start, first.end) == ("2001-01-01", "2002-12-31")
    assert first.statistic == pytest.approx(statistic, rel=1e-9)


def test_what_is_left_unsaid_is_satscans_default():
    settings = read_parameters(study()).settings
    assert settings.chosen() == {
        "windows": "circular:0.5",
        "method": "monte-carlo",
        "replicates": 999,
        "min_cases": 2,
        "satscan_rules": True,
    }
    assert values(observed(study())) == {"a": 1, "b": 7, "c": 0}
    assert "standard Monte Carlo" in said(observed(study()))


@pytest.mark.parametrize(
    ("settings", "name", "value"),
    [
        ({"SpatialWindowShapeType": 1}, "penalty", 0.5),
        ({"SpatialWindowShapeType": 1, "NonCompactnessPenalty": 2}, "penalty", 1),
        ({"MaxSpatialSizeInPopulationAtRisk": 7}, "windows", "circular:0.07"),
        ({"ReportGiniClusters": "y", "ReportHierarchicalClusters": "n"}, "report_size", "gini"),
        (
            {"UseReportOnlySmallerClusters": "y", "MaxSpatialSizeInPopulationAtRisk_Reported": 10},
            "report_size",
            0.1,
        ),
        ({"CalculateOliveira": "y"}, "edge_draws", 1000),
        (YEARLY | {"MinimumTemporalClusterSize": 2, "MaxTemporalSize": 90}, "duration", "2-3"),
        (YEARLY | {"AnalysisType": 2}, "windows", "interval:1-2"),
        # A purely spatial analysis has no use for these.
        ({"IncludeClusters": 2, "TimeAggregationUnits": 0}, "duration", None),
    ],
)
def test_settings(settings, name, value):
    assert getattr(read_parameters(study(**settings)).settings, name) == value


@pytest.mark.parametrize(
    "settings",
    [
        {"ModelType": 3},
        {"AnalysisType": 5},
        {"ModelType": 5, "AnalysisType": 3},
        {"UseGridFile": "y"},
        {"IsotonicScan": 1},
        {"IterativeScan": "y"},
        {"RiskLimitHighClusters": "y"},
        {"ScanAreas": 3, "MinimumCasesInLowRateClusters": 1},
        {"CriteriaForReportingSecondaryClusters": 1},
        {"PValueReportType": 3},
        {"SpatialWindowShapeType": 1, "EllipseShapes": "2,4"},
        {"CaseFile2": "t.cas"},
        {"MaxSpatialSizeInPopulatoinAtRisk": 10},
        {"MaxSpatialSizeInPopulationAtRisk": "nan"},
        {"UseDistanceFromCenterOption": "maybe"},
        {"StartDate": "2000/6/1"},
        {"CaseFile-SourceType": 2},
        YEARLY | {"TimeAggregationUnits": 3},
        YEARLY | {"TimeTrendAdjustmentType": 5},
        YEARLY | {"IncludeClusters": 2},
        YEARLY | {"AdjustForWeeklyTrends": "y"},
        YEARLY | {"AnalysisType": 4, "AdjustForEarlierAnalyses": "y"},
    ],
    ids=str,
)
def test_a_setting_that_cannot_be_honoured_is_refused_by_name(settings):
    ((key, _),) = [item for item in settings.items() if item not in YEARLY.items()][-1:]
    with pytest.raises(InputError, match=key if key != "ModelType" else "ModelType|AnalysisType"):
        read_parameters(study(**settings))


def test_lines_outside_the_study_or_the_map_are_refused_unless_the_checks_are_off():
    data = SMALL | {"cas": SMALL["cas"] + "a 4 1999\nz 1 2000\n"}
    with pytest.raises(InputError, match="z has a line"):
        observed(study(data))
    with pytest.raises(InputError, match="dated 1999"):
        observed(study(data, GeographicalCoordinatesCheckType=1))
    result = observed(study(data, GeographicalCoordinatesCheckType=1, StudyPeriodCheckType=1))
    assert values(result) == {"a": 1, "b": 7, "c": 0}
    assert "no coordinates: z" in said(result)
    assert "(4 cases) outside the study period" in said(result)


@pytest.mark.parametrize(
    ("unit", "times", "start", "end", "periods"),
    [
        (3, ("2000/1/3", "2000/1/10", "2000/1/17"), "2000/1/1", "2000/1/20", 20),
        (3, ("2000/1/1", "2000/2/1", "2000/3/1"), "2000/1/1", "2000/3/1", 61),
        (2, ("2000/1/9", "2000/4", "7/2000"), "2000/1/1", "2000/12/31", 12),
        (4, ("2000", "2002", "2004"), "1999", "2004", 6),
        (4, ("-2", "0", "2"), "-2", "3", 6),
    ],
)
def test_the_periods_are_the_files_and_not_the_datas(unit, times, start, end, periods):
    data = SMALL | {"cas": "".join(f"a 1 {time}\n" for time in times)}
    timing = {"PrecisionCaseTimes": unit, "TimeAggregationUnits": unit}
    result = observed(study(data, **YEARLY | timing, StartDate=start, EndDate=end))
    assert result.cells.cases.shape == (3, periods, 1)
    assert (np.ptp(result.cells.baseline[0]) == 0) == (unit != 2)


@pytest.mark.parametrize(
    ("unit", "times", "people"),
    [(3, [f"2000/1/{day}" for day in (1, 2, 3)], [10, 25, 40]), (4, "123", [17.5, 32.5, 40])],
)
def test_a_census_holds_through_its_day_but_is_an_instant_of_generic_time(unit, times, people):
    first, _, last = times
    census = "".join(f"{id} {first} 10\n{id} {last} 40\n" for id in "abc")
    timing = {"PrecisionCaseTimes": unit, "TimeAggregationUnits": unit}
    data = SMALL | {"cas": f"a 2 {first}\n", "pop": census}
    result = observed(study(data, **YEARLY | timing, StartDate=first, EndDate=last))
    assert result.cells.baseline[0, :, 0] == pytest.approx(people, rel=1e-8)


def test_a_place_that_a_census_omits_has_no_people_then():
    data = SMALL | {"pop": "a 1990 10\nb 1990 20\nc 1990 30\na 1995 10\nb 1995 20\n"}
    result = observed(study(data))
    assert baselines(result) == {"a": 10, "b": 20, "c": 0}
    assert "taken as 0 where a census has no line, for: c" in said(result)


def test_columns_chosen_in_the_import_wizard():
    data = SMALL | {"cas": "made up\nwhen;note;where\n2000;x, y;a\n\n2001;;b\n2001;;b\n"}
    source = {"Type": 0, "Delimiter": ";", "Skip": 1, "FirstRowHeader": "y"}
    source["FieldMap"] = "3,oneCount,1"
    settings = {f"CaseFile-Source{key}": value for key, value in source.items()}
    assert values(observed(study(data, **settings))) == {"a": 1, "b": 2, "c": 0}
    with pytest.raises(InputError, match=r"Line 7 of s\.cas"):
        observed(study(data | {"cas": data["cas"] + "soon;;a\n"}, **settings))


def test_weekly_trends_are_said_to_differ_from_satscans():
    data = SMALL | {"cas": "a 3 2003/12/18\nb 1 2003/12/19\n"}
    daily = YEARLY | {"PrecisionCaseTimes": 3, "TimeAggregationUnits": 3, "StartDate": "2003/12/18"}
    result = observed(study(data, **daily, AdjustForWeeklyTrends="y"))
    assert result.cells.standardised().sum(0) == pytest.approx([1.5, 0.5, 0, 0, 0, 0, 0] * 2)
    assert "so its results differ" in said(result)


def test_a_dbase_file_from_the_import_wizard():
    fields = ((b"WHEN", b"D", 8), (b"ID", b"C", 2), (b"N", b"N", 5))
    records = (b" 20000229a 1.000", b"*20010101c 9.000", b" 20031231b 5.000")
    content = struct.pack("<4xIHH20x", len(records), 33 + 32 * len(fields), 16)
    content += b"".join(struct.pack("<11sc4xB15x", *field) for field in fields) + b"\r"
    source = {"CaseFile": "c.dbf", "CaseFile-SourceType": 1, "CaseFile-SourceFieldMap": "2,3,1"}
    uploads = [*study(**YEARLY, **source), Upload("c.dbf", content + b"".join(records))]
    cases = observed(uploads).cells.cases[..., 0]
    assert cases.tolist() == [[1, 0, 0, 0], [0, 0, 0, 5], [0, 0, 0, 0]]


def test_a_file_on_disk_reads_beside_itself_and_writes_nothing(tmp_path):
    uploads = study(CaseFile="C:\\Users\\me\\s.cas", ResultsFile=tmp_path / "out.txt")
    for upload in uploads:
        (tmp_path / upload.name).write_bytes(upload.content)
    result = scanviz.scan(tmp_path / "s.prm", replicates=9, side="both", threads=1)
    assert (result.replicates, result.hotspots[0].side) == (9, "low")
    assert len(list(tmp_path.iterdir())) == len(uploads)
    assert parameter_inputs(tmp_path / "s.prm") == [
        str(tmp_path / name) for name in ("s.cas", "s.pop", "s.geo")
    ]


def test_an_upload_reaches_only_the_other_uploads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.cas").write_text(SMALL["cas"])
    for path in ("own.cas", tmp_path / "own.cas"):
        uploads = study(CaseFile=path)
        named_as_path = Upload(str(tmp_path / "s.prm"), uploads[0].content, local=True)
        packed = zipped({upload.name: upload.content for upload in uploads})
        for source in (uploads, [named_as_path, *uploads[1:]], packed):
            with pytest.raises(InputError, match="CaseFile, which was not found"):
                read_parameters(source)
            assert parameter_inputs(source) == []


def test_a_study_in_a_zip():
    packed = zipped({f"study/{upload.name}": upload.content for upload in study()})
    assert is_parameter_set(packed)
    assert values(observed(packed)) == {"a": 1, "b": 7, "c": 0}
    assert not any(map(is_parameter_set, (study()[1:], pd.DataFrame(), None)))
