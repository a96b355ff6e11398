"""Everything that fixes a scan's result."""

from dataclasses import dataclass, replace

from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.maps.region_map import RegionMap
from scanviz.observations import Observations
from scanviz.tables.joining.pairing import keyed
from scanviz.tables.observe import observe
from scanviz.tables.table import Table


@dataclass(frozen=True, eq=False)
class ScanRequest:
    """What the dashboard, the command line and the API each make of their user's choices."""

    table: Table
    # None when the table holds its own centres or periods.
    map: RegionMap | None
    options: DataOptions
    settings: ScanSettings
    # The key of the example that the table comes from.
    example: str | None = None
    # Whether values were changed after the table was read, as by flipping a region.
    edited: bool = False
    population_table: Table | None = None

    def observations(self) -> Observations:
        """The table's values, checked and matched to regions."""
        # The examples are made of requests.
        from scanviz.studies.examples import EXAMPLES

        example = EXAMPLES.get(self.example or "")
        options = example.relabel(self.options) if example else self.options
        return observe(self.table, self.map, options, self.population_table)

    def keyed(self) -> "ScanRequest":
        """The same request with its pair of key columns fixed, so that a copy joins alike."""
        regions, options = keyed(self.table, self.map, self.options, self.population_table)
        return replace(self, map=regions, options=options)
