"""Forecast each past week from the data before it, and score the forecasts.

F gets 23 quantiles of the next weekly totals: Sunday to Saturday, or the file's own weeks or months. The
scores go to stdout, beside those of `naive`, and past four weeks of `seasonal`. If FILE has vintages, there
is one forecast for each, which sees no later one. Otherwise there is one after each week. With --nowcast, F
gets the last 14 days or 4 weeks as they were expected to end up, and the scores stand beside those of the
counts as then reported.
"""

import argparse
import sys

from casecast.commands.options import add_flags, keywords, load
from casecast.files import csv_text
from casecast.forecasting.options import BacktestOptions

EXAMPLES = """\
casecast backtest cases.csv --output past.csv
casecast backtest vintages.csv.gz --weeks 4 --output past.csv --format hubverse
casecast backtest triangle.csv --nowcast --every 7 --output past.csv
casecast backtest jhu.csv --place Ireland --model arima --model nnar --every 4 --output past.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, BacktestOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api.backtests import backtest_and_score

    sys.stdout.write(csv_text(backtest_and_score(load(arguments), keywords(BacktestOptions, arguments))))
