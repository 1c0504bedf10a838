"""What the page is made from. The workflow reads it from results/, and `casecast report` computes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.data.steps import Step
from casecast.files import PathLike
from casecast.forecasting.engine import Method
from casecast.models.interface import Note
from casecast.results.nowcasts import Trend
from casecast.results.outlook import NextPeriod
from casecast.seasons.records import Alarms, Season


@dataclass(frozen=True, eq=False)
class PlaceFindings:
    name: str  # as the config spells it, and as the tables of `Findings` do
    series: Reported  # the latest values, under the file's name for the place
    seen: Reported  # as they stood at the origin, and up to it
    step: Step  # of the chart: the series' own, or a longer one
    forecasts: pd.DataFrame  # every model's, in the columns of results/forecasts.csv
    model: str | None  # the one behind the headline
    problem: str = ""  # why there is none
    notes: Sequence[Note] = ()  # that model's
    signal_weights: Mapping[str, float] = field(default_factory=dict)  # in that model, by the signal's name
    coming: NextPeriod | None = None  # by that model
    trend: Trend | None = None
    nowcast: pd.DataFrame | None = None  # as `casecast nowcast` prints it
    threshold: tuple[float, pd.Series] | None = None  # with the headline model's chance of it, by date
    season: Season | None = None  # by the headline model
    alarms: Alarms | None = None
    fits: Mapping[str, Any] | None = None  # as `place_fits` gives them


@dataclass(frozen=True, eq=False)
class Findings:
    label: str  # what the values are called
    source: str
    table: CaseTable  # the places' series, with their vintages
    series: Mapping[str, Reported]  # those that are shown, by the names that the tables below use
    places: Iterable[PlaceFindings]  # gone through once, so that they need not all be in memory
    method: Method = field(default_factory=Method)  # how they are cleaned and nowcast
    backtest: pd.DataFrame | None = None  # as `casecast.backtest` gives it
    boundaries: PathLike | None = None
    notes: Sequence[tuple[str, str]] = ()  # more terms for "How to read this page", each with its text
    noun: str = "place"  # what one series is called
