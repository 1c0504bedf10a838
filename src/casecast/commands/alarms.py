"""Say whether the latest counts are unusual for the time of year, by Farrington's method.

The last eight weeks or months of each place go to stdout as CSV: place,date,reported,expected,upper,alarm.
It takes four years of earlier counts.
"""

import argparse
import sys

from casecast.commands.options import add_flags, keywords, load
from casecast.files import csv_text
from casecast.forecasting.options import AlarmOptions

EXAMPLES = """\
casecast alarms salmonella.csv
casecast alarms districts.csv --alpha 0.005
casecast alarms salmonella.csv --start 2011-01-01 --plot alarms.pdf"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, AlarmOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import alarms

    sys.stdout.write(csv_text(alarms(load(arguments), **keywords(AlarmOptions, arguments))))
