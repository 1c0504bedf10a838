"""All of one place's tables, and their index for the reports."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from casecast.models.registry import entry
from casecast.results import catalogue
from casecast.results.exhibits import Exhibit, Section, write_index
from casecast.results.place import ModelResult, PlaceResults
from casecast.tables.errors import error_table, normality_table
from casecast.tables.latex import TableContents
from casecast.tables.parameters import parameter_table, phase_table
from casecast.tables.theorems import growth_table, theorem_table
from casecast.wording import listed, outcome

Maker = Callable[[Sequence[ModelResult]], TableContents]

_MIN_TO_SHARE_A_NOTE = 3


def write_tables(place: PlaceResults) -> None:
    """Every name in the catalogue is written. The index leaves out a table of which no model was fitted."""
    single = [result for result in place.models.values() if not entry(result.model).phased]
    phased = [result for result in place.models.values() if entry(result.model).phased]
    plain = [result for result in single if result.model in catalogue.PLAIN_RECURRENCES]
    covered = [result for result in place.models.values() if result.model in catalogue.WITH_THEOREMS]
    errors = partial(error_table, measure=place.measure, step=place.step, kind=place.kind)
    tables: dict[str, tuple[Section, str, Maker, list[ModelResult]]] = {
        "errors": ("scores", "Errors", errors, single),
        "parameters": ("models", "Parameters", partial(parameter_table, step=place.step), single),
        "growth": ("models", "Growth rate and reproduction number", growth_table, plain),
        "theorems": ("models", "Bounds on r, and convergence to C", theorem_table, covered),
        "normality": ("models", "Normality of the residuals", normality_table, [*single, *phased]),
        "phases-errors": ("scores", "The multi-phase models' errors", errors, phased),
        "phases-parameters": ("models", "The multi-phase models' parameters", phase_table, phased),
    }
    exhibits = []
    for name in catalogue.table_names(list(place.models)):
        section, title, make, results = tables[name]
        path = catalogue.TABLE.format(place=place.slug, name=name)
        contents = _with_unfitted_in_notes(make, results)
        contents.write(path, place.source)
        if any(result.status == "ok" for result in results):
            exhibits.append(Exhibit(path, section, title, contents.caption, place.name))
    write_index(catalogue.TABLE_INDEX.format(place=place.slug), exhibits)


def _with_unfitted_in_notes(make: Maker, results: Sequence[ModelResult]) -> TableContents:
    """Several models that stopped for one reason share a note, or their rows would crowd out the rest."""
    stopped = defaultdict(list)
    for result in results:
        if result.status != "ok":
            stopped[outcome(result.status, result.reason)].append(result)
    shared = {why: own for why, own in stopped.items() if len(own) >= _MIN_TO_SHARE_A_NOTE}
    kept = [result for result in results if not any(result in own for own in shared.values())]
    if not kept:
        return make(results)
    contents = make(kept)
    notes = [f"{listed([result.label for result in own])}. {why}" for why, own in shared.items()]
    return contents._replace(notes=[*contents.notes, *notes])
