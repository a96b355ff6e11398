"""Tango's restriction: windows made only of regions whose own counts are unusual."""

from typing import NoReturn

from scanviz.core.errors import InputError
from scanviz.runtime.budget import Budget
from scanviz.runtime.cache import content_key
from scanviz.windows.family import ConnectedSets, WindowFamily


class RestrictedWindows(WindowFamily):
    """Which windows these are depends on the counts, so there is only a rule and no list."""

    def __init__(self, family: WindowFamily, alpha: float) -> None:
        self._family, self.restriction = family, alpha
        self.region_count, self.spec = family.region_count, family.spec
        self.warnings = family.warnings

    def key(self) -> str:
        return content_key("restricted", self._family.key(), self.restriction)

    def count(self, budget: Budget) -> None:
        return None

    def as_rule(self) -> ConnectedSets | None:
        return self._family.as_rule()

    def trees(self) -> NoReturn:
        raise InputError(
            "With --restrict the windows change with the counts, so only Monte Carlo simulation "
            "can test them. Use --method=monte-carlo, or leave out --restrict."
        )

    def listed(self, most: int) -> NoReturn:
        self.trees()

    def diagram(self, budget: Budget) -> NoReturn:
        self.trees()
