"""The errors that scanviz raises on purpose."""

from typing import Any

from scanviz.core.messages import Message, say


class ScanvizError(Exception):
    """Root of every error whose message is meant for the user."""

    def __init__(self, template: str = "", /, **fields: Any) -> None:
        super().__init__(say(template, **fields))

    @property
    def message(self) -> Message:
        """The text, to be worded again or to be a field of another message."""
        return say(self.args[0])


class InputError(ScanvizError, ValueError):
    """Bad input. The message names the file, row or option, and the remedy."""


class LimitError(ScanvizError):
    """A request past a limit. The message names the limit and what would work."""
