// Draws what leaflet.py sends. Users' text reaches the page only through textContent, apart from
// the legend, which arrives escaped.
window.scanviz = (function () {
  "use strict";

  const MARGIN = 10;
  const BADGE = 22;
  // The width of a legend that stands beside the map, and about the height of one under it.
  const SIDE = 224;
  const FOOT = 80;
  const BUTTONS = 36;
  // A frame lower than this gets thinner outlines, and one line of small print.
  const TIGHT = 520;
  const toLatLng = ([x, y]) => L.latLng(y, x);

  // A ring arrives as its first point and then the steps to each next one.
  function unpack(steps) {
    const points = [];
    for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
      x += steps[i];
      y += steps[i + 1];
      points.push(L.latLng(y, x));
    }
    return points;
  }

  function element(tag, className, text, parent) {
    const node = L.DomUtil.create(tag, className, parent);
    node.textContent = text;
    return node;
  }

  function drawRegions(map, data) {
    const [west, south, east, north] = data.frame;
    const state = (map.scanviz = {
      anchors: data.anchors.map(toLatLng),
      frame: L.latLngBounds([south, west], [north, east]),
      dots: !data.shapes,
      radius: data.radius,
      footer: element("div", "scanviz-footer", "", map.getContainer()),
      bar: element("div", "scanviz-player", "", map.getContainer()),
      scene: null,
      moved: false,
    });
    state.views = element("div", "scanviz-views", "", state.footer);
    state.legend = element("div", "", "", state.footer);
    for (const panel of [state.footer, state.bar]) {
      L.DomEvent.disableClickPropagation(panel);
      L.DomEvent.on(panel, "keydown", L.DomEvent.stopPropagation);
    }
    map.options.minZoom = -12;
    map.options.maxZoom = 3;
    // Lines between dots pass under them; every other mark lies over the regions.
    for (const [pane, depth] of [["under", 390], ["over", 410]]) {
      Object.assign(map.createPane(pane).style, { zIndex: depth, pointerEvents: "none" });
    }
    state.renderers = { under: L.svg({ pane: "under" }), over: L.svg({ pane: "over" }) };
    fit(map);

    const style = {
      className: "scanviz-region",
      color: data.border,
      weight: data.anchors.length > 600 ? 0.2 : 0.5,
      fillColor: data.fill,
      fillOpacity: 1,
      smoothFactor: 0.3,
    };
    state.regions = state.anchors.map((anchor, position) => {
      const region = data.shapes
        ? L.polygon(data.shapes[position].map(unpack), style)
        : L.circleMarker(anchor, { ...style, radius: data.radius });
      region.position = position;
      // What a click sends to the page. The stamp tells a second click from the first.
      region.toGeoJSON = () => ({
        type: "Feature",
        geometry: null,
        properties: { position, click: Date.now() },
      });
      return region;
    });
    const group = L.featureGroup(state.regions).addTo(map);
    for (const region of state.regions) {
      region.getElement()?.setAttribute("data-position", region.position);
    }
    state.captions = data.insets.map(([left, bottom, right, top]) => {
      const look = { color: data.border, weight: 0.6, fill: false, interactive: false };
      const options = { ...look, className: "scanviz-inset", renderer: state.renderers.under };
      L.rectangle([[bottom, left], [top, right]], options).addTo(map);
      const caption = element("div", "scanviz-caption", "");
      marker(toLatLng([left, top]), caption).addTo(map);
      return caption;
    });
    addTooltip(map, group);
    addControls(map);
  }

  function fit(map) {
    const { dots, frame, footer, bar, radius } = map.scanviz;
    // Dots need room for their names and badges.
    const margin = MARGIN + (dots ? 2 * radius + 4 : 0);
    map.invalidateSize({ pan: false });
    const size = map.getSize();
    const [across, up] = [frame.getEast() - frame.getWest(), frame.getNorth() - frame.getSouth()];
    // The legend goes beside the map wherever that leaves the map larger.
    const beside = (size.x - SIDE) / across > (size.y - bar.offsetHeight - FOOT) / up;
    footer.classList.toggle("beside", beside);
    footer.style.bottom = `${bar.offsetHeight}px`;
    footer.classList.toggle("tight", size.y < TIGHT);
    const [right, bottom] = beside ? [SIDE, 0] : [BUTTONS, footer.offsetHeight];
    const padding = [margin + right, margin + bottom + bar.offsetHeight];
    if (size.x <= margin + padding[0] || size.y <= margin + padding[1]) return;
    map.fitBounds(frame, {
      animate: false,
      paddingTopLeft: [margin, margin],
      paddingBottomRight: padding,
    });
    map.scanviz.moved = false;
  }

  function addControls(map) {
    const state = map.scanviz;
    const bar = L.control.zoom({ position: "topright" }).addTo(map).getContainer();
    state.fitButton = element("a", "scanviz-fit", "", bar);
    state.fitButton.href = "#";
    state.fitButton.setAttribute("role", "button");
    L.DomEvent.disableClickPropagation(state.fitButton);
    L.DomEvent.on(state.fitButton, "click", (event) => {
      L.DomEvent.stop(event);
      fit(map);
    });
    // The map follows its frame until the user moves it.
    map.on("movestart zoomstart", () => (state.moved = true));
    const follow = () => (state.moved ? map.invalidateSize() : fit(map));
    // Fitting can resize the footer, which may not happen inside an observer's call.
    const resized = new ResizeObserver(() => requestAnimationFrame(follow));
    resized.observe(map.getContainer());
    resized.observe(state.footer);
    resized.observe(state.bar);
    // The wheel scrolls the page until the map is clicked.
    map.on("click dragstart", () => map.scrollWheelZoom.enable());
    L.DomEvent.on(map.getContainer(), "mouseleave", () => map.scrollWheelZoom.disable());
  }

  // One tooltip serves every region, and stays inside the frame.
  function addTooltip(map, group) {
    const state = map.scanviz;
    const tip = element("div", "scanviz-tip", "", map.getContainer());
    let shown = null;
    state.fillTip = () => {
      tip.hidden = shown === null || !state.scene;
      if (tip.hidden) return;
      tip.replaceChildren(element("b", "", state.scene.names[shown]));
      const facts = state.scene.facts.map(([title, texts]) => [title, texts[shown]]);
      for (const [title, text] of [...(state.player?.facts(shown) ?? []), ...facts]) {
        if (!text) continue;
        const row = element("div", "", "", tip);
        element("span", "", title, row);
        element("span", "", text, row);
      }
    };
    state.fillTip();
    group.on("mousemove mouseover click", ({ propagatedFrom, containerPoint: { x, y } }) => {
      if (shown !== propagatedFrom.position) {
        shown = propagatedFrom.position;
        state.fillTip();
      }
      const size = map.getSize();
      const beside = (at, extent, room) =>
        Math.max(0, at + 14 + extent > room ? at - 14 - extent : at + 14);
      tip.style.left = `${beside(x, tip.offsetWidth, size.x)}px`;
      tip.style.top = `${beside(y, tip.offsetHeight, size.y)}px`;
    });
    const hide = () => {
      shown = null;
      state.fillTip();
    };
    group.on("mouseout", hide);
    map.on("movestart", hide);
  }

  // A line and the white casing under it, as two layers made by `make(options)`.
  function stroked(make, stroke, renderer, className) {
    const common = { renderer, interactive: false, fill: false, smoothFactor: 1.5 };
    const line = make({
      ...common,
      className,
      color: stroke.colour,
      weight: stroke.width,
      lineCap: stroke.dashed ? "butt" : "round",
      dashArray: stroke.dashed ? `${2 * stroke.width + 2} ${stroke.width + 1.5}` : null,
    });
    if (!stroke.casing) return [line];
    const weight = stroke.width + Math.min(1.6, stroke.width);
    return [make({ ...common, color: stroke.casing, weight, opacity: 0.92 }), line];
  }

  function marker(at, node) {
    const icon = L.divIcon({ html: node, className: "", iconSize: [0, 0] });
    return L.marker(at, { icon, interactive: false, keyboard: false });
  }

  function marks(map, scene) {
    const { anchors, dots, radius, renderers } = map.scanviz;
    const layers = [];
    const ring = (position, extra) => (options) =>
      L.circleMarker(anchors[position], { ...options, radius: radius + extra });
    for (const { name, pairs, stroke } of scene.lines) {
      const segments = pairs.map((pair) => pair.map((position) => anchors[position]));
      const make = (options) => L.polyline(segments, options);
      layers.push(...stroked(make, stroke, renderers[dots ? "under" : "over"], `scanviz-${name}`));
      if (dots || name === "chords") continue;
      for (const position of new Set(pairs.flat())) {
        const look = { color: "#fff", weight: 0.8, fillColor: stroke.colour, fillOpacity: 1 };
        const options = { ...look, renderer: renderers.over, interactive: false, radius: 2.8 };
        layers.push(L.circleMarker(anchors[position], options));
      }
    }
    for (const position of scene.islands) {
      const stroke = { colour: scene.islandColour, width: 1.6 };
      layers.push(...stroked(ring(position, 5), stroke, renderers.over, "scanviz-island"));
    }
    for (const { rings, positions, stroke, curve } of scene.outlines) {
      if (curve.length) {
        const make = (options) => L.polyline(curve.map(toLatLng), { ...options, smoothFactor: 0 });
        layers.push(...stroked(make, { ...stroke, width: 1 }, renderers.over, "scanviz-curve"));
      }
      if (rings) {
        const make = (options) => L.polygon(rings.map(unpack), options);
        const width = stroke.width * (map.getSize().y < TIGHT ? 0.8 : 1);
        layers.push(...stroked(make, { ...stroke, width }, renderers.over, "scanviz-hotspot"));
        continue;
      }
      // A small dot must still show its colour inside the ring.
      const thin = { ...stroke, width: stroke.width * Math.min(0.8, radius / 8) };
      const pairs = positions.map((position) =>
        stroked(ring(position, thin.width / 2), thin, renderers.over, "scanviz-hotspot"),
      );
      layers.push(...pairs.map((pair) => pair[0]), ...pairs.map((pair) => pair[1]));
    }
    scene.labels.forEach((text, position) => {
      if (!text) return;
      const label = element("div", dots ? "scanviz-label under" : "scanviz-label", text);
      if (dots) label.style.top = `${radius + 11}px`;
      layers.push(marker(anchors[position], label));
    });
    return layers;
  }

  // A badge stands on its hotspot, or beside one so small that the badge would hide it.
  function badges(map, scene) {
    const state = map.scanviz;
    const taken = [];
    const numbered = scene.outlines.filter((outline) => outline.number !== null).reverse();
    const place = (position) => map.latLngToLayerPoint(state.anchors[position]);
    return numbered.map(({ number, badge, area, stroke, positions }) => {
      const at = place(badge);
      const others = numbered.filter((other) => !other.positions.includes(positions[0]));
      const theirs = others.flatMap((other) => other.positions.map(place));
      const small = area * map.getZoomScale(map.getZoom(), 0) ** 2 < 5 * BADGE * BADGE;
      const beside = [[22, -22], [-22, -22], [22, 22], [-22, 22], [0, -32], [32, 0], [0, 32]];
      const offsets = (small ? beside : [[0, 0], ...beside]).map((offset) => L.point(offset));
      const clearOf = (points) => (offset) =>
        points.every((other) => other.distanceTo(at.add(offset)) > BADGE);
      const free = offsets.filter(clearOf(taken));
      // On another hotspot, it would read as that one's number.
      const offset = (small && free.find(clearOf(theirs))) || free[0] || offsets[0];
      taken.push(at.add(offset));

      const holder = element("div", "scanviz-pin", "");
      holder.style.color = stroke.colour;
      if (offset.x || offset.y) {
        const stem = element("div", "scanviz-stem", "", holder);
        stem.style.width = `${Math.hypot(offset.x, offset.y)}px`;
        stem.style.transform = `rotate(${Math.atan2(offset.y, offset.x)}rad)`;
      }
      const disc = element("div", `scanviz-badge${stroke.dashed ? " hollow" : ""}`, "", holder);
      element("span", String(number).length > 2 ? "long" : "", number, disc);
      disc.style.left = `${offset.x - BADGE / 2}px`;
      disc.style.top = `${offset.y - BADGE / 2}px`;
      return marker(state.anchors[badge], holder).setZIndexOffset(1000);
    });
  }

  // Two numbers that touch would read as a third, so the later one waits for a closer zoom.
  function thinLabels(map) {
    const labels = [...map.getContainer().querySelectorAll(".scanviz-label")];
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const touch = (a, b) =>
      a.left < b.right + 2 && b.left < a.right + 2 && a.top < b.bottom && b.top < a.bottom;
    const shown = [];
    boxes.forEach((box, index) => {
      const free = !shown.some((other) => touch(box, other));
      labels[index].style.visibility = free ? "" : "hidden";
      if (free) shown.push(box);
    });
  }

  // A button for each colouring. The reader's choice outlasts the scene.
  function offerViews(state, colourings, chosen) {
    const offered = colourings.length > 1 ? colourings : [];
    state.views.replaceChildren(
      ...offered.map(({ view, name }) => {
        const button = Object.assign(element("button", "", name), { type: "button", value: view });
        button.addEventListener("click", () => {
          state.view = view;
          chosen();
        });
        return button;
      }),
    );
  }

  const SceneLayer = L.Layer.extend({
    initialize(scene) {
      this.scene = scene;
    },
    onAdd(map) {
      const state = map.scanviz;
      const scene = (state.scene = this.scene);
      const draw = () => this.draw();
      this.showing = null;
      state.player?.remove();
      state.player = this.player =
        scene.player && scanvizPlayer(state.bar, scene.player, state.player, draw);
      offerViews(state, scene.colourings, draw);
      state.captions.forEach((caption, inset) => (caption.textContent = scene.captions[inset]));
      state.fitButton.title = scene.fitTitle;
      state.fitButton.setAttribute("aria-label", scene.fitTitle);
      this.draw();
    },
    onRemove() {
      // A page may add the next scene before it removes this one.
      if (this.player === this._map.scanviz.player) this.player?.remove();
      this.marks.remove();
      this.badges.remove();
    },
    getEvents() {
      return { zoomend: this.arrange };
    },
    draw() {
      const { scene, player } = this;
      const state = this._map.scanviz;
      const { view, colours, letters, legend } =
        scene.colourings.find(({ view }) => view === state.view) ?? scene.colourings[scene.shown];
      const fixed = { legend, fill: (position) => colours[letters[position]] };
      const colouring = player?.sums ? player.colouring(view) : fixed;
      state.regions.forEach((region, position) => {
        const fillColor = colouring.fill(position);
        if (region.options.fillColor !== fillColor) region.setStyle({ fillColor });
      });
      if (state.legendHtml !== colouring.legend) {
        state.legend.innerHTML = state.legendHtml = colouring.legend;
      }
      for (const button of state.views.children) {
        button.setAttribute("aria-pressed", button.value === view);
      }
      state.fillTip();

      const lasts = ({ span }) =>
        !span || !player || (span[0] < player.span[1] && player.span[0] < span[1]);
      const showing = scene.outlines.map(lasts).join();
      if (showing === this.showing) return;
      this.showing = showing;
      this.now = { ...scene, lines: scene.lines.filter(lasts), outlines: scene.outlines.filter(lasts) };
      this.marks?.remove();
      this.marks = L.layerGroup(marks(this._map, this.now)).addTo(this._map);
      this.arrange();
    },
    arrange() {
      thinLabels(this._map);
      this.badges?.remove();
      this.badges = L.layerGroup(badges(this._map, this.now)).addTo(this._map);
    },
  });

  return { drawRegions, drawScene: (group, scene) => group.addLayer(new SceneLayer(scene)) };
})();
