"""Import the opening page's libraries while the browser is still loading Streamlit's own code."""

from importlib import import_module

# Not streamlit_folium: it registers its component only when a running page imports it.
MODULES = (
    "scanviz.studies.examples",
    "scanviz.present.exports",
    "scanviz.present.maps.leaflet",
    "folium.plugins",
)


def preload() -> None:
    for name in MODULES:
        import_module(name)
