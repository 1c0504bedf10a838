"""How is the season going, and is anything unusual?"""

from collections.abc import Sequence

from casecast.report.items import Answer, Item, Table
from casecast.results.seasons import SeasonResults
from casecast.tables.latex import TableContents
from casecast.tables.seasons import (
    alarm_table,
    alarms_verdict,
    levels_sentence,
    season_sentence,
    season_table,
)
from casecast.wording import named

_MAX_PLACES, _MAX_ALARMS = 7, 14  # with a figure, they fill a page
_MAX_SENTENCES = 3


def answers(results: SeasonResults | None, figures: Sequence[Item], total: str | None) -> list[Answer]:
    """Those that apply. `figures` are the season's and the alarms', and current alarms come first."""
    if results is None:
        return []
    found = [_season(results, figures[0], total)] if results.established else []
    if judged := results.judged:
        found.insert(0 if judged[0].current else len(found), _alarms(results, figures[1]))
    return found


def headline(results: SeasonResults | None, total: str | None) -> str:
    """For the first page: any current alarms, and the level."""
    if results is None:
        return ""
    judged, seasons = results.judged, results.established
    alarms = alarms_verdict(judged, results.noun) if judged and judged[0].current else ""
    return f"{alarms} {_verdict(results, total) if seasons else ''}".strip()


def whole_tables(results: SeasonResults | None) -> list[Table]:
    """For the appendix, where an answer has no room for every row."""
    if results is None:
        return []
    tables = []
    if len(results.established) > _MAX_PLACES:
        tables.append(
            _table(season_table(results.seasons, results.noun), f"The season in every {results.noun}")
        )
    if results.judged and len((alarms := alarm_table(results.alarms, results.noun)).rows) > _MAX_ALARMS:
        tables.append(_table(alarms, "Every alarm"))
    return tables


def _verdict(results: SeasonResults, total: str | None) -> str:
    if len(results.seasons) == 1:
        return season_sentence(results.established[0])
    levels = {one.place: one.level for one in results.established if one.place != total}
    return levels_sentence(levels, results.noun)


def _season(results: SeasonResults, figure: Item, total: str | None) -> Answer:
    seasons = results.established
    shown, table = seasons[:_MAX_PLACES], season_table(seasons[:_MAX_PLACES], results.noun)
    told = seasons if len(seasons) <= _MAX_SENTENCES else [max(seasons, key=lambda one: one.peak[0])]
    text = [f"{one.place}: {season_sentence(one)}" for one in told if len(results.seasons) > 1]
    for note in dict.fromkeys(
        note for one in results.seasons for note in one.notes if one in shown or not one.peak
    ):
        places = [one.place for one in results.seasons if note in one.notes]
        text.append(note if len(places) == len(results.seasons) else f"{named(places, results.noun)}: {note}")
    text.append(table.caption)
    if len(shown) < len(seasons):
        text.append(f"Here are {len(shown)}: any with alarms, and then the largest. The appendix has all.")
    return Answer(
        "season",
        "How is the season going?",
        _verdict(results, total),
        " ".join(text),
        [_table(table), figure],
    )


def _alarms(results: SeasonResults, figure: Item) -> Answer:
    table = alarm_table(results.alarms, results.noun)
    text = [table.caption, *table.notes]
    if len(table.rows) > _MAX_ALARMS:
        text.append(f"Here are the latest {_MAX_ALARMS}. The appendix has all {len(table.rows):,}.")
    verdict, shown = (
        alarms_verdict(results.judged, results.noun),
        table._replace(rows=table.rows[:_MAX_ALARMS]),
    )
    return Answer("alarms", "Is anything unusual?", verdict, " ".join(text), [_table(shown), figure])


def _table(contents: TableContents, title: str = "") -> Table:
    return Table(title, contents.caption * bool(title), contents.header, contents.rows)
