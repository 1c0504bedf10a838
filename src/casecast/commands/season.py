"""Say whether the season has begun, how bad it is, and when and how high it will peak.

A row a place goes to stdout as CSV: place,season,threshold,medium,high,very_high,level,onset,peak_date,…
The thresholds are those of the moving epidemic method, from earlier seasons.
"""

import argparse
import sys

from casecast.commands.options import add_flags, keywords, load
from casecast.files import csv_text
from casecast.forecasting.options import SeasonOptions

EXAMPLES = """\
casecast season flu.csv
casecast season flu.csv --place North --format periods --plot season.pdf
casecast season weekly.csv --season-start 40 --skip-season 2009-10"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, SeasonOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import season

    sys.stdout.write(csv_text(season(load(arguments), **keywords(SeasonOptions, arguments))))
