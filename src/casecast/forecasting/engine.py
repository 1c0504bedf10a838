"""`run(panel, method) → Samples`. Every forecast, nowcast, backtest and submission is made here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.errors import CasecastError
from casecast.forecasting import pooling
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.coupling import Coupling
from casecast.forecasting.fitted_model import FittedModel, NoForecast
from casecast.forecasting.nowcasting.nowcast import Nowcast
from casecast.forecasting.nowcasting.reporting import UNKNOWN, Reporting
from casecast.forecasting.options import check_size
from casecast.forecasting.samples import Samples, SeriesSamples
from casecast.forecasting.windows import Span, window_of
from casecast.models.interface import Note, Window, absences, general_notes
from casecast.models.recurrences.ranges import with_ranges
from casecast.models.registry import DEFAULT_MODEL, DEFAULT_PATHS, DEFAULT_SEED, entry
from casecast.models.runner import Fit, fit_windows, model_settings, tried
from casecast.settings import require

if TYPE_CHECKING:
    from casecast.spatial.regional.geography import Geography
    from casecast.spatial.settings import Intervention

Fits = Mapping[str, tuple[Window, Fit]]  # by the series' name

SUMMED = Note("This total's forecast is the sum of its parts' simulated paths.", "total")
OWN_FORECAST = "This total has its own forecast, which is not the sum of its parts' forecasts"


@dataclass(frozen=True)
class Method:
    """A model, and all else that decides its samples from a panel."""

    model: str = DEFAULT_MODEL
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)
    policy: Policy = field(default_factory=Policy)
    span: Span = field(default_factory=Span)
    seed: int = DEFAULT_SEED
    paths: int = DEFAULT_PATHS
    geography: Geography | None = field(default=None, compare=False)  # the regional model's
    interventions: Sequence[Intervention] = field(default=(), hash=False)
    reporting: Reporting = UNKNOWN
    horizon: int | None = None  # days after the origin; None is the default for the panel's step

    def __post_init__(self) -> None:
        require(self.seed >= 0, f"The seed must not be negative, and is {self.seed}.")
        check_size(paths=self.paths)

    @cached_property
    def parsed_settings(self) -> Any:
        return model_settings(self.model, self.settings)

    @property
    def pooled(self) -> bool:
        """Whether a series' forecast learns from the others of its group."""
        model = entry(self.model)
        return model.pools and not model.alone and getattr(self.parsed_settings, "pool", True)

    @property
    def alone(self) -> bool:
        """Whether the model was told not to pool. Then no delay is learnt from the others either."""
        return entry(self.model).pools and not self.pooled

    def days(self, panel: Panel) -> int:
        return panel.step.horizon(panel.origin) if self.horizon is None else self.horizon


def run(panel: Panel, method: Method, names: Iterable[str] | None = None) -> Samples:
    """The samples of these series, or of all. A series gets the same whichever others are asked for."""
    return Origin(panel).run(method, names)


