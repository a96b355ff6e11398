"""Grid scans. Those that a command can state are run both in Python and as a command."""

import numpy as np
import pandas as pd

import scanviz
from tests.release.harness import answer, program, register
from tests.release.programs.scans import LIMITS, flags

# More than one block of replicates.
SEEDED = {"replicates": 9000, "seed": 7}
SMALL = {"size": "8x9", "window": "2x3", "method": "simulate"} | SEEDED
LARGE = {"size": "31x40", "window": "3x3", "method": "approximate"} | SEEDED
OBSERVED = {"data": "matrix.csv", "window": "2x2", "model": "poisson"} | SEEDED
GRIDS = {
    "exact": {"size": "5x6", "window": "2x2", "model": "bernoulli:0.3", "method": "exact"} | LIMITS,
    "auto": {"size": "1x30", "window": "1x4", "model": "bernoulli:0.2", "n": "1,3"},
    "defaults": {"size": "6x6", "window": "2x2", "model": "poisson:0.5", "n": 5},
    "simulate-bernoulli": SMALL | {"model": "bernoulli:0.2"},
    "simulate-binomial": SMALL | {"model": "binomial:3,0.1", "n": "3-6"},
    "simulate-poisson": SMALL | {"model": "poisson:0.4", "n": "4-7"},
    "simulate-minesweeper": SMALL | {"model": "minesweeper:0.1", "n": "10,15,20"},
    "approximate-bernoulli": LARGE | {"model": "bernoulli:0.05", "n": "3-5"},
    "approximate-binomial": LARGE | {"model": "binomial:3,0.05", "n": "6,9"},
    "approximate-poisson": LARGE | {"model": "poisson:0.2", "n": "3,8,12"},
    "approximate-minesweeper": LARGE | {"model": "minesweeper:0.1", "n": "32,40"},
    "matrix": OBSERVED | {"layout": "matrix", "encoding": "utf-8"} | LIMITS,
    "labelled": OBSERVED | {"data": "labelled.csv", "layout": "labelled", "model": "binomial:5"},
    "cells": OBSERVED | {"data": "cells.csv", "layout": "table", "missing": "zero"},
    "sheet": OBSERVED | {"data": "book.xlsx", "sheet": "grid", "method": "approximate"},
}


def pin(title, options):
    def in_python():
        function = scanviz.scan_grid if "data" in options else scanviz.grid_distribution
        return function(**options, threads=1)

    def as_command():
        return answer(f"grid {flags(options)} --threads 2")

    register("grids", title, {"python-1-thread": in_python, "command-2-threads": as_command})


for title, options in GRIDS.items():
    pin(title, options)


@program
def block_factors():
    models = [
        scanviz.BlockFactor("bernoulli:0.5", weights=[[1, 1]]),
        scanviz.BlockFactor(hidden="poisson:0.3", weights=[[0.5, 1], [0, 0.25]]),
        scanviz.BlockFactor("bernoulli:0.2", function=lambda block: block.max(), block=(2, 2)),
    ]
    results = [
        scanviz.grid_distribution((6, 7), window=(2, 2), model=model, n=3, threads=count, **SEEDED)
        for model in models
        for count in (1, 2)
    ]
    # Here `model` is a description, whose wording may change.
    return [result.to_dict() | {"model": bool(result.model)} for result in results]


@program
def grids_in_memory():
    cells = [[0, 1, 1, 0], [0, 1, 1, 0], [1, 0, 0, 0]]
    return [
        scanviz.scan_grid(data, window=(2, 2), model="bernoulli")
        for data in (cells, np.array(cells), pd.DataFrame(cells))
    ]
