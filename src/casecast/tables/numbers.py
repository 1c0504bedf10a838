r"""numbers.tex, which lets prose quote a result: \casecastresult{Ireland}{base}{r}."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.evaluation.point_errors import ERRORS
from casecast.files import PathLike, slug, write_text
from casecast.results import filenames
from casecast.results.seasons import stored_seasons
from casecast.results.store import read_record
from casecast.tables.backtests import POOLED, quoted_results
from casecast.tables.characters import escape
from casecast.tables.parameters import quoted
from casecast.tables.seasons import season_results
from casecast.wording import amount, long_day

log = logging.getLogger(__name__)

# Each takes one of the half a million or so names that TeX can hold, and the document needs some too.
MAX_RESULTS = 150_000

# Letters of any script, and the punctuation that TeX reads as plain characters.
_TYPABLE = re.compile(r"[\w.,'’()*+=<>/-]+( [\w.,'’()*+=<>/-]+)*")
_SPECIAL = re.compile(r"[\\{}%#~^]")  # TeX cannot take these in a name
_DEFINITION = re.compile(r"\\casecast@define\{(?:place:.*\}\{(.*)\}|([^/]*)/)")

# The macro works by expansion alone, so it can stand in captions and headings.
_PREAMBLE = r"""% Written by casecast. \casecastresult{place}{model}{key} prints a result.
% A place goes by its name in the config, or by the name of its folder in results/tables.
\makeatletter
\gdef\casecast@define#1#2{\expandafter\gdef\csname casecast@#1\endcsname{#2}}
\protected\gdef\casecastunknown#1{%
  \PackageError{casecast}{Unknown result #1}{The keys are listed in numbers.tex.}\textbf{??}}
\gdef\casecast@folder#1{%
  \ifcsname casecast@place:#1\endcsname\csname casecast@place:#1\endcsname\else#1\fi}
\gdef\casecastresult#1#2#3{%
  \ifcsname casecast@\casecast@folder{#1}/#2/#3\endcsname
    \csname casecast@\casecast@folder{#1}/#2/#3\expandafter\endcsname
  \else\casecastunknown{\detokenize{#1/#2/#3}}\fi}
% \result is its short name, unless the document wants that, which is known only when the preamble ends.
\gdef\casecast@shorten{\@ifundefined{result}{\global\let\result\casecastresult}{}}
\ifx\@nodocument\relax \casecast@shorten \else \AtBeginDocument{\casecast@shorten}\fi
"""


def write_numbers(
    path: PathLike, scores: pd.DataFrame, folder: PathLike = ".", backtest: pd.DataFrame | None = None
) -> None:
    """`scores` is results/scores.csv; the parameters are read from the fits in the working folder."""
    write_definitions(path, definitions(scores, folder), backtest)


def definitions(scores: pd.DataFrame, folder: PathLike = ".") -> dict[str, list[str]]:
    """The lines that define each place's results, by its slug."""
    places = scores.groupby("place", sort=False)
    lines = {slug(str(name)): list(_definitions(str(name), rows, Path(folder))) for name, rows in places}
    seasons = stored_seasons(folder)
    for name, found in seasons.by_place.items() if seasons else ():
        lines[slug(name)] += [
            _result(slug(name), *keys, text) for keys, text in season_results(*found).items()
        ]
    return lines


def read_definitions(path: Path) -> dict[str, list[str]]:
    places = defaultdict(list)
    for line in path.read_text(encoding="utf-8", errors="replace").splitlines(keepends=True):
        if found := _DEFINITION.match(line):
            places[found[1] or found[2]].append(line)
    return places


def write_definitions(path: PathLike, places: Mapping[str, list[str]], backtest: pd.DataFrame | None) -> None:
    """`backtest` is results/backtest/scores.csv."""
    scored = defaultdict(list)
    for (name, model, key), text in ({} if backtest is None else quoted_results(backtest)).items():
        scored[slug(name)].append(_result(slug(name), model, key, text))
    lines = scored.pop(POOLED, [])
    for done, (place, own) in enumerate(places.items()):
        if len(lines) + len(own) + len(scored[place]) > MAX_RESULTS:
            message = "numbers.tex holds the first %d of %d places, since TeX has room for no more"
            log.warning(message, done, len(places))
            break
        lines += own + scored[place]
    write_text(path, _PREAMBLE + "".join(lines) + "\\makeatother\n")


def _definitions(name: str, scores: pd.DataFrame, folder: Path) -> Iterator[str]:
    place = slug(name)
    if name != place and _TYPABLE.fullmatch(name):
        yield _define(f"place:{name}", place)
    for row in scores.to_dict("records"):
        fit = read_record(folder / filenames.FIT.format(place=place, model=row["model"]))
        for key, text in _values(row, fit["parameters"]).items():
            yield _result(place, row["model"], key, text)


def _result(place: str, model: str, key: str, text: str) -> str:
    key = slug(key) if _SPECIAL.search(key) or not key.isprintable() else key
    # In mathematics a bare comma is followed by a space.
    return _define(f"{place}/{model}/{key}", escape(text, len(text)).replace(",", "{,}"))


def _values(score: Mapping[Any, Any], parameters: Mapping[str, Any]) -> dict[str, str]:
    """What a model lacks is not defined, so quoting it is an error and not a dash in the prose."""
    values = {"status": score["status"]}
    values |= {key: long_day(score[key]) for key in ("train_start", "train_end")}
    if score["status"] == "ok":
        values |= {key: quoted(value) for key, value in parameters.items() if value is not None}
        values |= {key: amount(score[key]) for key in ERRORS if pd.notna(score[key])}
    return values


def _define(key: str, value: str) -> str:
    return f"\\casecast@define{{{key}}}{{{value}}}%\n"
