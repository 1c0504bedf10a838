"""Write a file of example data, for the tutorials or for trying a command. It needs no network."""

import argparse

EXAMPLES = """\
casecast example flu
casecast example thesis --output cases.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help="flu (simulated weekly cases, with late reports), visits (the same epidemic's share of "
        "emergency visits), countries (simulated daily cases) or thesis (real COVID-19 cases in the three "
        "countries of Gibbons's thesis)",
    )
    parser.add_argument("--output", metavar="FILE", help="the default is NAME.csv")


def run(arguments: argparse.Namespace) -> None:
    from casecast.api.examples import example

    example(arguments.name, arguments.output)
