"""Check what a user gave against a settings dataclass, and say what is wrong in the user's terms."""

import contextlib
import datetime
from collections.abc import Mapping
from dataclasses import is_dataclass
from functools import cache
from types import NoneType
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from casecast.errors import CasecastError, did_you_mean
from casecast.settings import as_plain, hints, key_of
from casecast.settings.hints import Definition

T = TypeVar("T")
Steps = list[str | int]  # the keys and list positions that lead to a value

_RULES = ConfigDict(extra="forbid", allow_inf_nan=False, alias_generator=key_of)
_NULL_WORDS = ("null", "none", "~", "")
_UNKNOWN_KEY = ("unexpected_keyword_argument", "extra_forbidden")
_OUT_OF_RANGE = (
    "greater_than",
    "greater_than_equal",
    "less_than",
    "less_than_equal",
    "multiple_of",
    "too_long",
)
_EMPTY = ("too_short", "string_too_short")
# A value of the right type has the more useful complaint.
_RIGHT_TYPE = (*_UNKNOWN_KEY, *_OUT_OF_RANGE, *_EMPTY, "value_error", "missing")


def validate(kind: type[T], given: Mapping[str, Any], where: str = "", noun: str = "setting") -> T:
    """`where` is the path of `given` in messages, and `noun` is what they call one of its keys."""
    coerced = _coerce(given, Definition(kind))
    try:
        return _adapter(kind).validate_python([coerced])[0]  # type: ignore[arg-type]
    except ValidationError as failure:
        # Each member of a union complains. The one that got furthest has the user's meaning.
        errors = [(_steps(error, coerced), error) for error in failure.errors()]
        steps, error = max(errors, key=lambda pair: (len(pair[0]), pair[1]["type"] in _RIGHT_TYPE))
        raise CasecastError(_explain(error, steps, kind, where, noun)) from None


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    # pydantic applies a config to a plain dataclass only inside another type.
    return TypeAdapter(list[kind], config=_RULES)


def _coerce(value: Any, definition: Definition) -> Any:
    """`--config` gives text for everything nested, and YAML guesses types; the definition knows better."""
    hint = definition.hint
    if isinstance(value, Mapping):
        # A mapping changes only the keys that it names: `a: {points: 9}` keeps a's own min and max.
        default = as_plain(definition.default) if is_dataclass(definition.default) else {}
        merged = {**default, **{str(key): item for key, item in value.items()}}
        return {key: _coerce(item, hints.definition_at(hint, key)) for key, item in merged.items()}
    if isinstance(value, list | tuple):
        return [_coerce(item, hints.definition_at(hint, index)) for index, item in enumerate(value)]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if value is None or is_dataclass(value):
        return value
    return _coerce_scalar(value, hint)


def _coerce_scalar(value: Any, hint: Any) -> Any:
    allowed, text = hints.alternatives(hint), str(value).strip()
    for choice in hints.choices(hint):
        if text == str(choice):
            return choice
    if NoneType in allowed and text.lower() in _NULL_WORDS:
        return None
    if bool in allowed and text.lower() in ("true", "false"):
        return text.lower() == "true"
    if int in allowed or float in allowed:
        for number in (int, float):
            with contextlib.suppress(ValueError):
                return number(text)
        return text  # so that pydantic does not take true for 1
    return str(value) if str in allowed and not isinstance(value, bool) else value


def _steps(error: ErrorDetails, value: Any) -> Steps:
    """The error's location, without the names that pydantic gives to the members of a union."""
    steps: Steps = []
    for step in error["loc"][1:]:
        in_list = isinstance(value, list) and isinstance(step, int) and step < len(value)
        if in_list or (isinstance(value, dict) and step in value):
            steps.append(step)
            value = value[step]
    return steps


def _explain(error: ErrorDetails, steps: Steps, kind: Any, where: str, noun: str) -> str:
    problem, value = error["type"], error["input"]
    definition, description = Definition(kind), ""
    for step in steps[:-1] if problem in _UNKNOWN_KEY else steps:
        definition = hints.definition_at(definition.hint, step)
        description = definition.metadata.get("description", description)
        where += f"[{step}]" if isinstance(step, int) else f".{step}"
    where = where.lstrip(".") or "the top level"

    if problem in _UNKNOWN_KEY:
        known = hints.definitions(hints.section_in(definition.hint))
        return f"{where} has no {noun} {steps[-1]!r}. {did_you_mean(str(steps[-1]), known)}"
    if problem == "value_error":
        joint = ": " if isinstance(value, dict | list) else f" cannot be {value!r}. "
        return f"{where}{joint}{error['ctx']['error']}"
    if problem == "missing" and isinstance(value, dict):
        return f"{where} needs the {noun} {error['loc'][-1]!r}."
    if problem in _EMPTY and not value:
        return f"{where} cannot be empty. {description}".strip()
    limits = hints.limits_in_words(definition.metadata or error.get("ctx", {}))
    if problem in _OUT_OF_RANGE and limits and (definition.metadata or problem != "too_long"):
        found = len(value) if problem == "too_long" else value
        return f"{where} must be {limits}, not {found!r}. {description}".strip()
    if problem == "literal_error" and len(choices := hints.choices(definition.hint)) > 1:
        return f"{where} cannot be {value!r}. {did_you_mean(str(value), map(str, choices))}"
    return f"{where} must be {hints.type_in_words(definition.hint)}, not {value!r}. {description}".strip()
