"""A user's model in the command and in Python."""

import io
import runpy
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import hubs
from support.own_models import SOURCES, write_models
from support.panels import long_table, waves

import casecast
from casecast.cli import main
from casecast.models import registry
from casecast.models.interface import Estimate, Forecast, Skip
from casecast.models.own import entries

STATSFORECAST = Path(sys.prefix, "share", "statsforecast")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    write_models(tmp_path)
    long_table(waves(2, 84), ["North", "South"], False).to_csv("daily.csv", index=False)
    hubs.counts(periods=30).to_csv("weekly.csv", index=False)
    yield tmp_path
    registry.OWN.clear()


def run(capsys, line):
    code = main(line.split())
    return code, *capsys.readouterr()


def series(values, freq="W-SAT"):
    return pd.Series(values, pd.date_range("2022-01-01", periods=len(values), freq=freq), dtype=float)


def last(history, horizon):
    return [history.iloc[-1]] * horizon


def test_the_command_and_python_agree_on_a_file_its_function_and_its_module(capsys, monkeypatch, folder):
    code, out, _ = run(capsys, "forecast daily.csv --place North --model flat.py --format quantiles")
    monkeypatch.syspath_prepend(folder)
    monkeypatch.delitem(sys.modules, "flat", raising=False)
    import flat

    printed, data = pd.read_csv(io.StringIO(out)), casecast.load("daily.csv")
    for model in ("flat.py", Path("flat.py"), flat, flat.forecast):
        table = casecast.forecast(data, place="North", model=model, format="quantiles")
        assert set(table["model"]) == {"flat"} and table["value"].tolist() == printed["value"].tolist()
    medians = printed.query("target == 'daily' and quantile == 0.5")["value"]
    assert code == 0 and medians.tolist() == pytest.approx([waves(2, 84)[0, -4:].mean()] * 14, abs=0.1)


def test_it_is_backtested_shown_on_the_page_and_submitted(capsys, folder):
    Path("same.py").write_text("def forecast(history, horizon):\n    return [history.iloc[-1]] * horizon\n")
    code, out, _ = run(capsys, "backtest weekly.csv --model same.py --every 3 --output past.csv")
    scores = pd.read_csv(io.StringIO(out)).set_index(["model", "horizon"])[["forecasts", "absolute_error"]]
    assert code == 0 and scores.loc["same"].equals(scores.loc["naive"])

    assert run(capsys, "report daily.csv --model richards.py --origins 1 --output page.html")[0] == 0
    assert "The forecast is from Richards." in Path("page.html").read_text("utf-8")

    asked = {"target": "wk inc hosp", "round": hubs.ROUND, "model_id": "Team-flat", "model": "flat.py"}
    sent = pd.read_csv(casecast.submit("weekly.csv", tasks=hubs.write_hub(folder), **asked))
    level = hubs.counts(periods=30).query("location == 'Georgia'")["cases"].iloc[-4:].mean()
    medians = sent.query("location == 13 and output_type_id == 0.5 and horizon >= 0")["value"]
    assert medians.tolist() == pytest.approx([level] * 3, abs=1)


@pytest.mark.parametrize(
    ("column", "freq", "options", "periods"),
    [("cases", "ME", {"step": "month"}, 3), ("percent_positive", "W-SAT", {"step": "week"}, 4),
     ("cases", "D", {"horizon": 5}, 5)],
)  # fmt: skip
def test_it_gets_the_files_own_values_up_to_the_origin_and_the_horizon_asked(column, freq, options, periods):
    values = series(np.random.default_rng(0).integers(200, 300, 40), freq)
    values = values / 37 if column != "cases" else values
    values.rename(column).rename_axis("date").to_csv("own.csv")
    calls = []

    def spy(history, horizon):
        calls.append((history.copy(), horizon))
        history[:] = 0  # which must reach nothing else
        return np.linspace(6, 7, horizon) * (1 if column != "cases" else 50)

    table = casecast.forecast(casecast.load("own.csv"), model=spy, until=values.index[29], **options)

    history, horizon = calls[-1]
    assert all(seen.all() for seen, _ in calls)
    assert history.index.freqstr == freq and horizon == periods
    assert max(seen.index[-1] for seen, _ in calls) == values.index[29]
    assert list(history.index) == list(values.index[:30]) and history.tolist() == pytest.approx(values[:30])
    assert table["median"].tolist() == pytest.approx(spy(history, periods), rel=0.005)


