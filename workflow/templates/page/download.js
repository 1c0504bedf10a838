// A place's numbers as CSV: what was reported, the nowcast, and every model's forecast from every origin.

const BAND_COLUMNS = ["median", "lower_95", "upper_95", "lower_50", "upper_50"];

function csvRows(place) {
  const rows = [["place", "kind", "model", "origin", "step", "date", "reported", ...BAND_COLUMNS]];
  const dateAt = (unit, position) => isoDate(periodEnd(place.series[unit], unit, position));
  const addBands = (kind, model, { date, unit }, bands) => bands.median.forEach((_, n) => {
    const reported = place.series[unit].values[bands.start + n];
    rows.push([place.name, kind, model, date, unit, dateAt(unit, bands.start + n), reported, ...BAND_COLUMNS.map((name) => bands[name][n])]);
  });
  const latest = place.origins.at(-1);
  place.series[latest.unit].values.forEach((value, position) =>
    rows.push([place.name, "reported", "", "", latest.unit, dateAt(latest.unit, position), value, ...BAND_COLUMNS.map(() => "")]));
  if (place.nowcast) addBands("nowcast", "", latest, place.nowcast);
  const whole = place.season?.origin;
  if (whole?.forecasts[place.model]) addBands("season", place.model, whole, whole.forecasts[place.model]);
  for (const origin of place.origins.toReversed()) {
    for (const [model, bands] of Object.entries(origin.forecasts)) {
      addBands(origin === latest ? "forecast" : "backtest", model, origin, bands);
    }
  }
  return rows;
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
