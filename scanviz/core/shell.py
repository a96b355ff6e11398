"""Commands as the user's own shell reads them."""

import re
import shlex
import sys
from collections.abc import Iterable

# Both cmd.exe and PowerShell pass these on as they are.
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")
# One of the two shells expands each of these even between double quotes.
_LIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`“”„\r\n]|%.*%|\\$')


def command_line(words: Iterable[str]) -> str:
    return " ".join(map(quote, words))


def flag_words(flag: str, text: str) -> list[str]:
    """A flag with its value. A separate word that began with a hyphen would be another flag."""
    return [f"--{flag}={text}"] if text.startswith("-") else [f"--{flag}", text]


def quote(word: str) -> str:
    """One argument of a command. On Windows, what cmd.exe cannot take is quoted for PowerShell."""
    if sys.platform != "win32":
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word) and not (word.startswith("-") and "." in word):
        return word
    if not _LIVE_IN_DOUBLE_QUOTES.search(word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
