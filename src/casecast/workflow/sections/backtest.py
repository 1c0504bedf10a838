"""`backtest`."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from casecast.forecasting.options import BacktestOptions
from casecast.models.registry import LONGEST_WINDOW
from casecast.settings import same_as, setting
from casecast.workflow.sections.values import Names


@dataclass(frozen=True, kw_only=True)
class BacktestSection:
    models: Names = setting(
        lambda: ["naive", "base", "ensemble"],
        "The models to backtest, with their `settings`. `naive` is always added, as the baseline.",
        min_length=1,
    )
    origins: int = setting(
        8,
        "How many weeks, months or vintages to forecast from, going back from the end of the place's "
        "training window.",
        ge=1,
        le=1000,
    )
    every: int = same_as(BacktestOptions, "every")
    weeks: int = same_as(BacktestOptions, "weeks")
    days: int | None = same_as(BacktestOptions, "window", ge=7, le=LONGEST_WINDOW)
    sample: Literal["all"] | Annotated[int, Field(ge=1)] = setting(
        5, "When places are batched, how many of them to backtest, evenly spaced in their list; or `all`."
    )
