"""SaTScan's parameter files (.prm), as tables with the options and settings to scan them by."""

from typing import Any, NamedTuple

from scanviz.core.options import DataOptions
from scanviz.core.settings import ScanSettings
from scanviz.tables.peers.file_set import is_parameter_set
from scanviz.tables.peers.parameters.design import read_design
from scanviz.tables.peers.parameters.inputs import (
    open_parameters,
    parameter_inputs,
    read_inputs,
)
from scanviz.tables.peers.parameters.settings import read_settings
from scanviz.tables.peers.parameters.support import refuse_unsupported
from scanviz.tables.peers.parameters.tables import read_tables
from scanviz.tables.table import Table

__all__ = ["ParameterStudy", "is_parameter_set", "parameter_inputs", "read_parameters"]


class ParameterStudy(NamedTuple):
    """The analysis that a parameter file describes. Its table holds the regions' centres."""

    table: Table
    population_table: Table | None
    options: DataOptions
    settings: ScanSettings


def read_parameters(source: Any, *, encoding: str | None = None) -> ParameterStudy:
    """Read a parameter file and its data. One that was uploaded sees only the other uploads."""
    file, find = open_parameters(source, encoding)
    refuse_unsupported(file)
    design = read_design(file)
    warnings: list[str] = []
    settings = read_settings(file, design, warnings)
    inputs = read_inputs(file, design, find, encoding)
    return ParameterStudy(*read_tables(file, design, inputs, encoding, warnings), settings)
