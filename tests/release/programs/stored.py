"""Files that the release wrote, which later code must open and use."""

import json
import shutil
import warnings
from functools import partial
from pathlib import Path

import scanviz
from tests.release.harness import MAKERS, RECORDED, answer, brief, printed, program, register

TOWNS = "towns.csv --map towns.geojson"
SEEDED = "--method monte-carlo --replicates 999 --seed 5"
ANALYSES = {
    "built-in-map": "--example us-election-2016",
    "own-map": f"{TOWNS} --link D=M --cases cases --population people --windows connected:1-2",
    "projected-map": f"towns.csv --map towns.zip --cases cases --controls controls {SEEDED}",
    "neighbours": "towns.csv --neighbours pairs.csv --binary party --ones D --selective",
    "centres": f"towns.csv --lon lon --lat lat --cases cases --expected expected {SEEDED}",
    "temporal": "months.csv --time month --cases cases --windows interval:1-3",
    "listed-windows": f"{TOWNS} --binary yes --null conditional --windows file:windows.txt",
    "chosen-rows": f"long.csv --map centres.geo --where year=2022 --cases cases {SEEDED}",
    "satscan": f"satscan.cas {SEEDED}",
    "flexscan": "flexscan.cas --windows flexible:4 --method importance --replicates 999",
}
CACHED = {
    "binary": f"scan {TOWNS} --binary yes --windows connected:4 --selective",
    "binary-p-column": f"scan {TOWNS} --binary yes --p-column chance --windows flexible:4",
    "tail": "tail --map towns.geojson --windows circular:0.35 --k 3 --p 0.2",
    "poisson": f"scan {TOWNS} --cases cases --population people --windows connected:1-2",
    "case-control": f"scan {TOWNS} --cases cases --controls controls {SEEDED}",
    "temporal": "scan months.csv --time month --cases cases --windows interval:1-3",
    "listed-windows": f"scan {TOWNS} --cases cases --windows file:windows.txt {SEEDED}",
}


def bring(kept, name):
    """Copy a kept folder into the working one, so that no run can change it."""
    shutil.copytree(RECORDED / "files" / kept, name)


def save(line, folder):
    printed(f"scan {line} --out {folder.name}.json")
    folder.parent.mkdir(exist_ok=True)
    shutil.copy(f"{folder.name}.json", folder.parent)


def saved_path(title):
    """An analysis must open without the files that it was made from."""
    for path in Path().iterdir():
        path.unlink()
    return shutil.copy(RECORDED / "files" / "saved" / f"{title}.json", "saved.json")


def rerun_in_python(title):
    with warnings.catch_warnings():
        # The warning that the result is not the saved one.
        warnings.simplefilter("error", UserWarning)
        return brief(scanviz.rerun(path=saved_path(title), threads=1, cache=False))


def rerun_as_command(title):
    return brief(answer(f"scan {saved_path(title)} --threads 2 --no-cache"))


def fill_cache(line, folder):
    assert not answer(line)["looked_up"]
    shutil.copytree("cache", folder)


def look_up(title):
    bring(f"cache/{title}", "cache")
    result = answer(CACHED[title])
    assert result["looked_up"], "The release's cache entry was not used."
    return brief(result)


def build_table(folder):
    printed("tables --map towns.geojson --sizes 4")
    shutil.copytree("tables", folder)


for title, line in ANALYSES.items():
    MAKERS[f"saved/{title}"] = partial(save, line)
    ways = {"python": partial(rerun_in_python, title), "command": partial(rerun_as_command, title)}
    register("stored", f"saved-{title}", ways)

for title, line in CACHED.items():
    MAKERS[f"cache/{title}"] = partial(fill_cache, line)
    register("stored", f"cache-{title}", {"run": partial(look_up, title)})

MAKERS["tables"] = build_table


@program
def count_table():
    bring("tables", "tables")
    result = scanviz.scan("towns.csv", "towns.geojson", binary="yes", windows="connected:4")
    assert result.looked_up, "The release's count table was not used."
    return result


@program
def saved_with_other_options():
    return brief(answer(f"scan {saved_path('centres')} --seed 6 --windows circular:0.2"))


@program
def saved_result_that_differs():
    path = Path(saved_path("temporal"))
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {"p_value": 0.5}))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = scanviz.rerun(path)
    return [result.p_value, any(issubclass(one.category, UserWarning) for one in caught)]
