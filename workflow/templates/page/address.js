// What is shown is kept in the address, so that it can be shared: #place=Ohio&origin=2025-01-15&log=1

// A name without its case, accents, spacing and punctuation.
const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const NAMES = DATA.places.map((place) => ({ own: [place.title, place.name].map(folded), other: place.aliases.map(folded) }));

// The file's own spelling wins over a like one, and that over any other name. It is -1 if none fits.
function placeNamed(name) {
  const sought = folded(name);
  const found = [
    DATA.places.findIndex((place) => place.name === name),
    ...["own", "other"].map((kind) => NAMES.findIndex((names) => sought && names[kind].includes(sought))),
  ];
  return found.find((position) => position >= 0) ?? -1;
}

// Whatever the address asks for that the page lacks gives way to the default, and `lacking` says so.
function readAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const named = asked.get("place") ? placeNamed(asked.get("place")) : 0;
  const position = Math.max(named, 0);
  const place = DATA.places[position];
  const dated = place.origins.find((past) => past.date === asked.get("origin")) ?? place.origins.at(-1);
  const isLatest = dated === place.origins.at(-1);
  const whole = isLatest && Boolean(place.season) && !asked.has("near");
  const origin = whole ? place.season.origin : dated;
  const models = Object.keys(DATA.models).filter((name) => Object.hasOwn(origin.forecasts, name));
  const wanted = asked.get("model") ?? place.model;
  const model = [wanted, place.model, ...models].find((name) => models.includes(name));
  const lacking = [
    named < 0 && `No ${DATA.noun} is called “${asked.get("place")}”, so this is ${place.title}.`,
    asked.has("origin") && dated.date !== asked.get("origin") && `There is no forecast of ${asked.get("origin")} here, so this is the latest.`,
  ];
  return {
    position, place, origin, models, model, wanted, isLatest, whole,
    lacking: lacking.filter(Boolean).join(" "),
    compare: models.find((name) => name === asked.get("compare") && name !== model),
    log: asked.has("log"),
    seasons: asked.has("seasons"),
    part: asked.get("part") ?? location.hash.slice(1),
  };
}

// A new place or part is a step in the browser's history, and a new setting is not.
function changeAddress(changes, { remember = false } = {}) {
  const asked = new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
  asked.set("place", readAddress().place.name);
  for (const [key, value] of Object.entries({ part: null, ...changes })) {
    if (value) asked.set(key, value === true ? "1" : value);
    else asked.delete(key);
  }
  if (remember) location.assign(`#${asked}`);
  else location.replace(`#${asked}`);
}
