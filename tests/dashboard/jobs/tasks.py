"""Tasks for the tests' workers. A gate is a file whose appearance lets a task end."""

import os
import time

from scanviz.core.errors import InputError, LimitError

WARMED = []


class PickyError(InputError):
    def __init__(self, row, column):
        super().__init__(f"Row {row}, column {column}")


class Unreadable:
    def __reduce__(self):
        return int, ("not a number",)


def echo(job, value):
    print("a stray print must not reach the pipe", flush=True)
    return value


def describe(job):
    return {"pid": os.getpid(), "warmed": list(WARMED), "run": (job.run.cache, job.run.max_seconds)}


def niceness_once_held(job, gate):
    hold(job, gate)
    return os.nice(0)


def leave(job):
    raise SystemExit


def memory_limit(job):
    return job.run.max_memory_mb


def warm(job):
    WARMED.append("warm")


def hold(job, gate, value=None):
    job.publish(os.getpid())
    while not gate.exists():
        job.run.progress("Holding", 0.25)
        time.sleep(0.01)
    return value


def hang(job):
    job.publish(os.getpid())
    time.sleep(600)


def grow(job, megabytes, gate):
    ballast = b"x" * (megabytes * 2**20)
    return hold(job, gate, len(ballast) // 2**20)


def fail(job, kind):
    raise {
        "input": InputError("Row 3 is blank."),
        "limit": LimitError("Too many windows."),
        "picky": PickyError(3, "cases"),
        "memory": MemoryError(),
        "bug": KeyError("a private cell"),
    }[kind]


def unreadable(job):
    return Unreadable()
