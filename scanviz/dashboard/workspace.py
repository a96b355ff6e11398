"""What one visitor has chosen, uploaded and started. It is held in memory only.

Streamlit forgets a widget that is not drawn, and everything on a reload. So choices live in the
workspace and widgets only show them. A reloaded page finds its workspace by the `visit` in its
address together with a cookie, so a link sent to someone else carries no data with it.
"""

import copy
import re
import secrets
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

BROWSER_COOKIE = "scanviz_browser"
# In the session: false during a whole run, so that a fragment knows when it runs by itself.
PAGE_DRAWN = "scanviz.drawn"
_SESSION_KEY = "scanviz.visit"


@dataclass(eq=False)
class Visit:
    """One browser tab's workspace, and the two secrets that reopen it."""

    browser: str
    id: str = field(default_factory=lambda: secrets.token_hex(6))
    values: dict[str, Any] = field(default_factory=dict)


# Only its session keeps a visit alive, so uploads go when Streamlit drops a disconnected session.
_VISITS: WeakValueDictionary[tuple[str, str], Visit] = WeakValueDictionary()


def open_visit(browser: object, earlier_id: str | None) -> Visit:
    """A new visit, which starts from the earlier one only if the same browser made that."""
    if not (isinstance(browser, str) and re.fullmatch("[0-9a-f]{32}", browser)):
        browser = secrets.token_hex(16)
    visit = Visit(browser)
    if earlier := _VISITS.get((browser, earlier_id or "")):
        # A copy, so that a duplicated tab goes its own way.
        visit.values = {
            key: copy.copy(value) if isinstance(value, dict | list) else value
            for key, value in list(earlier.values.items())
        }
    _VISITS[browser, visit.id] = visit
    return visit


def current_visit() -> Visit:
    visit: Visit | None = st.session_state.get(_SESSION_KEY)
    if visit is None:
        browser = st.context.cookies.get(BROWSER_COOKIE)
        visit = st.session_state[_SESSION_KEY] = open_visit(browser, st.query_params.get("visit"))
    return visit


def workspace() -> dict[str, Any]:
    """This visitor's values. Each page starts its keys with its own name: "grid.size"."""
    return current_visit().values


def forget(*prefixes: str) -> None:
    """Drop the values whose keys start so, which returns their widgets to their defaults."""
    values = workspace()
    for key in [key for key in values if key.startswith(prefixes)]:
        del values[key]
