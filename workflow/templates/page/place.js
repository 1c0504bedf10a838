// The card of one place: its headline, and the controls of its chart.

function trendBadge(trend) {
  const arrow = element("i", trend.arrow);
  arrow.setAttribute("aria-hidden", "true");
  return element("span", [arrow, element("span", trend.word)], `trend ${trend.key}`);
}

function showHeadline({ place, position }) {
  byId("place-name").textContent = place.title;
  byId("place-trend").replaceChildren(...[place.trend, ...(place.season?.limits ? [place.level] : [])].map(trendBadge));
  const met = new Set();
  byId("place-alarm").replaceChildren(...(place.alarm ? explained(place.alarm, met) : []));
  byId("place-headline").replaceChildren(...explained(place.headline, met));
  byId("place-cautions").textContent = place.cautions.join(" ");
  byId("place-facts").replaceChildren(...place.facts.map((fact) =>
    element("div", [element("dt", explained(fact.name, met)), element("dd", fact.value, "value"), element("dd", explained(fact.detail, met))])));
  if (DATA.places.length > 1) {
    byId("back").hidden = position === 0 || !DATA.places[0].is_total;
    byId("choice").value = position;
  }
  byId("chart").setAttribute("aria-label", `Chart of ${DATA.label} in ${place.title}`);
  document.title = position === 0 ? DATA.title : `${place.title}: ${DATA.title}`;
}

function showControls(view) {
  const { place, origin, models } = view;
  const options = (names, chosen) => names.map((name) => new Option(DATA.models[name] ?? "None", name, false, name === chosen));
  byId("model-choice").hidden = models.length < 2;
  byId("model").replaceChildren(...options(models, view.model));
  byId("compare").replaceChildren(...options(["", ...models.filter((name) => name !== view.model)], view.compare));
  byId("whole").checked = view.whole;
  byId("whole").parentElement.hidden = !place.season || !view.isLatest;
  byId("log").checked = view.log;
  byId("seasons").checked = view.seasons;
  byId("seasons").parentElement.hidden = !view.seasons && !seasonsBefore({ origin: place.origins.at(-1) });

  const date = view.isLatest ? "Latest forecast" : `Forecast of ${dayName(timeOf(origin.date))}`;
  byId("origins").hidden = place.origins.length < 2;
  byId("origin-date").textContent = date;
  byId("origin").max = place.origins.length - 1;
  byId("origin").value = view.isLatest ? place.origins.length - 1 : place.origins.indexOf(origin);
  byId("origin").setAttribute("aria-valuetext", date);
  byId("origin-note").textContent = originNote(view);
  byId("origin-note").classList.toggle("hint", view.isLatest);
  byId("place-notes").replaceChildren(...modelNote(view));
}

// Of the model that is drawn. The place's other notes are of the headline's model.
function modelNote({ place, model, wanted, whole }) {
  const record = model && Object.hasOwn(place.records, model) ? ` ${place.records[model]}` : "";
  const asked = Object.hasOwn(DATA.models, wanted) ? DATA.models[wanted] : `“${wanted}”`;
  const lacking = wanted && wanted !== model ? `${asked} has no forecast ${whole ? "of the whole season" : "from this date"}. ` : "";
  const drawn = model ? [element("b", lacking), "The chart's forecast is from ", modelButton(model), ".", ...explained(record, new Set(["forecast", "band"]))] : [];
  const leading = place.model && place.model !== model ? [" The figures above are from ", modelButton(place.model), "."] : [];
  return [...drawn, ...leading, ` ${place.notes.join(" ")}`];
}

// Only the workflow's page has them.
function showFits({ title, fits }) {
  if (!fits) return;
  const link = (text, href) => (href ? Object.assign(element("a", text), { href }) : text);
  byId("fits-links").hidden = !fits.links.length;
  byId("fits-links").replaceChildren(...fits.links.map(([text, href]) => link(text, href)));
  byId("fits").hidden = !fits.rows;
  if (!fits.rows) return;
  byId("fits-title").textContent = `${title}: the best models`;
  byId("fits-verdict").textContent = fits.verdict;
  byId("fits-rows").replaceChildren(...fits.rows.map(([label, href, error, parameters]) =>
    element("tr", [element("td", link(label, href)), element("td", error, "number"), element("td", parameters)])));
  byId("fits-notes").textContent = fits.notes;
}

function originNote({ place, origin, model, isLatest }) {
  if (!model) return "";
  if (isLatest) return place.origins.length > 1 ? "Move the slider to see earlier forecasts beside what followed." : "";
  const totals = origin.unit === place.origins.at(-1).unit ? "" : `Earlier forecasts are by the ${origin.unit}. `;
  const score = origin.forecasts[model].score;
  if (!score) return `${totals}No ${origin.unit} of this forecast is nearly complete yet, so it is not scored.`;
  return `${totals}The 95% band held in ${score.held} of ${score.periods} ${origin.unit}${score.periods > 1 ? "s" : ""} with nearly complete reports. The figures above stay those of the latest forecast.`;
}

function setUpControls() {
  for (const name of ["model", "compare"]) byId(name).addEventListener("change", ({ target }) => changeAddress({ [name]: target.value }));
  for (const name of ["log", "seasons"]) byId(name).addEventListener("change", ({ target }) => changeAddress({ [name]: target.checked }));
  byId("whole").addEventListener("change", ({ target }) => {
    chart.zoom = null;
    changeAddress({ near: !target.checked });
  });
  byId("choice")?.append(...DATA.places.map((place, position) => new Option(place.title, position)));
  byId("choice")?.addEventListener("change", ({ target }) => changeAddress({ place: DATA.places[target.value].name }, { remember: true }));
  const goToOrigin = (position) => {
    const { origins } = readAddress().place;
    if (origins[position]) changeAddress({ origin: position < origins.length - 1 && origins[position].date });
  };
  const slider = byId("origin");
  slider.addEventListener("input", () => goToOrigin(slider.valueAsNumber));
  byId("earlier").addEventListener("click", () => goToOrigin(slider.valueAsNumber - 1));
  byId("later").addEventListener("click", () => goToOrigin(slider.valueAsNumber + 1));
  byId("download").addEventListener("click", () => downloadCsv(readAddress().place));
}
