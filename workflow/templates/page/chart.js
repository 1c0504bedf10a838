// Draws the layers with uPlot, and shows their values at the cursor.

// A 95% band or a threshold is cut off at this multiple of everything else, which it would flatten.
const MAX_HEADROOM = 2;
const AXIS_FONT = "11px system-ui, sans-serif";

const chart = { plot: null, drawn: null, zoom: null };
const colourOf = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

// `chart.zoom` is the reader's own choice of dates. It outlasts a change of model, origin or scale.
function drawChart(view) {
  const drawn = layersOf(view);
  const bandsFirst = drawn.layers.toSorted((a, b) => Boolean(a.values) - Boolean(b.values));
  const curves = bandsFirst.flatMap((layer) =>
    layer.values ? [{ layer, values: layer.values }] : [{ layer, values: layer.upper }, { layer, values: layer.lower }]);
  const floor = logFloor(curves);
  const rangeOfValues = (plot) => valueRange(curves, plot.series[0].idxs, view.log && floor, view.whole && drawn.levels?.limits?.[1]);
  const axis = { stroke: colourOf("faint"), font: AXIS_FONT, ticks: { show: false }, grid: { stroke: colourOf("rule"), width: 1 } };
  const title = { label: `${DATA.label}, by ${drawn.unit}`, labelFont: AXIS_FONT, labelSize: 16 };
  const [min, max] = chart.zoom ?? drawn.recent;

  chart.plot?.destroy();
  chart.drawn = drawn;
  chart.plot = new uPlot({
    ...chartSize(),
    padding: [10, 20, 0, 0],
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), "Etc/UTC"),
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { dist: MIN_DRAG, setScale: false }, bind: { dblclick: () => () => zoomTo(null) } },
    scales: { x: { min, max }, y: { distr: view.log ? 3 : 1, range: rangeOfValues } },
    axes: [
      { ...axis, grid: { show: false }, ticks: { stroke: colourOf("edge"), width: 1, size: 4 }, size: 40, space: 58, values: dateLabels },
      { ...axis, ...title, size: 56, filter: (_, ticks) => ticks, values: (_, ticks) => tickLabels(ticks), ...(view.log && { splits: logTicks }) },
    ],
    series: [{}, ...curves.map(({ layer }) => seriesStyle(layer))],
    bands: curves.flatMap(({ layer, values }, n) =>
      values === layer.upper ? [{ series: [n + 1, n + 2], fill: translucent(layer) }] : []),
    hooks: {
      drawClear: [shadeTheFuture, shadeLevels],
      setCursor: [showReadout],
      setSelect: [zoomToSelection],
    },
  }, [drawn.times, ...curves.map(({ values }) => (view.log ? values.map((v) => v === null ? v : Math.max(v, floor)) : values))], byId("chart"));
  byId("readout").replaceChildren();
  byId("legend").replaceChildren(...drawn.layers.filter((layer) => layer.of !== "Nowcast").map(legendEntry), ...levelShades().map(legendEntry));
}

function zoomToSelection(plot) {
  const { left, width } = plot.select;
  plot.setSelect({ left: 0, width: 0 }, false);
  if (width) zoomTo([left, left + width].map((x) => plot.posToVal(x, "x")));
}

const chartSize = () => ({ width: byId("chart").clientWidth, height: byId("chart").clientHeight });
const translucent = (layer) => colourOf(layer.colour) + Math.round(255 * layer.opacity).toString(16);

function seriesStyle(layer) {
  const stroke = colourOf(layer.colour);
  if (!layer.values) return { stroke: "transparent", spanGaps: true, points: { show: false } };
  if (layer.rings) return { stroke, paths: () => null, points: { show: true, size: layer.size ?? 7, width: 1.25, fill: layer.marks ? colourOf("card") : "transparent" } };
  return { stroke, width: layer.width, dash: layer.dash, spanGaps: "anchor" in layer, points: layer.dots ? { size: 5, space: 9, fill: stroke } : { show: false } };
}

// A log scale has no zero, so zeros lie on a floor below the least other value.
function logFloor(curves) {
  const least = curves.reduce((low, { values }) => values.reduce((a, v) => (v > 0 && v < a ? v : a), low), Infinity);
  return DATA.counts || least === Infinity ? 0.5 : least / 2;
}

