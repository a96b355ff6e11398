"""An error that one option can answer."""

from collections.abc import Iterable

from scanviz.core.errors import InputError


class Question(InputError):
    """Input that can be read in more than one way.

    `option` is the keyword of `read_table` or the field of `DataOptions` that settles it, and
    `choices` are its possible values. `subject` is the column or the name asked about.
    """

    def __init__(
        self, message: str, option: str = "", choices: Iterable[str] = (), subject: str = ""
    ) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)
        self.subject = subject