def test_paths_give_the_bands_and_a_seed_repeats_them():
    def paths(history, horizon):
        return np.tile(np.arange(2001.0)[:, None], horizon)

    def legacy(history, horizon):
        return np.random.poisson(100, (200, horizon))  # noqa: NPY002

    def modern(history, horizon, rng):
        return rng.poisson(100, (10, horizon))

    counts, before = series([100] * 20), np.random.get_state()[1].copy()  # noqa: NPY002
    row = casecast.forecast(counts, model=paths, step="week").iloc[0]
    assert [row["lower_95"], row["median"], row["upper_95"]] == pytest.approx([50, 1000, 1950], abs=3)
    for model in (legacy, modern):
        one, same, other = (casecast.forecast(counts, model=model, seed=seed) for seed in (1, 1, 2))
        assert one.equals(same) and not one.equals(other)
        assert any("fewer than 40 paths" in note for note in one.attrs["notes"]) == (model is modern)
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


@pytest.mark.parametrize("bias", [1, 1 / 20])
def test_bands_from_past_errors_hold_a_random_walk_however_wrong_the_model_is(bias):
    def biased(history, horizon):
        return [bias * history.iloc[-1]] * horizon

    rng, held = np.random.default_rng(1), []
    for _ in range(60):
        walk = np.round(1e5 * np.exp(rng.normal(0, 0.1, 40).cumsum()))
        table = casecast.forecast(series(walk[:16]), model=biased, step="week", horizon="24w", paths=400)
        held.append((table["lower_95"].to_numpy() <= walk[16:]) & (walk[16:] <= table["upper_95"].to_numpy()))
        assert bias < 1 or table["upper_50"].iloc[0] < 1.25 * walk[15]
    assert min(np.mean(held, axis=0)[[0, 3, 23]]) >= 0.9


@pytest.mark.parametrize(("low", "rise"), [(1000, 10), (9, 100)])
def test_a_past_forecast_of_zero_widens_the_band_only_to_a_limit(low, rise):
    def lapses(history, horizon):
        return [1000 * (len(history) % 3 < 2)] * horizon

    table = casecast.forecast(series([low] + [1000] * 29), model=lapses, step="week")
    assert table["upper_95"].tolist() == pytest.approx([1000 * rise] * 4, rel=0.01)


def test_errors_that_last_widen_the_band_of_a_total_and_those_that_cancel_do_not():
    def level(history, horizon):
        return [1000] * horizon

    def width(days):
        total = casecast.forecast(series(days, "D"), model=level).iloc[-1]
        return total["cumulative_upper_95"] - total["cumulative_lower_95"]

    assert width([1200] * 43) > 3 * width([1200, 833] * 21 + [1200])


def test_a_model_that_was_exact_still_has_counting_noise_and_one_with_no_record_says_so():
    exact = casecast.forecast(series([100] * 30), model=last, step="week")
    assert exact[["lower_95", "upper_95"]].iloc[0].tolist() == pytest.approx([82, 122], abs=3)
    guess = casecast.forecast(series([100] * 4), model=last, step="week")
    assert guess["upper_95"].iloc[0] > 200 and "partly a guess" in guess.attrs["notes"][-1]


def test_misses_from_a_small_part_of_the_window_do_not_set_the_bands():
    def learner(history, horizon):
        return [100 if len(history) >= 10 else 1e5] * horizon

    assert casecast.forecast(series([100] * 30), model=learner, step="week")["upper_95"].max() < 130


