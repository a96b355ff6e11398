"""Widgets whose values survive a change of page or language, and a reload."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.dashboard.words import language, literal, t
from scanviz.dashboard.workspace import forget, workspace
from scanviz.files.source import Upload

Value = TypeVar("Value")


def kept(
    widget: Callable[..., Any],
    label: str,
    *,
    key: str,
    default: Any,
    on_change: Callable[[], None] | None = None,
    **arguments: Any,
) -> Any:
    """Draw a Streamlit widget that shows and changes `workspace()[key]`.

    Pass `options`, `min_value` and `max_value` by name. A value that they no longer allow gives
    way to the default or the nearest limit. `on_change` runs once the new value is stored.
    """
    value = workspace().get(key, default)
    if arguments.get("accept_new_options"):
        typed = value if isinstance(value, list) else [value]
        arguments["options"] = list(dict.fromkeys([*arguments["options"], *typed]))
    value = _allowed(value, default, arguments)
    # A widget remembers its options by their labels, so each language needs its own.
    widget_key = key if language() == "en" or key == "language" else f"{key}.{language()}"
    # A value set through the session is sent once, and a widget that is still loading in the
    # browser misses it. So it is the widget's own default too, or else is sent on every run.
    if "value" in arguments or st.session_state.get(widget_key, value) != value:
        st.session_state[widget_key] = value
    arguments = _as_default(widget, value, arguments) | arguments

    def store() -> None:
        workspace()[key] = st.session_state[widget_key]
        if on_change:
            on_change()

    widget(label, key=widget_key, on_change=store, **arguments)
    return value


def _as_default(
    widget: Callable[..., Any], value: Any, arguments: dict[str, Any]
) -> dict[str, Any]:
    if widget in (st.selectbox, st.radio):
        options = list(arguments["options"])
        return {"index": options.index(value) if value in options else None}
    return {
        "default" if widget in (st.multiselect, st.segmented_control, st.pills) else "value": value
    }


def _allowed(value: Any, default: Any, arguments: dict[str, Any]) -> Any:
    if "options" in arguments:
        options = list(arguments["options"])
        if isinstance(default, list):
            return [entry for entry in value if entry in options]
        return value if value in options else default
    if isinstance(value, tuple):
        return tuple(_allowed(end, default, arguments) for end in value)
    if value is not None and "min_value" in arguments:
        value = max(value, arguments["min_value"])
    if value is not None and "max_value" in arguments:
        value = min(value, arguments["max_value"])
    return value


def choose(
    label: str,
    titles: dict[Value, str],
    *,
    key: str,
    default: Value | None = None,
    widget: Callable[..., Any] = st.selectbox,
    **arguments: Any,
) -> Value:
    """One of the keys of `titles`, whose values are shown; by default the first."""
    chosen: Value = kept(
        widget,
        label,
        key=key,
        default=default if default in titles else next(iter(titles)),
        options=list(titles),
        format_func=lambda option: titles.get(option, str(option)),
        **arguments,
    )
    return chosen


def kept_uploads(
    label: str,
    *,
    key: str,
    types: Sequence[str] | None,
    several: bool = False,
    joins: Callable[[list[Upload]], bool] = lambda files: False,
    on_change: Callable[[], None] | None = None,
    help: str | None = None,
) -> tuple[Upload, ...]:
    """A drop zone, and the files now held from it in `workspace()[key]`.

    New files replace the old, unless `joins` says that all of them belong to one set.
    """
    # Streamlit cannot refill an uploader, so it is emptied at once and the files are listed below.
    turn = st.session_state.setdefault(f"{key}.turn", 0)
    widget_key = f"{key}.{turn}"

    def replace_with(uploads: tuple[Upload, ...]) -> None:
        workspace()[key] = uploads
        st.session_state[f"{key}.turn"] += 1
        if on_change:
            on_change()

    def take() -> None:
        dropped = st.session_state[widget_key]
        files = dropped if isinstance(dropped, list) else [dropped]
        new = [Upload(file.name, file.getvalue()) for file in files if file is not None]
        old = workspace().get(key, ())
        together = [*old, *new] if joins([*old, *new]) else new
        if new:
            by_name = {upload.name: upload for upload in together}
            replace_with(tuple(by_name.values()))

    with st.container(key=f"drop-{key}"):
        st.file_uploader(
            label, types, accept_multiple_files=several, key=widget_key, on_change=take, help=help
        )
    held: tuple[Upload, ...] = workspace().get(key, ())
    for index, upload in enumerate(held):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(f":material/description: {literal(upload.name)}", width="stretch")
            st.button(
                t("Remove"),
                key=f"{key}.remove.{index}",
                type="tertiary",
                on_click=replace_with,
                args=(held[:index] + held[index + 1 :],),
            )
    return held


def reset_on_change(prefix: str, signature: object) -> None:
    """Return the widgets whose keys start so to their defaults, if `signature` has changed."""
    if workspace().get(f"{prefix}for", signature) != signature:
        forget(prefix)
    workspace()[f"{prefix}for"] = signature


def remembered(name: str, inputs: Hashable, compute: Callable[[], Value]) -> Value:
    """`compute()`, or its last value or error if `inputs` are as they were. For one visitor."""
    key = f"remembered.{name}"
    known_inputs, outcome = workspace().get(key, (key, None))
    if known_inputs != inputs:
        try:
            outcome = compute()
        except ScanvizError as error:
            outcome = error
        workspace()[key] = (inputs, outcome)
    if isinstance(outcome, ScanvizError):
        raise outcome.with_traceback(None)
    value: Value = outcome
    return value
