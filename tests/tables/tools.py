"""Short ways to make a file and read it."""

from scanviz.core.options import DataOptions
from scanviz.files.source import Upload
from scanviz.maps.loading import load_map
from scanviz.observations import CountData
from scanviz.tables.observe import observe
from scanviz.tables.table import read_table


def table_of(content, name="data.csv", **keywords):
    data = content.encode() if isinstance(content, str) else content
    return read_table(Upload(name, data), **keywords)


def observed(content, map="us-states", population_table=None, **options):
    def read(source):
        return table_of(source) if isinstance(source, str | bytes) else read_table(source)

    people = None if population_table is None else read(population_table)
    regions = load_map(map) if isinstance(map, str) else map
    return observe(read(content), regions, DataOptions(**options), people)


def values(observations):
    """Each scanned region's cases, or its 0 or 1."""
    data = observations.data
    numbers = data.cases if isinstance(data, CountData) else data.ones
    return dict(zip(observations.sites.ids, numbers.tolist(), strict=True))


def baselines(observations):
    return dict(zip(observations.sites.ids, observations.data.baseline.tolist(), strict=True))


def said(observations):
    return "\n".join(observations.warnings)
