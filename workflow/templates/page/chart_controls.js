// Zooms and pans the chart, by its buttons, the mouse, a finger or the keyboard.

const MIN_PERIODS_SHOWN = 4;
const MIN_DRAG = 10; // pixels; a shorter one is an unsteady click

// The view keeps its width where it meets an end of the dates. Null is the usual view.
function zoomTo(range) {
  const { times, recent } = chart.drawn;
  const [from, to] = range ?? recent;
  const width = clamped(to - from, MIN_PERIODS_SHOWN * (times[1] - times[0]), times.at(-1) - times[0]);
  const min = clamped((from + to - width) / 2, times[0], times.at(-1) - width);
  chart.zoom = range && [min, min + width];
  chart.plot.batch(() => chart.plot.setScale("x", { min, max: min + width }));
}

// About the cursor, or else about the forecast's origin, so that the present stays in view.
function zoomBy(factor) {
  const { times, lastSeen } = chart.drawn;
  const { min, max } = chart.plot.scales.x;
  const centre = clamped(times[chart.plot.cursor.idx] ?? lastSeen ?? max, min, max);
  zoomTo([centre - (centre - min) * factor, centre + (max - centre) * factor]);
}

// The view follows the cursor past either edge.
function moveCursor(periods) {
  const { plot, drawn: { times, lastSeen } } = chart;
  const at = clamped((plot.cursor.idx ?? times.indexOf(lastSeen)) + periods, 0, times.length - 1);
  const { min, max } = plot.scales.x;
  const shift = times[at] - clamped(times[at], min, max);
  if (shift) zoomTo([min + shift, max + shift]);
  plot.setCursor({ left: Math.max(plot.valToPos(times[at], "x"), 0), top: 10 });
}

const hideCursor = () => chart.plot.setCursor({ left: -10, top: -10 });

// A finger drags the dates along. A tap reads values, as the mouse does.
function setUpPanning(frame) {
  let start;
  frame.addEventListener("pointerdown", ({ pointerType, clientX }) => {
    const { min, max } = chart.plot.scales.x;
    start = pointerType === "touch" && { x: clientX, min, max };
  });
  frame.addEventListener("pointermove", ({ pointerType, clientX }) => {
    if (!start || pointerType !== "touch" || !(start.hasMoved ||= Math.abs(clientX - start.x) >= MIN_DRAG)) return;
    const shift = ((start.x - clientX) * (start.max - start.min)) / chart.plot.over.clientWidth;
    hideCursor();
    zoomTo([start.min + shift, start.max + shift]);
  });
  // Browsers do not always pass a tap on as a move of the mouse.
  frame.addEventListener("pointerup", ({ clientX }) => {
    if (start && !start.hasMoved) chart.plot.setCursor({ left: clientX - chart.plot.over.getBoundingClientRect().left, top: 10 });
  });
}

function setUpChart() {
  const keys = {
    ArrowLeft: () => moveCursor(-1), ArrowRight: () => moveCursor(1), Escape: hideCursor,
    "+": () => zoomBy(0.5), "=": () => zoomBy(0.5), "-": () => zoomBy(2), 0: () => zoomTo(null),
  };
  const frame = byId("chart");
  frame.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  frame.addEventListener("blur", hideCursor);
  setUpPanning(frame);
  byId("recent").addEventListener("click", () => zoomTo(null));
  byId("all").addEventListener("click", () => zoomTo([chart.drawn.times[0], chart.drawn.times.at(-1)]));
  byId("zoom-in").addEventListener("click", () => zoomBy(0.5));
  byId("zoom-out").addEventListener("click", () => zoomBy(2));
  new ResizeObserver(() => chart.plot?.setSize(chartSize())).observe(frame);
}
