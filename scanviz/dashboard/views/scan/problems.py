"""Why there is no scan yet: something is awaited, is wrong, or can be read in two ways."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from scanviz.core.errors import InputError, ScanvizError
from scanviz.core.question import Question
from scanviz.dashboard.words import in_page_words, literal, md, show_error

# Stores the choice that settles a question.
Answer = Callable[[Question, str], None]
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


def show_problem(problem: Problem, titles: dict[str, str]) -> None:
    """The problem where the result would be, since the sidebar may be closed or scrolled away.

    `titles` are the names to show for those of a question's choices that have one.
    """
    error = problem.error
    if isinstance(error, Waiting):
        st.info(literal(error), icon=":material/info:")
    elif isinstance(error, Question) and error.choices and problem.answer:
        with st.container(border=True, key="question"):
            st.markdown(f":material/help: {literal(in_page_words(error))}")
            _show_choices(error, problem.answer, titles)
    else:
        place = md("See “{section}” in the sidebar.", section=problem.section)
        st.error(f"{literal(in_page_words(error))} {place}", icon=":material/error:")


def _show_choices(question: Question, answer: Answer, titles: dict[str, str]) -> None:
    key = f"answer.{question.option}"
    if len(question.choices) > MOST_BUTTONS:
        st.selectbox(
            md("Your answer"),
            question.choices,
            index=None,
            format_func=lambda choice: titles.get(choice, choice),
            key=key,
            on_change=lambda: answer(question, st.session_state[key]),
        )
        return
    with st.container(horizontal=True):
        for index, choice in enumerate(question.choices):
            st.button(
                literal(titles.get(choice, choice)),
                type="primary" if len(question.choices) == 1 else "secondary",
                key=f"{key}.{index}",
                on_click=answer,
                args=(question, choice),
            )
