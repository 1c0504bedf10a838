"""Say where an outbreak is now: what the latest counts will be once their reports are in, and their growth.

The last 28 days, or 8 weeks or months, go to stdout as CSV, with any earlier ones that are still incomplete:
date,reported,median,lower_95,upper_95,…,growth,…,chance_of_growth. Growth is the exponential rate a day.
"""

import argparse
import sys

from casecast.commands.options import add_flags, keywords, load, one_place_or_all
from casecast.files import csv_text
from casecast.forecasting.options import NowcastOptions

EXAMPLES = """\
casecast nowcast triangle.csv --plot nowcast.pdf
casecast nowcast cases.csv --line-list --disease measles
casecast nowcast downloads/ --all-places --step week
casecast nowcast cases.csv --delay 5 3 --generation-time 4 3"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, NowcastOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import nowcast

    data = load(arguments)
    sys.stdout.write(csv_text(nowcast(data, **one_place_or_all(data, keywords(NowcastOptions, arguments)))))
