"""North Carolina's sudden infant deaths, as the peers scanned them."""

import json
from pathlib import Path

import pandas as pd

import scanviz

PEERS = Path(__file__).parents[2] / "cases/peers"
VALUES = json.loads((PEERS / "values.json").read_text())
TABLE = pd.read_csv(PEERS / "nc_sids.csv")
NEIGHBOURS = PEERS / "nc_sids_neighbours.csv"


def scan(table=TABLE, **options):
    usual = {"id": "id", "cases": "cases", "replicates": 999, "method": "monte-carlo", "threads": 1}
    usual |= {} if "lon" in options else {"x": "x", "y": "y"}
    usual |= {} if "controls" in options else {"population": "population"}
    if "value" in options:
        del usual["cases"], usual["population"]
    if options.get("windows", "").startswith(("flexible", "connected")):
        usual["neighbours"] = NEIGHBOURS
    return scanviz.scan(table, **usual | options)
