"""A few regions of a map, with their ZDD and weight BDD drawn node by node."""

from dataclasses import replace

import streamlit as st

from scanviz.dashboard.drawing import draw_map
from scanviz.dashboard.studies.choices import ChosenMap, bare, latest
from scanviz.dashboard.studies.tasks import miniature_task
from scanviz.dashboard.widgets import choose, kept, remembered
from scanviz.dashboard.words import language, md, region_labels, t
from scanviz.maps.region_map import RegionMap
from scanviz.present.charts.diagram_graph import diagram_dot
from scanviz.present.maps.scenes import value_scene
from scanviz.present.words.names import region_names
from scanviz.studies.miniature import MOST_REGIONS, Miniature, nearby_regions


def show_miniature(maps: dict[str, ChosenMap]) -> None:
    with st.sidebar:
        part = _choose_part(maps)
        size = _slider(t("Window size"), "size", default=3, most=len(part))
        k = _slider(t("Yeses in a window, at least"), "k", default=2, most=size)
    found: Miniature | None = latest(
        "diagrams.small", miniature_task, bare(part), size, k, key=(part, size, k), quick=True
    )
    if found is None:
        return
    with st.container(key="headline"):
        sentence = t(
            "Connected windows of size {size}: {windows}. Outcomes in which one of them holds at "
            "least {k}: {outcomes} of {all}.",
            size=size,
            windows=found.window_count,
            k=k,
            outcomes=f"{found.outcome_count:,}",
            all=f"{2 ** len(part):,}",
        )
        st.text(sentence, width="stretch")
    names = region_names(part, language())
    asked = [names[region] for region in found.order]
    place, windows, outcomes = st.columns(3, gap="medium")
    with place:
        levels = [found.order.index(region) + 1 for region in range(len(part))]
        scene = value_scene(part, levels, title=t("Level"), labels=levels, language=language())
        draw_map(scene, key="diagrams.part", height=420)
    with windows:
        st.markdown(md("**The ZDD of the windows.** Nodes: {count}", count=len(found.zdd)))
        st.graphviz_chart(diagram_dot(found.zdd, asked))
        st.caption(
            t(
                "Each path to 1 is a window. A solid arrow takes the region, and a dashed one or "
                "a skipped level leaves it out."
            )
        )
    with outcomes:
        st.markdown(md("**The weight BDD.** Nodes: {count}", count=len(found.bdd)))
        st.graphviz_chart(diagram_dot(found.bdd, asked))
        st.caption(
            t(
                "Follow the solid arrow for a yes and the dashed one for a no. The p-value is the "
                "probability of reaching 1. In both pictures, arrows to 0 are not drawn."
            )
        )


def _choose_part(maps: dict[str, ChosenMap]) -> RegionMap:
    name = choose(t("Map to show"), {name: m.title for name, m in maps.items()}, key="diagrams.map")
    regions = maps[name].regions
    busiest = max(range(len(regions)), key=lambda position: len(regions.neighbours[position]))
    start = choose(
        t("Around"),
        region_labels(regions),
        key=f"diagrams.around.{name}",
        default=regions.ids[busiest],
    )
    near = nearby_regions(regions, regions.position[start], MOST_REGIONS)
    near = near[: _slider(t("Regions"), "regions", default=6, most=len(near))]
    # The part is drawn from its own outlines, and not as the built-in map of that name.
    return remembered(
        "diagrams.part", (regions, *near), lambda: replace(regions.subset(near), built_in=False)
    )


def _slider(label: str, name: str, *, default: int, most: int) -> int:
    if most == 1:
        return 1
    key = f"diagrams.small.{name}"
    return int(kept(st.slider, label, key=key, default=default, min_value=1, max_value=most))