class Origin:
    """A panel with its nowcasts and clean series, which all the methods that are run on it share."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self.coupling = panel, Coupling(panel)
        self._groups = defaultdict(list)
        for row, one in enumerate(panel.series):
            self._groups[one.group].append(row)
        self._nowcasts: dict[object, Nowcast] = {}
        self._series: dict[object, CleanSeries] = {}

    def run(
        self,
        method: Method,
        names: Iterable[str] | None = None,
        fits: Fits | None = None,
    ) -> Samples:
        """`fits` are those that were stored, and need not be made again."""
        panel, names = self.panel, list(self.panel.names if names is None else names)
        if entry(method.model).joint:
            return import_module(entry(method.model).import_name).simulate(self, method, names)
        coupling, failures = self.coupling, dict[str, CasecastError]()

        def parts_of(name: str) -> list[str]:
            return [panel.series[row].name for row in coupling.sums.get(panel.rows.get(name, -1), ())]

        needed = list(names)
        for name in needed:
            needed += parts_of(name)
        fitted = self._fit(method, dict.fromkeys(needed), failures, fits or {})
        made: dict[str, SeriesSamples | None] = {}

        def samples_of(name: str) -> SeriesSamples | None:
            if name not in made and name in fitted:
                parts = {part: samples_of(part) for part in parts_of(name)}
                try:
                    made[name] = _simulate(fitted[name], parts, method, coupling)
                except NoForecast as failure:
                    made[name], failures[name] = None, failure
            return made.get(name)

        series = {name: samples for name in names if (samples := samples_of(name))}
        return Samples(panel, method.model, series, {n: failures[n] for n in names if n in failures}, fitted)

    def nowcast(self, method: Method, names: Sequence[str]) -> Samples:
        """The paths up to the origin. Only totals, and periods without a report, need the model."""
        coupling, failures, series = self.coupling, {}, {}
        for name in names:
            try:
                own = self.series(name, method)
            except CasecastError as problem:
                failures[name] = problem
            else:
                nothing = np.empty((method.paths, 0))
                coupled = partial(coupling.ranked, self.panel.rows[name], method.paths, method.seed)
                series[name] = SeriesSamples(own, "nowcast", 0, nothing, coupled=coupled)
        # Beside a total, every series needs the paths that went into it.
        has_total = any(self.panel.rows[name] in coupling.sums for name in series)
        modelled = [name for name, one in series.items() if has_total or one.series.late_days]
        series |= self.run(replace(method, horizon=1), modelled).series
        return Samples(self.panel, "nowcast", series, failures, {})

    def fit(self, method: Method, names: Iterable[str]) -> dict[str, FittedModel]:
        """The first half of `run`, for fits that are kept."""
        fitted = self._fit(method, names, failures := dict[str, CasecastError](), {})
        for problem in failures.values():
            raise problem
        for name, one in fitted.items():
            fit = tried(one.fit, self.panel.step, one.seed)
            fitted[name] = replace(one, fit=with_ranges(fit, one.window, method.settings, one.seed))
        return fitted

    def _fit(
        self,
        method: Method,
        names: Iterable[str],
        failures: dict[str, CasecastError],
        stored: Fits,
    ) -> dict[str, FittedModel]:
        """A series that cannot be cleaned or cut goes into `failures`."""
        fits, series, windows = dict(stored), {}, defaultdict[Nowcast, dict[str, Window]](dict)
        for name in names:
            try:
                series[name] = self.series(name, method)
                if name not in fits:
                    windows[series[name].nowcast][name] = window_of(series[name], method.span)
            except CasecastError as problem:
                failures[name] = problem
        for nowcast, own in windows.items():
            pool = self._pool(nowcast, method, notes := defaultdict[int, list[Note]](list))
            shown = [replace(one, panel=pool, notes=(*one.notes, *notes[one.row])) for one in own.values()]
            made = fit_windows(method.model, shown, method.settings, method.seed)
            fits |= zip(own, zip(shown, made, strict=True), strict=True)
        origin = pd.Timestamp(self.panel.origin)
        return {
            name: FittedModel(name, origin, *fits[name], method.seed, one)
            for name, one in series.items()
            if name in fits
        }

    def series(self, name: str, method: Method) -> CleanSeries:
        row = self.panel.row(name)
        rows = [row] if method.alone else self._groups[self.panel.series[row].group]
        shared = rows[0], len(rows), method.reporting, method.policy
        if shared not in self._nowcasts:
            self._nowcasts[shared] = Nowcast(self.panel.take(rows), method.reporting, method.policy)
        if (name, shared) not in self._series:
            nowcast = self._nowcasts[shared]
            self._series[name, shared] = CleanSeries(nowcast, nowcast.panel.rows[name])
        return self._series[name, shared]

    def _pool(self, nowcast: Nowcast, method: Method, notes: dict[int, list[Note]]) -> Panel | None:
        if not entry(method.model).pools:
            return None
        panel = pooling.complete_part(nowcast.completed)
        if not entry(method.model).signals:
            return replace(panel, signals={})
        signals = self._signals
        on_rows = {name: pooling.on_rows_of(nowcast.panel, name, one, notes) for name, one in signals.items()}
        covariates = {
            name: pooling.on_periods_of(panel, one, signals[name]) for name, one in self.panel.signals.items()
        }
        return replace(panel, signals=on_rows, covariates=covariates)

    @cached_property
    def _signals(self) -> dict[str, Panel | None]:
        return {name: pooling.completed_signal(one) for name, one in self.panel.signals.items()}


def total_of(
    series: CleanSeries, parts: Sequence[SeriesSamples], notes: Sequence[Note] = ()
) -> SeriesSamples:
    first = parts[0]
    return SeriesSamples(
        series, first.model, first.horizon, first.future[:, :0], notes=(*notes, SUMMED), parts=parts
    )


def _simulate(
    fitted: FittedModel, parts: Mapping[str, SeriesSamples | None], method: Method, coupling: Coupling
) -> SeriesSamples:
    row, lacking = coupling.panel.rows[fitted.place], [name for name, part in parts.items() if part is None]
    if parts and not lacking:
        made = list(filter(None, parts.values()))
        said = [note for part in made for note in part.notes]
        doubts = absences(said) or [note for note in fitted.notes if note.is_doubt]
        return total_of(fitted.series, made, [*doubts, *general_notes(said)])
    own = fitted.simulate(method.days(coupling.panel), method.paths)
    notes = own.notes
    if lacking or coupling.is_total(row):
        why = f"{lacking[0]} has none" if lacking else "its values are not the sums of theirs"
        notes += (Note(f"{OWN_FORECAST}, since {why}.", "total"),)
    return replace(own, notes=notes, coupled=partial(coupling.ranked, row, method.paths, method.seed))
