"""What a user can ask for. Each field is the one definition of an option: its flag, its keyword, its line of
the reference, and any key of the config come from it. A class's docstring heads its flags in `--help`.

It needs no NumPy.
"""

import datetime
import inspect
import math
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, dataclass
from numbers import Real
from typing import Any, Literal, Self, TypeVar, cast

from casecast.data.cleaning.policy import Policy
from casecast.data.options import ReadOptions
from casecast.errors import CasecastError, did_you_mean
from casecast.files import PathLike
from casecast.forecasting.nowcasting.reporting import DISEASES
from casecast.models.own.entries import names_of
from casecast.models.registry import DEFAULT_MODEL, DEFAULT_PATHS, DEFAULT_SEED, MODELS
from casecast.settings import REQUIRED, hints, require, same_as, setting
from casecast.wording import MONTHS

Day = str | datetime.date
Names = str | Sequence[str]
Unit = Literal["day", "week", "month"]
Function = TypeVar("Function", bound=Callable[..., Any])

LONGEST_HORIZON, MAX_PATHS, MAX_WEEKS = 366, 100_000, 52
MAX_MONTHS = 12

_FORECASTERS = ", ".join(name for name, model in MODELS.items() if model.forecasts)
_OWN = "or your own, as a .py file, or in Python as a function or an object"
_FORMATS = "A row a period, the long table of 23 quantiles, hubverse model output, or each simulated path."


class Options:
    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """A flag's name is a keyword too."""
        known = hints.definitions(cast(type, cls))
        names = {one.metadata.get("flag"): name for name, one in known.items()}
        given = {names.get(key, key): value for key, value in keywords.items()}
        for key, value in given.items():
            require(key in known, f"There is no keyword {key!r}. {did_you_mean(key, known)}")
            if (choices := hints.choices(known[key].hint)) and value not in (*choices, known[key].default):
                require(False, f"The {key} is {', '.join(choices[:-1])} or {choices[-1]}, not {value!r}.")
        for key, one in known.items():
            require(key in given or one.default is not MISSING, f"The keyword {key!r} is needed.")
        if isinstance(model := given.get("model"), list | tuple):
            given["model"] = names_of(model)
        elif "model" in given:
            [given["model"]] = names_of([model])
        return cls(**given)

    def __post_init__(self) -> None:
        """A part checks its own keywords, and then calls this for the other parts."""


@dataclass(frozen=True, kw_only=True)
class Cleaning(Options):
    """cleaning"""

    negatives: Literal["spread", "zero", "refuse"] | None = same_as(Policy, "negatives", default=None)
    zeros: Literal["judge", "keep"] | None = same_as(Policy, "zeros", default=None)
    week: Literal["mmwr", "iso"] | None = setting(
        None, "Whether weeks of daily counts end on Saturday, which is the default, or on Sunday.", flag=None
    )


@dataclass(frozen=True, kw_only=True)
class Reports(Cleaning):
    """late or wrong reports"""

    delay: Sequence[float] | None = setting(
        None,
        "The mean and standard deviation of the days until a report. Without it, any vintages tell.",
        metavar=("MEAN", "SD"),
    )
    exclude: Day | Sequence[Day] | Mapping[str, Day | Sequence[Day]] | None = setting(
        None,
        "Dates, or ranges such as 2024-05-23..2024-05-26, whose counts are unknown in the places asked for. "
        "In Python, a mapping gives each place its own.",
        metavar="DATE[..DATE]",
        repeat=True,
    )


@dataclass(frozen=True, kw_only=True)
class Simulation(Reports):
    """the model"""

    settings: Mapping[str, Any] | None = setting(
        None, "The model's settings.", flag="set", metavar="KEY=VALUE", repeat=True
    )
    seed: int = setting(DEFAULT_SEED, "The same seed gives the same numbers, on one core or many.", ge=0)
    paths: int = setting(
        DEFAULT_PATHS, "The simulated paths behind each forecast.", metavar="N", ge=10, le=MAX_PATHS
    )
    signals: Any = setting(
        None,
        "Other series for the same places, such as visits or wastewater: a file, or what `load` returned.",
        flag="signal",
        metavar="FILE",
        repeat=True,
    )