def test_fitted_values_are_earlier_forecasts_and_a_short_history_may_fail():
    calls = []

    def a_year_ago(history, horizon):
        calls.append(horizon)
        return np.resize(history.iloc[-52] + np.arange(52), horizon)

    fitted = casecast.fit(series(100 + np.arange(104)), a_year_ago)
    assert fitted.status == "ok" and len(calls) <= 38 and max(calls) == 52
    assert not casecast.fit(series([9] * 20), last).notes
    assert fitted.fitted.iloc[-1] * 7 == pytest.approx(203 - 52) and "first 52 weeks copy" in fitted.notes[0]


def test_keywords_are_settings(capsys):
    Path("mean.py").write_text(
        "def forecast(history, horizon, level=1, kind=float):\n    return [level] * horizon\n"
    )
    line = "forecast weekly.csv --place Alabama --step week --model mean.py --set"
    assert pd.read_csv(io.StringIO(run(capsys, f"{line} level=77")[1]))["median"].tolist() == [77] * 4
    code, _, said = run(capsys, f"{line} levle=77")
    assert code == 2 and "level" in said and run(capsys, f"{line} kind=1")[0] == 2


def test_the_richards_curve_recovers_its_parameters():
    truth = {"K": 50_000, "r": 0.15, "peak": 25, "nu": 0.5}
    curve = runpy.run_path("richards.py")["new_cases"](np.arange(49), **truth)
    counts = series(np.random.default_rng(0).poisson(curve[:42]), "D")

    fitted = casecast.fit(counts, "richards.py", settings={"nu": 0.5})

    assert fitted.parameters.to_dict() == pytest.approx(truth, rel=0.02)
    ahead = casecast.forecast(fitted, 7)
    assert ahead["median"].tolist() == pytest.approx(curve[42:], rel=0.05)
    assert (ahead["lower_95"] < curve[42:]).all() and (ahead["upper_95"] > curve[42:]).all()


@pytest.mark.slow
def test_statsforecast_is_wrapped_in_five_lines(monkeypatch):
    if not STATSFORECAST.is_dir():
        pytest.skip("statsforecast is not installed: `make test` fetches it")
    sys.path.append(str(STATSFORECAST))
    from statsforecast.models import AutoETS

    counts = series(np.random.default_rng(0).poisson(500 + 40 * np.arange(20)))
    table = casecast.forecast(counts, model="ets.py", step="week")
    assert table["median"].tolist() == pytest.approx(AutoETS().forecast(counts.to_numpy(), 4)["mean"], abs=1)
    assert len(SOURCES["ets"].splitlines()) == 5


FULL = "from casecast.models.interface import Estimate\ndef fit(window, settings, rng):\n    return {}\n"
FULL += "def forecast(estimate, horizon, paths, rng):\n    return [1] * horizon\n"
FAULTS = {
    "def forecast(h, n):\n    x = 1\n    return [x] * 3\n": "line 3: it returned 3 values when asked for 14",
    "def forecast(h, n):\n    return [[1] * 50] * n\n": "line 2: it returned 14 × 50 values",
    "def forecast(h, n):\n    return 5\n": "line 2: it returned a single",
    "def forecast(h, n):\n    h.mean()\n": "line 2: it returned NoneType",
    "def forecast(h, n):\n    return ['many'] * n\n": "line 2: it returned list in place of",
    "def forecast(h, n):\n    return [float('nan')] * n\n": "line 2: it returned NaN",
    "def forecast(h, n):\n    return [float('inf')] * n\n": "line 2: it returned infinity",
    "def inner(h):\n    return h['x']\ndef forecast(h, n):\n    return inner(h)\n": "line 2: KeyError",
    "def forecast(h, n):\n    open('absent.csv')\n": "line 2: FileNotFoundError",
    "import sys\ndef forecast(h, n):\n    sys.exit(0)\n": "line 3: SystemExit",
    "def forecast(h):\n    return h\n": "line 2: TypeError",
    "x = 1\nimport no_such_library\n": "line 2: ModuleNotFoundError",
    "x = 1\ndef forecast(h, n)\n": "line 2: SyntaxError",
    "def predict(h, n):\n    return h\n": "defines no function forecast(history, horizon)",
    FULL.format("{'a': 1}"): "line 3: it returned a dict, and not an Estimate",
    FULL.format("Estimate([1], {})"): "line 3: it returned 1 fitted values when asked for 42",
    FULL.format("Estimate(window.cases, {}, {'rng': rng})"): "line 3: parameters and state are mappings",
    FULL.format("Estimate(window.cases, {})") + "ABOUT = {'pools': True}": "line 5: a model that reads the",
}


