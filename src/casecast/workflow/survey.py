"""What the case file holds. The jobs must be known before any runs, so the Snakefile asks."""

import contextlib
import logging
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from casecast.errors import CasecastError
from casecast.files import read_json, write_json
from casecast.paths import PACKAGE
from casecast.settings import parse_settings
from casecast.workflow.inputs.sources import Input
from casecast.workflow.reruns import ledger

# More than any continent or WHO region has. The figures count them again, and say when some are missing.
MIN_COUNTRIES = 70

_LAST_ANSWER = ledger.FOLDER / "survey.json"


@dataclass(frozen=True)
class Survey:
    places: list[str] = field(default_factory=list)  # without the aggregates; none if it cannot be read
    countries: list[str] = field(default_factory=list)  # their ISO codes
    unit: str = "day"  # of the first place's step


def is_worldwide(cases: Input, section: Mapping[str, Any]) -> bool:
    if cases.origin in ("bundled", "download"):
        return cases.origin == "download"
    return len(survey(cases.path, section).countries) >= MIN_COUNTRIES


def survey(path: str, section: Mapping[str, Any]) -> Survey:
    """`section` is the config's `cases`. The file is read once for each content, since that takes seconds."""
    reading = {key: value for key, value in section.items() if key not in ("file", "source")}
    readers = [ledger.digest(file) for file in sorted((PACKAGE / "data").rglob("*.py"))]
    question = [readers, ledger.digest(path), reading]
    with contextlib.suppress(OSError, ValueError):
        if (last := read_json(_LAST_ANSWER))["question"] == question:
            return Survey(**last["answer"])
    answer = _read(path, reading)
    with contextlib.suppress(CasecastError):  # a read-only folder
        write_json(_LAST_ANSWER, {"question": question, "answer": asdict(answer)})
    return answer


def _read(path: str, reading: Mapping[str, Any]) -> Survey:
    from casecast.data.reading.files import ReadOptions, read_cases

    # The cleaning reads the file again, and says what there is to say of it.
    logging.disable(logging.WARNING)
    try:
        table = read_cases(path, parse_settings(ReadOptions, reading, "cases"))
    except CasecastError:
        return Survey()
    finally:
        logging.disable(logging.NOTSET)
    places = table.members
    return Survey(
        [p.name for p in places],
        sorted({p.code for p in places if p.code and not p.group}),
        places[0].step.unit,
    )