@dataclass(frozen=True, kw_only=True)
class Regions(Options):
    """--model spatial (all regions at once, on a map)"""

    regions: PathLike | None = setting(
        None, "The places' boundaries, in any format that geopandas reads.", metavar="FILE"
    )
    raster: PathLike | Sequence[PathLike] | None = setting(
        None, "People per cell, in one file or in tiles.", metavar="FILE", repeat=True
    )
    region_field: str | None = setting(
        None, "The boundaries' field of names. The default is the best match.", metavar="NAME"
    )
    leave_out: Names | None = setting(None, "A place that is no region.", metavar="PLACE", repeat=True)
    cell_km: float | None = setting(None, "The side of the grid's cells, by default 4.", metavar="KM")


@dataclass(frozen=True, kw_only=True)
class Scenarios(Options):
    """--model spatial (all regions at once, on a map)"""

    scenario: Sequence[Sequence[Any]] | None = setting(
        None,
        "Multiply transmission by a factor from a date on, in these regions or in all.",
        metavar=("NAME DATE FACTOR", "REGION"),
        nargs="+",
        repeat=True,
    )
    geotiff: PathLike | None = setting(None, "Write the forecast of each cell.", metavar="F.tif")
    output_dir: PathLike | None = setting(
        None, "Write R, the cases averted, the GeoTIFF and every figure.", metavar="DIR"
    )


@dataclass(frozen=True, kw_only=True)
class Modelling(Simulation, Regions):
    """All that makes a Method."""


@dataclass(frozen=True, kw_only=True)
class Training(Options):
    """what the model sees"""

    until: Day = setting(
        "last",
        "The last day: a date, `last`, or `last-14` for 14 days before that. The series is cut there before "
        "it is cleaned, and of several vintages the one of that day is read.",
        metavar="DATE",
    )
    start: Day | None = setting(None, "The first training day.", metavar="DATE")
    days: int | None = setting(
        None,
        "The training days, if there is no start. The default is 42 days, 104 weeks or 60 months.",
        metavar="N",
    )


@dataclass(frozen=True, kw_only=True)
class Ahead(Training):
    """what is forecast"""

    horizon: int | str | None = setting(
        None,
        "How far to forecast: 28 or 28d for days, 26w for weeks, 6m for months. The default is 14 days, or "
        "by the step 4 weeks or 3 months.",
        metavar="DAYS|Nw|Nm",
    )
    step: Unit = setting("day", "What a row covers. It is dated on its last day.")
    threshold: float | None = setting(None, "Add the chance that each period reaches this.", metavar="N")

    def __post_init__(self) -> None:
        object.__setattr__(self, "horizon", None if self.horizon is None else parse_horizon(self.horizon))
        level = self.threshold
        is_level = isinstance(level, Real) and not isinstance(level, bool) and 0 < level < math.inf
        require(level is None or is_level, f"The threshold must be a number above 0, not {level!r}.")
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class Growth(Options):
    """R (give one of these)"""

    generation_time: Sequence[float] | None = setting(
        None,
        "The mean and standard deviation of the days from one infection to the next.",
        metavar=("MEAN", "SD"),
    )
    disease: str | None = setting(
        None, f"Take a published generation time: {', '.join(DISEASES)}.", metavar="NAME"
    )


@dataclass(frozen=True, kw_only=True)
class Seasons(Options):
    """the season"""

    season_start: int | str | None = setting(
        None,
        "The number of a season's first week, or of monthly values its first month; or a month's name. The "
        "default is the data's usual trough.",
        metavar="N|MONTH",
    )
    skip_season: int | Names | None = setting(
        None, "An earlier season to leave out, such as 2020-21 or 2020.", metavar="NAME", repeat=True
    )

    def __post_init__(self) -> None:
        _ = self.first_period("week"), self.skipped_years
        super().__post_init__()

    def first_period(self, unit: str) -> int | None:
        """Its number in the year, from 0."""
        if self.season_start is None:
            return None
        text, periods = str(self.season_start).strip().lower(), 12 if unit == "month" else 52
        for number, month in enumerate(MONTHS):
            if len(text) >= 3 and month.lower().startswith(text):
                return round(number * periods / 12)
        week = text.removeprefix("w") if unit == "week" else text
        require(
            week.isdecimal() and 1 <= int(week) <= periods,
            f"A season starts in a {unit} from 1 to {periods}, or a month such as October, not {text!r}.",
        )
        return int(week) - 1

    @property
    def skipped_years(self) -> set[int]:
        """The first year in each name."""
        given, years = self.skip_season or (), set()
        for name in map(str, [given] if isinstance(given, int | str) else given):
            found = re.fullmatch(r"(\d{4})(?:\s*[-–/]\s*(\d\d|\d{4}))?", name.strip())
            if not found or not str(int(found[1]) + 1).endswith(found[2] or ""):
                raise CasecastError(f"{name!r} is no season's name. Write it as 2020-21, or as 2020.")
            years.add(int(found[1]))
        return years


