"""Run a task in a worker, and show its place in the queue, its progress and Cancel."""

import time
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from scanviz.core.errors import InputError, ScanvizError
from scanviz.dashboard.jobs import JobError, JobStatus, shared_queue
from scanviz.dashboard.jobs.job import Task
from scanviz.dashboard.words import in_page_words, literal, md, show_error, t
from scanviz.dashboard.workspace import PAGE_DRAWN, workspace
from scanviz.runtime.clock import time_left

# A quick job is awaited, so that its page is drawn once and without a progress bar.
PATIENCE_SECONDS = 0.35
POLL_SECONDS = 0.4
RESULTS_KEPT = 8


@dataclass(eq=False)
class _Ticket:
    key: Hashable
    job_id: str
    status: JobStatus


def run_job(
    slot: str, task: Task, *arguments: Any, key: Hashable, start: bool = True, **options: Any
) -> JobStatus | None:
    """`follow_job`, and then `show_job` at this place on the page."""
    status = follow_job(slot, task, *arguments, key=key, start=start, **options)
    if status:
        show_job(slot)
    return status


def follow_job(
    slot: str, task: Task, *arguments: Any, key: Hashable, start: bool = True, **options: Any
) -> JobStatus | None:
    """The status of `task(job, *arguments)`. Call it on every rerun.

    A slot holds one job. `key` stands for the arguments: when it changes, the old job is cancelled
    and a new one starts, or with `start` false None is returned. `options` go to the queue.
    """
    ticket: _Ticket | None = workspace().get(f"job.{slot}")
    if ticket and ticket.key != key:
        drop_job(slot)
        ticket = None
    if ticket is None:
        done: dict[Hashable, _Ticket] = workspace().get(f"job.{slot}.done", {})
        ticket = done.get(key)
    if ticket is None and (workspace().pop(f"job.{slot}.again", False) or start):
        try:
            ticket = _Ticket(key, shared_queue().submit(task, *arguments, **options), JobStatus())
        except ScanvizError as error:
            ticket = _Ticket(key, "", JobStatus(state="failed", error=JobError(error.message)))
    if ticket is None:
        return None
    is_new = workspace().get(f"job.{slot}") is not ticket
    workspace()[f"job.{slot}"] = ticket
    _refresh(slot, ticket, PATIENCE_SECONDS if is_new else 0)
    return ticket.status


def drop_job(slot: str) -> None:
    """Stop the slot's job, if it has one, and empty the slot."""
    if ticket := workspace().pop(f"job.{slot}", None):
        shared_queue().cancel(ticket.job_id)


def show_job(slot: str) -> None:
    """Progress and Cancel while the job lasts, why it ended early, or nothing once it is done."""
    status = workspace()[f"job.{slot}"].status
    if not status.finished:
        _show_progress(slot)
    elif status.state != "done":
        if status.error:
            show_error(status.error)
        else:
            st.info(t("Cancelled. Your settings are unchanged."), icon=":material/cancel:")
        if not isinstance(status.error, InputError):
            st.button(t("Run again"), key=f"job.{slot}.retry", on_click=run_again, args=(slot,))


def watch_job(slot: str) -> None:
    """Draw the page again when the job ends, and show nothing meanwhile."""
    if not workspace()[f"job.{slot}"].status.finished:
        _show_progress(slot, unseen=True)


def run_again(slot: str) -> None:
    """Have the next `follow_job` start the slot's job, even with `start` false."""
    drop_job(slot)
    workspace()[f"job.{slot}.again"] = True


def _refresh(slot: str, ticket: _Ticket, seconds: float) -> None:
    if ticket.status.finished:
        return
    status = shared_queue().wait(ticket.job_id, seconds)
    lost = JobError("This calculation was left for too long. Run it again.")
    ticket.status = status or JobStatus(state="cancelled", error=lost)
    if ticket.status.state == "done":
        earlier = list(workspace().get(f"job.{slot}.done", {}).items())
        workspace()[f"job.{slot}.done"] = dict([*earlier, (ticket.key, ticket)][-RESULTS_KEPT:])


@st.fragment(run_every=POLL_SECONDS)
def _show_progress(slot: str, *, unseen: bool = False) -> None:
    ticket: _Ticket | None = workspace().get(f"job.{slot}")
    if ticket is None:
        return
    drawn = ticket.status
    status = shared_queue().poll(ticket.job_id)
    # Within a whole run, a rerun would drop what the rest of the page has yet to draw.
    if st.session_state.get(PAGE_DRAWN) and (
        status is None or status.finished or status.partial is not drawn.partial
    ):
        st.rerun()
    if unseen:
        return
    status = status or drawn
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(status.done, _progress_text(status))
        st.button(
            t("Cancel"),
            key=f"job.{slot}.cancel",
            on_click=shared_queue().cancel,
            args=(ticket.job_id,),
        )
    if status.notice:
        st.caption(f":material/schedule: {literal(in_page_words(status.notice))}")


def _progress_text(status: JobStatus) -> str:
    if status.place:
        return md("Waiting for a free worker: number {place} in the queue.", place=status.place)
    stage = in_page_words(status.stage) if status.stage else t("Starting")
    parts = [literal(stage), md("{seconds} s", seconds=int(status.seconds))]
    if (left := status.due - time.monotonic()) > 0:
        parts.append(literal(in_page_words(time_left(left))))
    return " · ".join(parts)
