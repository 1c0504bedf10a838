import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from casecast.errors import CasecastError
from casecast.files import atomic, csv_text, read_csv, slug, write_csv, write_text

AWKWARD = [
    r"R&D_zone #1 50% $x$ \input{a}",
    "<b>",
    "=1+1",
    "'=1+1",
    "../x",
    "Côte d'Ivoire",
    "NA",
    "-",
    "007",
    'a,"b',
]


@given(st.text(min_size=1) | st.sampled_from(AWKWARD), st.text(min_size=1))
def test_slugs_are_safe_and_distinct(one, other):
    assert re.fullmatch(r"[A-Za-z0-9][\w-]{0,70}", slug(one), re.ASCII)
    assert (slug(one) == slug(other)) == (one == other)


def test_plain_names_stay_readable_and_near_ones_apart():
    assert slug("United States") == "United_States" != slug("United_States")


def test_text_survives_csv_and_is_never_a_formula(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"place": AWKWARD, "value": -1.5}))
    assert read_csv(tmp_path / "t.csv").to_dict("list") == {"place": AWKWARD, "value": [-1.5] * len(AWKWARD)}
    assert not [line for line in (tmp_path / "t.csv").read_text().splitlines() if line[0] in "=+-@"]


def test_a_write_that_fails_leaves_the_earlier_file_and_nothing_else(tmp_path):
    write_text(tmp_path / "t.csv", "whole")
    with pytest.raises(RuntimeError), atomic(tmp_path / "t.csv") as scratch:
        scratch.write_text("ha")
        raise RuntimeError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t.csv", "whole")]


def test_a_path_that_cannot_be_written_is_explained(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "below.csv"):
        with pytest.raises(CasecastError, match="Cannot write"):
            write_text(path, "")


@pytest.mark.parametrize("columns", [slice(None), slice(1), slice(3, 4)])
@pytest.mark.parametrize("rows", [0, 4])
def test_csv_text_is_what_pandas_writes(columns, rows):
    table = pd.DataFrame(
        {
            'a "name", here': ['say "a"', "", None, "two,\nlines"],
            "day": pd.to_datetime(["2021-02-16", None, "2021-02-16", "1999-12-31"]),
            "count": pd.array([1, None, -3, 1], dtype="Int64"),
            "value": [0.1 + 0.2, None, 1e-30, 2e12],
            "held": [True, False, True, True],
            "mixed": [1.5, "a", None, 7],
        }
    ).iloc[:rows, columns]
    assert csv_text(table) == table.to_csv(index=False, lineterminator="\n", float_format="%.12g")
