"""Gather a run's answers, exhibits and results, in the order that both reports follow."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from casecast.files import slug
from casecast.report import summaries
from casecast.report.answers import best_model, certainty, changes, direction, season
from casecast.report.items import Answer, Section, from_exhibit
from casecast.report.run import RunResults, grouped, read_run
from casecast.results.exhibits import Exhibit, read_index
from casecast.results.outlook import MAX_PLACES_SHOWN
from casecast.wording import ADJECTIVES, counted, named, plural

_SECTIONS = {
    "forecast": ("Forecasts", ""),
    "scores": (
        "Scores",
        "An error is the mean absolute difference between a model and the data. The test {step}s come after "
        "training, and no model has seen them. A closer fit in training often forecasts worse.",
    ),
    "backtest": ("Backtests", "The models are fitted again on earlier data, and scored on what came next."),
    "models": ("The models", ""),
    "world": ("The world", ""),
    "maps": ("Maps", ""),
    "spatial": ("The spatial model", "An outbreak is simulated on a grid of people, cell by cell."),
    "cleaning": (
        "What cleaning changed",
        "This covers each whole series. results/clean/ keeps every published value beside the clean one.",
    ),
    "provenance": ("Provenance", ""),
}
_MAX_EXHIBITS_OF_PLACES = 600


@dataclass(frozen=True)
class Contents:
    title: str
    summary: str
    credits: list[str]
    answers: list[Answer]
    sections: list[Section]  # the appendix; none is empty
    provenance: Mapping[str, Any]


def gather(files: Mapping[str, Any], batch_indexes: Sequence[str] = ()) -> Contents:
    """`files` has what `read_run` needs, the `outlook_index` and `nowcast_index`, and the other `indexes`.

    `batch_indexes` are the patterns of the indexes that batches write for each place.
    """
    run = read_run(files)
    places = [outlook.place for outlook in run.outlooks]
    batched = [pattern.format(place=slug(place)) for place in places for pattern in batch_indexes]
    overview = [from_exhibit(exhibit) for exhibit in read_index(files["outlook_index"])]
    nowcasts = [from_exhibit(exhibit) for exhibit in read_index(files["nowcast_index"])] if run.trends else []
    of_seasons = [from_exhibit(one) for index in files.get("season_index", ()) for one in read_index(index)]
    return Contents(
        title=f"Forecasts for {named(places, run.noun)}",
        summary=_summary(run),
        credits=list(dict.fromkeys([run.source, *(used["credit"] for used in run.provenance["inputs"])])),
        answers=[
            direction.heading(run, overview),
            *season.answers(run.seasons, of_seasons, run.total_place),
            *(part.answer(run) for part in (certainty, best_model, changes)),
            *([direction.now(run, nowcasts)] if run.trends else []),
        ],
        sections=_appendix(run, (e for index in (*files["indexes"], *batched) for e in read_index(index))),
        provenance=run.provenance,
    )


def _appendix(run: RunResults, indexed: Iterator[Exhibit]) -> list[Section]:
    sections = {
        key: Section(key, title, lead.format(step=run.step)) for key, (title, lead) in _SECTIONS.items()
    }
    places = grouped(run.scores, "place")
    if len(places) > MAX_PLACES_SHOWN:
        title = f"The {run.period} ahead in every {run.noun}"
        sections["forecast"].add(direction.outlook_table(run.outlooks, run.trends, title))
    for whole in season.whole_tables(run.seasons):
        sections["forecast"].add(whole)
    exhibits, unshown = _within_limit(indexed)
    if unshown:
        sections["forecast"].lead = (
            f"The {plural(run.noun)}' own figures and tables are too many for one report: {unshown:,} are "
            "only in results/figures/ and results/tables/."
        )
    for exhibit in exhibits:
        sections[exhibit.section].add(from_exhibit(exhibit), exhibit.place)
    # Where the run has typeset no scores, as with `tables` off, the reports make plain tables of their own.
    typeset = {exhibit.place for exhibit in exhibits if exhibit.section == "scores"}
    for place, rows in places.items() if len(places) <= MAX_PLACES_SHOWN else ():
        if place not in typeset and (table := summaries.errors_table(run, place, rows)).rows:
            sections["scores"].add(table, place)
    if run.changes:
        sections["cleaning"].add(summaries.cleaning_table(run))
    sections["provenance"].add(summaries.input_notes(run.provenance))
    sections["provenance"].add(summaries.version_notes(run.provenance))

    order = {place: position for position, place in enumerate(places)}
    for section in sections.values():
        section.groups = dict(sorted(section.groups.items(), key=lambda group: order.get(group[0] or "", -1)))
    if unfitted := summaries.unfitted_notes(run.scores):
        sections["scores"].add(unfitted, next(reversed(sections["scores"].groups), None))
    return [section for section in sections.values() if section.groups]


def _within_limit(exhibits: Iterable[Exhibit]) -> tuple[list[Exhibit], int]:
    """Those to show, and how many are not. Past the limit, the first places keep their forecasts alone.

    They are dropped as they come, since each holds its preview.
    """
    general: list[Exhibit] = []
    own: list[Exhibit] = []
    forecasts: list[Exhibit] = []
    count = 0
    for exhibit in exhibits:
        if not exhibit.place:
            general.append(exhibit)
            continue
        count += 1
        if count <= _MAX_EXHIBITS_OF_PLACES:
            own.append(exhibit)
        if exhibit.section == "forecast" and len(forecasts) < _MAX_EXHIBITS_OF_PLACES // 2:
            forecasts.append(exhibit)
    shown = own if count <= _MAX_EXHIBITS_OF_PLACES else forecasts
    return general + shown, count - len(shown)


def _summary(run: RunResults) -> str:
    ahead = max(len(outlook.curves.forecast_dates) for outlook in run.outlooks)
    reach = f", forecast {counted(ahead, run.step)} ahead" if ahead else ""
    return (
        f"{ADJECTIVES[run.step].capitalize()} {run.measure} from {run.source}{reach}. "
        f"Made with casecast {run.provenance['versions']['casecast']}."
    )
