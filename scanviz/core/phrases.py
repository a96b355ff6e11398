"""Pieces of the sentences in warnings and errors."""

from collections.abc import Iterable

from scanviz.core.messages import Message, say


def name_list(names: Iterable[object], most: int = 10) -> Message:
    """Join names with commas, cutting a long list short: 'a, b and 7 more'."""
    texts = [name if isinstance(name, Message) else str(name) for name in names]
    fields = {f"name{place}": text for place, text in enumerate(texts[:most])}
    # Counties' names hold commas of their own.
    mark = "; " if any(", " in text for text in fields.values()) else ", "
    shown = Message(mark.join(f"{{{field}}}" for field in fields), fields)
    if len(texts) <= most:
        return shown
    return say("{names} and {count:,} more", names=shown, count=len(texts) - most)


def suggestion(word: str, choices: Iterable[str]) -> Message:
    """'Did you mean ...?', or the choices when none is near."""
    from difflib import get_close_matches

    choices = list(choices)
    near = [choice for choice in choices if choice.startswith(word)]
    if near := near or get_close_matches(word, choices, n=1, cutoff=0.7):
        return say("Did you mean {names}?", names=name_list(near))
    return say("Choose one of {names}.", names=name_list(choices, 30))


def counted(count: int, singular: str, plural: str | None = None) -> Message:
    """A number with its noun: '1 row', '3 rows'. The catalogues hold both forms of the noun."""
    noun = singular if count == 1 else plural or singular + "s"
    return say("{count:,} {noun}", count=count, noun=Message(noun, {}))
