"""The run's config: the shipped defaults, then ./config.yaml, then the command line."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from casecast.data.places import country_code
from casecast.errors import CasecastError, did_you_mean
from casecast.files import slug
from casecast.models.own.entries import is_file, names_of
from casecast.models.registry import entry
from casecast.paths import ROOT
from casecast.settings import as_plain, require
from casecast.settings.validation import validate
from casecast.settings.yaml_files import read_yaml
from casecast.workflow.own_file import MAX_UNBATCHED_PLACES, adapt_to_own_file
from casecast.workflow.sections.top_level import TopLevel

Config = dict[str, Any]

DEFAULT_CONFIG = ROOT / "config.yaml"


def layers(overrides: Mapping[str, Any], folder: Path | None = Path()) -> list[Mapping[str, Any]]:
    """With no `folder`, no config.yaml of the user's is read."""
    own = [path for path in folder.glob("config.yaml") if not path.samefile(DEFAULT_CONFIG)] if folder else []
    return [*map(_read, [DEFAULT_CONFIG, *own]), overrides]


def load_config(
    overrides: Mapping[str, Any], folder: Path | None = Path(), parent: Path | None = None
) -> Config:
    """`parent` is the folder of the workflow that uses this one as a module with a prefix."""
    config: Config = {}
    given = layers(overrides, folder)
    for layer in given:
        if isinstance(layer.get("cases"), Mapping) and {"file", "source"} & set(layer["cases"]):
            # A choice of source replaces the earlier one, whichever way that was given.
            config["cases"] = {
                k: v for k, v in config.get("cases", {}).items() if k not in ("file", "source")
            }
        config = merge(config, layer)
    try:
        config = as_plain(validate(TopLevel, config, noun="key"))
    except CasecastError as error:
        raise CasecastError(f"In the config, {error}") from None
    if config["places"] != "all":
        config["places"] = [
            {"name": place} if isinstance(place, str) else place for place in config["places"]
        ]
    config["signals"] = [{"file": one} if isinstance(one, str) else one for one in config["signals"]]
    if parent:
        paths = [(config["cases"], "file"), (config["cases"], "population")]
        paths += [(signal, "file") for signal in config["signals"]]
        paths += [(config, "mirror"), (config, "boundaries")]
        scopes = (config, *named_places(config).values())
        paths += [(own or {}, "weights") for one in scopes for own in one.get("settings", {}).values()]
        for section, key in paths:
            if isinstance(section.get(key), str):
                section[key] = _outside_prefix(section[key], parent)
    _name_own_models(config, parent)
    if config["cleaning"]["negatives"] == "zero":  # as in `ReadOptions.for_cleaning`
        config["cases"]["large_corrections"] = True
    config["cases"]["by"] = config["by"] or config["cases"]["by"]
    config = adapt_to_own_file(config, given[1:])
    if config["label"]:
        config["cases"]["label"] = config["label"]  # every rule that reads the file then has it
    _check_names(config)
    start, end = config["maps"]["compare"]["start"], config["maps"]["compare"]["end"]
    if not start.startswith("last") and start > end:
        raise CasecastError(f"In the config, maps.compare ends on {end}, before it starts.")
    if config["only"]:
        config["places"] = _picked(config["places"], config["only"])
    return config


def merge(under: Mapping[str, Any], over: Mapping[str, Any]) -> Config:
    """Mappings merge key by key. Anything else, a list too, replaces what was there."""
    merged = dict(under)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = merge(merged[key], value) if both else value
    return merged


def named_places(config: Config) -> dict[str, Config]:
    """The places that the config names, by the name of their files."""
    return {} if config["places"] == "all" else {slug(place["name"]): place for place in config["places"]}


def is_batched(config: Config) -> bool:
    """A place's groups are known only once the file is read."""
    return (
        config["places"] == "all"
        or bool(config["cases"]["by"])
        or len(config["places"]) > MAX_UNBATCHED_PLACES
    )


def settings_for(config: Config, model: str, place: Mapping[str, Any] | None = None) -> Config:
    """A variant starts from its parent's settings, and a place's own settings come last."""
    settings: Config = {}
    for scope in (config, place or {}):
        for name in (entry(model).inherits, model):
            settings = merge(settings, scope.get("settings", {}).get(name) or {})
    return settings


def uses_other_places(config: Config, model: str, place: Mapping[str, Any] | None = None) -> bool:
    may_pool = entry(model).pools and not entry(model).alone
    return may_pool and str(settings_for(config, model, place).get("pool")).lower() != "false"


def reads_panel(config: Config, model: str, place: Mapping[str, Any] | None = None) -> bool:
    """The panel's file holds the signals too."""
    return uses_other_places(config, model, place) or bool(config["signals"] and entry(model).signals)


def check_model_settings(config: Config) -> None:
    """Each model checks its own settings. That costs imports, so it waits until there is work to do."""
    from casecast.models.runner import model_settings

    for place in (None, *named_places(config).values()):
        for model in (place or config).get("settings", {}):
            model_settings(model, settings_for(config, model, place))


def _name_own_models(config: Config, parent: Path | None) -> None:
    """Each model's file moves to `model_files`, and its name takes its place."""
    lists = [config["models"], config["backtest"]["models"]]
    given = list(dict.fromkeys([*config.get("model_files", ()), *filter(is_file, chain(*lists))]))
    files = [_outside_prefix(file, parent) if parent else file for file in given]
    if not files:
        return
    config["model_files"], names = files, dict(zip(given, map(str, names_of(files)), strict=True))
    for models in lists:
        models[:] = dict.fromkeys(names.get(model, model) for model in models)
    for scope in (config, *named_places(config).values()):
        if "settings" in scope:
            scope["settings"] = {names.get(model, model): own for model, own in scope["settings"].items()}


def _outside_prefix(given: str, parent: Path) -> str:
    """Snakemake looks for a module's inputs under its prefix, unless their paths are absolute."""
    if given.startswith("..") or not Path(given).exists():
        return next((str(p.resolve()) for p in (Path(given), parent / given) if p.exists()), given)
    return given


def _picked(places: Any, only: Sequence[str]) -> list[Config]:
    """The places that `only` names, in the order and with the settings that `places` gives them."""
    if places == "all":
        return [{"name": name} for name in dict.fromkeys(only)]
    names = [place["name"] for place in places]
    for name in only:
        if not any(same_place(name, known) for known in names):
            raise CasecastError(
                f"In the config, `only` names {name!r}, which is not among the places. "
                + did_you_mean(name, names)
            )
    return [place for place in places if any(same_place(name, place["name"]) for name in only)]


def same_place(one: str, other: str) -> bool:
    """Is it one name in two cases, or one country under two names?"""
    if one.casefold() == other.casefold():
        return True
    code = country_code(one)
    return bool(code) and code == country_code(other)


def _read(path: Path) -> Config:
    content = read_yaml(path) or {}
    if not isinstance(content, dict):
        raise CasecastError(f"{path} must hold `key: value` lines. `casecast init` writes an example.")
    return content


def _check_names(config: Config) -> None:
    places = [] if config["places"] == "all" else config["places"]
    for model in (
        *config["models"],
        *config["backtest"]["models"],
        *(name for scope in (config, *places) for name in scope.get("settings", {})),
    ):
        require(
            not entry(model).joint, f"In the config, {model} is run from `spatial.areas`, and not by name."
        )
    seen = set()
    for place in places:
        if (key := slug(place["name"]).lower()) in seen:
            raise CasecastError(f"In the config, places lists {place['name']!r} twice.")
        seen.add(key)
