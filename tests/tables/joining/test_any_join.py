"""A join is the true pairing or a refusal, and a refusal's advice leads to the true pairing."""

import json
import random
import re

import pandas as pd
import pytest
import shapely

from scanviz.core.errors import InputError
from scanviz.core.options import DataOptions
from scanviz.maps.builtin import built_in_map, county_map, prefecture_names
from scanviz.maps.loading import load_map
from scanviz.maps.serial import map_from_json, map_to_json
from scanviz.tables.joining.pairing import keyed
from scanviz.tables.observe import observe
from scanviz.tables.table import read_table
from tests.maps.samples import as_json
from tests.tables.tools import values

TOWNS = [
    first + second
    for first in ("Ash", "Bel", "Cor", "Dun", "Elm", "Fen")
    for second in ("ford", "wick", "ton", "holme")
]
NUMBERINGS = {
    "serial": lambda rng, size: [str(n) for n in rng.sample(range(1, size + 1), size)],
    "long": lambda rng, size: [f"{n:05}" for n in rng.sample(range(1000, 9000), size)],
    "lettered": lambda rng, size: [f"w{n}" for n in rng.sample(range(1000, 9000), size)],
}


def respelt(rng, keys):
    """The keys as another program might write them."""
    if not keys[0].isdigit():
        return [rng.choice([key, key.upper(), key.lower(), f"{key}*"]) for key in keys]
    forms = [str, lambda key: key.lstrip("0"), lambda key: f"{int(key)}.0"]
    if len(keys[0]) == 5:
        forms += [lambda key: f"R{key}", lambda key: key + str(int(key) * 7 % 10)]
    return list(map(rng.choice(forms), keys))


def own_case(rng):
    """A map file, a table, the true pair of columns, and the cases at each feature's x."""
    size = rng.randint(8, len(TOWNS))
    kind = rng.choice(list(NUMBERINGS))
    heading = rng.choice(["ZONE", "SURVEY_ID", "TRACTKEY", "CODE"])
    columns = {heading: NUMBERINGS[kind](rng, size), "NAME": rng.sample(TOWNS, size)}
    for decoy in rng.sample(["DISTRICTID", "OLD_CODE", "GEOID", "RANK"], rng.randint(0, 2)):
        same = rng.sample(columns[heading], size)
        columns[decoy] = rng.choice([same, NUMBERINGS["serial"](rng, size)])
    features = [
        {
            "type": "Feature",
            "properties": {name: cells[x] for name, cells in columns.items()},
            "geometry": shapely.geometry.mapping(shapely.box(x, 1000, x + 1, 1001)),
        }
        for x in rng.sample(range(size), size)
    ]
    if counter := rng.choice([None, "id", "OBJECTID"]):
        for number, feature in enumerate(features, rng.randint(0, 1)):
            feature["properties"][counter] = number

    kept = rng.sample(range(size), size - rng.choice([0, 0, 1, 2]))
    truth = {x: 100 + x for x in kept}
    codes, names = ([columns[name][x] for x in kept] for name in (heading, "NAME"))
    cases = list(truth.values())
    given = rng.choice([("code",), ("name",), ("code", "name")])
    if given == ("code", "name") and kind != "serial" and rng.random() < 0.6:
        # A namesake elsewhere, of a town that has a row of its own or of one that has none.
        missing = [x for x in range(size) if x not in kept]
        names.append(columns["NAME"][rng.choice(missing or kept)])
        codes.append(codes[0][0] + "9876")
        cases.append(7)
    column = rng.choice([heading, heading.lower(), "area_code"])
    table = {column: respelt(rng, codes), "town": respelt(rng, names), "cases": cases}
    rows = pd.DataFrame(table).drop(
        columns={"code": "town", "name": column}.get("".join(given), [])
    )
    rows = rows.sample(frac=1, random_state=rng.randrange(1000)).reset_index(drop=True)
    if rng.random() < 0.3:
        rows.loc[len(rows)] = [*["Total"] * len(given), sum(cases)]
    if rng.random() < 0.3:
        rows.insert(0, "no", range(1, len(rows) + 1))
    key = (column, heading) if "code" in given else ("town", "NAME")
    return as_json({"type": "FeatureCollection", "features": features}), rows, key, truth


