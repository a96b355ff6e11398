"""The Sizes and Diagrams pages' work. Workers import this, so it imports no Streamlit."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from scanviz.core.settings import ScanSettings
from scanviz.dashboard.jobs import JobContext
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.studies.growth import GrowthPoint, growth
from scanviz.studies.miniature import Miniature, miniature
from scanviz.studies.sizes import SizeProfile, all_connected_profile, size_profile

Snapshot = TypeVar("Snapshot")
# Each partial result redraws a page.
SECONDS_BETWEEN_UPDATES = 1.0


def growth_task(
    job: JobContext, maps: dict[str, tuple[RegionMap, range]]
) -> dict[str, list[GrowthPoint]]:
    def snapshots() -> Iterator[dict[str, list[GrowthPoint]]]:
        found: dict[str, list[GrowthPoint]] = {name: [] for name in maps}
        for name, (regions, sizes) in maps.items():
            for point in growth(regions, sizes, job.run):
                found[name].append(point)
                yield found

    return _last_published(job, snapshots())


def miniature_task(job: JobContext, regions: RegionMap, size: int, k: int) -> Miniature:
    return miniature(regions, size, k, job.run)


def sizes_task(
    job: JobContext, observations: Observations, sizes: range, settings: ScanSettings
) -> SizeProfile:
    return _last_published(job, size_profile(observations, sizes, settings, job.run))


def all_connected_task(
    job: JobContext, maps: dict[str, tuple[RegionMap, range]]
) -> dict[str, SizeProfile]:
    def snapshots() -> Iterator[dict[str, SizeProfile]]:
        found: dict[str, SizeProfile] = {}
        for name, (regions, sizes) in maps.items():
            for found[name] in all_connected_profile(regions, sizes, ScanSettings(), job.run):
                yield found

    return _last_published(job, snapshots())


def _last_published(job: JobContext, snapshots: Iterable[Snapshot]) -> Snapshot:
    published = time.monotonic()
    for snapshot in snapshots:
        if time.monotonic() - published > SECONDS_BETWEEN_UPDATES:
            job.publish(snapshot)
            published = time.monotonic()
    return snapshot
