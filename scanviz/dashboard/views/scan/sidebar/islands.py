"""Show the regions that no border joins to the rest, and let the visitor link them."""

import streamlit as st

from scanviz.core.phrases import name_list
from scanviz.dashboard.widgets import remembered
from scanviz.dashboard.words import md, region_labels, t
from scanviz.dashboard.workspace import workspace
from scanviz.maps.neighbours.islands import islands, suggested_links
from scanviz.maps.region_map import RegionMap

Links = tuple[tuple[str, str], ...]


def chosen_links(regions: RegionMap, key: str) -> Links:
    """The visitor's links, of those whose ends are on this map."""
    links: Links = workspace().get(f"{key}links", ())
    return tuple(link for link in links if all(end in regions.position for end in link))


def island_regions(regions: RegionMap) -> list[str]:
    """The ids of the regions that are cut off from the largest group."""
    return remembered(
        "islands", regions, lambda: [region for group in islands(regions) for region in group]
    )


def show_islands(regions: RegionMap, key: str) -> None:
    """The islands of the linked map, and widgets that add and remove links."""
    if regions.edges is None:
        return
    names, links = region_labels(regions), chosen_links(regions, key)

    def set_links(new: Links) -> None:
        workspace()[f"{key}links"] = tuple(dict.fromkeys(new))

    if cut_off := island_regions(regions):
        st.caption(md("Cut off from the rest: {names}.", names=name_list(map(names.get, cut_off))))
        if regions.centres is not None:
            st.button(
                t("Link each island to its nearest region"),
                on_click=lambda: set_links((*links, *suggested_links(regions))),
            )
    else:
        st.caption(t("No islands: every region is connected to the rest."))

    def add_chosen() -> None:
        if len(pair := st.session_state[f"{key}pair"]) == 2:
            set_links((*links, (pair[0], pair[1])))
            st.session_state[f"{key}pair"] = []

    st.multiselect(
        t("Link two regions"),
        list(dict.fromkeys([*cut_off, *regions.ids])),
        format_func=lambda region: names.get(region, region),
        max_selections=2,
        placeholder=t("Choose two"),
        key=f"{key}pair",
        on_change=add_chosen,
    )
    if links:
        titles = {link: f"{names[link[0]]} – {names[link[1]]}" for link in links}
        st.session_state[f"{key}made"] = list(links)
        st.multiselect(
            t("Your links"),
            links,
            format_func=lambda link: titles.get(link, ""),
            key=f"{key}made",
            on_change=lambda: set_links(tuple(st.session_state[f"{key}made"])),
        )
