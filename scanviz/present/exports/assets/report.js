"use strict";

function showMap(regions, { options, scenes, highlight, highlighted }) {
  const map = L.map("map", { ...options, crs: L.CRS.Simple, center: [0, 0], zoom: 1 });
  scanviz.drawRegions(map, regions);
  const group = L.featureGroup().addTo(map);
  const controls = document.getElementById("controls");
  const rows = [...document.querySelectorAll("#hotspots tbody tr")];

  function draw() {
    const chosen = new FormData(controls);
    const scene = scenes[chosen.get("view")][Number(chosen.has("graph"))];
    const isChosen = (outline) => outline.number - 1 === highlight;
    const onTop = scene.outlines
      .filter(isChosen)
      .map((outline) => ({ ...outline, stroke: { ...outline.stroke, ...highlighted } }));
    const outlines = [...scene.outlines.filter((outline) => !isChosen(outline)), ...onTop];
    group.clearLayers();
    scanviz.drawScene(group, { ...scene, outlines });
    rows.forEach((row, index) => row.setAttribute("aria-selected", index === highlight));
  }

  rows.forEach((row, index) => {
    const choose = () => {
      highlight = highlight === index ? null : index;
      draw();
    };
    row.tabIndex = 0;
    row.addEventListener("click", choose);
    row.addEventListener("keydown", (event) => event.key === "Enter" && choose());
  });
  controls.addEventListener("change", draw);
  draw();
}

function showCharts({ figures, config }) {
  for (const [name, { data, layout }] of Object.entries(figures)) {
    const font = { family: "system-ui, sans-serif" };
    Plotly.newPlot(`${name}-chart`, data, { ...layout, font }, config);
  }
}
