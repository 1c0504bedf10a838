"""Every model by name. Modules are named, not imported, so a job pays only for the model that it runs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from casecast.errors import CasecastError, did_you_mean


@dataclass(frozen=True)
class Entry:
    label: str
    module: str
    preset: dict[str, Any] = field(default_factory=dict)  # settings that make this variant
    inherits: str | None = None  # the model whose configured settings this one starts from
    forecasts: bool = True
    phased: bool = False  # is fitted on the place's phase window
    own_step: bool = False  # takes and gives weeks or months as they are, and not spread over their days
    daily_only: str = ""  # why it cannot take weeks or months
    needs_counts: bool = False  # rates and shares are not for it
    joint: bool = False  # simulates all its series at once, and has no fit of a single one
    pools: bool = False  # reads Window.panel
    signals: bool = False  # reads Panel.signals
    log_scale: bool = False  # is fitted to log counts, so its residuals are judged there
    pretrained: bool = False  # needs the extra of that name, and weights
    slow_imports: tuple[str, ...] = ()  # what only `fit` imports, for a run to load once

    @property
    def import_name(self) -> str:
        return f"casecast.{'forecasting' if self.joint else 'models'}.{self.module}"

    @property
    def imports(self) -> tuple[str, ...]:
        return (self.import_name, *self.slow_imports)


_KERNELS = ("casecast.models.recurrences.periodic_kernels",)
_SMOOTHING = ("statsmodels.tsa.holtwinters",)
_ARIMA = ("casecast.models.statistical.arima_search", "pmdarima", "statsmodels.tsa.seasonal")

_recurrence = partial(Entry, daily_only="its recurrence steps from one day to the next", needs_counts=True)
_statistical = partial(Entry, own_step=True, log_scale=True)
_pooling = partial(_statistical, pools=True)
_pretrained = partial(_pooling, pretrained=True, slow_imports=("chronos",))

DEFAULT_MODEL, BASELINE, REGIONAL = "ensemble", "naive", "spatial"
DEFAULT_SEED, DEFAULT_PATHS, LONGEST_WINDOW = 2021, 1000, 3660

MODELS = {
    "moving_average": Entry(
        "Moving average", "moving_average", forecasts=False, daily_only="it averages over the days of a week"
    ),
    BASELINE: Entry("Naive", "naive", own_step=True),
    "base": _recurrence("Base", "recurrences.base"),
    "base_cumulative": _recurrence(
        "Base, cumulative", "recurrences.base", {"objective": "cumulative"}, inherits="base"
    ),
    "base_both": _recurrence("Base, both", "recurrences.base", {"objective": "both"}, inherits="base"),
    "base_refined": _recurrence("Base, refined", "recurrences.base_refined", inherits="base"),
    "periodic": _recurrence("Periodic", "recurrences.periodic", inherits="base", slow_imports=_KERNELS),
    "periodic_joint": _recurrence("Periodic, joint", "recurrences.periodic_joint", slow_imports=_KERNELS),
    "phases": _recurrence("Multi-phase", "recurrences.phases", phased=True),
    "phases_periodic": _recurrence(
        "Multi-phase periodic",
        "recurrences.phases_periodic",
        inherits="phases",
        phased=True,
        slow_imports=_KERNELS,
    ),
    "holt_winters": _statistical("Holt-Winters", "statistical.holt_winters", slow_imports=_SMOOTHING),
    "holt_winters_multiplicative": _statistical(
        "Holt-Winters, multiplicative",
        "statistical.holt_winters",
        {"seasonal": "multiplicative"},
        log_scale=False,
        slow_imports=_SMOOTHING,
    ),
    "arima": _statistical("ARIMA", "statistical.arima", slow_imports=_ARIMA),
    "nnar": _statistical("Neural net", "statistical.nnar"),
    "pooled": _pooling("Pooled", "pooled", signals=True),
    DEFAULT_MODEL: _pooling("Ensemble", "ensemble", signals=True),
    "chronos": _pretrained("Chronos-2", "pretrained.chronos"),
    "ensemble_chronos": _pretrained(
        "Ensemble with Chronos-2", "pretrained.ensemble_chronos", inherits="chronos", signals=True
    ),
    REGIONAL: Entry("Regional", "regional", joint=True, pools=True),
}

# Those that fit one series, without an optional extra.
BUILT_IN = {name: model for name, model in MODELS.items() if not (model.pretrained or model.joint)}


def entry(name: str) -> Entry:
    if name not in MODELS:
        raise CasecastError(f"There is no model {name!r}. {did_you_mean(name, MODELS)}")
    return MODELS[name]


def headline_order(models: Iterable[str]) -> list[str]:
    """Whose forecast to lead with. It is fixed, since choosing by the test error would flatter it."""
    preferred = [REGIONAL, "ensemble_chronos", DEFAULT_MODEL, "pooled"]
    preferred += ["arima", "holt_winters", "periodic", "base", "nnar"]
    ranks = {model: rank for rank, model in enumerate(dict.fromkeys([*preferred, *MODELS]))}
    return sorted(models, key=lambda model: (not entry(model).forecasts, entry(model).phased, ranks[model]))
