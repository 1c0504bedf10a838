"""A model's metadata file, which a hub wants beside its forecasts, and checks against a schema of its own."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml
from jsonschema import SchemaError, validators
from referencing import Registry
from referencing.exceptions import Unresolvable

from casecast.errors import CasecastError
from casecast.files import PathLike, write_text
from casecast.hubs.tasks import read_rules
from casecast.models.registry import entry
from casecast.settings.yaml_files import read_yaml
from casecast.wording import listed

log = logging.getLogger(__name__)

_SCHEMA, _FOLDER = "model-metadata-schema.json", "model-metadata"
_LICENCE = "CC-BY-4.0"  # the hubs' usual one


@dataclass(frozen=True)
class Metadata:
    path: Path
    content: Mapping[str, Any]
    lacking: list[str]  # the fields that the schema requires, and that only the team can fill in

    def write_if_absent(self) -> None:
        if not self.path.exists():
            try:
                write_text(self.path, yaml.safe_dump(dict(self.content), sort_keys=False, allow_unicode=True))
            except CasecastError as problem:  # the round's file is written, and may have gone elsewhere
                log.warning("%s", problem)
                return
            log.warning(
                "Wrote %s. Name the contributors in it, and check the rest, above all the licence.", self.path
            )
        if self.lacking:
            log.warning("The hub also needs %s in %s.", listed(self.lacking), self.path)


def checked_metadata(tasks: PathLike, model_id: str, model: str, data_inputs: str) -> Metadata | None:
    """The clone's, or else a first one. A hub without a schema has none. A wrong value is refused."""
    if not (schema_file := Path(tasks).with_name(_SCHEMA)).is_file():
        return None
    schema, (team, name) = read_rules(schema_file), model_id.split("-")
    folder = Path(os.path.normpath(Path(tasks).parent / os.pardir))
    paths = [folder / _FOLDER / f"{model_id}.{ending}" for ending in ("yml", "yaml")]
    path = next(filter(Path.exists, paths), paths[0])
    names = {"team_abbr": team, "model_abbr": name, "model_id": model_id}
    if not isinstance(schema, dict):
        raise CasecastError(f"{schema_file} is not a JSON schema.")
    fields = schema.get("properties", {})
    if path.exists():
        content, where = read_yaml(path), str(path)
    else:
        known = {"team_name": team, "model_name": name, **names, **_description(model, data_inputs)}
        content, where = {key: known[key] for key in fields if key in known}, f"The model id {model_id!r}"
    try:
        kind = validators.validator_for(schema)
        kind.check_schema(schema)
        errors = list(kind(schema, registry=Registry()).iter_errors(content))  # an empty one fetches nothing
    except (SchemaError, Unresolvable) as fault:
        raise CasecastError(f"Cannot check against {schema_file}: {str(fault).splitlines()[0]}.") from None
    for error in errors:
        if error.validator != "required" or error.path:
            most = f" It may have {error.validator_value} characters." * (error.validator == "maxLength")
            field = f"{error.json_path.removeprefix('$.')}: " * bool(error.path)
            raise CasecastError(f"{where} breaks the hub's {_SCHEMA}: {field}{error.message}.{most}")
    for key, value in names.items():
        if content.get(key, value) != value:
            raise CasecastError(f"{path} has the {key} {content[key]!r}, where the model id has {value!r}.")
    return Metadata(path, content, [key for key in schema.get("required", ()) if key not in content])


def _description(model: str, data_inputs: str) -> dict[str, Any]:
    """All that casecast can know of a model, under the hubverse's usual names."""
    about, release = entry(model), version("casecast")
    return {
        "model_version": release,
        "model_contributors": [],
        "license": _LICENCE,
        "designated_model": False,
        "data_inputs": data_inputs,
        "methods": f"The model {about.label}, run with casecast.",
        "methods_long": (
            f"The model {about.label}, run with casecast {release}. Each target is computed from "
            "simulated paths, which go on from a nowcast where the data have vintages. The paths of "
            "different locations are coupled by the correlations of their past errors."
        ),
        "ensemble_of_models": model.startswith("ensemble"),
        "ensemble_of_hub_models": False,
    }