@dataclass(frozen=True, kw_only=True)
class Alarming(Options):
    """alarms"""

    alpha: float = setting(
        0.05, "The nominal chance that an ordinary count raises an alarm.", metavar="X", gt=0, lt=0.5
    )

    def __post_init__(self) -> None:
        is_chance = isinstance(self.alpha, Real) and 0 < self.alpha < 0.5
        require(is_chance, f"Alpha must be a number between 0 and 0.5, not {self.alpha!r}.")
        super().__post_init__()


@dataclass(frozen=True, kw_only=True)
class Places(Options):
    place: Names | None = setting(
        None, "A name or a code. Without it, Python takes every place.", metavar="P", repeat=True
    )


@dataclass(frozen=True, kw_only=True)
class Printed(Places):
    all_places: bool = setting(False, "Take every place, and give a `place` column even for one.")
    format: Literal["bands", "quantiles", "hubverse", "samples"] = setting("bands", _FORMATS)
    plot: PathLike | None = setting(None, "Draw the result too, as .pdf, .png or .svg.", metavar="FILE")


@dataclass(frozen=True, kw_only=True)
class CleanOptions(Cleaning):
    place: str | None = setting(None, "A name or a code. A file of one place needs none.", metavar="P")
    until: Day | None = setting(None, "Clean the series as it stood on this day.", metavar="DATE")
    report: str | None = setting(None, "Write what was changed, and why, to this CSV file.", metavar="F")
    step: Unit = same_as(Ahead, "step")


@dataclass(frozen=True, kw_only=True)
class FitOptions(Modelling, Training, Places):
    model: str = setting(DEFAULT_MODEL, f"One of {_FORECASTERS}; {_OWN}.", metavar="M")
    changes: Sequence[Day] | None = setting(
        None,
        "The days on which a multi-phase model's later phases start. By default it finds them.",
        flag=None,
    )
    others: Any = setting(
        None,
        "Beside one series: a column for each other place to learn from, as `read_all` gives.",
        flag=None,
    )


@dataclass(frozen=True, kw_only=True)
class ForecastOptions(Scenarios, Ahead, FitOptions, Printed):
    pass


@dataclass(frozen=True, kw_only=True)
class NowcastOptions(Growth, Reports, Printed):
    until: Day = setting("last", "The last day of report that is seen: a date, or `last-14`.", metavar="DATE")
    step: Unit | None = setting(None, "What a row covers. It is never less than in the data.")


@dataclass(frozen=True, kw_only=True)
class SeasonOptions(Seasons, Ahead, Simulation, Printed):
    model: str = same_as(FitOptions, "model")
    format: Literal["bands", "periods", "samples"] = setting(  # type: ignore[assignment]
        "bands", "A row a place; a row a period of the season, with the chance of each level; or each path."
    )
    horizon: int | str | None = same_as(
        Ahead, "horizon", description="Print the periods only so far ahead. The default is the season's end."
    )
    step: Unit = setting("week", "The season's periods. They are never less than weeks, or than the data's.")
    threshold: float | None = setting(
        None, "Add the chance that the peak, or a period, reaches this.", metavar="N"
    )
    all_places: bool = setting(False, "Take every place, which is the default.")


