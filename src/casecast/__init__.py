"""From published case counts to fitted epidemic models, forecasts, figures and LaTeX tables."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from casecast import moved
from casecast.errors import CasecastError

if TYPE_CHECKING:
    from casecast.api import (
        Data,
        FittedModel,
        alarms,
        backtest,
        clean,
        example,
        fit,
        forecast,
        load,
        nowcast,
        page,
        plot,
        read,
        read_all,
        score,
        season,
        submit,
        train,
    )

__version__ = "1.1.0"
__all__ = [
    "CasecastError",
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

moved.install()


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing any one module does not cost pandas.
    if name in __all__:
        return getattr(import_module("casecast.api"), name)
    raise AttributeError(f"module 'casecast' has no attribute {name!r}")
