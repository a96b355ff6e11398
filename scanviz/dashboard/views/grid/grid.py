"""The grid page: is the fullest rectangle of a grid of counts more than chance?"""

import streamlit as st

from scanviz.core.errors import InputError
from scanviz.dashboard.running import drop_job, follow_job, run_again, show_job
from scanviz.dashboard.views.grid.address import restore_choices, share_choices
from scanviz.dashboard.views.grid.result import show_study
from scanviz.dashboard.views.grid.sidebar import ask_request
from scanviz.dashboard.views.grid.task import study_job
from scanviz.dashboard.views.grid.words import in_grid_words
from scanviz.dashboard.words import show_error, t

SLOT = "grid"

restore_choices()
if request := ask_request():
    share_choices(request)
    status = follow_job(SLOT, study_job, request, key=request, start=not request.costly)
    if status is None:
        st.info(t("These settings may take a minute or more. You can cancel at any time."))
        st.button(t("Run"), key="grid.run", type="primary", on_click=run_again, args=(SLOT,))
    elif isinstance(status.error, InputError):
        show_error(in_grid_words(status.error))
    else:
        # The container is there with or without a progress bar, so the charts below stay in place.
        with st.container():
            show_job(SLOT)
        if found := status.result or status.partial:
            show_study(request, found)
else:
    drop_job(SLOT)
