import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from scanviz.core.errors import InputError, LimitError
from scanviz.dashboard.jobs import JobError, JobQueue
from scanviz.dashboard.jobs.capacity import (
    LEAST_MEMORY_MB,
    QUICK_JOB_MB,
    WORKER_MB,
    Capacity,
    machine_capacity,
)
from tests.dashboard.jobs import tasks

PATIENCE = 60


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def outcome(queue, task, *arguments, **options):
    return queue.wait(queue.submit(task, *arguments, **options), PATIENCE)


def worker_pid(queue, job_id):
    return until(lambda: queue.poll(job_id).partial)


@pytest.fixture
def make_queue():
    queues = []

    def make(warm_ups=(), **capacity):
        defaults = {"memory_mb": 16_000, "quick_jobs": 1, "long_jobs": 1}
        queues.append(JobQueue(Capacity(**defaults | capacity), warm_ups))
        return queues[-1]

    yield make
    for queue in queues:
        queue.close()


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


def test_jobs_run_in_one_reused_worker_with_their_own_run(make_queue):
    queue = make_queue(quick_seconds=PATIENCE)
    upload = os.urandom(5_000_000)
    assert outcome(queue, tasks.echo, upload).result == upload
    first = outcome(queue, tasks.describe, cache=False, max_seconds=7).result
    second = outcome(queue, tasks.describe).result
    assert first["pid"] == second["pid"] != os.getpid()
    assert (first["run"], second["run"]) == ((False, 7), (True, 120))


def test_a_spare_worker_warms_up_once(make_queue):
    queue = make_queue([tasks.warm], quick_seconds=PATIENCE)
    until(lambda: outcome(queue, tasks.describe).result["warmed"])
    assert outcome(queue, tasks.describe).result["warmed"] == ["warm"]


def test_progress_and_partial_results_arrive_before_the_result(make_queue, gate):
    queue = make_queue()
    job = queue.submit(tasks.hold, gate, "answer")
    until(lambda: queue.poll(job).stage)
    status = queue.wait(job, 0.01)
    assert (status.state, status.stage, status.done) == ("running", "Holding", 0.25)
    assert psutil.pid_exists(status.partial)
    assert (status.result, status.place, status.finished) == (None, None, False)
    gate.touch()
    status = queue.wait(job, PATIENCE)
    assert (status.state, status.result, status.done) == ("done", "answer", 1)


def test_errors_keep_their_kind_and_bugs_go_to_the_log(make_queue, capfd):
    queue = make_queue()
    for kind, expected, message in [
        ("input", InputError, "Row 3 is blank."),
        ("limit", LimitError, "Too many windows."),
        ("picky", InputError, "Row 3, column cases"),
        ("memory", LimitError, "ran out of memory"),
        ("bug", JobError, "(KeyError)"),
    ]:
        status = outcome(queue, tasks.fail, kind)
        assert (status.state, type(status.error)) == ("failed", expected)
        assert message in str(status.error)
    assert "private" not in str(status.error)
    log = capfd.readouterr().err
    assert log.count("Traceback") == 1
    assert "KeyError: 'a private cell'" in log
    assert isinstance(outcome(queue, tasks.unreadable).error, JobError)
    assert outcome(queue, tasks.echo, 1).result == 1


def test_unknown_ids_and_bad_limits(make_queue):
    queue = make_queue()
    assert queue.poll("guess") is queue.wait("guess", PATIENCE) is queue.cancel("guess") is None
    with pytest.raises(InputError, match="max-seconds"):
        queue.submit(tasks.echo, 1, max_seconds=0)


def test_cancelling_keeps_the_warm_worker(make_queue, gate):
    queue = make_queue(quick_seconds=PATIENCE, grace_seconds=PATIENCE)
    job = queue.submit(tasks.hold, gate)
    pid = worker_pid(queue, job)
    queue.cancel(job)
    assert queue.poll(job).state == "cancelled"
    assert outcome(queue, tasks.describe).result["pid"] == pid


