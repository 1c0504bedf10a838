"""Train the net of `learned` and `ensemble` on your own archive. It needs the extra `training`."""

import argparse

from casecast.commands.options import add_options, keywords
from casecast.forecasting.options import TrainOptions

EXAMPLES = "casecast train archive.csv --until 2025-06-30 --output ours.npz"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a table with the columns source, disease, location, step, kind, date and value"
    parser.add_argument("files", metavar="FILE", nargs="+", help=text)
    add_options(parser, TrainOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import train

    print(train(arguments.files, **keywords(TrainOptions, arguments)))
