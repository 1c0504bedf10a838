"""A fit's parameters and error, in the few words that go on its figure."""

from collections.abc import Mapping
from typing import Any

from casecast.data.steps import DAILY, Step
from casecast.models.registry import entry
from casecast.results.place import ModelResult
from casecast.wording import SYMBOLS, amount, counted, fixed

SEASON_SUBSCRIPTS = {"day": "₇", "week": "₅₂", "month": "₁₂"}

_RATES, _OSCILLATIONS = ("q", "a", "b", "r"), ("c1", "p1", "n1", "c2", "p2", "n2")
_MAX_PHASES, _MAX_PARAMETERS = 3, 6


def parameter_lines(result: ModelResult, step: Step, shifts_from_one: bool = False) -> list[str]:
    """The thesis counts shifts from 1, so it shows a shift of 0 as its period."""
    values, season = result.parameters, SEASON_SUBSCRIPTS[step.unit]
    match entry(result.model).family:
        case "trend" | "learned" | "pooled" | "ensemble" | "chronos":
            return []
        case "seasonal":
            return [f"The median of {counted(values['years'], 'year')}"]
        case "phases":
            return _phases(values, shifts_from_one)
        case "base" | "periodic":
            return _recurrence(values, shifts_from_one)
        case "arima":
            has_season = step == DAILY or any(values[name] for name in "PDQ")
            seasonal = ("({P},{D},{Q})" + season) * has_season
            return [("ARIMA({p},{d},{q})" + seasonal).format(**values)]
        case "nnar":
            return [f"NNAR(p,P,k){season}: {_listed(values, ('p', 'P', 'k'))}"]
        case "holt_winters" if values["seasonal"] in ("additive", "multiplicative"):
            return [f"{values['seasonal'].capitalize()}: {_listed(values, ('alpha', 'beta', 'gamma'))}"]
        case "holt_winters":
            return [f"No season: {_listed(values, ('alpha', 'beta'))}"]
        case "moving_average":
            return [f"k={values['passes']}: {counted(values['width'], 'day')} wide"]
    names = tuple(name for name in values if not name.endswith(("_lower", "_upper", "_se")))
    return [words] if (words := _listed(values, names[:_MAX_PARAMETERS])) else []


def error_line(result: ModelResult, target: str, with_test: bool, as_norm: bool) -> str:
    """`as_norm` takes the thesis's notation, which is shorter."""
    norm = "‖y−y*‖" if target == "cumulative" else "‖x−x*‖"
    words = f"Error {norm}=" if as_norm else "Mean absolute error "
    words += amount(result.errors[f"{target}_train"])
    if with_test and len(result.test):
        words += f", test {amount(result.errors[f'{target}_test'])}"
    return words


def _phases(values: Mapping[str, Any], shifts_from_one: bool) -> list[str]:
    lines = []
    for phase in range(1, min(values["phases"], _MAX_PHASES) + 1):
        own = {
            name: values[key] for name in (*_RATES, *_OSCILLATIONS) if (key := f"{name}_{phase}") in values
        }
        rates, *oscillations = _recurrence(own, shifts_from_one)
        lines += [f"Phase {phase}: {rates}", *oscillations]
    if values["phases"] > _MAX_PHASES:
        lines.append(f"and {counted(values['phases'] - _MAX_PHASES, 'more phase')}")
    return lines


def _recurrence(values: Mapping[str, Any], shifts_from_one: bool) -> list[str]:
    if "c1" not in values:
        return [_listed(values, _RATES)]
    if shifts_from_one:
        values = {**values, **{f"n{i}": values[f"n{i}"] or values[f"p{i}"] for i in (1, 2)}}
    return [_listed(values, _RATES), _listed(values, _OSCILLATIONS, decimals=2)]


def _listed(values: Mapping[str, Any], names: tuple[str, ...], decimals: int = 3) -> str:
    return ", ".join(
        f"{SYMBOLS.get(name, name)}={_number(value, decimals)}"
        for name in names
        if isinstance(value := values.get(name), int | float)
    )


def _number(value: float, decimals: int) -> str:
    if isinstance(value, int):
        return str(value)
    return fixed(value, decimals) if abs(value) < 100 else amount(value)
