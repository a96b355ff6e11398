"""A parameter file's windows, null and listing of clusters, with SaTScan's defaults."""

import math
from typing import Any

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.settings import DEFAULT_REPLICATES, ScanSettings
from scanviz.tables.peers.parameters.design import GENERIC, Design
from scanviz.tables.peers.parameters.file import ParameterFile

Chosen = dict[str, Any]


def read_settings(file: ParameterFile, design: Design, warnings: list[str]) -> ScanSettings:
    """A setting that SaTScan itself would not use in this kind of analysis is not read."""
    chosen = _rates(file, design) | _testing(file, warnings)
    if design.in_space:
        chosen |= _windows(file) | _listing(file, design, warnings)
    if design.in_time:
        chosen |= _in_time(file, design)
    return ScanSettings(satscan_rules=True, **chosen)


def _rates(file: ParameterFile, design: Design) -> Chosen:
    side = file.choice("ScanAreas", 1, {1: "high", 2: "low", 3: "both"})
    if side != "high":
        file.expect("RiskLimitLowClusters", "n")
        # A window of measurements holds two at least in any case.
        fewest = 2 if design.model == "normal" else 0
        if file.whole("MinimumCasesInLowRateClusters", 0, least=0) > fewest:
            raise file.unsupported("MinimumCasesInLowRateClusters", str(fewest))
    if side == "low":
        return {"side": side}
    file.expect("RiskLimitHighClusters", "n")
    return {"side": side, "min_cases": file.whole("MinimumCasesInHighRateClusters", 2)}


def _testing(file: ParameterFile, warnings: list[str]) -> Chosen:
    if not file.choice("PValueReportType", 0, {0: False, 1: True, 2: False}):
        warnings.append(
            say(
                "The p-values are standard Monte Carlo ones. With the PValueReportType of {name}, "
                "SaTScan can stop early or fit a Gumbel tail, so its own may differ.",
                name=file.name,
            )
        )
    # With no replicates SaTScan gives no p-values, which a scan here always has.
    replicates = file.whole("MonteCarloReps", 999, least=0) or DEFAULT_REPLICATES
    return {"method": "monte-carlo", "replicates": replicates}


def _windows(file: ParameterFile) -> Chosen:
    shape = file.choice("SpatialWindowShapeType", 0, {0: "circular", 1: "elliptic"})
    percent = file.number("MaxSpatialSizeInPopulationAtRisk", 50, 0, 50)
    chosen: Chosen = {"windows": f"{shape}:{percent / 100:.12g}"}
    if shape == "elliptic":
        file.expect("EllipseShapes", "1.5,2,3,4,5")
        file.expect("EllipseAngles", "4,6,9,12,15")
        chosen["penalty"] = file.choice("NonCompactnessPenalty", 1, {0: 0.0, 1: 0.5, 2: 1.0})
    if file.is_on("UseDistanceFromCenterOption"):
        chosen["radius"] = file.number("MaxSpatialSizeInDistanceFromCenter", 1, 0)
    return chosen


def _listing(file: ParameterFile, design: Design, warnings: list[str]) -> Chosen:
    chosen: Chosen = {}
    if file.is_on("UseReportOnlySmallerClusters"):
        file.expect("UseMaxCirclePopulationFileOption_Reported", "n")
        file.expect("UseDistanceFromCenterOption_Reported", "n")
        percent = file.number("MaxSpatialSizeInPopulationAtRisk_Reported", 50, 0, 50)
        if percent < file.number("MaxSpatialSizeInPopulationAtRisk", 50, 0):
            chosen["report_size"] = percent / 100
    if design.in_time:
        if chosen:
            raise file.unsupported("UseReportOnlySmallerClusters", "n")
        return chosen
    if file.is_on("CalculateOliveira"):
        file.expect("OliveiraPvalueCutoff", "0.05")
        chosen["edge_draws"] = file.whole("NumBootstrapReplications", 1000)
    if not file.is_on("ReportGiniClusters"):
        return chosen
    if file.is_on("ReportHierarchicalClusters", "y"):
        warnings.append(
            say(
                "{name} asks for both hierarchical and Gini clusters, and the first are listed. "
                "For the others, give --report-size=gini.",
                name=file.name,
            )
        )
        return chosen
    if "report_size" in chosen:
        raise file.unsupported("UseReportOnlySmallerClusters", "n")
    file.expect("GiniIndexClusterReportingType", "0")
    file.expect("GiniIndexClustersPValueCutOff", "0.05")
    file.expect("SpatialMaxima", "1,2,3,4,5,6,8,10,12,15,20,25,30,40,50")
    return chosen | {"report_size": "gini"}


def _in_time(file: ParameterFile, design: Design) -> Chosen:
    if design.prospective:
        file.expect("AdjustForEarlierAnalyses", "n")
        # The recurrence interval counts periods, so it supposes one scan in each.
        file.expect("ProspectiveFrequencyType", "0")
    else:
        file.expect("IncludeClusters", "0")
    lengths = _lengths(file, design)
    if not design.in_space:
        file.expect("TimeTrendAdjustmentType", "0")
        return {"windows": f"interval:{lengths}"}
    return {
        # Up to half the study is the default, which follows any other period that is given.
        "duration": None if lengths == f"1-{design.length // design.step // 2}" else lengths,
        "prospective": design.prospective,
        "trend": _trend(file, design),
        "purely_spatial": file.is_on("IncludePurelySpatial"),
        "purely_temporal": file.is_on("IncludePurelyTemporal"),
    }


def _lengths(file: ParameterFile, design: Design) -> str:
    """The fewest and the most periods in a window."""
    if file.choice("MaxTemporalSizeInterpretation", 0, {0: True, 1: False}):
        units = file.number("MaxTemporalSize", 50, 0, 100) * design.length / 100
    else:
        units = file.number("MaxTemporalSize", 50, 0, design.length)
    longest = math.floor(units) // design.step
    shortest = math.ceil(file.whole("MinimumTemporalClusterSize", 1) / design.step)
    if longest < shortest:
        raise InputError(
            "No window fits between MinimumTemporalClusterSize and MaxTemporalSize in {name}, in "
            "periods of its TimeAggregationLength. Raise the maximum.",
            name=file.name,
        )
    return f"{shortest}-{longest}"


def _trend(file: ParameterFile, design: Design) -> str | float:
    trends = {0: "none", 2: "stated", 3: "linear", 4: "each-period"}
    if design.precision == GENERIC:
        del trends[2]
    trend = file.choice(
        "TimeTrendAdjustmentType", 0, trends if design.model == "poisson" else {0: "none"}
    )
    if trend == "each-period":
        file.expect("TimeStratifiedAdjLength", str(design.step))
    return file.number("TimeTrendPercentage", 0, -100) if trend == "stated" else trend
