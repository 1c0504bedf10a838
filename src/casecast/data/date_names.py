"""What a column's name says about its dates."""

import re
from collections.abc import Sequence
from typing import Literal

from casecast.data import vocabulary
from casecast.data.vocabulary import key, word_set, words

_PARTS = {
    "year": word_set(
        "year yr epiyear isoyear jahr annee an ano anio anno jaar ar aar rok vuosi yil yıl ev tahun год рік "
        "年 年份 년 연도 년도"
    ),
    "season": word_set("season saison temporada stagione seizoen sasong"),
    "month": word_set(
        "month months yearmonth monat mois mes mese maand manad maned kuukausi miesiac mesic honap ay bulan "
        "thang месяц місяць 月 月份 월 年月"
    ),
    "week": word_set(
        "week weeks wk epiweek epiwk yearweek isoweek mmwrweek weeknum weeknumber weekno weeknr weeknummer "
        "weekofyear yrwk ew woche kw mw semaine semana semanas semepi sem se settimana vecka veckonummer "
        "uge uke viikko tydzien tyden saptamana hafta minggu tuan неделя тиждень 周 週 周次 週別 주 주차"
    ),
    "day": word_set("day tag jour dia giorno dag dzien день 日 일"),
}
_WHOLE_DATES = (("year", "month", "day"), ("year", "week"), ("season", "week"), ("year", "month"))
# German and its neighbours join these to other words: Meldewoche, rapportvecka.
_JOINED = {"year": ("jahr", "year"), "month": ("monat", "month"), "week": ("woche", "week", "vecka")}
_WEEK_SYSTEMS: dict[Literal["mmwr", "iso"], frozenset[str]] = {
    "mmwr": word_set("mmwr mmwrweek mmwryear"),
    "iso": word_set("isoweek isoyear kw kalenderwoche meldewoche"),
}
# The Americas number epidemiological weeks as the CDC does. FluView's columns give its files away.
_LIKELY_MMWR = word_set(
    "epiweek epiwk epi epidemiological epidemiologica epidemiologicas epidemiologic semepi se ew cdc "
    "ilitotal ilinet fluview nrevss regiontype"
)
DATE = word_set(
    "date dates time timestamp datetime ds dt datum dato fecha data period periode periodo periodid "
    "periodname zeitraum onset tarih tanggal aika дата 日付 日期"
).union(_PARTS["week"], _PARTS["month"], _PARTS["day"])
START = word_set(
    "start starting beginning begin commencing wc sdate weekstartdate ini inicio inizio debut beginn anfang"
)
FROM = word_set("from of")
END = word_set("end ending ended to fin fim ende edate weekending weekendingdate weekenddate")
# Of a column with the day on which a count became known.
AS_OF = word_set("asof asofdate vintage issue issuedate version snapshot snapshotdate datenstand")
# Of a column whose dates are not those of the cases.
UNRELATED = word_set(
    "birth dob born geburtsdatum naissance nacimiento nascimento nasc "
    "version versao exported extracted modified"
)
ONSET = word_set("onset symptom symptoms symptomes sintomas sintomi sin erkrankungsbeginn erkrankungsdatum")
REPORTED = word_set(
    "report reported reporting publication published release notification received updated "
    "meldedatum notificacao notificacion notific rapport"
)
DELAY = word_set("delay lag d w wk week weeks day days verzug meldeverzug retard retraso atraso vertraging")

_COUNTED = (
    (vocabulary.CASES | vocabulary.DEATHS | vocabulary.OTHER_COUNTS | vocabulary.DERIVED)
    | (vocabulary.TOTAL | vocabulary.DAILY)
    | word_set("count per antal antall aantal anzahl")
)


def says(name: str, part: str) -> bool:
    """Does the name speak of a year, season, month, week or day?"""
    return any(word in _PARTS[part] or word.endswith(_JOINED.get(part, ())) for word in words(name))


def period_unit(name: str) -> str | None:
    return next((unit for unit in ("week", "month") if says(name, unit)), None)


def is_date_name(name: str) -> bool:
    return len(name) < 60 and bool(
        words(name) & DATE or key(name).endswith(("date", "datum")) or name == "pe" or period_unit(name)
    )


def is_delay(name: str) -> bool:
    found = words(name)
    spoken = found & DELAY - DATE - {"d", "w"}
    return bool(spoken) and found <= DELAY | REPORTED | {"in"}


def names_a_delay(name: str) -> bool:
    """`d0` and `value_0w` do. `w0` could as well be a ward."""
    return bool(words(re.sub(r"\d+", " ", re.sub(r"(?i)^w(?=[\W_]?\d)", "", name))) & DELAY)


def week_system(date_names: Sequence[str], context: Sequence[str]) -> Literal["mmwr", "iso"] | None:
    """How weeks are numbered, by the names of their columns or else by the other names and the title."""
    own, others = (frozenset(map(key, names)).union(*map(words, names)) for names in (date_names, context))
    if "iso" in own:  # elsewhere it speaks of country codes
        return "iso"
    for found in (own, others):
        for system, names in _WEEK_SYSTEMS.items():
            if found & names:
                return system
    return "mmwr" if (own | others - {"se", "ew", "epi"}) & _LIKELY_MMWR else None


def date_part(name: str) -> str | None:
    """The one part of a date that a column of this name holds."""
    if key(name) == "weekofyear":
        return "week"
    spoken = [part for part in _PARTS if says(name, part)]
    if set(spoken) == {"week", "year"} and "of" in words(name):
        return "week"
    return spoken[0] if len(spoken) == 1 and len(words(name)) <= 3 and not words(name) & _COUNTED else None


def date_parts(header: Sequence[str], asked: str | None = None) -> dict[str, int]:
    """The columns of year, month and day; of year or season, and week; or of year and month.

    `asked` may name them, as YEAR,WEEK does. Under unknown names, the second is a `number` of either kind.
    """
    keys = [key(name) for name in header[:100]]
    if asked and asked not in header:
        pair = [key(name) for name in asked.split(",")]
        named = {date_part(header[keys.index(name)]) or "": keys.index(name) for name in pair if name in keys}
        if tuple(named) in _WHOLE_DATES and len(named) == len(pair):
            return named
        if len(pair) == 2 and set(pair) <= set(keys):
            return {"year": keys.index(pair[0]), "number": keys.index(pair[1])}
    # The plainest come first. Beside `MMWR week`, CDC's `Current week` holds counts.
    names = sorted(enumerate(header[:100]), key=lambda one: (len(words(one[1])), "current" in words(one[1])))
    found: dict[str, int] = {}
    for column, name in names:
        if part := date_part(name):
            found.setdefault(part, column)
    whole = next(filter(set(found).issuperset, _WHOLE_DATES), ())
    return {part: found[part] for part in whole}