// At 1, 2 and 5 times each power of ten, or over a wide range at the powers alone.
function logTicks(_plot, _axis, min, max) {
  const ticks = [];
  for (let power = Math.floor(Math.log10(min)); 10 ** power <= max; power++) {
    ticks.push(...(max / min > 1000 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${power}`)));
  }
  return ticks.filter((tick) => tick >= min && tick <= max && (tick >= 1 || !DATA.counts));
}

// It reaches `least`, so that a quiet season looks quiet.
function valueRange(curves, [first, last], floor, least) {
  let [lowest, needed, widest] = [Infinity, least || 0, least || 0];
  for (const { layer, values } of curves) {
    for (const value of values.slice(first, last + 1).filter((value) => value !== null)) {
      lowest = Math.min(lowest, value);
      widest = Math.max(widest, value);
      if (!layer.wide) needed = Math.max(needed, value);
    }
  }
  const bottom = Math.max(Math.min(lowest, widest) / 1.2, floor);
  if (floor) return [bottom, Math.max(widest * 1.2, bottom * 6)];
  return [0, 1.05 * (Math.min(widest, MAX_HEADROOM * needed) || widest || 1)];
}

// The year stands under the first label, and wherever it changes.
function dateLabels(_plot, ticks, _axis, _space, spacing) {
  const parts = ticks.map((tick) => dayName(tick).split(" "));
  return parts.map(([day, month, year], n) => {
    if (spacing >= 360 * DAY) return year;
    if (ticks[n] % DAY) return "";
    return (spacing >= 28 * DAY ? month : `${day} ${month}`) + (year === parts[n - 1]?.[2] ? "" : `\n${year}`);
  });
}

function shadeTheFuture(plot) {
  const { left, top, width, height } = plot.bbox;
  const from = Math.max(plot.valToPos(chart.drawn.lastSeen, "x", true), left);
  plot.ctx.save();
  plot.ctx.fillStyle = colourOf("page");
  plot.ctx.fillRect(from, top, Math.max(left + width - from, 0), height);
  plot.ctx.restore();
}

// Each level above the baseline, with the values between which it lies.
function levelShades() {
  const limits = chart.drawn.levels ? chart.drawn.levels.limits : [];
  return limits.map((lower, n) => ({ name: DATA.levels[n + 1].word, colour: DATA.levels[n + 1].key, lower, upper: limits[n + 1] ?? Infinity, opacity: 0.2, wide: true }));
}

function shadeLevels(plot) {
  const { left, width } = plot.bbox;
  const { min, max } = plot.scales.y;
  plot.ctx.save();
  for (const shade of levelShades()) {
    const [bottom, top] = [shade.lower, shade.upper].map((value) => plot.valToPos(clamped(value, min, max), "y", true));
    plot.ctx.fillStyle = translucent(shade);
    plot.ctx.fillRect(left, top, width, bottom - top);
  }
  plot.ctx.restore();
}

function legendEntry(layer) {
  const entry = element("li", layer.name, layer.rings ? "rings" : layer.upper ? "band" : layer.dash?.length ? "dashed" : "");
  entry.style.setProperty("--colour", `var(--${layer.colour})`);
  entry.style.setProperty("--opacity", layer.wide ? 0.2 : 0.48);
  return entry;
}

function showReadout(plot) {
  const readout = byId("readout");
  const at = plot.cursor.idx;
  if (at === null || at === undefined) return readout.replaceChildren();
  const { unit, times, layers, levels } = chart.drawn;
  const rows = layers
    .filter((layer) => (layer.chances ?? layer.values ?? layer.upper)[at] !== null && at !== layer.anchor && !layer.marks)
    .map(({ name, chances, values, lower, upper, incomplete }) => {
      if (chances) return [`Chance of ${exact(values[at])} or more`, chanceText(chances[at])];
      return [name + (incomplete?.[at] ? " (incomplete)" : ""), values ? measured(values[at]) : `${measured(lower[at])} to ${measured(upper[at])}`];
    });
  for (const [n, share] of (levels?.chances?.[at] ?? []).entries()) {
    if (share >= 0.01) rows.push([`Level: ${DATA.levels[n].word.toLowerCase()}`, chanceText(share)]);
  }
  readout.replaceChildren(
    element("b", periodName(times[at], unit)),
    ...rows.map((row) => element("div", row.map((text) => element("span", text)))));
  placeTooltip(readout, plot.over.offsetLeft + plot.cursor.left, 8);
}

// Beside the pointer, on the side that has more room, and never outside its frame.
function placeTooltip(tooltip, x, y) {
  const room = tooltip.parentElement.clientWidth;
  const left = x > room / 2 ? x - tooltip.offsetWidth - 14 : x + 14;
  tooltip.style.left = `${Math.max(Math.min(left, room - tooltip.offsetWidth), 0)}px`;
  tooltip.style.top = `${y}px`;
}
