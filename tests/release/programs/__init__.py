"""Importing this package registers every program in `harness.PROGRAMS`."""

from tests.release.programs import commands, dashboard, exports, grids, library, scans, stored

__all__ = ["commands", "dashboard", "exports", "grids", "library", "scans", "stored"]
