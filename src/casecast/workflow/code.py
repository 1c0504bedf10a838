"""Fingerprint the code behind a rule, because Snakemake does not see changes in imported modules."""

import hashlib
import re
from functools import cache
from pathlib import Path

from casecast.paths import PACKAGE, ROOT

_IMPORT = re.compile(r"^[ \t]*(?:from (casecast[\w.]*) import (\([^)]*\)|.*)|import (casecast[\w.]*))", re.M)

# Every job imports these, and they decide nothing in it: a rule gets its own registry entry as a parameter.
_NEUTRAL = {"casecast", "casecast.models.registry", "casecast.workflow.job"}


@cache
def code(script: str, *extras: str | Path) -> str:
    """A hash of scripts/<script>.py and of every casecast module that it imports, however indirectly.

    `extras` adds modules that are imported by name at run time, and files such as templates.
    """
    waiting = [ROOT / "scripts" / f"{script}.py"]
    waiting += [extra if isinstance(extra, Path) else _file(extra) for extra in extras if _exists(extra)]
    digests: dict[Path, str] = {}
    while waiting:
        path = waiting.pop()
        if path not in digests:
            digests[path], imported = _scan(path)
            waiting += imported
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()[:16]


@cache
def _scan(path: Path) -> tuple[str, list[Path]]:
    content = path.read_bytes()
    modules = set()
    for package, names, module in _IMPORT.findall(content.decode()) if path.suffix == ".py" else ():
        modules.add(package or module)
        if package and _file(package).name == "__init__.py":
            modules.update(f"{package}.{name}" for name in re.findall(r"\w+", names))
    return hashlib.sha256(content).hexdigest(), [_file(m) for m in modules - _NEUTRAL if _exists(m)]


@cache
def _file(module: str) -> Path:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _exists(module: str | Path) -> bool:
    return isinstance(module, Path) or _file(module).is_file()
