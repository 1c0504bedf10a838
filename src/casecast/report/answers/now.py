"""Where is each place now?"""

from collections.abc import Sequence

from casecast.report.items import Answer, Item, Table
from casecast.report.run import RunResults
from casecast.results.nowcasts import WORDS
from casecast.tables.nowcasts import trend_caption, trend_cells
from casecast.wording import named

_MAX_ROWS = 6  # with the figure, they fill a page


def answer(run: RunResults, figures: Sequence[Item]) -> Answer:
    largest = sorted(run.trends, key=lambda trend: -(trend.median or 0))[:_MAX_ROWS]
    shown = [trend for trend in run.trends if trend in largest]
    places = {word: [trend.place for trend in run.trends if trend.word == word] for word in WORDS}
    clauses = [f"{word} in {named(names, run.noun)}" for word, names in places.items() if names]
    text = [trend_caption(run.trends)]
    if len(shown) < len(run.trends):
        text.append(f"Here are the {len(shown)} largest. results/trends.json has all {len(run.trends):,}.")
    return Answer(
        key="now",
        question=f"Where is each {run.noun} now?" if len(run.outlooks) > 1 else "Where is it now?",
        verdict=f"The trend is {'; '.join(clauses)}.",
        text=" ".join(text),
        items=[Table("", "", *trend_cells(shown, run.noun)), *figures],
    )