@dataclass(frozen=True, kw_only=True)
class AlarmOptions(Alarming, Reports, Places):
    start: Day | None = setting(
        None, "The first period to judge. The default is the last eight.", metavar="DATE"
    )
    until: Day = same_as(NowcastOptions, "until")
    step: Unit = same_as(
        SeasonOptions, "step", description="What a row covers: at least a week, and the data's."
    )
    all_places: bool = same_as(SeasonOptions, "all_places")
    plot: PathLike | None = same_as(Printed, "plot")


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(Modelling, Places):
    output: PathLike | None = setting(
        None, "The CSV file of forecasts. An ending of .gz compresses it.", metavar="F", required=True
    )
    model: Names = setting(DEFAULT_MODEL, f"A model's name; {_OWN}.", metavar="M", repeat=True)
    weeks: int = setting(
        2,
        "The weeks to forecast and score; of monthly counts, the months, up to 12.",
        metavar="N",
        ge=1,
        le=MAX_WEEKS,
    )
    start: Day | None = setting(None, "The earliest forecast date.", metavar="DATE")
    end: Day | None = setting(None, "The latest forecast date.", metavar="DATE")
    every: int = setting(
        1,
        "Keep every Nth forecast date. Without a start they are counted so that new data moves none.",
        metavar="N",
        ge=1,
        le=52,
    )
    window: int | None = setting(
        None, "The training days. The default is 42 days, 104 weeks or 60 months.", metavar="DAYS"
    )
    history: int | None = setting(None, "Hide all earlier data, as in a short series.", metavar="DAYS")
    nowcast: bool = setting(False, "Backtest the nowcast of the last 14 days, or 4 weeks or months, instead.")
    no_pool: bool = setting(False, "Keep `ensemble`, `learned` and `trend` from reading other places.")
    format: Literal["hub", "hubverse"] = setting("hub", "The columns of the forecasts.")


@dataclass(frozen=True, kw_only=True)
class NaiveOptions(Reports):
    """how the baseline is backtested, unless the forecasts hold it"""

    window: int | None = same_as(BacktestOptions, "window")
    history: int | None = same_as(BacktestOptions, "history")
    seed: int = same_as(Simulation, "seed")
    paths: int = same_as(Simulation, "paths")


@dataclass(frozen=True, kw_only=True)
class ScoreOptions(NaiveOptions):
    truth: Any = setting(
        None, "What was observed, in any layout, or a hub's target data.", metavar="FILE", required=True
    )
    baseline: str | None = setting(
        None,
        "The model that skill is measured against. The default is `naive`, and past four weeks `seasonal`.",
        metavar="M",
    )
    target: str | None = setting(None, "Which of several targets to score, such as 'wk inc flu hosp'.")
    place: Names | None = setting(
        None, "Score only this place, which may be a total.", metavar="P", repeat=True
    )
    origin: Day | None = setting(
        None,
        "The last day of the data behind a file that does not say, such as one of samples.",
        metavar="DATE",
    )
    same_quantity: bool = setting(False, "Score forecasts whose target or size is unlike the truth's.")


@dataclass(frozen=True, kw_only=True)
class PageOptions(Alarming, Seasons, Growth, Modelling, Ahead, Places):
    output: PathLike = setting(REQUIRED, "The page to write, such as page.html.", metavar="FILE")
    model: Names = setting(
        DEFAULT_MODEL,
        "A model to show beside the baselines. The first leads the page, and takes the settings and signals.",
        metavar="M",
        repeat=True,
    )
    origins: int = setting(8, "The past dates to forecast from again. 0 is quickest.", metavar="N")
    boundaries: PathLike | None = setting(
        None, "The places' outlines, for the page's map. Countries and US states need none.", metavar="FILE"
    )
    scenario: Sequence[Sequence[Any]] | None = same_as(Scenarios, "scenario", flag=None)


