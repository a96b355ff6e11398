"""Charts and tables take the browser seconds to load, so a new visitor gets the map first."""

import streamlit as st

from scanviz.dashboard.workspace import PAGE_DRAWN

MAP_HAD_ITS_TURN = "scanviz.map_had_its_turn"
HEAD_START_SECONDS = 2


def map_had_its_turn() -> bool:
    """False when a session starts. The page is then drawn again a moment later."""
    if not st.session_state.get(MAP_HAD_ITS_TURN):
        with st.container(key="head-start"):
            _end_head_start()
        return False
    return True


# The timer runs in the browser, so a slow one gets longer.
@st.fragment(run_every=HEAD_START_SECONDS)
def _end_head_start() -> None:
    if st.session_state.get(PAGE_DRAWN):
        st.session_state[MAP_HAD_ITS_TURN] = True
        st.rerun()