@pytest.mark.parametrize(("source", "words"), FAULTS.items())
def test_a_fault_gives_one_message_with_the_file_and_the_line(capsys, source, words):
    Path("bad.py").write_text(source)
    code, out, said = run(capsys, "forecast daily.csv --place North --model bad.py")
    assert (code, out) == (2, "") and said.count("bad.py") == 1 and "Traceback" not in said
    assert f"bad.py, {words}" in said or f"bad.py {words}" in said


@pytest.mark.parametrize("source", ["def forecast(h, n):\n    return 1 / 0\n", "\nimport no_such_library\n"])
def test_the_other_models_still_finish(capsys, source):
    Path("bad.py").write_text(source)
    code, out, said = run(
        capsys, "backtest weekly.csv --model bad.py --model flat.py --every 9 --output p.csv"
    )
    assert code == 0 and said.count("bad.py, line 2") == 1
    assert set(pd.read_csv(io.StringIO(out))["model"]) == {"flat", "naive"}


def test_what_it_prints_stays_out_of_the_table_and_an_edit_is_seen_at_once(capsys):
    Path("levels_of_mine.py").write_text("BASE = 100\n")
    for level in (1, 2):
        source = "from levels_of_mine import BASE\nprint('loaded')\ndef forecast(h, n):\n    print('hello')\n"
        Path("my model.py").write_text(f"{source}    return [{level} * BASE] * n\n")
        assert main(["forecast", "daily.csv", "--place", "North", "--model", "my model.py"]) == 0
        assert set(pd.read_csv(io.StringIO(capsys.readouterr().out))["median"]) == {100 * level}


@pytest.mark.parametrize(
    ("models", "words"),
    [
        (["absent.py"], "Cannot read the model absent.py"),
        (["ARIMA.py"], "name of a built-in model"),
        (["flat.py", "other/flat.py"], "Two models are called flat"),
        ([partial(last), last], "Two models are called last"),
        ([3], "A model is a name, a .py file"),
        (["flat"], "A file of your own ends in .py"),
        (["typo.py"], "needs_counts"),
        (["computed.py"], "computed.py, line 1: ABOUT must hold plain values"),
    ],
)
def test_a_model_that_cannot_be_named_is_refused(folder, models, words):
    (folder / "other").mkdir()
    write_models(folder / "other")
    write_models(folder, ARIMA="", typo="ABOUT = {'need_counts': True}", computed="ABOUT = dict(label='A')")
    with pytest.raises(casecast.CasecastError, match=words):
        casecast.backtest("weekly.csv", model=models)


def test_a_models_file_is_not_written_over(capsys):
    assert run(capsys, "backtest weekly.csv --model flat.py --output flat.py")[0] == 2
    assert Path("flat.py").read_text() == SOURCES["flat"]


def test_a_name_of_digits_stays_text_and_a_function_without_a_signature_fails():
    Path("2.py").write_text(SOURCES["flat"])
    assert casecast.fit(series([100] * 20), "2.py").model == "model_2"
    assert casecast.fit(series([100] * 20), max).status == "failed"


def test_a_fit_stays_its_own_models_when_another_takes_the_name():
    first = casecast.fit(series([100] * 20), lambda history, horizon: [70] * horizon)
    casecast.fit(series([100] * 20), lambda history, horizon: [7000] * horizon)
    assert set(casecast.forecast(first, step="week")["median"]) == {70}