@dataclass(frozen=True, kw_only=True)
class SubmitOptions(Modelling, Places):
    tasks: PathLike = setting(REQUIRED, "The hub's hub-config/tasks.json.", metavar="FILE")
    target: Names = setting(
        REQUIRED, "One of its targets, such as 'wk inc flu hosp'.", metavar="NAME", repeat=True
    )
    samples: bool = setting(False, "Add sample paths to each target that takes them.")
    round: Day = setting(REQUIRED, "One of its rounds: the reference date.", metavar="DATE")
    model_id: str = setting(REQUIRED, "As in your model's metadata at the hub.", metavar="TEAM-MODEL")
    output: PathLike = setting(
        "model-output", "The folder that gets TEAM-MODEL/ and the file.", metavar="DIR"
    )
    format: Literal["csv", "parquet"] | None = setting(None, "It is CSV, unless the hub takes only Parquet.")
    model: str = same_as(FitOptions, "model")
    code: Mapping[str, str] | None = setting(
        None,
        "The hub's code for a place that it knows by no name in the file.",
        metavar="PLACE=CODE",
        repeat=True,
    )
    skip_unknown: bool = setting(False, "Leave out the places that the hub does not know.")
    task: Mapping[str, str] | None = setting(
        None, "The value of any other task id, such as age_group.", metavar="ID=VALUE", repeat=True
    )
    deadline: Day | None = setting(None, "The round's deadline, if the hub moved it.", metavar="DATE")
    horizon_zero: Day | None = setting(
        None, "The last day of horizon 0, if the hub's files do not settle it.", metavar="DATE"
    )
    nearest_weeks: bool = setting(False, "Accept weeks that end on another day than the hub's.")
    allow_stale: bool = setting(False, "Forecast from data that stop short of the round.")


@dataclass(frozen=True, kw_only=True)
class TrainOptions(Options):
    until: Day = setting(REQUIRED, "The last day that training may see.", metavar="DATE")
    output: PathLike = setting(REQUIRED, "The file of weights to write.", metavar="F.npz")
    seed: int = setting(DEFAULT_SEED, "The same archive and seed give the same file.", metavar="N")
    favour: Names | None = setting(
        None, "A word in the names of the diseases that count three times.", metavar="WORD", repeat=True
    )
    effort: float = setting(1.0, "A factor on the work, from 0.01 to 4.", metavar="X")
    sheet: str | None = same_as(ReadOptions, "sheet")
    encoding: str | None = same_as(ReadOptions, "encoding")
    date_order: Literal["dmy", "mdy", "ymd"] | None = same_as(ReadOptions, "date_order")
    decimal: Literal["point", "comma"] | None = same_as(ReadOptions, "decimal")
    missing: Names = same_as(ReadOptions, "missing")

    def __post_init__(self) -> None:
        require(isinstance(self.effort, Real) and 0.01 <= self.effort <= 4, "The effort is from 0.01 to 4.")
        require(isinstance(self.seed, int) and 0 <= self.seed < 2**63, "The seed is a whole number from 0.")


def parse_horizon(given: int | str) -> int | str:
    """As days, or as months such as 6m, whose days depend on the origin."""
    found = re.fullmatch(r"(-?\d+)(?:\.0)? ?(d|days?|w|weeks?|m|months?|)", str(given).strip().lower())
    if found is None:
        raise CasecastError(f"The horizon is a number of days, or such as 26w or 6m, not {given!r}.")
    number, unit = int(found[1]), found[2][:1]
    if unit == "m":
        require(
            1 <= number <= MAX_MONTHS, f"The horizon must be from 1 to {MAX_MONTHS} months, not {number}."
        )
        return f"{number}m"
    check_size(days := number * (7 if unit == "w" else 1))
    return days


def check_size(horizon: int = 1, paths: int = DEFAULT_PATHS, lag: int = 0) -> None:
    """The limit counts from the day of the forecast, which is `lag` days after the origin."""
    require(
        1 <= horizon <= LONGEST_HORIZON + lag,
        f"The horizon must be from 1 to {LONGEST_HORIZON} days, not {horizon}.",
    )
    require(10 <= paths <= MAX_PATHS, f"The number of paths must be from 10 to {MAX_PATHS:,}, not {paths}.")


def takes(options: type) -> Callable[[Function], Function]:
    """Put the options in the signature and the docstring of a function that ends with `**keywords`."""

    def described(function: Function) -> Function:
        signature, known = inspect.signature(function), dict(reversed(hints.definitions(options).items()))
        own = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
        empty, kind = inspect.Parameter.empty, inspect.Parameter.KEYWORD_ONLY
        own += [
            inspect.Parameter(name, kind, default=empty if one.default is MISSING else one.default)
            for name, one in known.items()
            if name not in signature.parameters
        ]
        lines = "".join(f"{name}\n    {one.metadata['description']}\n" for name, one in known.items())
        function.__doc__ = str(function.__doc__).replace("    **keywords\n", textwrap.indent(lines, "    "))
        function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
        return function

    return described
