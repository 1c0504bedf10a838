"""Large text files, Parquet, JSON and DataFrames, and the limits of each."""

import io
import json
import random
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support.surveillance import by_day, day

import casecast
from casecast.data import limits
from casecast.data.findings import Findings
from casecast.data.tabular import delimited, header
from casecast.errors import CasecastError

ODD_LINES = [
    "",
    "# a remark",
    '2024-01-01,"Cork, City",5',
    '2024-01-01, "Cork, City",5',
    '2024-01-01, "Cork",5',
    '2024-01-01,"Cork\nCity",5',
    '2024-01-01,"Cork ""City""",',
    '2024-01-01,Co"rk,5',
    '2024-01-01,Cork,"5',
    "2024-01-01,Cork",
    "2024-01-01,Cork,1,234",
    "2024-01-01, Dún Laoghaire ,NA",
]


def cells_of(text):
    try:
        find = partial(header.find_header, date_column=None, line_list=False)
        table = delimited.read_delimited(io.BytesIO(text.encode()), "cases.csv", "utf-8", find, Findings())
        cells = table.load([0, 1, 2])
    except CasecastError as error:
        return str(error)
    return [(line, *cells.row(at)) for at, line in enumerate(cells.lines)]


@pytest.mark.parametrize("odd", ODD_LINES)
def test_arrow_splits_a_large_file_as_csv_does(odd, monkeypatch):
    rng = random.Random(odd)
    lines = by_day("Title\ndate,place,cases", [(at // 9, f"P{at % 9}", at % 50) for at in range(2500)]).split(
        "\n"
    )
    lines.insert(rng.randrange(1500, 2200), odd)
    text = rng.choice(["\n", "\r\n"]).join(lines)
    in_one_block, split = cells_of(text), []
    monkeypatch.setattr(delimited, "_BLOCK", 2000)
    monkeypatch.setattr(
        delimited, "_split", lambda *given, real=delimited._split: split.append(1) or real(*given)
    )
    assert cells_of(text) == in_one_block and len(split) > 2


FRAME = pd.DataFrame(
    {"date": pd.date_range("2024-01-01", periods=3, tz="UTC").repeat(2), "fips": [1001, 6037] * 3}
).assign(cases=pd.array([1, 20, 2, 10, 3, 30], dtype="Int64"))


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype({"fips": "category"}),
        FRAME.set_index(["date", "fips"]),
        FRAME.pivot(index="date", columns="fips", values="cases"),
    ],
)
def test_a_dataframe_in_any_layout(frame):
    before = frame.copy()
    assert list(casecast.read(frame, "06037")) == [20, 10, 30]
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(("frequency", "last"), [("W-SAT", "2024-01-20"), ("M", "2024-03-31")])
def test_a_series_by_periods(frequency, last):
    counts = casecast.read(pd.Series([5, 9, 7], pd.period_range("2024-01-01", periods=3, freq=frequency)))
    assert (list(counts.dropna()), counts.index[-1]) == ([5, 9, 7], pd.Timestamp(last))


@pytest.mark.parametrize("orient", ["records", "split", "columns", "index", "table", "lines"])
def test_json_as_pandas_writes_it(orient, read):
    how = {"orient": "records", "lines": True} if orient == "lines" else {"orient": orient}
    found = read(FRAME.to_json(date_format="iso", **how))
    assert [(place.name, list(place.counts)) for place in found.places][1] == ("06037", [20, 10, 30])


def test_json_nested_in_an_answer_or_keyed_by_date(read):
    records = [{"date": str(day(at)), "cases": n} for at, n in enumerate([5, 9, 7])]
    keyed = {record["date"]: record["cases"] for record in records}
    for document in ({"count": 3, "results": records}, {"timeline": {"cases": keyed}}):
        assert list(read(json.dumps(document)).find().counts) == [5, 9, 7]


def test_damaged_files_are_refused(read):
    parquet, records = FRAME.to_parquet(), FRAME.to_json(orient="records", date_format="iso")
    for content in (parquet[:-20], parquet[:4] + bytes(200) + parquet[204:], records[:-20]):
        with pytest.raises(CasecastError, match="cut off or damaged"):
            read(content)


def test_deep_json_is_refused_before_it_is_parsed(read):
    with pytest.raises(CasecastError, match="20 levels of nesting"):
        read("[" * 100_000 + "]" * 100_000)


def test_a_small_parquet_file_of_too_many_rows_is_refused_unread(read, monkeypatch):
    packed = io.BytesIO()
    pq.write_table(pa.table({"cases": pa.nulls(limits.ROWS + 1, pa.int8())}), packed)
    monkeypatch.setattr(pq.ParquetFile, "iter_batches", None)
    with pytest.raises(CasecastError, match="10,000,000 rows"):
        read(packed.getvalue())


@pytest.mark.parametrize("limit", ["JSON_BYTES", "JSON_RECORDS", "JSON_VALUES", "COLUMNS"])
def test_the_limits_of_json(limit, read, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(CasecastError, match="past the limit"):
        read(FRAME.to_json(orient="records", date_format="iso"))


def test_parquet_that_unpacks_past_the_limit(read, monkeypatch):
    packed = FRAME.assign(remark=[str(at) * 50_000 for at in range(6)]).to_parquet(compression="gzip")
    monkeypatch.setattr(limits, "BYTES", 100_000)
    with pytest.raises(CasecastError, match="bytes, unpacked"):
        read(packed)
