"""The Diagrams page: how large the decision diagrams get, and what they look like."""

import streamlit as st

from scanviz.dashboard.running import drop_job
from scanviz.dashboard.studies.choices import choose_maps, choose_seconds
from scanviz.dashboard.views.diagrams.growth import SLOT, gather_growth, show_growth, show_levels
from scanviz.dashboard.views.diagrams.miniature import show_miniature
from scanviz.dashboard.widgets import choose
from scanviz.dashboard.words import t

with st.sidebar:
    view = choose(
        t("Show"),
        {
            "growth": t("Growth with window size"),
            "levels": t("Nodes on each level"),
            "small": t("A small example, drawn"),
        },
        key="diagrams.view",
        widget=st.radio,
    )
    maps = choose_maps("diagrams")
    computes = view != "small" and not all(chosen.stored for chosen in maps.values())
    seconds = choose_seconds("diagrams") if computes else None

if not computes:
    drop_job(SLOT)
if not maps:
    st.info(t("Choose a map in the sidebar."), icon=":material/arrow_back:")
elif view == "small":
    show_miniature(maps)
else:
    (show_growth if view == "growth" else show_levels)(maps, gather_growth(maps, seconds))
