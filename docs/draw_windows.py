"""Draw windows.png: what each shape finds in North Carolina. Run: python docs/draw_windows.py"""

import math
from pathlib import Path

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.figure import Figure

import scanviz
from scanviz.windows.ellipse import ellipse_ring

PANELS = {
    "Circles": {"windows": "circular:0.5"},
    "Circles, listed up to a size": {"windows": "circular:0.5", "report_size": 0.1},
    "Circles within a radius": {"windows": "circular:0.5", "radius": 60},
    "Ellipses": {"windows": "elliptic:0.5"},
    "Flexible": {"windows": "flexible:15"},
    "Flexible, restricted": {"windows": "flexible:30", "restrict": 0.2},
    "Connected, restricted": {"windows": "connected:1-20", "restrict": 0.2},
    "How sure is the edge?": {"windows": "circular:0.5", "report_size": 0.1, "edge_draws": 500},
}
FIRST, FURTHER, REST, INK = "#c2410c", "#fdba74", "#eeeeee", "#222222"
DATA = {"id": "county", "cases": "deaths", "population": "births"}


def draw(axes, regions, title, options):
    table = scanviz.example_table("nc-sids")
    result = scanviz.scan(table, regions, **DATA, **options, method="monte-carlo", variation="none")
    first, found = result.hotspots[0], [spot for spot in result.hotspots if spot.p_value < 0.05]
    if "edge_draws" in options:
        shade = colormaps["Blues"]
        colours = {region.id: shade(region.edge_share) for region in result.regions}
        note = "Share of redrawn counts in a hotspot, from 0 (white) to 1 (dark blue)"
    else:
        colours = {region: FURTHER for spot in found for region in spot.regions}
        colours |= dict.fromkeys(first.regions, FIRST)
        note = f"{len(first.regions)} counties, {first.ratio:.2f} times the expected deaths"
        if first.ellipse:
            axes.plot(*ellipse_ring(first.ellipse, regions).T, color=INK, linewidth=0.8)
    for region, outline in zip(regions.ids, regions.outlines, strict=True):
        for part in shapely.get_parts(outline):
            axes.fill(*part.exterior.xy, fc=colours.get(region, REST), ec="#999999", lw=0.3)
    west, south, east, north = shapely.total_bounds(regions.outlines)
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    axes.set(xlim=(west, east), ylim=(south - 0.1, north + 0.1))
    axes.set_aspect(1 / math.cos(math.radians(np.mean([south, north]))))
    axes.set_axis_off()
    axes.set_title(title, loc="left", fontsize=11, fontweight="bold", pad=17)
    axes.text(0, 1.03, flags, transform=axes.transAxes, fontsize=8.5, family="monospace")
    axes.text(0, -0.07, note, transform=axes.transAxes, fontsize=9)


def main():
    regions = scanviz.load_map("nc-counties")
    figure = Figure(figsize=(10, 10.4), layout="constrained")
    figure.get_layout_engine().set(hspace=0.06, wspace=0.04, rect=(0.01, 0.01, 0.98, 0.975))
    for axes, (title, options) in zip(figure.subplots(4, 2).flat, PANELS.items(), strict=True):
        draw(axes, regions, title, options)
    figure.savefig(Path(__file__).with_name("windows.png"), dpi=110)


if __name__ == "__main__":
    main()
