"""Find the code behind a rule, because Snakemake does not see changes in imported modules."""

import ast
import hashlib
import platform
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from casecast import __version__
from casecast.files import sha256
from casecast.paths import PACKAGE, ROOT

_NOT_DATA = (".py", ".pyc", ".npz")  # a net's weights are in the recipes of just the models that run it
_digest = cache(sha256)


@cache
def code(script: str | Path, *extras: str | Path) -> str:
    """A hash of a script, by its path or its name in scripts/, and of the code that it runs.

    `extras` adds modules that are imported by name, and files such as templates.
    """
    path = script if isinstance(script, Path) else ROOT / "scripts" / f"{script}.py"
    files = code_files(path, [extra for extra in extras if isinstance(extra, str)])
    files += [extra for extra in extras if isinstance(extra, Path)]
    return hashlib.sha256("".join(map(_digest, files)).encode()).hexdigest()


@cache
def versions() -> dict[str, str]:
    from importlib import metadata

    from packaging.requirements import Requirement  # here, since jobs import this module too

    needed = (Requirement(line) for line in metadata.requires("casecast") or ())
    installed = {need.name: metadata.version(need.name) for need in needed if need.marker is None}
    return {"casecast": __version__, "python": platform.python_version(), **installed}


def code_files(script: Path, modules: Iterable[str] = ()) -> list[Path]:
    """The script, every casecast module that it or `modules` import, and the data files beside those."""
    found: set[Path] = set()
    waiting = [script, *(file for module in modules for file in _module_files(module))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported_files(path)
    folders = {path.parent for path in found - {script}} - {PACKAGE}
    return [script, *sorted(found.union(*map(_data_files, folders)) - {script})]


def imported_modules(source: str | bytes) -> list[str]:
    """What the source imports when it runs. `from a import b` gives `a.b` too, since b may be a module."""
    return list(dict.fromkeys(_imports(ast.parse(source).body)))


def _imports(statements: Iterable[ast.AST]) -> Iterator[str]:
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.If) and getattr(node.test, "id", None) == "TYPE_CHECKING":
            yield from _imports(node.orelse)
        elif not isinstance(node, ast.expr):
            yield from _imports(ast.iter_child_nodes(node))


@cache
def _imported_files(path: Path) -> list[Path]:
    return [file for module in imported_modules(path.read_bytes()) for file in _module_files(module)]


@cache
def _module_files(module: str) -> list[Path]:
    """Importing a module runs the packages above it too."""
    top, *names = module.split(".")
    if top != "casecast":
        return []
    paths = [PACKAGE.joinpath(*names[:depth]) for depth in range(len(names) + 1)]
    files = [path / "__init__.py" if path.is_dir() else path.with_suffix(".py") for path in paths]
    return [file for file in files if file.is_file()]


@cache
def _data_files(folder: Path) -> list[Path]:
    """A package's styles and fonts. Hidden files and backups are an editor's."""
    return [
        file
        for entry in folder.iterdir()
        if not (entry / "__init__.py").exists() and entry.name != "__pycache__"
        for file in (entry.rglob("*") if entry.is_dir() else [entry])
        if file.is_file() and file.suffix not in _NOT_DATA and file.name[0] != "." and file.name[-1] != "~"
    ]
