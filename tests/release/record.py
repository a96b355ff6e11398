"""Record a release's answers: `python -m tests.release.record CHECKOUT`."""

import argparse
import contextlib
import inspect
import json
import shutil
import sys
from pathlib import Path
from unittest import mock


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a folder that holds the release's files")
    checkout = parser.parse_args().checkout.resolve()
    if checkout == Path(__file__).resolve().parents[2]:
        parser.error("That is the code under test. Give a copy of the release.")
    # Whatever imports scanviz is imported after this.
    sys.path.insert(0, str(checkout))
    from tests.release.harness import CHECKOUT

    if checkout != CHECKOUT:
        parser.error(f"{checkout} holds no scanviz.")
    record()


def record():
    import scanviz
    from tests.release import programs
    from tests.release.answers import as_recorded, differences
    from tests.release.harness import FLAGS_GIVEN, MAKERS, PROGRAMS, RECORDED, scratch_folder

    def write(name, entries):
        lines = (
            f"{json.dumps(key)}: "
            + json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
            for key, value in entries.items()
        )
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        (RECORDED / f"{name}.json").write_text(text, encoding="utf-8")

    shutil.rmtree(RECORDED, ignore_errors=True)
    (RECORDED / "files").mkdir(parents=True)
    public = {name: getattr(scanviz, name) for name in scanviz.__all__}
    functions = {name: value for name, value in public.items() if inspect.isfunction(value)}
    surface = {
        "version": scanviz.__version__,
        "names": list(public),
        "examples": programs.commands.example_names(),
        "flags": [
            f"{name} {f}" for name, flags in programs.commands.helps().items() for f in flags
        ],
        "keywords": [
            f"{name}({keyword}=)"
            for name, function in functions.items()
            for keyword in inspect.getfullargspec(function).kwonlyargs
        ],
    }
    write("surface", surface)

    for name, make in MAKERS.items():
        with scratch_folder():
            make(RECORDED / "files" / name)

    users = {}
    for topic, named in PROGRAMS.items():
        answers = {}
        for name, ways in named.items():
            print(topic, name, flush=True)
            FLAGS_GIVEN.clear()
            with watching(scanviz, functions) as keywords:
                for way, run in ways.items():
                    with scratch_folder():
                        found = run()
                    changes = list(differences(answers.setdefault(name, as_recorded(found)), found))
                    assert not changes, (way, changes)
            for used in sorted(FLAGS_GIVEN | keywords):
                users.setdefault(used, f"{topic}/{name}")
        write(topic, answers)
    write("first_users", dict(sorted(users.items())))


@contextlib.contextmanager
def watching(module, functions):
    """Yield a set that, on leaving, holds the keywords given, such as "tail(k=)"."""
    spies = {name: mock.Mock(wraps=function) for name, function in functions.items()}
    given = set()
    with mock.patch.multiple(module, **spies):
        yield given
    for name, spy in spies.items():
        given.update(f"{name}({key}=)" for call in spy.call_args_list for key in call.kwargs)


if __name__ == "__main__":
    main()
