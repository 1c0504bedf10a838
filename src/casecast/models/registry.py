"""Every model by name. Modules are named, not imported, so a job pays only for the model that it runs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from casecast.errors import CasecastError, did_you_mean


@dataclass(frozen=True, eq=False)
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
    alone: bool = False  # reads only its own row there
    signals: bool = False  # reads Panel.signals
    log_scale: bool = False  # is fitted to log counts, so its residuals are judged there
    pretrained: bool = False  # needs the extra of that name, and weights
    learned: bool = False  # runs the net whose file its setting `weights` names, or else the shipped one
    slow_imports: tuple[str, ...] = ()  # what only `fit` imports, for a run to load once
    package: str = "casecast.models"  # of the module
    family: str = ""  # its variants share a colour, and a way to write their parameters
    # Of a user's model:
    own: bool = False  # takes values in their own unit, and just the horizon that is wanted
    file: str = ""  # as the user gave it
    source: Any = None  # an object, or a package's entry point
    description: str = ""
    reads: tuple[str, ...] = ()

    @property
    def recurrence(self) -> bool:
        """It has the thesis's q, a and b, and a function `refit` that gives their ranges."""
        return self.family in ("base", "periodic", "phases")

    @property
    def import_name(self) -> str:
        return "casecast.models.own.adapter" if self.own else f"{self.package}.{self.module}"

    @property
    def imports(self) -> tuple[str, ...]:
        return (self.import_name, *self.slow_imports)


class OwnName(str):
    """It keeps its entry, so a fit stays its model's when a later one takes the name."""

    entry: Entry


_KERNELS = ("casecast.models.recurrences.periodic_kernels",)
_SMOOTHING = ("statsmodels.tsa.holtwinters",)
_ARIMA = ("casecast.models.statistical.arima_search", "pmdarima", "statsmodels.tsa.seasonal")

_recurrence = partial(Entry, daily_only="its recurrence steps from one day to the next", needs_counts=True)
_base = partial(_recurrence, family="base")
_periodic = partial(_recurrence, family="periodic", slow_imports=_KERNELS)
_phased = partial(_recurrence, family="phases", phased=True)
_statistical = partial(Entry, own_step=True, log_scale=True)
_smoothing = partial(_statistical, family="holt_winters", slow_imports=_SMOOTHING)
_pooling = partial(_statistical, pools=True)
_learned = partial(_pooling, learned=True, signals=True)
_pretrained = partial(_pooling, pretrained=True, slow_imports=("chronos",))

DEFAULT_MODEL, BASELINE, SEASONAL, REGIONAL = "ensemble", "naive", "seasonal", "spatial"
DEFAULT_SEED, DEFAULT_PATHS, LONGEST_WINDOW = 2021, 1000, 3660

MODELS = {
    "moving_average": Entry(
        "Moving average",
        "moving_average",
        forecasts=False,
        daily_only="it averages over the days of a week",
        family="moving_average",
    ),
    BASELINE: Entry("Naive", "naive", own_step=True, family="naive"),
    SEASONAL: _pooling("Seasonal", "seasonal", alone=True, family="seasonal"),
    "base": _base("Base", "recurrences.base"),
    "base_cumulative": _base("Base, cumulative", "recurrences.base", {"objective": "cumulative"}, "base"),
    "base_both": _base("Base, both", "recurrences.base", {"objective": "both"}, inherits="base"),
    "base_refined": _base("Base, refined", "recurrences.base_refined", inherits="base"),
    "periodic": _periodic("Periodic", "recurrences.periodic", inherits="base"),
    "periodic_joint": _periodic("Periodic, joint", "recurrences.periodic_joint"),
    "phases": _phased("Multi-phase", "recurrences.phases"),
    "phases_periodic": _phased(
        "Multi-phase periodic", "recurrences.phases_periodic", inherits="phases", slow_imports=_KERNELS
    ),
    "holt_winters": _smoothing("Holt-Winters", "statistical.holt_winters"),
    "holt_winters_multiplicative": _smoothing(
        "Holt-Winters, multiplicative",
        "statistical.holt_winters",
        {"seasonal": "multiplicative"},
        log_scale=False,
    ),
    "arima": _statistical("ARIMA", "statistical.arima", slow_imports=_ARIMA, family="arima"),
    "nnar": _statistical("Neural net", "statistical.nnar", family="nnar"),
    "trend": _pooling("Trend", "trend", signals=True, family="trend"),
    "learned": _learned("Learned", "learned.model", family="learned"),
    "pooled": _learned("Pooled", "pooled", family="pooled"),
    DEFAULT_MODEL: _learned("Ensemble", "ensemble", inherits="learned", family="ensemble"),
    "chronos": _pretrained("Chronos-2", "pretrained.chronos", family="chronos"),
    "ensemble_chronos": _pretrained(
        "Ensemble with Chronos-2",
        "pretrained.ensemble_chronos",
        inherits="chronos",
        signals=True,
        family="ensemble",
    ),
    REGIONAL: Entry("Regional", "regional", joint=True, pools=True, package="casecast.forecasting"),
}
OWN: dict[str, Entry] = {}  # users' models, as `models.own.entries` meets them

# Those that fit one series, without an optional extra.
BUILT_IN = {name: model for name, model in MODELS.items() if not (model.pretrained or model.joint)}


def entry(name: str) -> Entry:
    if isinstance(name, OwnName):
        return name.entry
    if found := MODELS.get(name) or OWN.get(name):
        return found
    from casecast.models.own.entries import offered, offered_entry

    if name not in offered():
        hint = did_you_mean(name, [*MODELS, *OWN, *offered()])
        raise CasecastError(f"There is no model {name!r}. {hint} A file of your own ends in .py.")
    return offered_entry(name)


def headline_order(models: Iterable[str]) -> list[str]:
    """Whose forecast to lead with. It is fixed, since choosing by the test error would flatter it."""
    models, preferred = (
        list(models),
        [REGIONAL, "ensemble_chronos", DEFAULT_MODEL, "pooled", "learned", "trend"],
    )
    preferred += [model for model in models if model not in MODELS]
    preferred += ["arima", "holt_winters", "periodic", "base", "nnar"]
    ranks = {model: rank for rank, model in enumerate(dict.fromkeys([*preferred, *MODELS]))}
    return sorted(models, key=lambda model: (not entry(model).forecasts, entry(model).phased, ranks[model]))
