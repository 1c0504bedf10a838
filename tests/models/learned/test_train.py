"""What `casecast train` does without PyTorch. check_training.py has the rest."""

import datetime
import sys
from itertools import islice

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from support.archives import archive

from casecast.cli import main
from casecast.data.options import ReadOptions
from casecast.models.growth.history import LEVELS
from casecast.models.learned.training import scenes as drawing
from casecast.models.learned.training import schedule, stacking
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
    "untidy.csv": lambda table, path: path.write_text(
        table.to_csv(index=False).replace("Place 1", "Place\N{NO-BREAK SPACE}1", 1) + "\n,,,\n", "utf-8"
    ),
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
        (SMALL, ["--favour", "fl"], "No disease's name has the word 'fl'"),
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


def test_a_favoured_disease_is_drawn_more_often():
    table = read(SMALL, SMALL.assign(disease="Influenza A"))
    favoured, other = groups_of(table, datetime.date(2020, 1, 1), ["influenza"])
    assert favoured.weight == pytest.approx(3 * other.weight)


@pytest.mark.parametrize(("years", "since"), [(7, "2014-12-18"), (1.5, "2010-10-02")])
def test_trials_take_the_last_two_years_but_leave_the_first_months_to_the_trial_net(years, since):
    groups = list(groups_of(read(archive(40, years)), datetime.date(2020, 1, 1)))
    assert str(schedule._trials_since(groups, STEPS["week"])) == since


def test_trials_are_of_unchanged_values_from_after_the_trial_nets_last_day():
    [group] = groups_of(read(LARGE), datetime.date(2020, 1, 1))
    since = np.datetime64("2015-01-01")
    for scene in islice(scenes([group], STEPS["week"], np.random.default_rng(0), since), 30):
        assert scene.ends[scene.times] >= since and (scene.values % 1 == 0).all()


WAVE = np.tile(1000 * np.exp(2 * np.cos(2 * np.pi * np.arange(520) / 52)), (4, 1)).round()
# What each change to a scene must do now and then, so that the net has seen it:
EFFECTS = {
    "_taken_up": lambda values: values[0, 0] < WAVE[0, 0] / 2 and (values[:, 1:] == WAVE[:, 1:]).all(),
    "_shifted": lambda values: len(set(values[0, 26:-26].reshape(-1, 52).argmax(axis=1))) > 3,
    "_steeper": lambda values: np.ptp(np.log(values)) > 1.1 * np.ptp(np.log(WAVE)),
    "_thinned": lambda values: (values <= WAVE).all() and values.sum() < WAVE.sum() / 10,
    "_misreported": lambda values: (values == WAVE).mean() > 0.95 and (values < WAVE / 5).any(),
}


@pytest.mark.parametrize("name", EFFECTS)
def test_a_scene_is_changed_into_one_that_might_have_been(name, monkeypatch):
    change, rng = getattr(drawing, name), np.random.default_rng(0)
    monkeypatch.setattr(drawing, "_CHANGES", {change: drawing._CHANGES[change]})
    scene = drawing.Scene(WAVE, None, STEPS["week"], np.array([400]))
    assert any(EFFECTS[name](drawing._changed(scene, rng).values) for _ in range(40))


def trials(trend_shares, width, rows=1500):
    """What came lies these shares of the way from the net to the trend, and `width` times its scale about."""
    rng, knots = np.random.default_rng(0), len(trend_shares)
    net = np.broadcast_to(0.3 * norm.ppf(LEVELS), (rows, knots, len(LEVELS)))
    trend, usual = rng.normal(size=(2, rows, 1, 1))
    came = trend[..., 0] * trend_shares + 0.25 * usual[..., 0] + rng.normal(0, 0.3 * width, (rows, knots))
    return [stacking.Trials(net, net[:, :4] + trend, net + usual, came, np.ones(rows))]


def test_the_blend_finds_the_shares_and_the_width_that_made_the_trials():
    shares = np.array([0.7, 0.6, 0.5, 0.3, 0.1])
    blend = stacking.fit_blend(trials(shares, 1.4))
    np.testing.assert_allclose(blend, [shares, [0.25] * 5, [1.4] * 5], atol=0.08)


def test_neighbouring_horizons_get_like_numbers(monkeypatch):
    def roughness():
        return np.abs(np.diff(stacking.fit_blend(trials(np.full(5, 0.5), 1.0, rows=20)).widths)).sum()

    smoothed = roughness()
    monkeypatch.setattr(stacking, "_SMOOTHING", 0.0)
    assert smoothed < 0.7 * roughness()
