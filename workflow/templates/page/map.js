// The map's tooltip and keys. Its shapes are plain links, drawn without any script.

function markOnMap(position) {
  const shapes = document.querySelectorAll(`#map [data-place="${position}"] > :not(text)`);
  byId("chosen-shape")?.replaceChildren(...[...shapes].map((shape) => shape.cloneNode()));
}

function setUpMap() {
  const map = byId("map");
  if (!map) return;
  const readout = byId("map-readout");
  const placeOf = (link) => DATA.places[link.dataset.place];

  function describe(link, x, y) {
    if (!link) return readout.replaceChildren();
    const place = placeOf(link);
    const rows = [["Recent trend", place.trend.word + (place.trend.chance && ` (${place.trend.chance})`)], ...(place.season?.limits ? [["Level", place.level.word]] : []), ...place.facts.map((fact) => [fact.name, fact.value])];
    readout.replaceChildren(element("b", place.title), ...rows.map((row) => element("div", row.map((text) => element("span", text)))));
    const frame = map.parentElement.getBoundingClientRect();
    placeTooltip(readout, x - frame.left, y - frame.top + 16);
  }
  map.addEventListener("mousemove", (event) => describe(event.target.closest("a"), event.clientX, event.clientY));
  for (const type of ["mouseleave", "focusout", "click"]) map.parentElement.addEventListener(type, () => describe(null));

  // The map is one stop for the tab key, and the arrow keys go through its places by name.
  const links = [...map.querySelectorAll("a")].sort((a, b) => placeOf(a).title.localeCompare(placeOf(b).title));
  links.forEach((link, n) => link.setAttribute("tabindex", n ? -1 : 0));
  map.parentElement.addEventListener("focusin", ({ target }) => {
    if (!links.includes(target)) return;
    links.forEach((link) => link.setAttribute("tabindex", link === target ? 0 : -1));
    const box = target.getBoundingClientRect();
    describe(target, box.left + box.width / 2, box.bottom - 8);
  });
  map.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") describe(null);
    if (!step) return;
    event.preventDefault();
    links.at((links.indexOf(event.target) + step) % links.length).focus();
  });
}
