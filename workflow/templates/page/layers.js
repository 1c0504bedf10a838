// What the chart draws for a place, an origin and a model: lines and bands on one calendar.

const PERIODS_A_YEAR = { day: 365.25, week: 365.25 / 7, month: 12 };
const RECENT_PERIODS = { day: 42, week: 20, month: 24 };
const MIN_RECENT_PERIODS = 6;
const MAX_TIMES_THE_FORECAST = 3;
const MAX_SEASONS = 5;
const SEASON_DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3], [1, 4]];

// A vintage is stored as its length and its differences from the latest values.
function valuesAsSeen(series, seen) {
  const values = Array.from({ length: seen.length }, (_, position) => series.values[position] ?? null);
  seen.changed.forEach((position, n) => (values[position] = seen.values[n]));
  return values;
}

const forecastEnd = (forecast) => forecast.start + forecast.median.length;

// Out of season, the last peak would flatten the forecast, so the view starts after it.
function afterThePeak(seen, forecast) {
  const height = Math.max(...(forecast?.upper_50 ?? [Infinity]), ...seen.slice(-MIN_RECENT_PERIODS));
  return seen.findLastIndex((value) => value > MAX_TIMES_THE_FORECAST * height) + 1;
}

function layersOf(view) {
  const { place, origin } = view;
  const unit = origin.unit;
  const series = place.series[unit];
  const forecast = origin.forecasts[view.model];
  // A model with a window of its own may have stopped before the others.
  const seen = valuesAsSeen(series, origin.seen).slice(0, forecast?.start);
  const later = series.values.map((value, position) => (value === seen[position] ? null : value));
  const hasLater = later.some((value) => value !== null);
  const latest = unit === place.origins.at(-1).unit ? place : place.season;
  const nowcast = view.isLatest ? latest.nowcast : null;

  const peers = view.isLatest ? [origin] : place.origins.filter((other) => other.unit === unit);
  const ends = peers.flatMap((peer) => [peer.seen.length, ...Object.values(peer.forecasts).map(forecastEnd)]);
  const firstOrigin = view.isLatest ? seen.length : peers[0].seen.length;
  const recent = [firstOrigin - RECENT_PERIODS[unit] / (view.isLatest ? 1 : 2), Math.max(...ends) - 1];
  if (view.isLatest) recent[0] = Math.max(recent[0], afterThePeak(seen, origin.forecasts[place.model]));
  if (view.whole) recent[0] = Math.min(place.season.start, seen.length - MIN_RECENT_PERIODS);
  // Earlier seasons are there to show what may come, so the view reaches further both ways.
  if (view.seasons) {
    recent[0] = Math.min(recent[0], seen.length - PERIODS_A_YEAR[unit] / 2);
    recent[1] = Math.max(recent[1], seen.length + PERIODS_A_YEAR[unit] / 2);
  }
  const [from, to] = recent.map(Math.round);
  const length = Math.max(series.values.length, to + 1, 2);
  const times = Array.from({ length }, (_, position) => drawnAt(series, unit, position));
  const placed = (values, start = 0) => times.map((_, position) => values[position - start] ?? null);

  // An estimate is drawn from the last value before it, its anchor, so that even one period has a band.
  function estimate(source, name, colour, style, before) {
    const anchor = before.findLastIndex((value, position) => value !== null && position < source.start);
    const joined = (values) => Object.assign(placed(values, source.start), anchor < 0 ? {} : { [anchor]: before[anchor] });
    const band = (level) => ({ name: `${level}% band`, of: name, colour, anchor, lower: joined(source[`lower_${level}`]), upper: joined(source[`upper_${level}`]) });
    return [{ name, colour, anchor, values: joined(source.median), ...style }, { ...band(95), opacity: 0.16, wide: true }, { ...band(50), opacity: 0.34 }];
  }

  // The latest values are incomplete from a date on, and those at the origin where the nowcast adds much.
  const isOpen = (position) => Boolean(place.incomplete_from) && isoDate(periodEnd(series, unit, position)) >= place.incomplete_from;
  const isShort = (value, position) => DATA.counts && value < DATA.nearly_all * nowcast?.median[position - nowcast.start];
  const incomplete = seen.map((value, position) => value !== null && (isOpen(position) || isShort(value, position)));
  const layers = [{ name: hasLater ? "Reported then" : "Reported", colour: "reported", values: placed(seen), width: 1.75, dots: true, incomplete }];
  if (hasLater) layers.push({ name: "Reported since", colour: "revised", values: placed(later), rings: true, incomplete: later.map((_, position) => isOpen(position)) });
  const open = placed(layers[0].values.map((value, position) => (incomplete[position] ? value : isOpen(position) ? later[position] : null)));
  if (open.some((value) => value !== null)) layers.push({ name: "Incomplete", colour: "compared", values: open, rings: true, marks: true });
  if (nowcast) layers.push(...estimate(nowcast, "Nowcast", "nowcast", { width: 2, dash: [3, 2] }, seen));
  const present = placed(seen).map((value, position) => nowcast?.median[position - nowcast.start] ?? value);
  if (forecast) layers.push(...estimate(forecast, "Forecast", "forecast", { width: 2.5 }, present));
  if (view.compare) {
    layers.push(estimate(origin.forecasts[view.compare], DATA.models[view.compare], "compared", { width: 2, dash: [7, 4] }, present)[0]);
  }
  if (view.seasons) {
    for (let back = 1; back <= seasonsBefore(view); back++) {
      const name = `${back} year${back > 1 ? "s" : ""} before`;
      const values = placed(seen, yearsInPeriods(back, unit));
      layers.push({ name, colour: `season-${back}`, values, width: 1.25, dash: SEASON_DASHES[back - 1] });
    }
  }
  if (place.threshold && unit === place.origins.at(-1).unit) {
    const { value, start, chances } = place.threshold;
    const line = { name: "Threshold", colour: "threshold", values: times.map(() => value), width: 1, dash: [4, 4], wide: true };
    layers.push({ ...line, chances: placed(view.isLatest && view.model === place.model ? chances : [], start) });
  }
  const alarms = placed(seen).map((value, position) => (place.alarms.includes(isoDate(periodEnd(series, unit, position))) ? value : null));
  if (view.isLatest && alarms.some((value) => value !== null)) layers.push({ name: "Alarm", colour: "threshold", values: alarms, rings: true, size: 13 });
  // The levels are of whole weeks or months, and their chances are the headline model's.
  const { limits, chances, start, origin: whole } = place.season ?? {};
  const levels = limits && unit === whole.unit && { limits, chances: placed(view.isLatest && view.model === place.model ? chances : [], start) };
  const lastSeen = times[seen.length - 1];
  return { unit, times, layers, levels, lastSeen, recent: [times[Math.max(from, 0)], times[Math.max(to, 1)]] };
}

// Days move by whole weeks, so that the weekdays line up.
function yearsInPeriods(years, unit) {
  return unit === "day" ? 7 * yearsInPeriods(years, "week") : Math.round(years * PERIODS_A_YEAR[unit]);
}

function seasonsBefore({ origin }) {
  return Math.min(Math.floor(origin.seen.length / PERIODS_A_YEAR[origin.unit] + 0.25), MAX_SEASONS);
}
