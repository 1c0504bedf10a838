"""The contract between a model and everything else."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from casecast.data.panel import Panel
from casecast.data.steps import DAILY, WEEK, Days, Floats, Kind, Step
from casecast.errors import CasecastError


@dataclass(frozen=True, eq=False)
class Window:
    """All that a model may see of one series.

    A model whose entry does not say `own_step` gets days, each with an equal part of its week or month.
    """

    cases: Floats  # the cleaned training periods: finite and never negative
    total_before: float = 0.0
    seasonal: bool = True  # False when the reports are weekly, so there is no weekday pattern to fit
    late_days: int = 0  # days between the last of `cases` and the origin, whose reports are not in yet
    phase_starts: tuple[int, ...] | None = None  # positions in `cases`; None asks for them to be found
    panel: Panel | None = None  # the longer history, and the other series of its group
    row: int = 0  # this series' row in the panel
    step: Step = DAILY
    origin: datetime.date | None = None
    published: Floats | None = None  # the last days up to the origin, uncleaned; they show when reports come
    whole_counts: bool = False  # the published values are whole numbers
    from_vintage: bool = False  # the file has vintages
    kind: Kind = "count"
    upper: float | None = None  # a share's bound
    denominator: float | None = None  # of a share that was made from counts: its recent size, over `upper`
    notes: tuple[str, ...] = ()  # what the nowcast changed
    nowcast: bool = False  # the last of `cases` include reports that are still to come
    learnt: Any = None  # what the model's `learn` made of the panel

    @property
    def last_day(self) -> Days:
        return np.datetime64(self.origin or "2000-01-01", "D") - self.late_days

    @property
    def ends(self) -> Days:
        """The last day of each training period."""
        return self.step.ends_until(self.last_day, len(self.cases))

    @property
    def late_periods(self) -> int:
        return len(self.step.ends(self.last_day + 1, self.last_day + self.late_days))


# incomplete: the last values are in doubt. absent: some places lack reports, and it names them all.
# total: whether a total is the sum of its parts. in_sample: the model was trained on data from after the
# origin. reach: see REACH.
NoteKind = Literal["incomplete", "absent", "total", "in_sample", "reach", "other"]

# In an Estimate's state: [periods, sentence]. A forecast that goes more than so many of the series' own
# periods past the last fitted one gets the sentence as a note, with the model's label in place of {}.
REACH = "reach"


class Note(str):
    """A sentence for the reader. Code decides by its `kind`, never by its words."""

    kind: NoteKind

    def __new__(cls, text: str, kind: NoteKind = "other") -> "Note":
        note = super().__new__(cls, text)
        note.kind = kind
        return note

    @classmethod
    def of(cls, text: str) -> "Note":
        return text if isinstance(text, cls) else cls(text)

    @property
    def is_doubt(self) -> bool:
        return self.kind in ("incomplete", "absent")

    @property
    def is_general(self) -> bool:
        """It is about the model, and reads the same for every place and origin, so it is said once."""
        return self.kind in ("in_sample", "reach")

    def about(self, name: str) -> "Note":
        """Among the notes of several series. That on absent places is the same for each, and names them."""
        return self if self.kind == "absent" or self.is_general else Note(f"{name}: {self}", self.kind)


def absences(notes: Iterable[str]) -> list[Note]:
    """The notes on absent places, each once."""
    return list(dict.fromkeys(note for note in map(Note.of, notes) if note.kind == "absent"))


def general_notes(notes: Iterable[str]) -> list[Note]:
    return list(dict.fromkeys(note for note in map(Note.of, notes) if note.is_general))


@dataclass(frozen=True)
class Estimate:
    """A fitted model. The two mappings hold only what JSON can, and NumPy arrays (read back as lists)."""

    fitted: Floats  # one value for each of `Window.cases`
    parameters: dict[str, Any]  # what a reader may want to quote
    state: dict[str, Any] = field(default_factory=dict)  # whatever else forecasts and figures need
    notes: tuple[str, ...] = ()  # warnings for the reader, as whole sentences or Notes


class Forecast(NamedTuple):
    """The days, or the periods, that follow the last of `Window.cases`."""

    point: Floats
    paths: Floats  # paths × periods


class Skip(Exception):
    """The model does not apply to this window. The message says why."""


class ForecastFailed(Exception):
    """The message says why a model gave no usable fit or forecast."""


class NotInstalled(CasecastError):
    """The machine lacks what the model needs. It stops the run, so that no result depends on that."""


class Model(Protocol):
    """A model is a module with these three names. It draws random numbers from `rng` alone.

    One that pools may have `learn(panel)` too, which is called once for all the series of a panel.
    """

    Settings: type  # a frozen dataclass whose fields all have defaults

    def fit(self, window: Window, settings: Any, rng: np.random.Generator) -> Estimate: ...

    def forecast(
        self, estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator
    ) -> Forecast: ...


def plain(value: Any) -> Any:
    """`value` as JSON will give it back, so that a stored fit forecasts exactly as a fresh one."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return np.where(np.isfinite(value), value.astype(object), np.array(None)).tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def need_days(window: Window, least: int) -> None:
    if len(window.cases) < least:
        raise Skip(f"needs at least {least} days of data, and has {len(window.cases)}")


def with_first_week_observed(fitted: Floats, cases: Floats) -> Floats:
    """A recurrence equals the data on its first days, so a statistical model is given the same start."""
    return np.concatenate([cases[:WEEK], fitted[WEEK:]])
