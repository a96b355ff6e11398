"""Bytes to text, in whichever encoding a spreadsheet or a statistics office chose."""

import codecs
import re

from scanviz.core.errors import InputError
from scanviz.core.messages import say
from scanviz.core.question import Question
from scanviz.files.signatures import format_of, unread_format
from scanviz.files.source import Upload

ENCODINGS = ("utf-8", "utf-16", "cp932", "euc-jp", "cp1252")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 20_000
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def decode(upload: Upload, encoding: str | None = None) -> str:
    """A file's text, with no byte-order mark and with every line ending in a line feed."""
    if format := format_of(upload):
        raise unread_format(upload, format)
    encoding = encoding or detect_encoding(upload)
    try:
        text = upload.content.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(upload.content[: error.start + 1].splitlines())
        raise Question(
            say(
                "Line {line:,} of {name} is not valid {encoding}. Save the file as UTF-8, "
                "or name its encoding with --encoding.",
                line=line,
                name=upload.name,
                encoding=encoding,
            ),
            "encoding",
            ENCODINGS,
            upload.name,
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            "--encoding is {given!r}. Give an encoding such as {names}.",
            given=encoding,
            names=", ".join(ENCODINGS),
        ) from None
    # Old programs pad a file's end with NUL or Ctrl-Z, and joined files have marks inside.
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            "Line {line:,} of {name} holds a NUL byte, so the file is damaged or is not "
            "text. Save it again as CSV.",
            line=line,
            name=upload.name,
        )
    return text


def detect_encoding(upload: Upload) -> str:
    """The encoding that a file declares, or else the one in which it reads as language."""
    content = upload.content
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(content), _SAMPLE) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    if content.isascii() or _is_mostly_utf8(content):
        return "utf-8"
    scores = {name: _japanese_share(content, name) for name in ("cp932", "euc-jp")}
    best = max(scores, key=lambda name: scores[name])
    if scores[best] >= 0.6:
        return best
    if _is_western(content):
        return "cp1252"
    raise _unknown_encoding(upload)


def _is_mostly_utf8(content: bytes) -> bool:
    """True also for UTF-8 with a few damaged bytes, which no other encoding would mend."""
    text = content.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd") - content.count("\ufffd".encode())
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return damaged <= beyond_ascii / 5


def _first_runs(text: str) -> list[re.Match[str]]:
    return [run for _, run in zip(range(2_000), _NOT_ASCII.finditer(text), strict=False)]


def _japanese_share(content: bytes, encoding: str) -> float:
    """How much of the text beyond ASCII is everyday Japanese, when read in this encoding."""
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        return 0.0
    score = total = 0.0
    for run in _first_runs(text):
        letters = run.group()[:50]
        total += len(letters)
        around = text[max(run.start() - 1, 0) : run.end() + 1]
        # An accent or a curly quote in a Western word decodes as one stray kanji.
        if len(letters) == 1 and (re.search("[A-Za-z]", around) or "｡" <= letters <= "ﾟ"):
            continue
        score += sum(_commonness(letter) for letter in letters)
    return score / total if total else 0.0


def _commonness(letter: str) -> float:
    if "ｦ" <= letter <= "ﾟ":
        # Half-width kana are real, but are also what EUC-JP looks like in Shift_JIS.
        return 0.7
    code = letter.encode("cp932", errors="ignore")
    # Symbols, kana and the first level of kanji come before 0x9873.
    return 1.0 if len(code) == 2 and code < b"\x98\x73" else 0.2


def _is_western(content: bytes) -> bool:
    """Western text has accents here and there, not whole words beyond ASCII."""
    try:
        runs = _first_runs(content.decode("cp1252"))
    except UnicodeDecodeError:
        return False
    words = sum(len({*run.group()[:50]}) > 2 for run in runs)
    return words <= len(runs) / 5


def _unknown_encoding(upload: Upload) -> Question:
    from charset_normalizer import from_bytes

    guess = from_bytes(upload.content[: 50 * _SAMPLE]).best()
    likely = (guess.encoding,) if guess else ()
    if likely:
        text = say(
            "The encoding of {name} is not one that scanviz recognises. Save it as UTF-8, or name "
            "it with --encoding (perhaps {likely}).",
            name=upload.name,
            likely=likely[0],
        )
    else:
        text = say(
            "The encoding of {name} is not one that scanviz recognises. Save it as UTF-8, or name "
            "it with --encoding.",
            name=upload.name,
        )
    return Question(text, "encoding", dict.fromkeys(likely + ENCODINGS), upload.name)
