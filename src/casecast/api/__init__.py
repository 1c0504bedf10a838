"""The Python interface. The commands call these functions, and a function's keywords are their flags."""

from casecast.api.backtests import backtest
from casecast.api.data import Data, load
from casecast.api.examples import example
from casecast.api.forecasts import fit, forecast
from casecast.api.nowcasts import nowcast
from casecast.api.pages import page
from casecast.api.pictures import plot
from casecast.api.scores import score
from casecast.api.seasons import alarms, season
from casecast.api.series import clean, read, read_all
from casecast.api.submissions import submit
from casecast.api.training import train
from casecast.forecasting.fitted_model import FittedModel

__all__ = [
    "Data",
    "FittedModel",
    "alarms",
    "backtest",
    "clean",
    "example",
    "fit",
    "forecast",
    "load",
    "nowcast",
    "page",
    "plot",
    "read",
    "read_all",
    "score",
    "season",
    "submit",
    "train",
]
