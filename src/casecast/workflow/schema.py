"""Check a config against workflow/schemas, and say what is wrong in the user's terms."""

import datetime
import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from casecast.errors import CasecastError, did_you_mean
from casecast.paths import SCHEMAS
from casecast.workflow.yaml_files import read_yaml

Schema = dict[str, Any]

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_TYPE_WORDS = {
    "string": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "array": "a list",
    "object": "a mapping",
    "null": "null",
}


@cache
def load_schema(file: str = "config.schema.yaml") -> Schema:
    """The schema with every $ref replaced by what it points to."""
    document = read_yaml(SCHEMAS / file)

    def inline(node: Any) -> Any:
        if isinstance(node, list):
            return [inline(item) for item in node]
        if not isinstance(node, dict):
            return node
        own = {key: inline(value) for key, value in node.items() if key not in ("$ref", "$defs", "$schema")}
        if "$ref" not in node:
            return own
        if node["$ref"].startswith("#/$defs/"):
            return {**inline(document["$defs"][node["$ref"].removeprefix("#/$defs/")]), **own}
        return {**load_schema(node["$ref"]), **own}

    return inline(document)


def checked(config: Mapping[str, Any]) -> dict[str, Any]:
    """The config with its types coerced and the schema's defaults filled in."""
    schema = load_schema()
    coerced = _coerce(config, schema)
    if errors := list(Draft202012Validator(schema).iter_errors(coerced)):
        raise CasecastError(f"In the config, {_explain(errors[0])}")
    return coerced


def _options(schema: Schema) -> list[Schema]:
    branches = [*schema.get("anyOf", []), *schema.get("oneOf", [])]
    return [schema, *(option for branch in branches for option in _options(branch))]


def _types(schema: Schema) -> list[str]:
    given = schema.get("type", [])
    return [given] if isinstance(given, str) else given


def _coerce(value: Any, schema: Any) -> Any:
    """`--config` gives text for everything nested, and YAML guesses types; the schema knows better."""
    options = _options(schema) if isinstance(schema, dict) else []
    if isinstance(value, Mapping):
        known = {key: sub for option in options for key, sub in option.get("properties", {}).items()}
        other = next((o["additionalProperties"] for o in options if o.get("additionalProperties")), None)
        defaults = {key: sub["default"] for key, sub in known.items() if "default" in sub}
        filled = {**defaults, **{_key(key): item for key, item in value.items()}}
        return {key: _coerce(item, known.get(key, other)) for key, item in filled.items()}
    if isinstance(value, list | tuple):
        items = next((option["items"] for option in options if "items" in option), None)
        return [_coerce(item, items) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    return _coerce_scalar(value, {kind for option in options for kind in _types(option)})


def _key(key: Any) -> str:
    return key.isoformat() if isinstance(key, datetime.date) else str(key)


def _coerce_scalar(value: Any, types: set[str]) -> Any:
    text = str(value).strip().lower()
    if "null" in types and text in ("null", "none", "~", ""):
        return None
    if "boolean" in types and text in _TRUTH:
        return _TRUTH[text]
    if isinstance(value, bool) or value is None:
        return value
    if types & {"integer", "number"}:
        try:
            number = float(text)
        except ValueError:
            return value
        if not math.isfinite(number):
            return text
        return int(number) if number.is_integer() and "integer" in types else number
    return str(value) if "string" in types else value


def _explain(error: ValidationError) -> str:
    where = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in error.absolute_path)
    where = where.lstrip(".") or "the top level"
    schema: Any = error.schema
    value: Any = error.instance
    if error.validator in ("anyOf", "oneOf") and error.context:
        # The branch that is of the value's own type has the useful complaint.
        mismatched = {
            e.schema_path[0] for e in error.context if e.validator in ("type", "const") and not e.path
        }
        for inner in error.context:
            if inner.schema_path[0] not in mismatched:
                return _explain(inner)
    if error.validator == "additionalProperties":
        known = schema.get("properties", {})
        key = next(key for key in value if key not in known)
        return f"{where} has no key {key!r}. {did_you_mean(key, known)}"
    if error.validator == "enum":
        return f"{where} cannot be {value!r}. {did_you_mean(str(value), map(str, schema['enum']))}"
    if error.validator == "type":
        problem = (
            f"{where} must be {' or '.join(_TYPE_WORDS[kind] for kind in _types(schema))}, not {value!r}."
        )
    elif error.validator in ("anyOf", "oneOf", "pattern", "const"):
        problem = f"{where} cannot be {value!r}."
    else:
        problem = f"{where}: {error.message}."
    return f"{problem} {schema.get('description', '')}".strip()
