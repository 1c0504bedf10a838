"""Write one web page, with a map, a table and a chart for each place of a file. It needs no network."""

import argparse

from casecast.commands.options import add_flags, keywords, load
from casecast.forecasting.options import PageOptions

EXAMPLES = """\
casecast report cases.csv --output page.html
casecast report weekly.csv --label admissions --population people.csv --output page.html
casecast report districts.csv --boundaries districts.geojson --origins 0 --output page.html"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, PageOptions)
    parser.add_argument("--all-places", action="store_true", help="Show every place, which is the default.")


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import page

    page(load(arguments), **keywords(PageOptions, arguments))
