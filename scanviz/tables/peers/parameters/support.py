"""Every setting of SaTScan 10 is read, must be off, or cannot change the answer."""

import re

from scanviz.core.errors import InputError
from scanviz.tables.peers.parameters.file import ParameterFile

# What scanviz lacks, with the value that leaves it off.
_OFF = {
    **dict.fromkeys(
        (
            *("UseGridFile", "UseNeighborsFile", "UseMetaLocationsFile", "UseLocationsNetworkFile"),
            *("UseMaxCirclePopulationFileOption", "UseAdjustmentsByRRFile", "IterativeScan"),
            *("SequentialScan", "PerformStandardDrilldown", "PerformBernoulliDrilldown"),
            "PerformPowerEvaluation",
        ),
        "n",
    ),
    **dict.fromkeys(
        (
            *("MultipleCoordinatesType", "IsotonicScan", "SpatialAdjustmentType"),
            *("SimulatedDataMethodType", "CriteriaForReportingSecondaryClusters"),
        ),
        "0",
    ),
}
_READ = """
    (Case|Control|Population|Coordinates)File(-Source(Type|Delimiter|Grouper|Skip|FieldMap))?
    (Case|Control|Population|Coordinates)File-SourceFirstRowHeader
    PrecisionCaseTimes (Start|End)Date CoordinatesType AnalysisType ModelType ScanAreas
    TimeAggregation(Units|Length) (StudyPeriod|GeographicalCoordinates)CheckType
    MaxSpatialSizeInPopulationAtRisk(_Reported)? UseDistanceFromCenterOption(_Reported)?
    MaxSpatialSizeInDistanceFromCenter IncludePurely(Spatial|Temporal) SpatialWindowShapeType
    NonCompactnessPenalty Ellipse(Shapes|Angles) MinimumTemporalClusterSize IncludeClusters
    MaxTemporalSize(Interpretation)? RiskLimit(High|Low)Clusters AdjustForEarlierAnalyses
    MinimumCasesIn(High|Low)RateClusters TimeTrend(AdjustmentType|Percentage) MonteCarloReps
    TimeStratifiedAdjLength AdjustForWeeklyTrends PValueReportType CalculateOliveira
    NumBootstrapReplications OliveiraPvalueCutoff Report(Hierarchical|Gini)Clusters SpatialMaxima
    GiniIndexCluster(ReportingType|sPValueCutOff) UseReportOnlySmallerClusters
    UseMaxCirclePopulationFileOption_Reported ProspectiveFrequency(Type)?
"""
# These matter only with a setting that is refused.
_DEPENDENT = r"""
    (Grid|MaxCirclePopulation|MultipleLocations)File(-.*)? .*Filename(-.*)? DataSet\d+-Name
    MultipleDataSetsPurposeType Max(Spatial)?SizeInMaxCirclePopulationFile(_Reported)?
    MaxSpatialSizeInDistanceFromCenter_Reported Interval(Start|End)Range TimeTrendType
    RiskThreshold(High|Low)Clusters ProspectiveStartDate (Iterative|Sequential)ScanMax.+
    Drilldown.+ Power.+ CriticalValue.* NumberPowerReplications ReportPowerEvaluation.+ Polygons?\d*
"""
_OUTPUT_AND_RUNNING = """
    Results(File|Title) Output.+ .+(ASCII|DBase|KML|KMZ) Launch.+ TemporalGraph.+ .*Email.*
    .*LineList.* ClusterSignificance.+ Report(Gumbel|ClusterRank|GiniIndexCoefficents)
    PrintAsciiColumnHeaders PrintSimulatedDataToFile NumberParallelProcesses SuppressWarnings
    LogRunToHistoryFile ExecutionType Version ValidateParameters RandomSeed RandomlyGenerateSeed
    EarlyTerminationThreshold EarlySimulationTermination PValues2PrespecifiedLLRs LLR[12]
"""
_KNOWN = re.compile("|".join([*_OFF, *(_READ + _DEPENDENT + _OUTPUT_AND_RUNNING).split()]), re.I)
_FURTHER_SET = re.compile(r"(Case|Control|Population)File\d+", re.I)


def refuse_unsupported(file: ParameterFile) -> None:
    """Stop at a setting that scanviz lacks whatever the analysis, or does not know."""
    for key, neutral in _OFF.items():
        file.expect(key, neutral)
    for key, value in file.entries.values():
        if value and _FURTHER_SET.fullmatch(key):
            raise InputError(
                "{name} has several data sets ({key}), and scanviz scans one. Give each its own "
                "parameter file.",
                name=file.name,
                key=key,
            )
        if value and not _KNOWN.fullmatch(key[:100]) and not _FURTHER_SET.match(key):
            raise InputError(
                "{name} sets {key}, which scanviz does not know and which could change the answer. "
                "Check its spelling, or delete its line if it is not needed.",
                name=file.name,
                key=key[:60],
            )
