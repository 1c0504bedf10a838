// The page's data, and how its dates and numbers are written. Text enters the page only through `element`.

const DATA = JSON.parse(document.getElementById("data").textContent);
const DAY = 86400; // uPlot counts time in seconds
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const clamped = (value, least, most) => Math.min(Math.max(value, least), most);
const byId = (id) => document.getElementById(id);

function element(tag, children = [], className = "") {
  const made = document.createElement(tag);
  made.append(...[children].flat());
  if (className) made.className = className;
  return made;
}

const timeOf = (iso) => Date.parse(iso) / 1000;
const isoDate = (time) => new Date(time * 1000).toISOString().slice(0, 10);

// The last day of a series' period at any position, also before its start or after its end.
function periodEnd(series, unit, position) {
  if (unit !== "month") return timeOf(series.start) + position * DAY * (unit === "week" ? 7 : 1);
  const start = new Date(series.start);
  return Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + position + 1, 0) / 1000;
}

// A month is drawn at its first day, where the axis has its name.
const drawnAt = (series, unit, position) =>
  unit === "month" ? periodEnd(series, unit, position - 1) + DAY : periodEnd(series, unit, position);

function dayName(time) {
  const date = new Date(time * 1000);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

function periodName(time, unit) {
  if (unit === "month") return dayName(time).replace(/^\d+ /, "");
  return `${unit === "week" ? "Week to" : WEEKDAYS[new Date(time * 1000).getUTCDay()]} ${dayName(time)}`;
}

const EXACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 });
const exact = (value) => EXACT.format(value) + DATA.suffix;

// As the headline has them: whole people, and other values to three figures or more. The download has every digit.
const FIGURES = DATA.counts ? {} : { minimumSignificantDigits: 3, maximumSignificantDigits: 3, roundingPriority: "morePrecision" };
const MEASURED = new Intl.NumberFormat("en", { maximumFractionDigits: 0, roundingMode: "halfEven", signDisplay: "negative", ...FIGURES });
const measured = (value) => (value ? MEASURED.format(value) : "0") + DATA.suffix;
const chanceText = (share) => (share < 0.01 ? "<1%" : share > 0.99 ? ">99%" : `${Math.round(100 * share)}%`);

const SHORT = new Intl.NumberFormat("en", { maximumSignificantDigits: 4, notation: "compact" });
const tickLabels = (ticks) => ticks.map((tick) => (ticks.at(-1) < 1e5 ? EXACT : SHORT).format(tick) + DATA.suffix);
