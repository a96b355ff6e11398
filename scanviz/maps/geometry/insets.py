"""The far parts of built-in maps, which are drawn in insets. Only the drawing moves them."""

from typing import Literal, NamedTuple

from scanviz.maps.region_map import RegionMap


class Inset(NamedTuple):
    """Whatever lies in a box is drawn apart from the main map."""

    caption: str
    # West, south, east and north, in the longitudes of `drawing`, which may pass -180.
    box: tuple[float, float, float, float]
    # Its width, as a share of the main map's.
    share: float
    corner: Literal["below", "upper left", "lower right"] = "below"


_US = (
    Inset("Alaska", (-190, 50, -129, 72), 0.17),
    Inset("Hawaii", (-179, 18, -154, 29), 0.11),
    Inset("PR", (-68.5, 17, -65.15, 19), 0.1),
    Inset("VI", (-65.15, 17, -64, 19), 0.035),
    Inset("GU", (-216, 13, -213, 13.9), 0.025),
    Inset("MP", (-216, 13.9, -213, 21), 0.035),
    Inset("AS", (-172, -15, -168, -11), 0.035),
)
_OGASAWARA = Inset("Ogasawara", (140, 20, 155, 28.5), 0.1)
_JAPAN = (
    Inset("Okinawa and Amami", (122, 23, 132, 29), 0.5, "upper left"),
    _OGASAWARA._replace(corner="lower right"),
)
_OKINAWA = Inset("Okinawa", (126, 25.9, 128.36, 28), 0.3)
# A few prefectures leave no corner empty, and are drawn large enough to show each group of islands.
_JAPAN_IN_PART = (
    Inset("Izu Islands", (139.07, 31, 141, 34.82), 0.3),
    _OGASAWARA._replace(share=0.2),
    Inset("Amami", (128.36, 26.9, 131, 29), 0.4),
    _OKINAWA,
    Inset("Sakishima", (122, 23, 126, 26.5), 0.5),
    Inset("Daito", (130.5, 24, 132, 26.5), 0.1),
)


def insets_of(regions: RegionMap) -> tuple[Inset, ...]:
    """The insets that a map may need. One that holds none of its land is not drawn."""
    if not regions.built_in:
        return ()
    if regions.name in ("us-states-all", "us-counties"):
        return _US
    if regions.name not in ("jp-prefectures", "jp-municipalities"):
        return ()
    prefectures = {code[:2] for code in regions.ids}
    if {"01", "46"} <= prefectures:
        return _JAPAN
    return tuple(one for one in _JAPAN_IN_PART if one is not _OKINAWA or prefectures != {"47"})
