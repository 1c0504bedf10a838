"""Write the generated part of each reference page, from the docstrings, `--help` and the config.

python tools/build_reference.py      (`make reference`; a test fails while a page is out of date)
"""

import inspect
import os
import re
import subprocess
import sys
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, is_dataclass
from pathlib import Path
from typing import Any

import yaml

import casecast
from casecast.cli import COMMANDS
from casecast.files import write_text
from casecast.models.registry import MODELS
from casecast.models.runner import load_model
from casecast.paths import ROOT
from casecast.settings import UNSET, as_plain, hints
from casecast.settings.yaml_files import read_yaml
from casecast.workflow.config import DEFAULT_CONFIG
from casecast.workflow.sections.top_level import TopLevel

GENERATED = "<!-- `make reference` writes the rest of this page. -->"
LONGEST_SHOWN_DEFAULT, CODE_WIDTH = 60, 84  # characters
KEY_COLUMNS = ("Key", "Values", "Default", "Meaning")


def keys() -> str:
    """Every key of the config, and every model's settings."""
    shipped = read_yaml(DEFAULT_CONFIG)
    top_level, sections = [], []
    for key, definition in hints.definitions(TopLevel).items():
        name = f"`{key}`"
        if rows := list(_rows_under(key, definition.hint, shipped.get(key))):
            sections += [f"## {name}", definition.metadata["description"], _table(KEY_COLUMNS, rows)]
            name = f"[{name}](#{key})"
        top_level.append(_key_row(name, definition, shipped.get(key, MISSING)))
    sections += ["## Models' settings", "Give these under `settings`, or as `--set KEY=VALUE`."]
    for model, entry in MODELS.items():
        configured = {**shipped["settings"].get(entry.inherits, {}), **shipped["settings"].get(model, {})}
        rows = [
            _key_row(f"`{key}`", definition, configured.get(key, MISSING))
            for key, definition in hints.definitions(load_model(model).Settings).items()
            if key not in entry.preset
        ]
        inherited = f"It starts from what `settings.{entry.inherits}` sets." if entry.inherits else ""
        settings = _table(KEY_COLUMNS, rows) if rows else "It has no settings."
        sections += [f"### `{model}`", f"{entry.label}. {inherited}", settings]
    return "\n\n".join(["## Top level", _table(KEY_COLUMNS, top_level), *sections])


def commands() -> str:
    """Each command's `--help`."""
    rows = [
        (f"[`{name}`](#casecast-{name})", f"{summary[0].upper()}{summary[1:]}.")
        for name, summary in COMMANDS.items()
    ]
    parts = [_table(("Command", "What it does"), rows)]
    for name in COMMANDS:
        printed = subprocess.check_output(
            [sys.executable, "-m", "casecast", name, "--help"],
            env=os.environ | {"COLUMNS": str(CODE_WIDTH)},
            text=True,
        )
        parts += [f"## `casecast {name}`", f"```text\n{printed}```"]
    return "\n\n".join(parts)


def python() -> str:
    """The signature and the docstring of each name that `casecast` exports."""
    public = {name: getattr(casecast, name) for name in casecast.__all__}
    functions = [name for name in public if inspect.isfunction(public[name])]
    rows = [
        (f"[`{name}`](#casecast{name})", inspect.getdoc(public[name]).split("\n")[0]) for name in functions
    ]
    parts = [_table(("Function", "What it does"), rows)]
    for name in sorted(public, key=lambda name: name not in functions):
        parts += [f"## `casecast.{name}`", *_documented(name, public[name])]
        for member, inner in vars(public[name]).items() if name not in functions else ():
            if (
                member[0] != "_"
                and (inspect.isfunction(inner) or hasattr(inner, "__get__"))
                and inner.__doc__
            ):
                parts += [f"### `{name}.{member}`", *_documented(member, inner)]
    return "\n\n".join(parts)


def sources() -> str:
    """The published files that the workflow knows."""
    listed = read_yaml(ROOT / "workflow" / "sources.yaml")
    rows = [
        (f"`{name}`", one["credit"], one["licence"], "yes" if one.get("sha256") else "no")
        for name, one in listed.items()
    ]
    return _table(("Source", "Publisher", "Licence", "Hash pinned"), rows)


def pages() -> Iterator[tuple[Path, str]]:
    """Each page's file, and what it should hold. What stands before GENERATED is written by hand."""
    for part in (keys, commands, python, sources):
        file = ROOT / "docs" / "reference" / f"{part.__name__}.md"
        written = file.read_text(encoding="utf-8").partition(GENERATED)[0]
        yield file, f"{written}{GENERATED}\n\n{part()}\n"


def _documented(name: str, thing: Any) -> Iterator[str]:
    """A docstring in NumPy's style, as Markdown."""
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        plain = [
            one.replace(annotation=one.empty) for one in signature.parameters.values() if one.name != "self"
        ]
        call = textwrap.fill(f"{name}{inspect.Signature(plain)}", CODE_WIDTH, subsequent_indent="    ")
        yield f"```text\n{call}\n```"
    summary, *sections = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(thing))
    yield summary
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        entries = re.findall(r"^(\S.*?)(?: : (.*))?\n((?: +.*\n)*)", f"{body}\n", re.MULTILINE)
        items = [
            f"- `{term}`{f' ({kind})' * bool(kind)}: {' '.join(text.split())}" for term, kind, text in entries
        ]
        yield f"**{title}**"
        yield f"```pycon\n{body}\n```" if title == "Examples" else "\n".join(items)


def _rows_under(path: str, hint: Any, shipped: Any) -> Iterator[list[str]]:
    for suffix, inner in (
        ("", hint),
        ("[]", hints.definition_at(hint, 0).hint),
        (".NAME", hints.definition_at(hint, "NAME").hint),
    ):
        if section := hints.section_in(inner):
            values = shipped if isinstance(shipped, dict) and not suffix else {}
            for key, definition in hints.definitions(section).items():
                yield _key_row(f"`{path}{suffix}.{key}`", definition, values.get(key, MISSING))
                yield from _rows_under(f"{path}{suffix}.{key}", definition.hint, values.get(key))


def _key_row(name: str, definition: hints.Definition, shipped: Any) -> list[str]:
    kind = hints.type_in_words(definition.hint)
    if choices := hints.choices(hints.definition_at(definition.hint, 0).hint):
        kind += f" of {', '.join(map(str, choices))}"
    values = ", ".join(filter(None, [kind, hints.limits_in_words(definition.metadata)]))
    return [name, values, _default(definition, shipped), definition.metadata.get("description", "")]


def _default(definition: hints.Definition, shipped: Any) -> str:
    is_section = is_dataclass(definition.hint) and "Section" in definition.hint.__name__
    value = as_plain(definition.default) if shipped is MISSING else shipped
    if value is MISSING:
        return "required"
    if value is UNSET or is_section:
        return ""
    text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=float("inf")).strip()[1:-1]
    if len(text) <= LONGEST_SHOWN_DEFAULT:
        return f"`{text.replace(chr(39), '')}`"
    return "" if is_dataclass(definition.hint) else "as in config.yaml"


def _table(columns: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [columns, ["---" for _ in columns], *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    for file, text in pages():
        write_text(file, text)
