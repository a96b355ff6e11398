// The time slider of a space-time map. It holds every period's counts, so it needs no server.
window.scanvizPlayer = (function () {
  "use strict";

  // A whole run takes about this long, within these bounds on a step.
  const RUN_MS = 20000;
  const STEP_MS = [60, 700];

  async function unpack([type, text]) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new window[type](await new Response(stream).arrayBuffer());
  }

  function rowSums(cells, width, start, stop) {
    return Float64Array.from({ length: cells.length / width }, (_, row) => {
      let sum = 0;
      for (let at = row * width + start; at < row * width + stop; at++) sum += cells[at];
      return sum;
    });
  }

  // The expected counts come whole, or as factors by region and by period.
  function expectedSums([byRegion, byPeriod], periods, start, stop) {
    if (!byPeriod) return rowSums(byRegion, periods, start, stop);
    const rank = byPeriod.length / periods;
    const run = new Float64Array(rank);
    for (let at = start * rank; at < stop * rank; at++) run[at % rank] += byPeriod[at];
    return Float64Array.from({ length: byRegion.length / rank }, (_, row) => {
      let sum = 0;
      let size = 0;
      run.forEach((value, factor) => {
        sum += byRegion[row * rank + factor] * value;
        size += Math.abs(byRegion[row * rank + factor] * value);
      });
      // Terms that cancel to within their rounding stand for a true zero.
      return sum > 1e-5 * size ? sum : 0;
    });
  }

  const written = (value) =>
    value.toLocaleString("en", value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

  function controls(bar, data) {
    const add = (tag, label) => {
      const node = bar.appendChild(document.createElement(tag));
      if (label) node.setAttribute("aria-label", (node.title = label));
      return node;
    };
    const button = Object.assign(add("button"), { type: "button" });
    const slider = Object.assign(add("input", data.words.period), { type: "range", min: 0 });
    const output = add("output");
    const select = add("select", data.words.length);
    for (const { length, text } of data.lengths) select.add(new Option(text, length));
    return { button, slider, output, select };
  }

  // Fills `bar`, and calls `changed` whenever other periods are to be shown. `before` is the
  // player that this one replaces: its place is kept, unless the opening periods are new or
  // its length is no longer on offer.
  return function (bar, data, before, changed) {
    const periods = data.ends.length;
    const { button, slider, output, select } = controls(bar, data);
    const identity = JSON.stringify([data.opening, periods, data.ends[0]]);
    const isOffered = ([start, stop]) => data.lengths.some(({ length }) => length === stop - start);
    const span = before?.identity === identity && isOffered(before.span) ? before.span : data.opening;
    const player = { identity, span, sums: null };
    let arrays = null;
    let timer = null;

    function show(start, length) {
      start = Math.max(0, Math.min(start, periods - length));
      const stop = start + length;
      player.span = [start, stop];
      const [first, last] = [data.ends[start][0], data.ends[stop - 1][1]];
      const both = data.words.span.replace(/\{(\w+)\}/g, (_, end) => ({ first, last })[end]);
      output.textContent = first === last ? first : both;
      Object.assign(slider, { max: periods - length, value: start });
      slider.setAttribute("aria-valuetext", output.textContent);
      slider.disabled = button.disabled = length === periods;
      select.value = length;
      if (!arrays) return;
      const [cases, ...expected] = arrays;
      player.sums = {
        cases: rowSums(cases, periods, start, stop),
        expected: expectedSums(expected, periods, start, stop),
      };
      changed();
    }
    const length = () => player.span[1] - player.span[0];

    function setPlaying(playing) {
      clearInterval(timer);
      const step = Math.min(STEP_MS[1], Math.max(STEP_MS[0], RUN_MS / periods));
      timer = playing ? setInterval(advance, step) : null;
      button.className = playing ? "scanviz-pause" : "scanviz-play";
      button.setAttribute("aria-label", (button.title = data.words[playing ? "pause" : "play"]));
    }
    function advance() {
      show(player.span[0] + 1, length());
      if (player.span[1] === periods) setPlaying(false);
    }
    button.addEventListener("click", () => {
      if (!timer && player.span[1] === periods) show(0, length());
      setPlaying(!timer);
    });
    slider.addEventListener("input", () => {
      setPlaying(false);
      show(Number(slider.value), length());
    });
    select.addEventListener("change", () => {
      setPlaying(false);
      show(player.span[1] - Number(select.value), Number(select.value));
    });

    const rows = new Map(data.positions.map((position, row) => [position, row]));
    // The legend, and each region's fill, in a view of the periods that are shown.
    player.colouring = (view) => {
      const { breaks, ramp, legend } = data.lengths.find((one) => one.length === length()).scales[view];
      const fill = (position) => {
        if (!rows.has(position)) return data.noData;
        const cases = player.sums.cases[rows.get(position)];
        const expected = player.sums.expected[rows.get(position)];
        if (view === "ratio" && !expected) return data.noneExpected;
        // A ratio that lies on a break must not fall under it by the rounding of its expected count.
        const value = view === "ratio" ? (cases / expected) * (1 + 1e-6) : cases;
        return ramp[breaks.filter((limit) => value >= limit).length];
      };
      return { legend, fill };
    };
    player.facts = (position) => {
      if (!player.sums || !rows.has(position)) return [];
      const [cases, expected] = [player.sums.cases, player.sums.expected].map((sums) => sums[rows.get(position)]);
      const figures = { cases, expected, ...(expected ? { ratio: cases / expected } : {}) };
      return Object.entries(figures).map(([name, value]) => [data.words[name], written(value)]);
    };
    // Shows all of these periods if their length is on offer, or else the last of them.
    player.goTo = ([start, stop]) => {
      const shown = isOffered([start, stop]) ? stop - start : 1;
      show(stop - shown, shown);
    };
    player.remove = () => {
      setPlaying(false);
      changed = () => {};
      bar.replaceChildren();
    };

    setPlaying(false);
    show(span[0], length());
    Promise.all([data.cases, ...data.expected].map(unpack)).then((unpacked) => {
      arrays = unpacked;
      show(player.span[0], length());
    });
    return player;
  };
})();
