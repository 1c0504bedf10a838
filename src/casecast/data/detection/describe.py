"""A file's whole description, with the options under which next week's file is read alike or refused."""

from dataclasses import asdict
from typing import Any

from casecast.data.assembly.observations import observe
from casecast.data.assembly.vintages import History, Vintage
from casecast.data.description import Description, Layout, Values
from casecast.data.detection.layout import describe_layout
from casecast.data.detection.reports import history_of
from casecast.data.detection.running_totals import trend_of, turned_into_totals
from casecast.data.detection.spacing import check_spacing
from casecast.data.detection.values import ValueDetector
from casecast.data.findings import Findings
from casecast.data.options import ReadOptions
from casecast.data.steps import DAILY
from casecast.data.tabular.raw_table import RawTable
from casecast.errors import CasecastError
from casecast.wording import counted

_MAX_JUDGED = 100  # series
_TRENDS = ("fluctuating", "rising")


def describe(
    table: RawTable, options: ReadOptions, findings: Findings
) -> tuple[Description, History, Vintage]:
    """The description. The numbers were parsed to judge them, so all the vintages and the latest come too."""
    layout, cells = describe_layout(table, options, findings)
    history = history_of(*observe(cells, layout, findings), layout, findings)
    latest = history.as_of(history.days[-1], findings)
    check_spacing(latest.rows.day, layout.step != DAILY or layout.line_list)
    if len(lines := latest.rows.line[latest.rows.withheld]):
        findings.warn(f"Estimated {counted(len(lines), 'withheld count')}, from line {lines.min():,} on.")
    values = ValueDetector(latest, layout, findings).describe()
    if layout.roles.own:
        _guess_columns(table, layout, findings)
    pinned = _pinned_options(options, findings) | {"expect": _traits(layout, values, latest, findings)}
    return Description(layout, history.reports, values, findings, pinned), history, latest


def _pinned_options(options: ReadOptions, findings: Findings) -> dict[str, Any]:
    """The user's options, and one for each guess."""
    lists = {"where": list(map(str, options.filters)), "missing": list(options.codes)}
    pinned = asdict(options) | lists
    for name, value, *_ in findings.guesses:
        pinned[name] = [*pinned[name], value] if name in lists else value
    return {name: value for name, value in pinned.items() if value not in ([], getattr(ReadOptions, name))}


def _guess_columns(table: RawTable, layout: Layout, findings: Findings) -> None:
    """Record the columns that were chosen, and their rivals."""
    roles, options = layout.roles, layout.options

    def chosen(option: str, subject: str, columns: tuple[int, ...], rivals: tuple[int, ...] = ()) -> None:
        name, others = layout.names(columns), [layout.header[column] for column in rivals]
        nameable = tuple(map(table.find, name.split(",", len(columns) - 1))) == columns
        if name and nameable and name != getattr(options, option):
            findings.guess(option, name, f"The {subject} are from {name!r}." * bool(others), *others)

    if roles.delays or roles.reports_across:
        findings.guess("report_column", "header", "Its columns are the reports of a triangle.", "none")
    elif roles.layout == "long" and (roles.indicator is None or roles.measure != options.column):
        if options.expect and options.column:  # `cases` otherwise stands for any column of cases
            table.require(options.column)
        chosen("column", "counts", roles.counts, roles.other_counts)
    elif len(roles.column_places) > 1:
        findings.note("Each column of numbers is a place. If they are not, choose one with --column NAME.")
    chosen("date_column", "dates", () if roles.reports_across else roles.date, roles.other_dates)
    reports = set(roles.columns) & {roles.as_of, roles.reported_on, roles.delay}
    chosen("report_column", "reports", tuple(reports))
    if not options.place_column and not roles.place_name:
        chosen("place_column", "places", roles.place, roles.place[1:])
    if roles.week_date and layout.step.unit == "week" and options.week_date is None:
        findings.guess("week_date", roles.week_date)


def _traits(layout: Layout, values: Values, latest: Vintage, findings: Findings) -> str:
    """The words for `expect`. A file that no longer has a trait that it asks for is refused."""
    step = str(layout.step) if layout.step.unit == "week" else layout.step.adjective
    found = [layout.roles.layout, step, "whole" if values.whole else "fractional"]
    series, judged = latest.rows.series(_MAX_JUDGED), layout.roles.own and not latest.zeros_until
    trend = trend_of(series) if judged else None
    if judged and not values.cumulative and turned_into_totals(series):
        trend = "rising like running totals at its end"
        findings.warn("The last counts look like running totals.", "If so, make them new counts again.")
    for word in filter(None, (layout.options.expect or "").split(",")):
        if word not in (*found, *([trend] if trend else _TRENDS)):
            raise CasecastError(
                f"It no longer fits its reading: it is {', '.join(filter(None, [*found, trend]))}, and not "
                f"{word}. Check it. If it is right, `casecast inspect` without `expect` gives new options."
            )
    # Rates may all be whole by chance, and a rising season's counts will fall.
    lasting = found if values.whole else found[:2]
    return ",".join([*lasting, trend] if trend == _TRENDS[values.cumulative] else lasting)
