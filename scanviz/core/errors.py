"""The errors that scanviz raises on purpose."""


class ScanvizError(Exception):
    """Root of every error whose message is meant for the user."""


class InputError(ScanvizError, ValueError):
    """Bad input. The message names the file, row or option, and the remedy."""


class LimitError(ScanvizError):
    """A request past a limit. The message names the limit and what would work."""
