"""A blank table for a map, to fill in."""

import pandas as pd

from scanviz.maps.region_map import RegionMap

_BLANK_COLUMNS = ("yes_no", "cases", "population")


def template_frame(regions: RegionMap, language: str = "en") -> pd.DataFrame:
    """Each region's id and name, beside blank columns whose headings `guess_options` knows."""
    names = regions.names_ja if language == "ja" and regions.names_ja else regions.names
    columns: dict[str, object] = {"id": regions.ids}
    if names != regions.ids:
        columns["name"] = names
    return pd.DataFrame(columns | dict.fromkeys(_BLANK_COLUMNS, ""), dtype=str)


def template_csv(regions: RegionMap, language: str = "en") -> bytes:
    """The same as a file that Excel opens with Japanese intact, and with no cell as a formula."""
    frame = template_frame(regions, language).replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    return frame.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")
