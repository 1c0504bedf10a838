"""Print one place's clean series as CSV: date,cases,reported,total,flag.

`reported` is the count as published, and `flag` says why `cases` differs from it.
"""

import argparse
import logging
import sys

from casecast.commands.options import add_flags, given, reading_options
from casecast.data.cleaning.policy import Policy
from casecast.files import csv_text, write_csv
from casecast.forecasting.options import CleanOptions

log = logging.getLogger(__name__)

EXAMPLES = """\
casecast clean cases.csv
casecast clean owid-covid-data.csv --place Ireland --column deaths
casecast clean flu.csv --where age_group=65+ --total --step week
casecast clean patients.csv --line-list --date-column onset
casecast clean cases.xlsx --date-order dmy --report changes.csv
gunzip -c cases.csv.gz | casecast clean -"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, CleanOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.data.cleaning.clean import REASONS, changes
    from casecast.data.periods import PARTIAL, by_period, choose_step, clean_values
    from casecast.data.reading.files import read_cases
    from casecast.forecasting.windows import resolve_day

    options = CleanOptions.of(given(CleanOptions, arguments))
    table = read_cases(arguments.file, reading_options(arguments))
    until = resolve_day(options.until, table.find(options.place)) if options.until else None
    reported = (table.read_on(until) if until else table).find(options.place)
    cleaned = clean_values(reported, Policy(**given(Policy, arguments)), until)
    report, step = changes(cleaned), choose_step(reported.step, options.step, options.week)
    for flag, days in report.groupby("flag", sort=False)["days"].sum().items():
        if flag not in (step.adjective, reported.step.adjective, "withheld"):
            log.info(
                "%s flagged %s: %s.", "1 day is" if days == 1 else f"{days:,} days are", flag, REASONS[flag]
            )
    if arguments.report:
        write_csv(arguments.report, report)
    rows = by_period(cleaned, step, reported.step)
    if reported.kind != "count":
        if step.mean_days > reported.step.mean_days and reported.denominator is None:
            log.warning("Each %s is the plain mean of its days. --denominator would weight them.", step.unit)
    elif step.mean_days < reported.step.mean_days and step.unit != "day":
        log.warning("The counts are monthly, so each week gets its days' even share of a month.")
    for day in rows.index[rows["flag"] == PARTIAL]:
        log.info("The data cover only part of the %s that ends on %s.", step.unit, day.date())
    sys.stdout.write(csv_text(rows.reset_index()))
