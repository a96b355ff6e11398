"""Why there is no scan yet: something is awaited, is wrong, or can be read in two ways."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.options import DataOptions
from scanviz.core.question import Question
from scanviz.dashboard.views.scan.advice import Changes, advice_in
from scanviz.dashboard.views.scan.sidebar.sources import map_titles
from scanviz.dashboard.words import (
    PageWording,
    in_page_words,
    language,
    literal,
    md,
    region_labels,
    show_error,
    t,
)
from scanviz.maps.region_map import RegionMap

# Sets the widgets that make some changes.
Answer = Callable[[Changes], None]
MOST_BUTTONS = 6


class Waiting(InputError):
    """The visitor has yet to give something. It is shown as a prompt, and not as a fault."""


@dataclass(frozen=True)
class Problem:
    error: ScanvizError
    # The title of the sidebar's section that it comes from.
    section: str
    answer: Answer | None = None


@contextmanager
def noting(problems: list[Problem], section: str, answer: Answer | None = None) -> Iterator[None]:
    """Show an error of the block just where the block stopped, and add it to `problems`."""
    try:
        yield
    except ScanvizError as error:
        problems.append(Problem(error, section, answer))
        if not isinstance(error, Waiting | Question):
            show_error(error)


def show_problem(
    problem: Problem, options: DataOptions | None, regions: RegionMap | None
) -> list[Changes]:
    """The problem where the result would be, since the sidebar may be closed or scrolled away.

    Returns the advice in it that has no button yet.
    """
    error, answer = problem.error, problem.answer
    text = literal(in_page_words(error))
    advice = advice_in(error.message, options) if options else []
    if isinstance(error, Waiting):
        st.info(text, icon=":material/info:")
    elif isinstance(error, Question) and error.choices and answer:
        with st.container(border=True, key="question"):
            st.markdown(f":material/help: {text}")
            # Advice to set two options together says more than a choice for one of them.
            if not any(len(changes) > 1 and error.option in changes for changes in advice):
                _show_choices(error, answer, regions)
                advice = [changes for changes in advice if error.option not in changes]
    else:
        place = md("See “{section}” in the sidebar.", section=problem.section)
        st.error(f"{text} {place}", icon=":material/error:")
    return advice


def show_offers(advice: Sequence[Changes], answer: Answer) -> None:
    """A button for each piece of advice, named for the widgets that it sets."""
    if not advice:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="controls-offers"):
        st.caption(t("Read it another way:"), width="content")
        for index, changes in enumerate(advice[:MOST_BUTTONS]):
            label = " + ".join(offer_title(name, value) for name, value in changes.items())
            st.button(literal(label), key=f"offer.{index}", on_click=answer, args=(changes,))


def offer_title(name: str, value: object) -> str:
    if name == "map":
        return t("Switch to: {map}", map=map_titles().get(str(value), value))
    return PageWording(language()).widget(name.strip("_").replace("_", "-"), value)


def _show_choices(question: Question, answer: Answer, regions: RegionMap | None) -> None:
    option, key = question.option, f"answer.{question.option}"
    names = region_labels(regions) if regions and option == "match" else {}

    def title(choice: str) -> str:
        if option == "map":
            return offer_title(option, choice)
        return names.get(choice) or PageWording(language()).value(option.replace("_", "-"), choice)

    def take(choice: str) -> None:
        is_pair = option in ("match", "where", "case_if")
        answer({option: (question.subject, choice) if is_pair else choice})

    if len(question.choices) > MOST_BUTTONS:
        st.selectbox(
            md("Your answer"),
            question.choices,
            index=None,
            format_func={choice: title(choice) for choice in question.choices}.__getitem__,
            key=key,
            on_change=lambda: take(st.session_state[key]),
        )
        return
    with st.container(horizontal=True):
        for index, choice in enumerate(question.choices):
            st.button(
                literal(title(choice)),
                type="primary" if len(question.choices) == 1 else "secondary",
                key=f"{key}.{index}",
                on_click=take,
                args=(choice,),
            )
