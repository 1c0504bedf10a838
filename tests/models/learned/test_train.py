"""What `casecast train` does without PyTorch. check_training.py has the rest."""

import datetime
import sys
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from support.archives import archive

from casecast.cli import main
from casecast.data.options import ReadOptions
from casecast.models.learned.training.archive import STEPS, groups_of
from casecast.models.learned.training.corpus import read_corpus
from casecast.models.learned.training.scenes import scenes, windows

SMALL, LARGE = archive(2, 0.5), archive()


def read(*files):
    return read_corpus(files, ReadOptions(date_column="date"))


SAVED = {
    "plain.csv.gz": lambda table, path: table.to_csv(path, index=False),
    "german.csv": lambda table, path: table.to_csv(
        path, index=False, sep=";", decimal=",", encoding="utf-8-sig", date_format="%d.%m.%Y"
    ),
    "book.xlsx": lambda table, path: table.to_excel(path, index=False),
    "caps.csv": lambda table, path: table.iloc[:, ::-1].rename(columns=str.upper).to_csv(path, index=False),
    "mondays.csv": lambda table, path: table.assign(date=table["date"] - pd.Timedelta(days=5)).to_csv(path),
}


@pytest.mark.parametrize("name", SAVED)
def test_an_archive_is_the_same_however_it_was_saved(name, tmp_path):
    table = SMALL.assign(value=SMALL["value"] / 4, kind="rate")
    SAVED[name](table, tmp_path / name)
    pd.testing.assert_frame_equal(read(tmp_path / name), table, check_like=True, check_dtype=False)


def changed(column, text):
    table = SMALL.astype(str)
    table.loc[3, column] = text
    return table


@pytest.mark.parametrize(
    ("table", "flags", "message"),
    [
        (SMALL.drop(columns="kind"), [], "a.csv: It has no column 'kind'"),
        (changed("step", "year"), [], "Line 5: the step 'year' is not day/week/month"),
        (changed("kind", "total"), [], "Line 5: the kind 'total'"),
        (changed("date", "soon"), [], "Line 5: 'soon' is not a day"),
        (changed("value", "many"), [], "Line 5: 'many' is not a number"),
        (changed("value", "many"), ["--missing", "many"], "too small"),
        (changed("date", "2010-01-14"), [], "Line 5 gives the week ending 2010-01-16 in 'NA' a second time"),
        (SMALL, ["--until", "2009-12-31"], "no period that had ended by 2009-12-31"),
        (SMALL, ["--until", "last"], "not a date"),
        (archive(1, 7), [], "too small"),
        (archive(100, 0.5), [], "too small"),
        (LARGE.assign(value=0), [], "too small"),
        (
            LARGE.assign(location=LARGE.index, date=["1800-01-04", *LARGE["date"][1:]]),
            [],
            "limit",
        ),
        (SMALL, ["--output", "a.csv"], "which is an input"),
        (SMALL, ["--output", "a.csv/net.npz"], "Cannot write"),
        (SMALL, ["--effort", "nan"], "effort is from"),
        (SMALL, ["--seed", "-1"], "seed is a whole number"),
        (LARGE, [], "extra `training`"),
    ],
)
def test_bad_input_gets_one_message_and_no_file(table, flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "torch", None)
    table.to_csv("a.csv", index=False)
    assert main(["train", "a.csv", "--until", "2020-01-01", "--output", "net.npz", *flags]) == 2
    said = capsys.readouterr().err
    assert message in said and said.count("casecast: ") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_no_value_after_the_last_day_reaches_a_group_or_a_window():
    until = datetime.date(2013, 6, 12)  # within a week and a month
    table = read(LARGE, archive(step="month").assign(kind="rate"))
    other = table.assign(value=table["value"].mask(table["date"] > pd.Timestamp(until), 123456.7))

    def seen(table):
        groups = list(groups_of(table, until))
        yield from (part for group in groups for part in (group.values, group.ends, group.weight))
        for unit in ("week", "month"):
            for scene in islice(scenes(groups, STEPS[unit], np.random.default_rng(0)), 12):
                yield from windows(scene)

    for first, second in zip(seen(table), seen(other), strict=True):
        np.testing.assert_array_equal(first, second)
