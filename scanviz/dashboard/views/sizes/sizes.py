"""The Sizes page: the p-value against the window size."""

import streamlit as st

from scanviz.dashboard.views.sizes.profiles import show_all_connected, show_own_data
from scanviz.dashboard.widgets import choose
from scanviz.dashboard.words import t

with st.sidebar:
    view = choose(
        t("Show"),
        {"data": t("The Scan page's data"), "paper": t("The paper's setting: all yeses connected")},
        key="sizes.view",
        widget=st.radio,
    )
(show_own_data if view == "data" else show_all_connected)()
