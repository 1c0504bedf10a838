"""One reader a layout. Each looks at a header, and gives a ColumnRoles or None."""

from dataclasses import replace

from casecast.data.layouts import own
from casecast.data.layouts.publishers import PUBLISHERS
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ReadOptions
from casecast.data.tabular.raw_table import RawTable


def recognise(table: RawTable, options: ReadOptions) -> ColumnRoles:
    """The columns' roles, by the header and the first rows. The user's options overrule them."""
    published = None if options.line_list else _published(table, options)
    roles = published or own.read(table, options)
    if options.denominator is not None:
        roles = replace(roles, denominator=table.require(options.denominator))
    if options.population in table.header:
        roles = replace(roles, population=table.find(str(options.population)))
    return roles


def _published(table: RawTable, options: ReadOptions) -> ColumnRoles | None:
    roles = next(filter(None, (read(table, options) for read in PUBLISHERS)), None)
    if roles is None:
        return None
    if options.date_column is not None and roles.date:
        roles = replace(roles, date=(table.require(options.date_column),))
    column = None if options.place_column is None else table.require(options.place_column)
    if column is not None and column not in roles.place:
        # Such as WHO's regions, which are sums of its countries, or JHU's provinces.
        parts = tuple(part for part in roles.place + roles.parts if part != column)
        roles = replace(roles, place=(column,), parts=parts, code=None, population=None, countries=None)
        roles = replace(roles, place_name=lambda cells: cells[0] or cells[1])
    return roles
