import queue
import time

import psutil

from scanviz.dashboard.jobs import process

WORKER = "held = b'x' * 200_000_000; import time; time.sleep(60)"
LAUNCHER = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {WORKER!r}])"


def test_a_launchers_child_is_measured_and_killed(monkeypatch):
    monkeypatch.setattr(process, "HAS_LAUNCHER", True)
    monkeypatch.setattr(process, "_START", LAUNCHER)
    heard = queue.SimpleQueue()
    worker = process.WorkerProcess(lambda _, kind, content: heard.put(kind))
    try:
        deadline = time.monotonic() + 30
        while worker.resident_mb() < 190 and time.monotonic() < deadline:
            time.sleep(0.02)
        assert worker.resident_mb() >= 190
        assert psutil.Process(worker._process.pid).memory_info().rss < 100_000_000
    finally:
        worker.kill()
    # The pipe closes only when the child, which shares it, has ended too.
    assert heard.get(timeout=20) == "exit"
