"use strict";

function showMap(regions, { options, scenes, highlight, highlighted }) {
  const map = L.map("map", { ...options, crs: L.CRS.Simple, center: [0, 0], zoom: 1 });
  scanviz.drawRegions(map, regions);
  const group = L.featureGroup().addTo(map);
  const controls = document.getElementById("controls");
  const rows = [...document.querySelectorAll("#hotspots tbody tr")];

  function draw() {
    const chosen = new FormData(controls);
    const scene = scenes[Number(chosen.has("graph"))];
    const isChosen = (outline) => outline.number !== null && outline.number - 1 === highlight;
    const asked = scene.outlines.map((one) => (chosen.has("shapes") ? one : { ...one, curve: [] }));
    const onTop = asked
      .filter(isChosen)
      .map((outline) => ({ ...outline, stroke: { ...outline.stroke, ...highlighted } }));
    const outlines = [...asked.filter((outline) => !isChosen(outline)), ...onTop];
    group.clearLayers();
    scanviz.drawScene(group, { ...scene, outlines });
    if (onTop[0]?.span) map.scanviz.player.goTo(onTop[0].span);
    showCurve(highlight ?? 0);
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

let curveRow = 0;
let showCurve = (row) => (curveRow = row);

function showCharts({ figures, config }) {
  const font = { family: "system-ui, sans-serif" };
  const plot = (place, { data, layout }) => Plotly.react(place, data, { ...layout, font }, config);
  for (const [name, figure] of Object.entries(figures)) {
    if (!name.startsWith("curve")) plot(`${name}-chart`, figure);
  }
  if (!figures.curve0) return;
  showCurve = (row) => plot("curve0-chart", figures[`curve${row}`]);
  showCurve(curveRow);
}
