"""The commands' flags, made from the dataclasses that declare the options, and the way back from them."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import MISSING, fields, replace
from typing import TYPE_CHECKING, Any

from casecast.data.options import ReadOptions
from casecast.errors import CasecastError
from casecast.settings import hints, parse_settings, require

if TYPE_CHECKING:
    from casecast.api import Data

_FILE = "CSV, workbook, Parquet, JSON, zip or gz; a folder of dated downloads; or - for stdin"


class _SignalOption(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, found: Any, value: Any, flag: Any = None) -> None:
        if not found.signals:
            parser.error("--signal-option must follow the --signal that it is for")
        found.signal_options = [*(found.signal_options or ()), (len(found.signals) - 1, value)]


def add_flags(parser: argparse.ArgumentParser, *kinds: type) -> None:
    """FILE and how to read it, and a flag for each of these options."""
    parser.add_argument("file", metavar="FILE", help=_FILE)
    for kind in kinds:
        add_options(parser, kind)
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser, ReadOptions)


def add_options(parser: argparse.ArgumentParser, kind: type) -> None:
    groups: dict[str, Any] = {}
    for name, (hint, default, about) in hints.definitions(kind).items():
        if (flag := about.get("flag", name)) is None:
            continue
        owner = next(one for one in kind.__mro__ if name in vars(one).get("__annotations__", ()))
        if (title := str(owner.__doc__)) not in groups:  # a dataclass without a docstring gets its signature
            groups[title] = (
                parser if title.startswith(f"{owner.__name__}(") else parser.add_argument_group(title)
            )
        add, required = groups[title].add_argument, default is MISSING or about.get("required", False)
        text = about["description"] + " It can be repeated." * about.get("repeat", False)
        text += f" The default is {default}." if default and not required else ""
        details = {"dest": name, "help": text.replace("`", ""), "required": required, "default": None}
        add(f"--{flag.replace('_', '-')}", **details, **_values(hint, about))
        if name == "cumulative":
            add("--daily", dest=name, action="store_false", default=None, help="The counts are new cases.")
        if name == "signals":
            text = "How to read the --signal before it, such as column=visits. It can be repeated."
            add(
                "--signal-option", dest="signal_options", metavar="KEY=VALUE", action=_SignalOption, help=text
            )


def _values(hint: Any, about: Mapping[str, Any]) -> dict[str, Any]:
    """What a flag takes, in argparse's words."""
    allowed, metavar = hints.alternatives(hint), about.get("metavar", "NAME")
    if bool in allowed:
        return {"action": "store_true"}
    if choices := hints.choices(hint):
        return {"choices": choices}
    values = {"metavar": metavar, "action": "append" if about.get("repeat") else "store"}
    if isinstance(metavar, tuple):
        return values | (
            {"nargs": about["nargs"]} if "nargs" in about else {"nargs": len(metavar), "type": float}
        )
    return values | {"type": next((one for one in (str, int, float) if one in allowed), str)}


def given(kind: Any, arguments: argparse.Namespace) -> dict[str, Any]:
    values = {field.name: getattr(arguments, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    values: dict[str, Any] = {
        name: tuple(one) if isinstance(one, list) else one
        for name, one in given(ReadOptions, arguments).items()
    }
    return ReadOptions(**values).for_cleaning(getattr(arguments, "negatives", None))


def load(arguments: argparse.Namespace, **more: Any) -> Data:
    from casecast.api.data import load_with

    return load_with(arguments.file, replace(reading_options(arguments), **more))


def keywords(kind: type, arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as Python takes them."""
    values = given(kind, arguments)
    require(not {"start", "days"} <= set(values), "Give either --start or --days.")
    if "settings" in values:
        values["settings"] = dict(map(_setting, values["settings"]))
    if "signals" in values:
        pairs = arguments.signal_options or ()
        values["signals"] = [
            _load_signal(file, [pair for of, pair in pairs if of == at])
            for at, file in enumerate(values["signals"])
        ]
    return values


def one_place_or_all(data: Data, values: dict[str, Any]) -> dict[str, Any]:
    """A command must be told which place of several to print, unless it takes groups or regions."""
    if len(places := values.get("place", ())) == 1:
        return values | {"place": places[0]}
    if not (
        places
        or {"all_places", "regions"} & set(values)
        or values.get("model") == "spatial"
        or data.groups.columns
    ):
        data.find(None)
    return values


def _load_signal(file: str, pairs: list[str]) -> Data:
    from casecast.api.data import load_with
    from casecast.data.signals import reading_signal

    options: dict[str, Any] = {}
    repeatable = [field.name for field in fields(ReadOptions) if field.metadata.get("repeat")]
    for pair in pairs:
        key, equals, value = pair.partition("=")
        require(bool(equals), f"Cannot read --signal-option {pair}. Write it as column=visits or total=true.")
        key = key.strip().replace("-", "_")
        options[key] = [*options.get(key, ()), value] if key in repeatable else value
    with reading_signal(file):
        return load_with(file, parse_settings(ReadOptions, options, "--signal-option").for_signal())


def _setting(pair: str) -> tuple[str, Any]:
    import yaml

    key, equals, value = pair.partition("=")
    with suppress(yaml.YAMLError):
        if equals:
            return key.strip(), yaml.safe_load(value)
    raise CasecastError(f"Cannot read --set {pair}. Write it as q=6, or as 'q=[5, 6]'.")
