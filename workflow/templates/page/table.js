// Sorts and searches the table of every place. Only its first rows are laid out until more are asked for.

function setUpTable() {
  const body = document.querySelector("#places tbody");
  const headings = [...document.querySelectorAll("#places thead th")];
  const rows = [...body.rows].map((row) => ({ row, place: DATA.places[row.dataset.place], names: NAMES[row.dataset.place] }));
  let most = DATA.first_rows;

  function filter() {
    const sought = folded(byId("search").value);
    let found = 0;
    const matches = ({ own, other }) => own.some((name) => name.includes(sought)) || other.some((name) => name.startsWith(sought));
    for (const { row, names } of rows) row.hidden = !matches(names) || ++found > most;
    const count = (number) => number.toLocaleString("en");
    byId("found").textContent = sought ? `${count(found)} of ${count(rows.length)} match` : "";
    byId("more").hidden = found <= most;
    byId("more").textContent = `Show all ${count(found)}`;
  }

  // Names start from A and numbers from the highest. The total stays first, and blanks last.
  function sortBy(heading) {
    const column = heading.cellIndex;
    const ascending = heading.ariaSort ? heading.ariaSort === "descending" : column === 0;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.ariaSort = ascending ? "ascending" : "descending";
    const names = new Intl.Collator("en", { numeric: true });
    const sign = ascending ? 1 : -1;
    for (const entry of rows) entry.number = parseFloat(entry.row.cells[column].dataset.sort);
    rows.sort((a, b) =>
      b.place.is_total - a.place.is_total
      || isNaN(a.number) - isNaN(b.number)
      || sign * (column ? a.number - b.number : names.compare(a.place.title, b.place.title))
      || 0);
    body.append(...rows.map(({ row }) => row));
    filter();
  }

  for (const heading of headings) heading.querySelector("button")?.addEventListener("click", () => sortBy(heading));
  byId("search").addEventListener("input", filter);
  byId("search").addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const shown = rows.filter(({ row }) => !row.hidden);
    const named = DATA.places[placeNamed(event.target.value)];
    (shown.find(({ place }) => place === named) ?? shown[0])?.row.querySelector("a").click();
  });
  byId("more").addEventListener("click", () => {
    most = Infinity;
    filter();
  });
  filter();
}
