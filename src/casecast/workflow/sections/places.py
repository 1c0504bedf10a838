"""`places` and `window`."""

from dataclasses import dataclass
from typing import Literal

from casecast.models.registry import LONGEST_WINDOW
from casecast.settings import REQUIRED, UNSET, setting
from casecast.workflow.sections.values import Day, ModelSettings, Name, Ranges, Threshold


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