def test_cancelling_kills_a_task_that_does_not_listen(make_queue):
    queue = make_queue(grace_seconds=0.05)
    job = queue.submit(tasks.hang)
    pid = worker_pid(queue, job)
    queue.cancel(job)
    until(lambda: gone(pid))
    assert queue.poll(job).state == "cancelled"
    assert outcome(queue, tasks.echo, 1).result == 1


def test_a_killed_worker_gives_a_clear_message_and_is_replaced(make_queue):
    queue = make_queue()
    job = queue.submit(tasks.hang)
    psutil.Process(worker_pid(queue, job)).kill()
    status = queue.wait(job, PATIENCE)
    assert (status.state, type(status.error)) == ("failed", JobError)
    assert "run it again" in str(status.error)
    assert outcome(queue, tasks.echo, 1).result == 1


def test_a_worker_past_its_memory_is_stopped(make_queue, gate):
    queue = make_queue()
    status = outcome(queue, tasks.grow, WORKER_MB + 20, gate, max_memory_mb=10)
    assert type(status.error) is LimitError
    assert "memory limit of 10 MB" in str(status.error)


def test_a_job_that_outgrows_the_quick_lane_waits_for_the_long_one(make_queue, gate):
    queue = make_queue(quick_seconds=PATIENCE)
    blocker = queue.submit(tasks.hold, gate, heavy=True)
    large = queue.submit(tasks.grow, WORKER_MB + QUICK_JOB_MB, gate)
    assert queue.poll(large).state == "running"
    until(lambda: queue.poll(large).place == 1)
    gate.touch()
    assert queue.wait(blocker, PATIENCE).state == "done"
    assert queue.wait(large, PATIENCE).result == WORKER_MB + QUICK_JOB_MB


def test_heavy_jobs_share_one_budget_in_order(make_queue, tmp_path):
    room_for_two = WORKER_MB + QUICK_JOB_MB + 2 * (WORKER_MB + 1000)
    queue = make_queue(memory_mb=room_for_two, long_jobs=10)
    gates = [tmp_path / str(number) for number in range(5)]
    jobs = [queue.submit(tasks.hold, gate, heavy=True, max_memory_mb=1000) for gate in gates]
    assert [queue.poll(job).place for job in jobs] == [None, None, 1, 2, 3]
    assert outcome(queue, tasks.memory_limit, max_memory_mb=10**6).result == WORKER_MB + 2000
    queue.cancel(jobs[3])
    gates[0].touch()
    assert queue.wait(jobs[0], PATIENCE).state == "done"
    assert [queue.poll(job).state for job in jobs[1:]] == [
        "running",
        "running",
        "cancelled",
        "queued",
    ]
    assert queue.poll(jobs[4]).place == 1


def test_a_job_that_lasts_moves_to_the_long_lane_without_restarting(make_queue, gate):
    queue = make_queue(quick_seconds=0.05)
    job = queue.submit(tasks.hold, gate)
    pid = worker_pid(queue, job)
    assert outcome(queue, tasks.describe).result["pid"] != pid
    assert (queue.poll(job).state, queue.poll(job).partial) == ("running", pid)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives each thread a priority")
def test_a_job_that_lasts_gives_way_and_the_workers_next_job_does_not(make_queue, gate):
    queue = make_queue(quick_seconds=PATIENCE)
    job = queue.submit(tasks.niceness_once_held, gate)
    pid = worker_pid(queue, job)
    assert os.getsid(pid) == os.getsid(0)
    assert os.getpgid(pid) != os.getpgid(0)
    usual, lowered = (min(19, os.nice(0) + added) for added in (3, 10))
    threads = psutil.Process(pid).threads()
    until(lambda: lowered in [os.getpriority(os.PRIO_PROCESS, each.id) for each in threads])
    gate.touch()
    assert queue.wait(job, PATIENCE).result == lowered
    following = outcome(queue, tasks.niceness_once_held, gate)
    assert (following.partial, following.result) == (pid, usual)


