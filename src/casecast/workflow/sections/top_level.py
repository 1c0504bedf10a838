"""The top level of the config, and the sections that it holds."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from casecast.data.cleaning.policy import Policy
from casecast.data.options import ReadOptions
from casecast.figures.settings import FigureSettings
from casecast.forecasting.options import BacktestOptions, PageOptions, Seasons
from casecast.models.registry import LONGEST_WINDOW
from casecast.settings import REQUIRED, UNSET, require, same_as, setting
from casecast.workflow.sections.spatial import SpatialSection
from casecast.workflow.sections.values import (
    CasesSection,
    Day,
    Delay,
    Distinct,
    Horizon,
    ModelSettings,
    Name,
    NameOrNames,
    Names,
    Ranges,
    Threshold,
)

Output = Literal["figures", "tables", "thesis", "backtest", "maps", "spatial", "report"]


@dataclass(frozen=True, kw_only=True)
class SignalEntry(ReadOptions):
    file: str = setting(REQUIRED, "The signal's file, or folder of dated downloads.")


@dataclass(frozen=True, kw_only=True)
class WindowSection:
    start: Day = setting(UNSET, "The first training day.")
    end: Day = setting(UNSET, "The last training day, which is the forecast's origin.")
    days: int = setting(
        UNSET,
        "The window's length, where it has no start. A shorter series gives what it has.",
        ge=1,
        le=LONGEST_WINDOW,
    )


@dataclass(frozen=True, kw_only=True)
class PhasesSection:
    start: Day = setting(UNSET, "The first day of the first phase.")
    end: Day = setting(UNSET, "The last day of the last phase.")
    changes: Literal["auto"] | list[Day] = setting(
        UNSET, "The first day of each phase after the first. Without it, or with `auto`, they are found."
    )


@dataclass(frozen=True, kw_only=True)
class PlaceEntry(WindowSection):
    name: Name = setting(REQUIRED, "A name or an ISO 3166 code.")
    phases: PhasesSection = setting(
        UNSET, "The window of the multi-phase models. By default it is the training window."
    )
    exclude: Ranges = setting(UNSET, "Dates or ranges whose counts are unknown, beside the top-level ones.")
    threshold: Threshold = setting(UNSET, "In place of the top-level `threshold`.")
    settings: ModelSettings = setting(UNSET, "Merged over the top-level `settings`.")


@dataclass(frozen=True, kw_only=True)
class SourceOverride:
    url: str = setting(UNSET, "An http or https address.")
    sha256: str | None = setting(UNSET, "The file's SHA-256, or null to accept any.")

    def __post_init__(self) -> None:
        if isinstance(self.url, str):
            require(self.url.startswith(("http://", "https://")), "url must start with http:// or https://.")
        if isinstance(self.sha256, str):
            require(
                bool(re.fullmatch("[0-9a-f]{64}", self.sha256)),
                "sha256 must be 64 characters from 0-9 and a-f, or null to accept any file.",
            )


@dataclass(frozen=True, kw_only=True)
class BacktestSection:
    models: Names = setting(
        lambda: ["naive", "base", "ensemble"],
        "The models to backtest, with their `settings`. The baselines are added: `naive`, and past four "
        "weeks `seasonal`.",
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


@dataclass(frozen=True, kw_only=True)
class CompareSection:
    countries: Names = setting(
        list, "Names or ISO 3166 codes. With fewer than two, nothing is compared.", max_length=12
    )
    start: Day = setting("last-62", "The first day drawn.")
    end: Day = setting("last", "The last day drawn.")


@dataclass(frozen=True, kw_only=True)
class MapsSection:
    total_date: Day = setting("last", "The last day of the world's daily curve, and of its total.")
    world_date: Day = setting("last", "The last of the 14 days on the maps of the world and Europe.")
    county_date: Day = setting(
        "last", "The day of the Irish counties' totals, and the last of their 14 days."
    )
    county_source: Literal["county_cases", "county_cases_live"] | None = setting(
        "county_cases", "The counties' cases, by their name in workflow/sources.yaml; null draws no counties."
    )
    compare: CompareSection = setting(
        CompareSection,
        "Daily cases per million. The first country is drawn beside each other one, then all together.",
    )


@dataclass(frozen=True, kw_only=True)
class ExportSection:
    folder: Name | None = setting(None, "The base folder of those below that are not given.")
    plots: Name | None = setting(None, "The folder for the figures.")
    chapters: Name | None = setting(None, "The folder for the tables.")
    numbers: Name | None = setting(None, "The folder for the file of quoted numbers.")


@dataclass(frozen=True, kw_only=True)
class BatchSection:
    size: int = setting(25, "The places in one job.", ge=1)
    figures: bool = setting(False, "Draw each place's figures and tables too.")


@dataclass(frozen=True, kw_only=True)
class TopLevel:
    places: Literal["all"] | Annotated[list[Name | PlaceEntry], Field(min_length=1)] = setting(
        REQUIRED, "A list of places, or `all` for every place in the file that is not an aggregate."
    )
    include_total: bool = setting(
        False, "With `places: all`, take the file's total too, if it has one: its largest sum of others."
    )
    only: NameOrNames = setting(list, "Pick among the configured places, keeping their settings.")
    window: WindowSection = setting(WindowSection, "The training window of a place that gives none.")
    models: Names = setting(
        REQUIRED, "The models to fit: names, or your own .py files, whose code is then run.", min_length=1
    )
    model_files: Names = setting(UNSET, "Your own models' files, if `models` gives only their names.")
    settings: ModelSettings = setting(dict, "Each model's settings, under its name.")
    step: Literal["day", "week", "month"] | None = setting(
        None, "The period that counts are summed to and forecast by. Null is the file's own."
    )
    horizon: Horizon = setting(14, "The days to forecast and to test on, or such as 26w or 6m.")
    paths: int = same_as(PageOptions, "paths")
    seed: int = same_as(PageOptions, "seed")
    by: NameOrNames = same_as(ReadOptions, "by", default=list)
    exclude: Ranges = same_as(PageOptions, "exclude", default=list)
    delay: Delay | None = same_as(PageOptions, "delay")
    generation_time: list[float] | None = same_as(PageOptions, "generation_time")
    disease: Name | None = same_as(PageOptions, "disease")
    threshold: Threshold | None = same_as(PageOptions, "threshold")
    season_start: int | str | None = same_as(PageOptions, "season_start")
    skip_season: int | Name | list[int | Name] | None = same_as(PageOptions, "skip_season", default=list)
    alpha: float = same_as(PageOptions, "alpha")
    outputs: Annotated[list[Output], Distinct] = setting(
        lambda: ["figures", "tables", "report"],
        "What the default target makes beside the scores and forecasts.",
    )
    label: Name | None = same_as(ReadOptions, "label")
    boundaries: Name | None = same_as(PageOptions, "boundaries")
    export_to: str | ExportSection | None = setting(
        None,
        "A LaTeX project that gets Plots/ and Chapters/, or a mapping with a folder for each kind of file.",
    )
    batch: BatchSection = setting(
        BatchSection, "How `places` is worked through when it is `all`, or names more than 12."
    )
    preload: bool = setting(True, "Import the libraries once for all of a local run's jobs, not once a job.")
    download: bool = setting(
        False, "Fetch the published files that are not in the mirror. Nothing else touches the network."
    )
    mirror: str | None = setting(
        None, "A folder that holds published files under their published names. It is read in place."
    )
    sources: dict[str, SourceOverride] = setting(
        dict, "Another address or hash for an entry of workflow/sources.yaml, by its name."
    )
    cases: CasesSection = setting(
        CasesSection,
        "Where the counts come from, and how to read them. A null option is detected from the file.",
    )
    signals: list[Name | SignalEntry] = setting(
        list, "Other series for the same places, for `ensemble` to learn from. Each is a file, or an entry."
    )
    cleaning: Policy = setting(Policy, "What to do with negative counts and with days that had no report.")
    backtest: BacktestSection = setting(
        BacktestSection, "Forecasts from earlier weeks, scored on the weekly totals that followed."
    )
    figures: FigureSettings = setting(FigureSettings, "How figures are drawn and saved.")
    maps: MapsSection = setting(
        MapsSection,
        "The maps and world figures. A day outside the data is replaced by the data's last.",
    )
    spatial: SpatialSection = setting(SpatialSection, "An SEIRD epidemic on a population grid.")

    def __post_init__(self) -> None:
        Seasons.of({"season_start": self.season_start, "skip_season": self.skip_season})
