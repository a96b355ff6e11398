"""Register programs, and run them through scanviz's public surface alone."""

import contextlib
import gc
import io
import json
import os
import runpy
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import scanviz

HERE = Path(__file__).resolve().parent
RECORDED = HERE / "recorded"
CHECKOUT = Path(scanviz.__file__).resolve().parents[1]
# Long enough for a first compilation on a busy machine.
PATIENCE_SECONDS = 240

# {topic: {name: {way: function}}}. Every way of running a program must give its one answer.
PROGRAMS = {}
# {name: function}. Only the recorder runs these, each in the folder that keeps what it writes.
MAKERS = {}
# The flags given so far, such as "scanviz scan --seed", for the recorder to read.
FLAGS_GIVEN = set()


class Ending(NamedTuple):
    status: int
    output: str
    errors: str


def register(topic, name, ways):
    assert name not in PROGRAMS.setdefault(topic, {}), name
    PROGRAMS[topic][name] = ways


def program(function):
    """Register a function under its module's name and its own."""
    register(function.__module__.rpartition(".")[2], function.__name__, {"run": function})
    return function


@contextlib.contextmanager
def scratch_folder():
    """Work in a copy of the inputs, with an empty cache and no tables of the user's."""
    with tempfile.TemporaryDirectory() as name:
        folder = shutil.copytree(HERE / "inputs", Path(name).resolve() / "work")
        settings = {
            "SCANVIZ_CACHE_DIR": str(folder / "cache"),
            "SCANVIZ_TABLES_DIR": str(folder / "tables"),
        }
        with contextlib.chdir(folder), mock.patch.dict(os.environ, settings):
            yield folder


def words_of(line):
    """Split a command line that lacks the program's name, and note its flags."""
    words = shlex.split(line)
    name = "scanviz" if words[0].startswith("-") else f"scanviz {words[0]}"
    FLAGS_GIVEN.update(f"{name} {word}" for word in words if word.startswith("--"))
    return words


def command(line):
    """Run `python -m scanviz` in this process, and undo its tuning of the process."""
    output, errors, thresholds = io.StringIO(), io.StringIO(), gc.get_threshold()
    status = 0
    with (
        mock.patch.object(sys, "argv", ["scanviz", *words_of(line)]),
        mock.patch.dict(os.environ),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(errors),
    ):
        try:
            runpy.run_module("scanviz", run_name="__main__")
        except SystemExit as ending:
            status = ending.code or 0
        finally:
            gc.set_threshold(*thresholds)
    return Ending(status, output.getvalue(), errors.getvalue())


def printed(line):
    """The standard output of a command that must succeed."""
    ending = command(line)
    assert ending.status == 0, f"scanviz {line}: {ending.errors}"
    return ending.output


def answer(line):
    """The object that a command prints with --json."""
    return json.loads(printed(f"{line} --json"))


def environment(**settings):
    """The environment of a child process that imports the same scanviz as this one."""
    return os.environ | {"PYTHONPATH": str(CHECKOUT)} | settings


def python(*words, output=subprocess.PIPE, **settings):
    """Run Python in a process of its own, with these environment variables."""
    ended = subprocess.run(
        [sys.executable, *words],
        env=environment(**settings),
        stdout=output,
        stderr=subprocess.PIPE,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    return Ending(ended.returncode, ended.stdout, ended.stderr)


def brief(result):
    """A result without the bulk that other programs pin: its null distribution and its detail."""
    result = dict(result if isinstance(result, dict) else result.to_dict())
    if "hotspots" in result:
        del result["null_distribution"], result["recursion"]
        result["regions"] = {region["id"]: region["observed"] for region in result["regions"]}
        keys = ("regions", "expected", "p_value", "method")
        result["hotspots"] = [{key: one[key] for key in keys} for one in result["hotspots"]]
    return result


def members(values):
    """A set, in a form to which a later release may add."""
    return dict.fromkeys(sorted(values), True)