def by_feature(found):
    places = found.regions.centres[:, 0].astype(int).tolist()
    return dict(zip(places, found.data.cases.tolist(), strict=True))


def follow(table, source, key):
    """Join, and at each refusal take the choice that it offers which a knowing user would."""
    id, map_id = None, None
    for _ in range(4):
        regions, options = load_map(source, id=map_id), DataOptions(cases="cases", id=id)
        try:
            return observe(table, regions, options), regions, options
        except InputError as refusal:
            advice = str(refusal)
        offers = re.findall(r"--id (\S+) --map-id (\w+)", advice)
        if key in offers:
            id, map_id = key
        elif key[0] in re.findall(r"\w+", advice) and "Choose one with --id" in advice:
            id = key[0]
        else:
            assert "name their column with --map-id" in advice, advice
            map_id = key[1]
    raise AssertionError(advice)


def check_own_map(seed):
    source, rows, key, truth = own_case(random.Random(seed))
    table = read_table(rows)
    found, regions, options = follow(table, source, key)
    assert by_feature(found) == truth, (seed, found.key, key)
    regions, options = keyed(table, regions, options)
    restored = map_from_json(json.loads(json.dumps(map_to_json(regions))))
    assert by_feature(observe(table, restored, options)) == truth, seed


def local_case(rng):
    """A built-in map, a table with namesakes and totals, and each region's cases."""
    if rng.random() < 0.5:
        nation, home = built_in_map("jp-municipalities"), "06"
        regions, parents = built_in_map("yamagata"), prefecture_names("ja")
        names = [aliases[1] for aliases in nation.aliases]
    else:
        nation, home = built_in_map("us-counties"), rng.choice(["37", "49", "19"])
        regions = built_in_map("nc-counties") if home == "37" else county_map([home])
        states = built_in_map("us-states-all")
        parents = {one[0]: name for one, name in zip(states.aliases, states.names, strict=True)}
        ending = rng.choice([" County", ""])
        names = [name.partition(",")[0].replace(" County", ending) for name in nation.names]
    places = list(zip(nation.ids, names, strict=True))
    own = [place for place in places if place[0][:2] == home]
    ids = dict(zip(own, regions.ids, strict=True))
    if home == "37":
        ids = {place: regions.ids[[a[0] for a in regions.aliases].index(place[0])] for place in own}
    taken = {name for _, name in own}
    namesakes = [place for place in places if place[1] in taken and place not in ids]
    strays = rng.sample(namesakes, min(len(namesakes), rng.randint(0, 6)))
    lost = {name for _, name in strays[::2]}
    truth = {place: 100 + at for at, place in enumerate(own) if place[1] not in lost}
    rows = [(*place, parents[place[0][:2]], truth.get(place, 7)) for place in [*truth, *strays]]
    if rng.random() < 0.6:
        rows.append((f"{home}000", parents[home], parents[home], sum(truth.values())))
    rng.shuffle(rows)
    frame = pd.DataFrame(rows, columns=["code", "place", rng.choice(["state", "pref", "in"]), "n"])
    frame["code"] = respelt(rng, frame["code"].tolist()) if home != "06" else "R" + frame["code"]
    frame = frame.drop(columns=rng.choice([[], ["code"], ["place"], [frame.columns[2]]]))
    return regions, frame, {ids[place]: cases for place, cases in truth.items()}


def check_built_in_map(seed):
    regions, frame, truth = local_case(random.Random(seed))
    assert values(observe(read_table(frame), regions, DataOptions(cases="n"))) == truth, seed


def test_any_table_on_its_own_map():
    for seed in range(30):
        check_own_map(seed)


def test_any_table_on_a_built_in_map():
    for seed in range(12):
        check_built_in_map(seed)


@pytest.mark.slow
def test_many_more():
    for seed in range(400):
        check_own_map(seed)
        check_built_in_map(seed)
