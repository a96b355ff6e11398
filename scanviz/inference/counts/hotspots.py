"""The figures that describe hotspots and regions."""

from scanviz.core.axis import Axis
from scanviz.core.results import Hotspot, PValue, RegionSummary
from scanviz.inference.counts.problem import ScanProblem
from scanviz.models.sites import SiteModel
from scanviz.windows.family import Window


def describe_hotspot(problem: ScanProblem, sites: Axis, window: Window, p: PValue) -> Hotspot:
    return Hotspot(
        regions=tuple(sites.ids[site] for site in window),
        names=tuple(sites.names[site] for site in window),
        **problem.model.hotspot_figures(window),
        statistic=problem.statistic(window),
        p_value=p.value,
        method=p.method,
        standard_error=p.standard_error,
        upper_bound=p.upper_bound,
        ellipse=problem.family.ellipse(window),
    )


def summarise_regions(
    model: SiteModel, sites: Axis, edge_shares: list[float] | None
) -> tuple[RegionSummary, ...]:
    """Each scanned region's own figures."""
    columns = {"id": sites.ids, "name": sites.names, **model.site_figures()}
    if edge_shares is not None:
        columns["edge_share"] = edge_shares
    return tuple(
        RegionSummary(**dict(zip(columns, row, strict=True)))
        for row in zip(*columns.values(), strict=True)
    )
