import geopandas
import pandas as pd
import pytest

from tests.present.made import squares

TOWNS = ("山形市", "O'Hara", 'say "hi"', "$HOME `id`", "-dash", "a=b")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, holding a user's table, map and neighbours under awkward names."""
    monkeypatch.chdir(tmp_path)
    regions = squares(TOWNS)
    table = pd.DataFrame(
        {
            "code": regions.ids * 2,
            "year": [2020] * 6 + [2021] * 6,
            "患者 $n": [9, 8, 1, 0, 2, 1, 1, 1, 2, 6, 5, 1],
            "-people": [900, 1100, 1000, 1000, 800, 1200] * 2,
            "it's up": list("yynnyn") * 2,
            "change": [-1, -2, -8, -9, -1, -7] * 2,
            "a=b": "x",
        }
    )
    table.to_csv("my cases.csv", index=False, encoding="cp932")
    with pd.ExcelWriter("-book.xlsx") as book:
        table[:6].to_excel(book, sheet_name="first", index=False)
        table[6:].to_excel(book, sheet_name="二枚目", index=False)
    towns = {"code": regions.ids, "name": TOWNS}
    frame = geopandas.GeoDataFrame(towns, geometry=regions.outlines, crs=regions.crs)
    frame.to_file("towns.geojson")
    frame.to_file("towns.shp", encoding="utf-8")
    (tmp_path / "pairs.csv").write_text("a,b\nr0,r1\nr1,r4\nr2,r3\nr3,r4\nr4,r5\n")
    return tmp_path