class Neighbours:
    """Every place heads for the mean of them all."""

    ABOUT = {"signals": True}  # noqa: RUF012

    def learn(self, panel):
        return panel.values[:, -1].mean() + 1000 * len(panel.signals)

    def fit(self, window, settings, rng):
        assert window.panel.values[window.row, -1] == window.cases[-1]
        return Estimate(window.cases, {"level": window.learnt})

    def forecast(self, estimate, horizon, paths, rng):
        point = np.full(horizon, estimate.parameters["level"])
        return Forecast(point, np.tile(point, (paths, 1)))


def test_an_object_reads_the_panel_and_its_signals_up_to_the_origin():
    asked = {"model": Neighbours(), "until": "2024-12-28", "step": "week", "signals": "weekly.csv"}
    table = casecast.forecast(casecast.load("weekly.csv"), **asked)
    then = hubs.counts(periods=30).set_index("date").loc["2024-12-28", "cases"].mean()
    assert table["median"].tolist() == pytest.approx([then + 1000] * 12, abs=0.5)


def test_an_object_that_keeps_its_fit_on_itself_fails_and_does_not_mix_up_its_fits():
    class Forgetful:
        def fit(self, window, settings, rng):
            self.level = window.cases[-1]
            return Estimate(window.cases, {})

        def forecast(self, estimate, horizon, paths, rng):
            return [self.level] * horizon

    assert "no attribute 'level'" in casecast.fit(series(np.arange(20)), Forgetful()).reason


def test_earlier_fits_get_windows_of_their_own_that_end_where_they_say():
    seen = []

    class Spy:
        def fit(self, window, settings, rng):
            seen.append((window.cases[-1], window.ends[-1], window.published is None))
            window.cases[:] = 0
            return Estimate(window.cases, {})

        def forecast(self, estimate, horizon, paths, rng):
            return [1] * horizon

    counts = series([*range(100, 120), np.nan, np.nan], "D")
    assert casecast.fit(counts, Spy()).status == "ok" and len(seen) > 5
    assert all(value == counts[day] and hidden for value, day, hidden in seen[1:])


def test_what_it_declares_decides_and_its_name_does_not():
    def base_hourly(history, horizon):
        raise Skip("it needs hours")

    assert casecast.fit(series([9] * 20), base_hourly).reason == "it needs hours"
    assert registry.entry("base_hourly").family == "own"
    base_hourly.ABOUT = {"daily_only": "it has weekdays"}
    assert casecast.fit(series([9] * 20), base_hourly).reason.startswith("it has weekdays, and")
    series(np.arange(20) / 7).rename("percent_positive").rename_axis("date").to_csv("share.csv")
    assert "needs counts" in casecast.fit(casecast.load("share.csv"), "richards.py").reason
    order = registry.headline_order(["naive", "arima", "richards", "ensemble", "base_hourly"])
    assert order == ["ensemble", "richards", "base_hourly", "arima", "naive"]


def test_a_package_offers_a_model_through_an_entry_point(capsys, folder, monkeypatch, request):
    (folder / "site/their_models-1.0.dist-info").mkdir(parents=True)
    (folder / "site/their_models").mkdir()
    write_models(folder / "site/their_models", __init__="", broken="x = 1\n1 / 0\n")
    about = folder / "site/their_models-1.0.dist-info"
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: their-models\nVersion: 1.0\n")
    points = [
        "level = their_models.flat:forecast",
        "wave = their_models.richards",
        "no = their_models.broken",
    ]
    (about / "entry_points.txt").write_text("\n".join(["[casecast.models]", *points]))
    monkeypatch.syspath_prepend(folder / "site")
    entries.offered.cache_clear()
    request.addfinalizer(entries.offered.cache_clear)

    line = "forecast daily.csv --place North --horizon 2 --model"
    medians = [
        pd.read_csv(io.StringIO(run(capsys, f"{line} {m}")[1]))["median"] for m in ("level", "flat.py")
    ]
    assert medians[0].equals(medians[1]) and registry.entry("wave").label == "Richards"
    assert "broken.py, line 2: ZeroDivisionError" in run(capsys, f"{line} no")[2]
    assert "'level'" in run(capsys, f"{line} levle")[2]
