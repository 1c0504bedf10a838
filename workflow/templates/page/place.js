// The card of one place: its headline, and the controls of its chart.

function trendBadge(trend) {
  const arrow = element("i", trend.arrow);
  arrow.setAttribute("aria-hidden", "true");
  return element("span", [arrow, element("span", trend.word)], `trend ${trend.key}`);
}

function showHeadline({ place, position }) {
  byId("place-name").textContent = place.title;
  byId("place-trend").replaceChildren(...[place.trend, ...(place.season?.limits ? [place.level] : [])].map(trendBadge));
  byId("place-alarm").textContent = place.alarm;
  byId("place-headline").textContent = place.headline;
  byId("place-cautions").textContent = place.cautions.join(" ");
  byId("place-facts").replaceChildren(...place.facts.map((fact) =>
    element("div", [element("dt", fact.name), element("dd", fact.value, "value"), element("dd", fact.detail)])));
  byId("place-notes").textContent = place.notes.join(" ");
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
}

function originNote({ place, origin, model, isLatest }) {
  if (!model) return "";
  if (isLatest && !place.model) return `The chart is from ${DATA.models[model]}.`;
  if (isLatest && model !== place.model) return `The headline is from ${DATA.models[place.model]}, and the chart from ${DATA.models[model]}.`;
  if (isLatest) return place.origins.length > 1 ? "Move the slider to see earlier forecasts beside what followed." : "";
  const totals = origin.unit === place.origins.at(-1).unit ? "" : `Earlier forecasts are by the ${origin.unit}. `;
  const score = origin.forecasts[model].score;
  if (!score) return `${totals}None of the ${origin.unit}s in this forecast has been reported yet.`;
  return `${totals}The 95% band held in ${score.held} of ${score.periods} ${origin.unit}${score.periods > 1 ? "s" : ""}. The figures above stay those of the latest forecast.`;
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
