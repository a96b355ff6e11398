"""The Batch page: many scans of one table, with their p-values adjusted for one another."""

from collections.abc import Hashable

import streamlit as st

from scanviz.core.errors import ScanvizError
from scanviz.dashboard.running import drop_job, run_again, run_job
from scanviz.dashboard.views.batch.result import show_batch, show_origin
from scanviz.dashboard.views.batch.sidebar import ask_batch, holds_example
from scanviz.dashboard.views.batch.task import batch_task
from scanviz.dashboard.views.scan.problems import Waiting
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.words import in_page_words, literal, md, show_error, t
from scanviz.studies.batch.plan import BatchPlan, plan_batch
from scanviz.studies.batch.results import BatchResult

SLOT = "batch"
# A batch of the visitor's own data with more scans than this waits to be started.
FEW_SCANS = 12


@st.cache_resource(max_entries=8, show_spinner=False)
def example_shelf(choices: str) -> list[BatchResult]:
    """Holds the example's result once any visitor has waited for it."""
    return []


def follow_batch(plan: BatchPlan, key: Hashable) -> BatchResult | None:
    """The result, or meanwhile the Run button or the progress."""
    method = plan.base.settings.method
    quick = len(plan) <= FEW_SCANS or (holds_example() and method != "monte-carlo")
    status = run_job(SLOT, batch_task, plan, key=key, start=quick)
    if status is None:
        st.info(md("This batch has {count} scans. You can cancel at any time.", count=len(plan)))
        st.button(t("Run the batch"), type="primary", on_click=run_again, args=(SLOT,))
    return status.result if status else None


def show_page() -> None:
    base, batch = ask_batch()
    key = (base.table, base.population_table, base.map, base.options, base.settings, batch)
    plan = remembered("batch.plan", key, lambda: plan_batch(base, batch))
    show_origin(plan)
    shelf = example_shelf(repr((base.settings, batch))) if holds_example() else []
    with st.container():
        if shelf:
            drop_job(SLOT)
        elif result := follow_batch(plan, key):
            shelf.append(result)
    if shelf:
        show_batch(plan, batch, shelf[0], key)


try:
    show_page()
except ScanvizError as error:
    drop_job(SLOT)
    if isinstance(error, Waiting):
        st.info(literal(in_page_words(error)), icon=":material/arrow_back:")
    else:
        show_error(error)
