// A word of the trade is a button, which says what it means.

const MEANINGS = new Map(DATA.terms.map(([term, meaning]) => [term.toLowerCase(), meaning]));
const TERM = /\b([Rr]ecent trend|[Ff]orecast|Nowcast|band|R(?= is)|level|peak|Alarm|log skill)\b/;

function termButton(word, meaning) {
  const button = element("button", word, "term");
  button.type = "button";
  button.popoverTargetElement = byId("meaning");
  button.addEventListener("click", () => {
    if (byId("meaning").textContent !== meaning) byId("meaning").hidePopover(); // or the click would close it
    byId("meaning").textContent = meaning;
  });
  return button;
}

// The text, with a button for each term that is not yet among those `met`.
function explained(text, met) {
  return text.split(TERM).map((piece, n) => {
    const term = piece.toLowerCase();
    if (n % 2 === 0 || met.has(term) || !MEANINGS.has(term)) return piece;
    met.add(term);
    return termButton(piece, MEANINGS.get(term));
  });
}

const modelButton = (model) => termButton(DATA.models[model], DATA.meanings[model]);
