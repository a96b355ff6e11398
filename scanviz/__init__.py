"""Is that hotspot real? Exact scan statistics.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scanviz.api.batches import scan_batch
    from scanviz.api.grids import grid_distribution, scan_grid
    from scanviz.api.inputs import example_table, load_map, read_table
    from scanviz.api.result import ScanResult
    from scanviz.api.scans import rerun, scan, tail
    from scanviz.core.errors import InputError, LimitError, ScanvizError
    from scanviz.core.results import TailResult
    from scanviz.grid.models.names import BlockFactor
    from scanviz.grid.results import GridDistribution, GridScan
    from scanviz.studies.batch.results import BatchResult

__version__ = "0.1.0"

__all__ = [
    "BatchResult",
    "BlockFactor",
    "GridDistribution",
    "GridScan",
    "InputError",
    "LimitError",
    "ScanResult",
    "ScanvizError",
    "TailResult",
    "example_table",
    "grid_distribution",
    "load_map",
    "read_table",
    "rerun",
    "scan",
    "scan_batch",
    "scan_grid",
    "tail",
]

# Each name is imported when it is first used, which keeps `scanviz --help` quick.
_HOMES = {
    "api.inputs": ("example_table", "load_map", "read_table"),
    "api.scans": ("rerun", "scan", "tail"),
    "core.errors": ("InputError", "LimitError", "ScanvizError"),
    "api.batches": ("scan_batch",),
    "studies.batch.results": ("BatchResult",),
    "api.grids": ("grid_distribution", "scan_grid"),
    "grid.models.names": ("BlockFactor",),
    "grid.results": ("GridDistribution", "GridScan"),
    "api.result": ("ScanResult",),
    "core.results": ("TailResult",),
}


def _public(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"scanviz.{module}"), name)
    raise AttributeError(f"module 'scanviz' has no attribute {name!r}")


# A type checker that saw this would accept any misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _public


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
