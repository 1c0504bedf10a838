"""Imports that an earlier release offered, forwarded to where the code lives now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_RECURRENCES = "base base_refined limit periodic periodic_joint phases phases_periodic recurrence"
_SEIRD = "calibration model outbreak published simulation"
_STATISTICAL = "arima holt_winters nnar"

# Under `casecast`. A package takes its modules with it.
MODULES = {
    "borders": "data.borders",
    "catalogue": "results.catalogue",
    "data.layouts.plan": "data.layouts.roles",
    "data.layouts.who": "data.layouts.publishers",
    "data.reading.options": "data.options",
    "data.table": "data.reading.table",
    "evaluation.backtest": "evaluation.rolling_origin",
    "evaluation.errors": "evaluation.point_errors",
    "exhibits": "results.exhibits",
    "hubverse": "forecasting.quantiles",
    "layout": "results.filenames",
    "outlook": "forecasting.fitted_model",
    **{f"spatial.{name}": f"spatial.seird.{name}" for name in _SEIRD.split()},
    "stages": "workflow.stages",
    "store": "results.store",
    "thesis": "report.thesis",
    "windows": "forecasting.windows",
    "workflow.code": "workflow.reruns.code",
    "workflow.download": "workflow.inputs.download",
    "workflow.sources": "workflow.inputs.sources",
    "workflow.yaml_files": "settings.yaml_files",
    **{f"models.{name}": f"models.recurrences.{name}" for name in _RECURRENCES.split()},
    **{f"models.{name}": f"models.statistical.{name}" for name in _STATISTICAL.split()},
}
NAMES = {"data.layouts.plan": {"Plan": "ColumnRoles"}, "data.layouts.who": {"read": "read_who"}}


class Forwarder:
    """A finder and loader for `sys.meta_path`, asked only for modules that no file provides."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if (new := _new_name(name)) and (found := find_spec(new)):
            return ModuleSpec(name, self, is_package=bool(found.submodule_search_locations))  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = vars(import_module(str(_new_name(module.__name__))))
        renamed = NAMES.get(module.__name__.removeprefix("casecast."), {})
        vars(module).update({name: value for name, value in new.items() if not name.startswith("__")})
        vars(module).update({old: new[name] for old, name in renamed.items()})


def install() -> None:
    sys.meta_path.append(Forwarder())


def names_from(package: str, module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a package that was once one module, whose names are now in `module`."""

    def find(name: str) -> Any:
        if name.startswith("_") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{module}"), name)

    return find


def _new_name(name: str) -> str | None:
    for old, new in MODULES.items():
        if f"{name}.".startswith(f"casecast.{old}."):
            return name.replace(f"casecast.{old}", f"casecast.{new}", 1)
    return None
