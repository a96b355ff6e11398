"""A scan's result as Python callers get it, with its tables, maps and files."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Self

from scanviz.api.calls import in_python_words
from scanviz.api.out_files import check_out_file, write_out_file
from scanviz.core import results
from scanviz.core.errors import InputError
from scanviz.observations import Observations
from scanviz.studies.request import ScanRequest

if TYPE_CHECKING:
    import folium
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class ScanResult(results.ScanResult):
    """The outcome of a scan. The first fields describe the most likely hotspot."""

    @classmethod
    def _of(
        cls,
        request: ScanRequest,
        observations: Observations,
        found: results.ScanResult,
        inputs: Sequence[str],
    ) -> Self:
        result = cls(**{field.name: getattr(found, field.name) for field in fields(found)})
        # No field, so that comparing a result or making it a dictionary leaves the data out.
        vars(result).update(_source=(request, observations), _inputs=inputs)
        return result

    def hotspots_frame(self) -> "pd.DataFrame":
        """A row for each hotspot: a GeoDataFrame where the map has shapes."""
        from scanviz.present import notebook

        return notebook.hotspots_frame(*self._subject())

    def regions_frame(self) -> "pd.DataFrame":
        """A row for each region: a GeoDataFrame where the map has shapes."""
        from scanviz.present import notebook

        return notebook.regions_frame(*self._subject())

    @in_python_words
    def explore(self) -> "folium.Map":
        """An interactive map, which needs no network."""
        from scanviz.present import notebook

        return notebook.explore(*self._subject())

    def plot(self) -> "Figure":
        """The map, or the bars of a time series, as a matplotlib figure."""
        from scanviz.present import notebook

        return notebook.plot(*self._subject())

    @in_python_words
    def save(self, path: str | Path) -> None:
        """Write an export, chosen by the extension as for `scanviz scan --out`."""
        from scanviz.present import exports

        kind, (request, observations, _) = exports.kind_of(str(path)), self._subject()
        exports.check_kind(kind, observations)
        check_out_file(str(path), vars(self)["_inputs"])
        for warning in exports.export_warnings(observations, kind, "en"):
            warnings.warn(warning, stacklevel=3)
        write_out_file(str(path), exports.export(request, observations, self, kind, "en"))

    def __getstate__(self) -> dict[str, object]:
        """A pickled result is the figures alone, and never the user's table."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return (
            f"ScanResult(statistic={self.statistic:g}, "
            f"p_value{'<' if self.upper_bound else '='}{self.p_value:.4g}, method={self.method!r}, "
            f"hotspots={len(self.hotspots)}, warnings={len(self.warnings)})"
        )

    def _repr_html_(self) -> str | None:
        from scanviz.present import notebook

        return notebook.html_view(*self._subject()) if "_source" in vars(self) else None

    def _subject(self) -> tuple[ScanRequest, Observations, Self]:
        if "_source" not in vars(self):
            raise InputError(
                "A copied or unpickled result does not hold its table and map. Scan again, or "
                "save the analysis as .json and open it with scanviz.rerun."
            )
        request, observations = vars(self)["_source"]
        return request, observations, self
