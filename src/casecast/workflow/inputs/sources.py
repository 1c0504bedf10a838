"""Choose each input's file: from the mirror, from a download, or the bundled one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from casecast.errors import CasecastError, did_you_mean
from casecast.files import sha256
from casecast.paths import BUNDLED, ROOT
from casecast.settings.yaml_files import read_yaml

RESOURCES = "resources"
_UNKNOWN_REVISION = "an unknown revision, which may not be the thesis's"

Origin = Literal["file", "mirror", "download", "bundled"]


@dataclass(frozen=True)
class Source:
    """An entry of workflow/sources.yaml. `file` and `url` may hold {fields}, as a tile's do."""

    credit: str
    licence: str
    file: str
    url: str
    sha256: str | None = None
    live: bool = False
    revision: str | None = None  # which one it is, and whether it is the thesis's
    bundled: str | None = None
    bundled_revision: str | None = None
    bundled_credit: str | None = None
    unpacked_suffix: str | None = None  # a mirror may hold the archive's content in its place
    may_be_absent: bool = False  # a 404 is an answer, stored as an empty file

    def filled(self, **fields: object) -> "Source":
        def fill(text: str) -> str:
            return re.sub(r"\{(\w+)\}", lambda field: str(fields.get(field[1], field[0])), text)

        return replace(self, file=fill(self.file), url=fill(self.url))


@dataclass(frozen=True)
class Input:
    name: str
    path: str
    origin: Origin
    credit: str
    url: str | None = None
    licence: str | None = None
    revision: str | None = None


class Sources:
    def __init__(self, config: Mapping[str, Any], made_later: bool = False) -> None:
        """With `made_later`, a case file that is not there yet is left for Snakemake to find a rule for."""
        self._made_later = made_later
        listed = read_yaml(ROOT / "workflow" / "sources.yaml")
        self._table = {name: Source(**fields) for name, fields in listed.items()}
        for name, override in config["sources"].items():
            listed_source = self._source(name)
            source = replace(listed_source, **override)
            same_hash = source.sha256 is not None and source.sha256 == listed_source.sha256
            if source != listed_source and not same_hash:
                source = replace(source, revision=_UNKNOWN_REVISION)
            # With its hash unpinned, nothing says that a file stays as it is.
            self._table[name] = replace(source, live=source.live or override.get("sha256", "") is None)
        self._download: bool = config["download"]
        self._mirror = Path(config["mirror"]).expanduser() if config["mirror"] else None
        if self._mirror and not self._mirror.is_dir():
            raise CasecastError(f"The mirror {self._mirror} is not a folder (looked from {Path.cwd()}).")

    def choose(self, name: str, **fields: object) -> Input | None:
        source = self._source(name).filled(**fields)

        def published(path: Path, origin: Origin) -> Input:
            # A mirror or an earlier download can hold any file under the published name, so its hash decides.
            differs = source.sha256 and path.is_file() and sha256(path) != source.sha256
            revision = _UNKNOWN_REVISION if differs else source.revision
            return Input(name, str(path), origin, source.credit, source.url, source.licence, revision)

        if self._mirror:
            packed = self._mirror / source.file
            for path in (packed, packed.with_suffix(source.unpacked_suffix or packed.suffix)):
                if path.is_file():
                    return published(path, "mirror")
        downloaded = Path(RESOURCES, source.file)
        if self._download or downloaded.is_file():
            return published(downloaded, "download")
        if source.bundled:
            credit = source.bundled_credit or source.credit
            return Input(
                name, str(BUNDLED / source.bundled), "bundled", credit, revision=source.bundled_revision
            )
        return None

    def choose_cases(self, cases: Mapping[str, Any]) -> Input:
        """The user's own file if the `cases` section names one, or else its published source."""
        if cases.get("file"):
            if self._made_later and not (path := Path(cases["file"]).expanduser()).exists():
                return Input("cases", str(path), "file", path.name)
            return own_file("cases", cases["file"], "cases.file", folder_too=True)
        name = cases.get("source") or "jhu"
        if name == "jhu" and str(cases.get("column")).lower() == "deaths":
            name = "jhu_deaths"  # JHU keeps each count in a file of its own
        if chosen := self.choose(name):
            return chosen
        raise CasecastError(
            f"The source {name!r} is not bundled. Add `--config download=true`, "
            f"or `--config mirror=DIR` with a folder that holds {self._source(name).file}."
        )

    def publishing(self, file: str) -> Source:
        """The source whose published name is `file`."""
        for source in self._table.values():
            if found := re.fullmatch(_pattern(source.file, r"(?P<\1>\\d+)"), file):
                return source.filled(**found.groupdict())
        raise CasecastError(f"No source is published as {file}.")

    def file_pattern(self) -> str:
        return "|".join(_pattern(source.file, r"\\d+") for source in self._table.values())

    def _source(self, name: str) -> Source:
        if name not in self._table:
            raise CasecastError(f"There is no source {name!r}. {did_you_mean(name, self._table)}")
        return self._table[name]


def population_file(cases: Mapping[str, Any]) -> list[Input]:
    """The file that `cases.population` names, unless that is a number or a column."""
    given = cases.get("population")
    is_file = isinstance(given, str) and Path(given).expanduser().is_file()
    return [own_file("populations", str(given), "cases.population")] if is_file else []


def signal_files(signals: Sequence[Mapping[str, Any]]) -> list[Input]:
    return [own_file("signal", signal["file"], "signals", folder_too=True) for signal in signals]


def own_file(name: str, given: str, key: str, folder_too: bool = False) -> Input:
    """A file that the config names under `key`."""
    path = Path(given).expanduser()
    if not (path.is_file() or (folder_too and path.is_dir())):
        raise CasecastError(f"{key} names {path}, and there is no such file (looked from {Path.cwd()}).")
    if re.search(r"\{\s*\w+\s*(,.*)?\}", str(path)):
        raise CasecastError(f"{key} names {path}, and Snakemake reads braces as a wildcard. Rename the file.")
    return Input(name, str(path), "file", path.name)


def _pattern(file: str, field: str) -> str:
    return re.sub(r"\\\{(\w+)\\\}", field, re.escape(file))
