"""The weights that a run's models read.

Chronos-2's are a folder of the user's, or a download in resources/. A net's are the user's file, or ours.
"""

import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from casecast.errors import CasecastError
from casecast.files import atomic, sha256, slug, write_text
from casecast.models.pretrained import weights
from casecast.models.registry import entry
from casecast.paths import PACKAGE
from casecast.settings import parse_settings
from casecast.workflow.config import Config, named_places, settings_for
from casecast.workflow.inputs.sources import RESOURCES, Input, own_file
from casecast.workflow.reruns.ledger import digest

Place = Mapping[str, Any] | None

DOWNLOADED = f"{RESOURCES}/chronos-2/{{revision}}"
DOWNLOADED_FILES = [f"{DOWNLOADED}/{name}" for name in (*weights.FILES, weights.REVISION_FILE)]
SHIPPED_NET = PACKAGE / "models" / "learned" / "weights.npz"


class Weights:
    """Making one checks that the run can have them, so that it stops before its first job if not."""

    def __init__(self, config: Config) -> None:
        self._config = config
        asked = dict.fromkeys((*config["models"], *config["backtest"]["models"]))
        self.models = [model for model in asked if entry(model).pretrained]
        self.revisions: dict[str, str] = {}  # to fetch, by their folders' names
        if self.models:
            weights.require_extra()
        places = named_places(config).values() or [None]
        self.folders = list(dict.fromkeys(self._checked(m, place) for m in self.models for place in places))
        self.own_nets: list[Input] = []
        # By model: the hash of each file of a net that it runs. An ensemble with Chronos-2 runs one too.
        self.nets = {
            model: dict(self._net(model, place) for place in (None, *places))
            for model in asked
            if entry(model).learned or (entry(model).pretrained and entry(model).family == "ensemble")
        }

    def recipe(self, model: str, place: Place = None) -> Config:
        """What a job's recipe gains. It names a folder, so that no job but the download needs a network."""
        files = {"files": self.nets[model]} if model in self.nets else {}
        if not entry(model).pretrained:
            return files
        settings = {**settings_for(self._config, model, place), "weights": self._folder(model, place)}
        return {"settings": settings, "libraries": weights.library_versions(), **files}

    def files(self, models: Iterable[str]) -> list[str]:
        """The inputs of a job that fits these models."""
        if not set(models) & set(self.models):
            return []
        fetched = [file.format(revision=name) for name in self.revisions for file in DOWNLOADED_FILES]
        own = [
            str(path)
            for folder in map(Path, self.folders)
            for path in (*(folder / name for name in weights.FILES), *weights.revision_records(folder))
        ]
        return list(dict.fromkeys([*fetched, *own]))

    @property
    def described(self) -> list[dict[str, Any]]:
        """What is known of each folder before it is fetched."""
        return [
            {
                "name": weights.NAME,
                "path": folder,
                "licence": weights.LICENCE,
                "versions": weights.library_versions(),
            }
            for folder in self.folders
        ]

    def _net(self, model: str, place: Place) -> tuple[str, str | None]:
        given = None if entry(model).pretrained else settings_for(self._config, model, place).get("weights")
        if given is None:
            return "shipped", digest(SHIPPED_NET)
        self.own_nets.append(own := own_file("weights", str(given), f"The setting `weights` of {model}"))
        return own.path, digest(own.path)

    def _settings(self, model: str, place: Place) -> weights.Settings:
        return parse_settings(weights.Settings, settings_for(self._config, model, place), f"settings.{model}")

    def _folder(self, model: str, place: Place) -> str:
        settings = self._settings(model, place)
        if settings.weights is None:
            return DOWNLOADED.format(revision=slug(settings.revision))
        return str(Path(settings.weights).expanduser())

    def _checked(self, model: str, place: Place) -> str:
        settings, folder = self._settings(model, place), self._folder(model, place)
        if settings.weights is not None:
            own_file(
                "weights", str(weights.own_folder(folder) / weights.FILES[0]), f"settings.{model}.weights"
            )
        elif self._config["download"] or _is_complete(Path(folder)):
            self.revisions[Path(folder).name] = settings.revision
        else:
            raise CasecastError(
                f"{model} needs the weights of {weights.NAME} (480 MB). Add `--config download=true`, "
                "or name a folder that holds them in settings.chronos.weights."
            )
        return folder


def download_weights(revision: str, folder: Path, allowed: bool) -> None:
    """Weights that are there stay, whatever the hub has since, so that results do not change unasked."""
    if _is_complete(folder):
        return
    if not allowed:
        raise CasecastError(f"{folder} needs the network. Add `--config download=true`.")
    cached = weights.fetch(revision)
    for name in weights.FILES:
        with atomic(folder / name) as scratch:
            shutil.copyfile(cached / name, scratch)
    write_text(folder / weights.REVISION_FILE, f"{weights.revision_of(cached)}\n")


def weights_record(described: Mapping[str, Any]) -> dict[str, Any]:
    """For the provenance. A folder that records no revision is known by its hashes alone."""
    folder = Path(described["path"])
    hashes = {name: sha256(folder / name) for name in weights.FILES}
    return {**described, "revision": weights.revision_of(folder), "sha256": hashes}


def _is_complete(folder: Path) -> bool:
    return all((folder / name).is_file() for name in (*weights.FILES, weights.REVISION_FILE))
