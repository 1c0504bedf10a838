"""Turn a mapping from the config into a settings dataclass, with a clear error for each mistake."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from casecast.errors import CasecastError, did_you_mean

T = TypeVar("T")

_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", NoneType: "null"}


class _WrongType(Exception):
    pass


def parse_settings(kind: type[T], given: Mapping[str, Any], where: str, defaults: T | None = None) -> T:
    """Build `kind`, whose fields all have defaults, from `given`. `where` names the section in messages.

    A dataclass checks its own ranges in `__post_init__`, with `require`.
    """
    start: Any = kind() if defaults is None else defaults
    hints = get_type_hints(kind)
    names = [field.name for field in fields(start)]
    values = {}
    for key, value in given.items():
        if key not in names:
            raise CasecastError(f"{where} has no setting {key!r}. {did_you_mean(str(key), names)}")
        try:
            values[key] = _convert(hints[key], value, f"{where}.{key}", getattr(start, key))
        except _WrongType:
            raise CasecastError(f"{where}.{key} must be {_describe(hints[key])}, not {value!r}.") from None
    try:
        return replace(start, **values)
    except CasecastError as error:
        raise CasecastError(f"{where}: {error}") from None


def require(condition: bool, message: str) -> None:
    if not condition:
        raise CasecastError(message)


def _convert(hint: Any, value: Any, where: str, default: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        for option in arguments:
            try:
                return _convert(option, value, where, default)
            except _WrongType:
                continue
    elif origin is Literal:
        if value in arguments:
            return value
    elif origin is tuple:
        if isinstance(value, list | tuple):
            items = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
            if len(items) == len(value):
                return tuple(_convert(item, v, where, None) for item, v in zip(items, value, strict=True))
    elif isinstance(hint, type) and is_dataclass(hint):
        if isinstance(value, Mapping):
            return parse_settings(hint, value, where, default if isinstance(default, hint) else None)
    else:
        return _convert_scalar(hint, value)
    raise _WrongType


def _convert_scalar(hint: type, value: Any) -> Any:
    # `snakemake --config` hands nested values over as text.
    text = str(value).strip().lower()
    if hint is NoneType and text in ("none", "null"):
        return None
    if hint is bool and text in ("true", "false"):
        return text == "true"
    if hint is str and isinstance(value, str):
        return value
    if hint in (int, float):
        try:
            number = float(text)
        except ValueError:
            raise _WrongType from None
        if math.isfinite(number) and (hint is float or number.is_integer()):
            return hint(number)
    raise _WrongType


def _describe(hint: Any) -> str:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return " or ".join(_describe(option) for option in arguments)
    if origin is Literal:
        return f"one of {', '.join(map(str, arguments))}"
    if origin is tuple:
        length = "" if arguments[-1] is Ellipsis else f" of {len(arguments)}"
        return f"a list{length}, each {_describe(arguments[0])}"
    if is_dataclass(hint):
        return f"a mapping of {', '.join(field.name for field in fields(hint))}"
    return _WORDS[hint]