def test_a_task_that_exits_fails(make_queue):
    assert outcome(make_queue(), tasks.leave).state == "failed"


def test_ten_clients_get_their_own_answers_while_heavy_jobs_wait(make_queue, gate):
    queue = make_queue(quick_jobs=2, long_jobs=2)

    def small_client(number):
        values = [(number, turn) for turn in range(20)]
        return [outcome(queue, tasks.echo, value).result for value in values] == values

    with ThreadPoolExecutor(10) as clients:
        heavy = list(clients.map(lambda n: queue.submit(tasks.hold, gate, n), range(4)))
        assert all(clients.map(small_client, range(10)))
        statuses = [queue.poll(job) for job in heavy]
        assert not any(status.finished for status in statuses)
        places = sorted(status.place for status in statuses if status.place)
        assert places in ([1], [1, 2])
        gate.touch()
        assert list(clients.map(lambda job: queue.wait(job, PATIENCE).result, heavy)) == [
            0,
            1,
            2,
            3,
        ]


def test_abandoned_jobs_are_stopped_and_finished_ones_forgotten(make_queue):
    queue = make_queue(abandon_seconds=1, keep_seconds=4, grace_seconds=0.05)
    finished = queue.submit(tasks.echo, 1)
    assert queue.wait(finished, PATIENCE).state == "done"
    abandoned = queue.submit(tasks.hang)
    pid = worker_pid(queue, abandoned)
    until(lambda: gone(pid))
    status = queue.poll(abandoned)
    assert status.state == "cancelled"
    assert "no page was waiting" in str(status.error)
    # Polling would keep the job, so look behind the queue.
    until(lambda: finished not in queue._scheduler.jobs)
    assert queue.poll(finished) is None


def test_the_server_holds_a_bounded_amount(make_queue, gate):
    queue = make_queue(most_unfinished=2, most_held_mb=1)
    results = []
    for _ in range(3):
        results.append(queue.submit(tasks.echo, bytes(700_000)))
        assert queue.wait(results[-1], PATIENCE).state == "done"
    until(lambda: results[0] not in queue._scheduler.jobs)
    assert queue.poll(results[2]).state == "done"
    queue.submit(tasks.hold, gate)
    with pytest.raises(LimitError, match="queue of calculations is full"):
        queue.submit(tasks.echo, bytes(2_000_000))
    queue.submit(tasks.hold, gate)
    with pytest.raises(LimitError, match="queue of calculations is full"):
        queue.submit(tasks.echo, 1)


def test_workers_die_with_a_killed_server_and_need_no_streamlit():
    script = """
import sys, time
from scanviz.dashboard.jobs import JobQueue
from scanviz.dashboard.jobs.capacity import Capacity
from tests.dashboard.jobs import tasks
queue = JobQueue(Capacity(memory_mb=8000))
job = queue.submit(tasks.hang)
while not queue.wait(job, 0.01).partial:
    pass
print("streamlit" in sys.modules, flush=True)
time.sleep(600)
"""
    checkout = Path(__file__).parents[3]
    with subprocess.Popen([sys.executable, "-c", script], stdout=-1, cwd=checkout) as server:
        try:
            assert server.stdout.readline().strip() == b"False"
            workers = psutil.Process(server.pid).children()
        finally:
            server.kill()
    assert workers
    until(lambda: all(gone(worker.pid) for worker in workers))


def test_the_budget_comes_from_the_environment(monkeypatch):
    monkeypatch.setenv("SCANVIZ_MEMORY_MB", str(LEAST_MEMORY_MB))
    assert machine_capacity().largest_job_mb == QUICK_JOB_MB
    monkeypatch.setenv("SCANVIZ_MEMORY_MB", "8192")
    assert machine_capacity().memory_mb == 8192
    for setting in ("8 GB", "100", "-4096"):
        monkeypatch.setenv("SCANVIZ_MEMORY_MB", setting)
        with pytest.raises(InputError, match="SCANVIZ_MEMORY_MB"):
            machine_capacity()
