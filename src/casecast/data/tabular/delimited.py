"""The rows of a text file, whatever separates its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import IO

import pyarrow as pa

from casecast.data import limits
from casecast.data.findings import Findings
from casecast.data.options import option
from casecast.data.tabular.cells import Cells, CellsBuilder, Row
from casecast.data.tabular.encoding import STRAY_BYTES
from casecast.data.tabular.header import SEARCHED_ROWS, FindHeader, Header, NoHeader
from casecast.data.tabular.raw_table import SAMPLE_ROWS, RawTable
from casecast.errors import CasecastError

_BLOCK = 1 << 21
_MAX_ARROW_COLUMNS = 50  # it has a cost for each column of each block
_SEPARATORS = ",;\t|"
# A last line of our own. If it does not come back as a row, an open quote has swallowed it.
_END = "\x1e"
_TEXT = pa.dictionary(pa.int32(), pa.string())


def read_delimited(
    stream: IO[bytes], name: str, encoding: str, find_header: FindHeader, findings: Findings
) -> RawTable:
    stream.seek(0)
    blocks = _blocks_of_lines(stream, encoding)
    start = next(blocks, "").lstrip("\ufeff")
    while start.count("\n") < 2 * (SEARCHED_ROWS + SAMPLE_ROWS) and (block := next(blocks, None)):
        start += block
    top = list(islice(io.StringIO(start), SEARCHED_ROWS))
    sample = "".join(top)
    _refuse_other_formats(sample.strip())
    declared = re.match(r'"?sep=(.)', sample, re.IGNORECASE)
    likely = sorted(_SEPARATORS, key=sample.count, reverse=True)
    for separator in [declared[1]] if declared else [*likely, " "]:
        try:
            found = find_header(list(_reader(top, separator)))
        except csv.Error:
            continue
        if found:
            return _table(name, found, start, blocks, separator, findings)
    raise NoHeader(_rows(chain([start], blocks), likely[0], 0, findings))


def _table(
    name: str, header: Header, start: str, blocks: Iterator[str], separator: str, findings: Findings
) -> RawTable:
    width = len(header.names)
    table = RawTable.from_rows(name, header, _rows([start], separator, width, findings), separator)
    if (second := next(blocks, None)) is None:
        return table

    def load(columns: Sequence[int]) -> Cells:
        builder = CellsBuilder(columns, width, header.first_row + 1, separator)
        below = io.StringIO(start)
        list(islice(_reader(below, separator), header.first_row))
        rest: Iterator[str] = chain([below.read(), second], blocks)
        if len(columns) <= _MAX_ARROW_COLUMNS:
            rest = _add_regular_blocks(rest, builder, separator)
        builder.add_rows(_rows(rest, separator, width, findings, header.first_row + builder.rows))
        return builder.cells()

    return replace(table, loader=load)


def _reader(lines: Iterable[str], separator: str) -> Iterator[Row]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _blocks_of_lines(stream: IO[bytes], encoding: str) -> Iterator[str]:
    text = io.TextIOWrapper(stream, encoding, STRAY_BYTES if encoding == "utf-8" else "strict")  # type: ignore[type-var]
    try:
        while block := text.read(_BLOCK):
            block += text.readline(limits.LINE_BYTES + 1)
            for at in range(0, len(block), limits.LINE_BYTES):  # a longer line lies across one of these
                length = block.find("\n", at) % (len(block) + 1) - block.rfind("\n", 0, at) - 1
                limits.within(length, limits.LINE_BYTES, "characters in a line", "Is it a table?")
            yield block
    except UnicodeError:
        raise CasecastError(
            f"It is cut off, or not all {encoding}. Name its encoding with {option('encoding', 'NAME')}."
        ) from None
    finally:
        text.close()


def _rows(
    blocks: Iterable[str], separator: str, width: int, findings: Findings, line: int = 0
) -> Iterator[Row]:
    """Every row, but for a last line that is cut off. These blocks come after the row numbered `line`."""
    last_line, held = "", list[Row]()

    def ended() -> Iterator[str]:
        nonlocal last_line
        for text in chain.from_iterable(map(io.StringIO, blocks)):
            yield (last_line := text)
        yield _END

    try:
        for row in _reader(ended(), separator):
            line += 1
            held.append(row)
            if len(held) > 3:
                yield held.pop(0)
    except csv.Error:
        raise CasecastError(
            f"Soon after line {line:,} there is an open quote or an overlong cell. Correct it."
        ) from None
    *rows, end = held
    unfinished = not last_line.endswith("\n")
    if cut_off := end != [_END]:
        if not unfinished or "\n" in end[-1]:
            raise CasecastError(f"Line {line:,} opens a quote that is never closed. Correct it.")
    elif unfinished and len(rows[-1]) < min(width, len(rows[0])) and re.search(r"\w", last_line):
        rows, cut_off = rows[:-1], True
    yield from rows
    if cut_off:
        fact = f"The last line is cut off ({last_line[:60]!r}) and was left out."
        findings.warn(fact, "The file may be incomplete: fetch it again.")


def _refuse_other_formats(start: str) -> None:
    if not start:
        raise CasecastError("It is empty.")
    if re.match(r"<(!doctype|\?xml|!--|html|head|body|title|error|div|h1|meta|script|table)", start, re.I):
        title = re.search(r"<(?:title|h1|message)[^>]*>([^<]{1,100})", start, re.I)
        kind = f"a web page ({title[1].strip()!r})" if title else "a web page"
    elif start.startswith("version https://git-lfs"):
        kind = "a Git LFS pointer"
    elif len(start) < 200 and re.match(r"[45]\d\d\b\W+[A-Za-z]", start):
        kind = f"an error message ({start!r})"
    else:
        return
    raise CasecastError(
        f"It holds {kind}, not a table. If it is a download, check the address and fetch it again."
    )


def _add_regular_blocks(blocks: Iterator[str], builder: CellsBuilder, separator: str) -> Iterator[str]:
    """Split blocks with Arrow, which is five times as quick as `csv`, until an odd line. Give the rest.

    The last block is always left, since its last line may be cut off.
    """
    tables, rows, rest = [], 0, [next(blocks)]
    for following in blocks:
        rest.append(following)
        if (table := _split(rest[0], separator, builder)) is None:
            break
        del rest[0]
        tables.append(table)
        rows += table.num_rows
        builder.check_size(rows)
    if tables:
        arrays = [column.combine_chunks() for column in pa.concat_tables(tables).unify_dictionaries().columns]
        tables.clear()
        builder.add_columns([(array.dictionary.to_pylist(), array.indices.to_numpy()) for array in arrays])
    return chain(rest, blocks)


def _split(block: str, separator: str, builder: CellsBuilder) -> pa.Table | None:
    """None unless every line is one whole row, which `csv` would split in the same way."""
    import pyarrow.csv  # small files do not need it

    if separator == " " or not separator.isascii() or block.startswith("\ufeff"):
        return None
    quoted = '"' in block
    # `csv` skips the spaces before an opening quote.
    if quoted and (block.count('"') % 2 or ' "' in block):
        return None
    names, wanted = list(map(str, range(builder.width))), list(map(str, builder.columns))
    content = block.encode(errors="replace")
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(content),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=quoted, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, include_columns=wanted, column_types=dict.fromkeys(wanted, _TEXT)
            ),
        )
    except pa.ArrowInvalid:
        return None
    return None if quoted and table.num_rows != block.count("\n") else table
