"""Forecast the cases in a file. The forecast goes to stdout as CSV: date,median,lower_95,upper_95,…"""

import argparse
import logging
import sys

from casecast.commands.options import add_flags, keywords, load, one_place_or_all
from casecast.files import csv_text
from casecast.forecasting.options import ForecastOptions

log = logging.getLogger(__name__)

EXAMPLES = """\
casecast forecast cases.csv
casecast forecast cases.xlsx --horizon 28 --plot forecast.pdf
casecast forecast weekly.csv --step week --all-places
casecast forecast weekly.csv --step week --by age_group --format samples
casecast forecast owid.csv --place Italy --until 2021-02-16 --column deaths
casecast forecast cases.csv --model base --days 36 --set q=6 --set b=0.9
casecast forecast counties.csv --model spatial --regions counties.geojson --raster people.tif"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, ForecastOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import forecast

    data = load(arguments)
    sys.stdout.write(csv_text(forecast(data, **one_place_or_all(data, keywords(ForecastOptions, arguments)))))
    if arguments.format == "hubverse":
        log.info("A hub has columns, codes and horizons of its own: `casecast submit` writes its file.")
