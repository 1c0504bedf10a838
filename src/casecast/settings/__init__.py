"""Settings are frozen dataclasses. Each field is the one definition of a key: its type, default, limits
and meaning. pydantic checks what users give against them, and the manual lists them.
"""

from collections.abc import Mapping
from dataclasses import MISSING, field, fields, is_dataclass
from enum import Enum
from typing import Any, TypeVar

from casecast.errors import CasecastError

T = TypeVar("T")


class _Unset(Enum):
    UNSET = "unset"


UNSET = _Unset.UNSET  # the default of a key that stays out of the config until a user gives it
REQUIRED = MISSING


def setting(default: Any, description: str, **limits: Any) -> Any:
    """A field. `limits` are those of `pydantic.Field`: ge, gt, le, lt, multiple_of, min_length, max_length.
    An option of a command may add its `metavar`, that it can `repeat`, and another name for its `flag`.

    A callable default is called for each instance. A check that involves two fields goes in
    `__post_init__`, with `require`.
    """
    metadata = {"description": description, **limits}
    if callable(default):
        return field(default_factory=default, metadata=metadata)
    return field(default=default, metadata=metadata)


def same_as(kind: Any, name: str, **changes: Any) -> Any:
    """A field that has the default, meaning and limits of another class's."""
    own = next(one for one in fields(kind) if one.name == name)
    return setting(**{"default": own.default, **own.metadata, **changes})


def require(condition: object, message: str) -> None:
    if not condition:
        raise CasecastError(message)


def parse_settings(kind: type[T], given: Mapping[str, Any], where: str) -> T:
    """Build `kind`, whose fields all have defaults, from `given`. `where` names the section in messages."""
    if not given:
        return kind()
    from casecast.settings.validation import validate  # pydantic takes 0.1 s to import

    return validate(kind, given, where)


def key_of(field_name: str) -> str:
    """A key that is a Python keyword, such as `from`, is a field with a trailing underscore."""
    return field_name.removesuffix("_")


def as_plain(value: Any) -> Any:
    """Settings as the dicts and lists that YAML would give."""
    if is_dataclass(value):
        value = {key_of(field.name): getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Mapping):
        return {key: as_plain(item) for key, item in value.items() if item is not UNSET}
    if isinstance(value, list | tuple):
        return [as_plain(item) for item in value]
    return value
