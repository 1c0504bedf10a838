"""The files of Johns Hopkins, Our World in Data, the WHO, the ECDC and Ireland's HPSC."""

from dataclasses import replace

from casecast.data.layouts import own
from casecast.data.layouts.roles import ColumnRoles, choose_counts, has
from casecast.data.options import ReadOptions
from casecast.data.places import country_code
from casecast.data.tabular.raw_table import RawTable
from casecast.data.vocabulary import STRATA, key, words
from casecast.errors import CasecastError

_JHU_MEASURES = {"deaths": "deaths", "recovered": "recovered", "confirmed": "cases"}
_OWID_PAIRS = {"cases": ("new_cases", "total_cases"), "deaths": ("new_deaths", "total_deaths")}
_WHO_PAIRS = {"cases": ("New_cases", "Cumulative_cases"), "deaths": ("New_deaths", "Cumulative_deaths")}
_ECDC = "European Centre for Disease Prevention and Control"
_HPSC = "HPSC Ireland"
_HPSC_NATIONAL = {
    "cases": ("ConfirmedCovidCases", "TotalConfirmedCovidCases"),
    "deaths": ("ConfirmedCovidDeaths", "TotalCovidDeaths"),
}
_HPSC_COUNTIES = {"cases": ("", "ConfirmedCovidCases"), "deaths": ("", "ConfirmedCovidDeaths")}


def read_jhu(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """Johns Hopkins CSSE: running totals, a row a country, province or US county, and a column a day."""
    if not has(table, "Province/State", "Country/Region"):
        return None
    province, country = table.require("Province/State"), table.require("Country/Region")
    if not table.across:  # someone has reshaped it to a row a day
        roles = own.read(table, options)
        return replace(
            roles, place=(country,), parts=(province,), place_name=_country_or_territory, aliases=()
        )
    county = table.find("Combined_Key") if has(table, "Admin2") else None
    return ColumnRoles(
        "jhu",
        credit="Johns Hopkins CSSE",
        counts=tuple(table.across),
        place=(country if county is None else province,),
        parts=(province if county is None else county,),
        place_name=_country_or_territory if county is None else None,
        population=table.find("Population"),
        measure=_jhu_measure(table.name, options.column),
        cumulative=True,
        countries=county is None,
        date_order="mdy" if table.header[table.across[0]] in ("1/22/20", "1/22/2020") else None,
        first_day="2020-01-22",
    )


def _country_or_territory(cells: tuple[str, ...]) -> str:
    country, province = cells
    # The early files list American states, and Georgia is one.
    return province if len(province) > 3 and country_code(province) not in (None, "GEO") else country


def _jhu_measure(file_name: str, asked: str | None) -> str:
    """The files of cases and of deaths look alike, so only the name or the user can tell."""
    named = next((measure for word, measure in _JHU_MEASURES.items() if word in words(file_name)), None)
    wanted = _JHU_MEASURES.get(key(asked), asked) if asked else None
    if named and wanted and wanted.lower() != named:
        raise CasecastError(
            f"This file of JHU's holds only {named}, not {asked!r}. Its deaths are in "
            "time_series_covid19_deaths_global.csv (config: cases.source: jhu_deaths)."
        )
    return named or wanted or "cases"


def read_owid(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """Our World in Data: a row for each place and day. `location` has since become `country`."""
    old, current = has(table, "iso_code", "location"), has(table, "country", "code", "continent")
    if not ((old or current) and has(table, "date")) or table.find(*_OWID_PAIRS["cases"]) is None:
        return None
    roles = ColumnRoles(
        "owid",
        credit="Our World in Data",
        date=(table.require("date"),),
        place=(table.require("location" if old else "country"),),
        code=table.find("iso_code", "code"),
        population=table.find("population"),
        countries=True,
    )
    return choose_counts(roles, table, options, _OWID_PAIRS, trust_totals=False)


def read_who(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """A row for each country and day, or week."""
    if not has(table, "Date_reported", "Country_code", "Country"):
        return None
    roles = ColumnRoles(
        "who",
        credit="World Health Organization",
        date=(table.require("Date_reported"),),
        place=(table.require("Country"),),
        code=table.find("Country_code"),
        week_date="end",
        countries=True,
    )
    return choose_counts(roles, table, options, _WHO_PAIRS, trust_totals=True)


def read_ecdc_daily(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """The file with `dateRep`. For some weeks after December 2020 it held weekly totals."""
    if not has(table, "dateRep", "countriesAndTerritories"):
        return None
    weekly = has(table, "year_week", "cases_weekly")
    dates = ("year_week",) if weekly else ("year", "month", "day")  # these survive any spreadsheet
    roles = ColumnRoles(
        "ecdc_weekly" if weekly else "ecdc",
        credit=_ECDC,
        date=tuple(map(table.require, dates if has(table, *dates) else ["dateRep"])),
        place=(table.require("countriesAndTerritories"),),
        place_name=lambda cells: cells[0].replace("_", " "),
        code=table.find("countryterritoryCode", "geoId"),
        population=table.find("popData2020", "popData2019", "popData2018"),
        countries=True,
        week="iso",
    )
    pairs = {measure: (f"{measure}_weekly" if weekly else measure, "") for measure in ("cases", "deaths")}
    return choose_counts(roles, table, options, pairs, trust_totals=False)


def read_ecdc_weekly(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """The files with a row for each country, indicator and week."""
    place, counts = table.find("location_name", "country"), table.find("weekly_count", "value")
    if place is None or counts is None or not has(table, "indicator", "year_week"):
        return None
    return ColumnRoles(
        "ecdc_weekly",
        credit=_ECDC,
        counts=(counts,),
        date=(table.require("year_week"),),
        place=(place,),
        population=table.find("population"),
        indicator=table.require("indicator"),
        measure="cases" if options.column is None or table.find(options.column) == counts else options.column,
        cumulative=False,
        week="iso",
        spare=tuple(c for c, name in enumerate(table.header) if words(name) & STRATA),
        countries=True,
    )


def read_hpsc(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    if not has(table, "Date", *_HPSC_NATIONAL["cases"]):
        return None
    roles = ColumnRoles(
        "hpsc", (), (table.require("Date"),), credit=_HPSC, only_place="Ireland", countries=True
    )
    return choose_counts(roles, table, options, _HPSC_NATIONAL, trust_totals=False)


def read_hpsc_counties(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    """`ConfirmedCovidCases` is cumulative here, though it is daily in the national file."""
    date = table.find("TimeStamp", "TimeStampDate")
    if date is None or not has(table, "CountyName", "ConfirmedCovidCases"):
        return None
    roles = ColumnRoles(
        "hpsc_county",
        credit=_HPSC,
        date=(date,),
        place=(table.require("CountyName"),),
        population=table.find("PopulationCensus16"),
        countries=False,
    )
    return choose_counts(roles, table, options, _HPSC_COUNTIES, trust_totals=True)


PUBLISHERS = (read_jhu, read_owid, read_who, read_ecdc_daily, read_ecdc_weekly, read_hpsc_counties, read_hpsc)
