// Shows what the address asks for, at the start and whenever it changes.

let shownPosition;
const followed = []; // the links that were followed. An entry of the history names the one by which it was left

function show() {
  const view = readAddress();
  if (view.position !== shownPosition) {
    shownPosition = view.position;
    chart.zoom = null;
    showHeadline(view);
    showFits(view.place);
    markOnMap(view.position);
    document.querySelectorAll("[aria-current]").forEach((marked) => marked.removeAttribute("aria-current"));
    document.querySelectorAll(`[data-place="${view.position}"]`).forEach((own) => own.setAttribute("aria-current", "true"));
  }
  byId("lacking").textContent = view.lacking;
  showControls(view);
  drawChart(view);
}

// A part of the appendix is opened, with whatever holds it.
function reveal(id) {
  const part = byId(id);
  if (!part) return;
  const first = part.matches("details") ? part : part.querySelector("details");
  for (let details = first; details; details = details.parentElement.closest("details")) details.open = true;
  part.scrollIntoView();
  (first?.querySelector("summary") ?? part).focus({ preventScroll: true });
}

// The one by which the reader came to this place, or else its row's.
function linkToShown() {
  const own = `[data-place="${shownPosition}"]`;
  return followed.findLast((link) => link.closest(own)) ?? document.querySelector(`tr${own} a`);
}

// A link within the page keeps the rest of the address, so that the place, the scale and the model stay.
document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const target = link.getAttribute("href").slice(1);
  const place = new URLSearchParams(target).get("place");
  history.replaceState({ link: followed.push(link) - 1 }, "");
  changeAddress(place === null ? { part: decodeURIComponent(target) } : { place }, { remember: true });
  if (place === null) return reveal(decodeURIComponent(target));
  // Only a key takes the view along to the row. A click on Back is for the total's chart.
  if (link.id === "back") return linkToShown().focus({ preventScroll: event.detail > 0 });
  const isBeside = link.closest("#overview")?.offsetTop === byId("place").offsetTop;
  if (isBeside) return;
  byId("place").scrollIntoView();
  byId("place-name").focus({ preventScroll: true });
});

function followAddress() {
  show();
  reveal(readAddress().part);
  followed[history.state?.link]?.focus();
}

setUpChart();
setUpControls();
setUpMap();
setUpTable();
addEventListener("hashchange", followAddress);
followAddress();
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", show);
