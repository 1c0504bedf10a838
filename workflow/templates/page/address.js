// What is shown is kept in the address, so that it can be shared: #place=Ohio&origin=2025-01-15&log=1

const PLACE_POSITIONS = new Map(DATA.places.map((place, position) => [place.name, position]));

// Whatever the address asks for that the place lacks gives way to the default.
function readAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const position = PLACE_POSITIONS.get(asked.get("place")) ?? 0;
  const place = DATA.places[position];
  const dated = place.origins.find((past) => past.date === asked.get("origin")) ?? place.origins.at(-1);
  const isLatest = dated === place.origins.at(-1);
  const whole = isLatest && Boolean(place.season) && !asked.has("near");
  const origin = whole ? place.season.origin : dated;
  const models = Object.keys(DATA.models).filter((name) => Object.hasOwn(origin.forecasts, name));
  const model = [asked.get("model"), place.model, ...models].find((name) => models.includes(name));
  return {
    position, place, origin, models, model, isLatest, whole,
    compare: models.find((name) => name === asked.get("compare") && name !== model),
    log: asked.has("log"),
    seasons: asked.has("seasons"),
  };
}

// A new place is a step in the browser's history, and a new setting is not.
function changeAddress(changes, { remember = false } = {}) {
  const asked = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
  asked.set("place", readAddress().place.name);
  for (const [key, value] of Object.entries(changes)) {
    if (value) asked.set(key, value === true ? "1" : value);
    else asked.delete(key);
  }
  if (remember) location.assign(`#${asked}`);
  else location.replace(`#${asked}`);
}
