// A place's numbers as CSV: every value that its chart can show, from every model and origin.

const BAND_COLUMNS = ["median", "lower_95", "upper_95", "lower_50", "upper_50"];
const CSV_COLUMNS = ["place", "kind", "model", "origin", "step", "date", "reported", ...BAND_COLUMNS, "threshold", "chance"];

function csvRows(place) {
  const rows = [];
  const add = (kind, { date: origin, unit }, start, records) => records.forEach((record, n) =>
    rows.push({ place: place.name, kind, origin, step: unit, date: isoDate(periodEnd(place.series[unit], unit, start + n)), ...record }));
  const addBands = (kind, model, origin, bands, reports = place.series[origin.unit].values) => add(kind, origin, bands.start, bands.median.map((_, n) =>
    ({ model, reported: reports[bands.start + n], ...Object.fromEntries(BAND_COLUMNS.map((name) => [name, bands[name][n]])) })));
  const asSeen = (origin) => valuesAsSeen(place.series[origin.unit], origin.seen);

  const { season, threshold, model } = place;
  const latest = place.origins.at(-1);
  const whole = season?.origin;
  for (const unit of new Set([latest.unit, ...Object.keys(place.series)])) {
    add("reported", { unit }, 0, place.series[unit].values.map((reported) => ({ reported })));
  }
  for (const origin of [...place.origins.toReversed(), ...(whole && whole.unit !== latest.unit ? [whole] : [])]) {
    if (origin.seen.changed.length) add("reported_then", origin, 0, asSeen(origin).map((reported) => ({ reported })));
  }
  if (place.nowcast) addBands("nowcast", "", latest, place.nowcast, asSeen(latest));
  if (season?.nowcast) addBands("nowcast", "", whole, season.nowcast, asSeen(whole));
  if (whole?.forecasts[model]) addBands("season", model, whole, whole.forecasts[model]);
  for (const origin of place.origins.toReversed()) {
    for (const [name, bands] of Object.entries(origin.forecasts)) addBands(origin === latest ? "forecast" : "backtest", name, origin, bands);
  }
  if (threshold) add("threshold", latest, threshold.start, threshold.chances.map((chance) => ({ model, threshold: threshold.value, chance })));
  for (const [n, least] of (season?.limits ? [0, ...season.limits] : []).entries()) {
    const kind = `level_${DATA.levels[n].word.toLowerCase().replace(" ", "_")}`;
    add(kind, whole, season.start, season.chances.map((chances) => ({ model, threshold: least, chance: chances[n] })));
  }
  return [CSV_COLUMNS, ...rows.map((row) => CSV_COLUMNS.map((name) => row[name]))];
}

// An apostrophe keeps a spreadsheet from running text as a formula, as in casecast's own files.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^'*[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadCsv(place) {
  const text = csvRows(place).map((row) => `${row.map(csvCell).join(",")}\n`).join("");
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = `${place.slug}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
