"""The errors that scanviz raises on purpose."""

from typing import Any

from scanviz.core.messages import Message, say


class ScanvizError(Exception):
    """Root of every error whose message is meant for the user."""

    def __init__(self, *args: object, **fields: Any) -> None:
        """A template and its fields, or whatever any other exception takes."""
        match args:
            case [str(template)]:
                args = (say(template, **fields),)
        super().__init__(*args)

    @property
    def message(self) -> Message:
        """The text, to be worded again or to be a field of another message."""
        return say(self.args[0])


class InputError(ScanvizError, ValueError):
    """Bad input. The message names the file, row or option, and the remedy."""


class LimitError(ScanvizError):
    """A request past a limit. The message names the limit and what would work."""
