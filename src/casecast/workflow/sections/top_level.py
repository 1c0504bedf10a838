"""The top level of the config, which holds every section."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from casecast.data.cleaning.policy import Policy
from casecast.data.options import ReadOptions
from casecast.figures.settings import FigureSettings
from casecast.forecasting.options import LONGEST_HORIZON, PageOptions
from casecast.settings import REQUIRED, same_as, setting
from casecast.workflow.sections.backtest import BacktestSection
from casecast.workflow.sections.cases import CasesSection, SignalEntry
from casecast.workflow.sections.maps import MapsSection
from casecast.workflow.sections.places import PlaceEntry, WindowSection
from casecast.workflow.sections.sources import SourceOverride
from casecast.workflow.sections.spatial import SpatialSection
from casecast.workflow.sections.values import (
    Delay,
    Distinct,
    ModelSettings,
    Name,
    NameOrNames,
    Names,
    Ranges,
    Threshold,
)

Output = Literal["figures", "tables", "thesis", "backtest", "maps", "spatial", "report"]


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
    models: Names = setting(REQUIRED, "The models to fit, by name.", min_length=1)
    settings: ModelSettings = setting(dict, "Each model's settings, under its name.")
    step: Literal["day", "week", "month"] | None = setting(
        None, "The period that counts are summed to and forecast by. Null is the file's own."
    )
    horizon: int = setting(14, "The days to forecast, and to test on.", ge=1, le=LONGEST_HORIZON)
    paths: int = same_as(PageOptions, "paths")
    seed: int = same_as(PageOptions, "seed")
    by: NameOrNames = same_as(ReadOptions, "by", default=list)
    exclude: Ranges = same_as(PageOptions, "exclude", default=list)
    delay: Delay | None = same_as(PageOptions, "delay")
    generation_time: list[float] | None = same_as(PageOptions, "generation_time")
    disease: Name | None = same_as(PageOptions, "disease")
    threshold: Threshold | None = same_as(PageOptions, "threshold")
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
