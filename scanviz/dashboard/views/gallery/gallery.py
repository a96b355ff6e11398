"""Every example, with what to notice in it."""

import streamlit as st

from scanviz.dashboard.analysis_state import open_example
from scanviz.dashboard.shell import go_to
from scanviz.dashboard.views.gallery.thumbnail import thumbnail
from scanviz.dashboard.words import literal, t
from scanviz.studies.examples import EXAMPLES, Example


def show_card(example: Example) -> None:
    with st.container(border=True, height="stretch", key=f"card-{example.key}"):
        st.html(f'<img class="thumbnail" alt="" src="{thumbnail(example.key)}">')
        st.markdown(f"**{literal(t(example.title))}**  \n{literal(t(example.notice))}")
        if example.caveat:
            st.caption(literal(t(example.caveat)))
        if st.button(t("Open"), key=f"open-{example.key}", width="stretch"):
            open_example(example.key)
            go_to("scan")


st.title(t("Gallery"), anchor=False)
st.markdown(t("Open an example, then change its data, windows or method and see what follows."))
shelves: dict[str, list[Example]] = {t("Counts"): [], t("Space and time"): [], t("Yes or no"): []}
for example in EXAMPLES.values():
    in_time = example.options.time or example.options.across
    shelf = (
        t("Yes or no")
        if example.options.binary
        else t("Space and time")
        if in_time
        else t("Counts")
    )
    shelves[shelf].append(example)
for index, (title, examples) in enumerate(shelves.items()):
    st.header(title, anchor=False)
    with st.container(key=f"cards-{index}"):
        for example in examples:
            show_card(example)
