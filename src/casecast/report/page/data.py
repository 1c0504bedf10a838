"""The page's data: one structure of plain lists, numbers and text."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import mode
from typing import Any

import pandas as pd

from casecast.data.places import is_total_name, other_names, total_among
from casecast.evaluation.intervals import as_truth
from casecast.forecasting.nowcasting.evidence import NEARLY_ALL
from casecast.models.registry import entry, headline_order
from casecast.report.page import explanations
from casecast.report.page.findings import Findings
from casecast.report.page.headline import PER_PEOPLE, Cell, Headline, Period, level_badge, suffix
from casecast.report.page.overview import overview
from casecast.report.page.past_forecasts import past_forecasts
from casecast.report.page.place import place_data
from casecast.seasons.records import LEVELS
from casecast.tables.seasons import alarms_verdict
from casecast.wording import ADJECTIVES, counted, long_day


def page_data(findings: Findings) -> dict[str, Any]:
    """The total, if there is one, is the first of `places`. Those with alarms come next."""
    truth, policy, past = as_truth(findings.table, findings.method), findings.method.policy, {}
    latest = {name: truth[one.name] for name, one in findings.series.items()}
    if findings.backtest is not None:
        past = past_forecasts(findings.backtest, findings.table, latest, policy)
    total, records, headlines = total_among(latest), {}, {}
    aliases, weights = dict(zip(latest, other_names(list(latest.values())), strict=True)), []
    for place in findings.places:
        is_sum = (name := place.name) == total or is_total_name(name) or place.series.aggregate
        place = replace(place, series=replace(latest[name], aggregate=is_sum))
        weights.append(place.signal_weights)
        records[name], headlines[name] = place_data(place, past.get(name), policy)

    parts = {name: headline for name, headline in headlines.items() if name != total}
    glance = overview(parts, findings.boundaries, findings.noun) if len(records) > 1 else None
    titles = glance["titles"] if glance else {}
    columns, cells = _table(headlines)
    places = [
        {
            **record,
            "title": titles.get(name, name),
            "aliases": aliases[name],
            "is_total": name == total,
            "cells": cells[name],
        }
        for name, record in records.items()
    ]
    # The file's order stays, unless it was that of the codes that are now spelt out.
    places.sort(
        key=lambda place: (not place["is_total"], not place["alarm"], place["title"] if titles else "")
    )

    first, origins = places[0], [origin for place in places for origin in place["origins"]]
    series = findings.series[first["name"]]
    where = counted(len(parts), findings.noun) if glance else first["title"]
    where = "total" if is_total_name(where) else where
    judged = [
        replace(one.alarms, place=titles.get(name, name)) for name, one in headlines.items() if one.alarms
    ]
    models = headline_order(sorted({model for origin in origins for model in origin["forecasts"]}))
    meanings = {model: explanations.model_meaning(model) for model in models}
    terms = explanations.terms(list(headlines.values()), weights)
    leading = {place["model"] for place in places}
    return {
        "title": f"{ADJECTIVES[first['origins'][-1]['unit']].capitalize()} {findings.label} in {where}",
        "subtitle": _subtitle(max(place["origins"][-1]["date"] for place in places), findings),
        "label": findings.label,
        "source": findings.source,
        "counts": series.kind == "count",
        "suffix": suffix(series),
        "noun": findings.noun,
        "models": {model: entry(model).label for model in models},
        "meanings": meanings,
        "terms": terms,
        "nearly_all": 1 - NEARLY_ALL,
        "places": places,
        "levels": [level_badge(level) for level in LEVELS] * any(one.intensity for one in headlines.values()),
        "alarms": alarms_verdict(judged, findings.noun)
        if glance and any(one.current for one in judged)
        else "",
        "columns": columns,
        "overview": glance,
        "explanations": [
            *terms,
            *((entry(model).label, meanings[model]) for model in models if model in leading),
            *findings.notes,
        ],
    }


def _subtitle(latest_origin: str, findings: Findings) -> str:
    origin = pd.Timestamp(latest_origin)
    last = max(series.counts.index[-1] for series in findings.series.values())
    unseen = f" The file goes on to {long_day(last)}, which no model saw." if last > origin else ""
    return f"Forecasts from the data to {long_day(origin)}.{unseen} Source: {findings.source}."


def _table(headlines: Mapping[str, Headline]) -> tuple[list[dict[str, str]], dict[str, list[Any]]]:
    """The columns that some place has a value for, and each place's cells."""
    latest = _usual(headline.latest for headline in headlines.values())
    coming = _usual(headline.coming for headline in headlines.values())
    threshold = mode([one.threshold_name for one in headlines.values() if one.threshold] or [""])
    over = next((one.record.over for one in headlines.values() if one.record), "")
    headings = {
        "coming": ("Forecast", f"{coming}, 95% band"),
        "direction": ("Forecast's direction", "and change"),
        "level": ("Level", ""),
        "latest": ("Reported", latest),
        "rate": ("Rate", f"per {PER_PEOPLE:,}"),
        "nowcast": ("Nowcast", "95% band"),
        "threshold": ("Chance", threshold),
        "peak": ("Season's peak", "95% band"),
        "record": ("Log skill", over),
    }
    rows = {name: headline.cells(latest, coming, threshold) for name, headline in headlines.items()}
    used = [key for key in headings if any(key in row for row in rows.values())]
    return (
        [{"name": headings[key][0], "detail": headings[key][1]} for key in used],
        {name: [row.get(key, Cell())._asdict() for key in used] for name, row in rows.items()},
    )


def _usual(periods: Iterable[Period | None]) -> str:
    return mode([period.name for period in periods if period] or [""])
