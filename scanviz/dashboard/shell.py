"""What every page has: the navigation, the language and the presentation view."""

from pathlib import Path

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.core.language import LANGUAGES
from scanviz.dashboard.address import Parameters, arriving_parameters, write_address
from scanviz.dashboard.jobs import shared_queue
from scanviz.dashboard.titles import later
from scanviz.dashboard.uploads import keep_uploads_in_memory
from scanviz.dashboard.widgets import choose, kept
from scanviz.dashboard.words import show_error, t
from scanviz.dashboard.workspace import PAGE_DRAWN, workspace

FOLDER = Path(__file__).resolve().parent
SIDEBAR_WIDTH = 330

# The folder in views/ and its script, which is also the page's address, and its title.
# Pages have no Material icons: the browser would fetch one from Google's servers for its tab.
PAGES = (
    ("scan", later("Scan")),
    ("gallery", later("Gallery")),
    ("sizes", later("Sizes")),
    ("diagrams", later("Diagrams")),
    ("batch", later("Batch")),
    ("grid", later("Grid")),
)


def show_dashboard() -> None:
    """Draw the page that the visitor asked for."""
    keep_uploads_in_memory()
    st.set_page_config("scanviz", page_icon="🗺️", layout="wide", initial_sidebar_state=SIDEBAR_WIDTH)
    st.session_state[PAGE_DRAWN] = False
    if (parameters := arriving_parameters()) is not None:
        _arrive(parameters)
    pages = [
        st.Page(script_of(name), title=t(title), url_path=name)
        for name, title in PAGES
        if script_of(name).exists()
    ]
    page = st.navigation(pages, position="top")
    _apply_style()
    _show_switches()
    workspace()["address.page"] = {}
    try:
        shared_queue()
        page.run()
    except ScanvizError as error:
        show_error(error)
    with st.container(key="unseen"):
        write_address(workspace()["address.page"])
    st.session_state[PAGE_DRAWN] = True


def go_to(name: str) -> None:
    """Leave for another of the PAGES."""
    st.switch_page(script_of(name))


def script_of(name: str) -> Path:
    return FOLDER / "views" / name / f"{name}.py"


def _arrive(parameters: Parameters) -> None:
    asked = parameters.get("lang") or str(st.context.locale or "")[:2]
    workspace()["language"] = asked if asked in LANGUAGES else "en"
    workspace()["present"] = parameters.get("present") == "1"
    workspace()["address.arrived"] = parameters


def _apply_style() -> None:
    names = ("style.css", "presenting.css") if workspace().get("present") else ("style.css",)
    rules = "".join((FOLDER / name).read_text(encoding="utf-8") for name in names)
    st.html(f"<style>{rules}</style>")


def _show_switches() -> None:
    with st.container(
        key="switches", horizontal=True, horizontal_alignment="right", vertical_alignment="center"
    ):
        kept(st.toggle, t("Present"), key="present", default=False)
        choose(
            "Language / 言語",
            LANGUAGES,
            key="language",
            widget=st.segmented_control,
            required=True,
            label_visibility="collapsed",
        )
