"""Every option of a scan by its flag, for the front doors that name them."""

from scanviz.core.option import Option, options_of
from scanviz.core.options import DataOptions, FileOptions, MapOptions
from scanviz.core.settings import Resources, ScanSettings

RECORDS = (MapOptions, DataOptions, FileOptions, ScanSettings, Resources)
OPTIONS: dict[str, Option] = {
    each.flag: each for record in RECORDS for each in options_of(record).values()
}
