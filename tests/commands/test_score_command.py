import io

import numpy as np
import pandas as pd
import pytest
import scoringrules
from scipy.stats import norm
from support.shared import shared

import casecast
from casecast.cli import main
from casecast.forecasting.quantiles import QUANTILES
from casecast.paths import BUNDLED

WEEKS = pd.date_range("2024-08-03", periods=20, freq="7D")
FIPS = {"California": "06", "Texas": "48", "Vermont": "50"}
HOSP = "wk inc flu hosp"
WEEK = pd.Timedelta(days=7)


@pytest.fixture(scope="module")
def truth():
    rng = np.random.default_rng(0)
    wide = pd.DataFrame(rng.poisson([900, 600, 40], (len(WEEKS), 3)), WEEKS.rename("date"), list(FIPS))
    return wide.assign(US=wide.sum(axis=1)).melt(var_name="location", ignore_index=False).reset_index()


@pytest.fixture(scope="module")
def data(truth):
    return casecast.load(truth)


def team(name="a-model", levels=QUANTILES, bias=1.0, rounds=WEEKS[12:18], horizons=(0, 1)):
    """As FluSight publishes them."""
    rows = [
        (name, day, HOSP, horizon, day + horizon * WEEK, code, "quantile", level, value)
        for day in rounds
        for horizon in horizons
        for code, mean in {"06": 900, "48": 600, "50": 40, "US": 1540}.items()
        for level, value in zip(levels, bias * mean + mean**0.5 * norm.ppf(levels), strict=True)
    ]
    names = "model_id reference_date target horizon target_end_date location output_type output_type_id value"
    return pd.DataFrame(rows, columns=names.split())


@pytest.fixture(scope="module")
def plain(data):
    return casecast.score(team(), data)


def printed(capsys, *words):
    assert main(["score", *map(str, words)]) == 0
    out, err = capsys.readouterr()
    return pd.read_csv(io.StringIO(out)), err


def assert_same(one, other):
    pd.testing.assert_frame_equal(one, other, check_dtype=False)


def test_a_hubs_folder_is_scored_against_its_oracle(tmp_path, capsys, truth, plain):
    folder = tmp_path / "model-output/a-model"
    folder.mkdir(parents=True)
    (folder.parent / "README.md").write_text("Teams submit here.")
    for number, (day, rows) in enumerate(team().drop(columns="model_id").groupby("reference_date")):
        first, path = rows.head(1), f"{folder}/{day:%F}-a-model"
        others = [
            first.assign(target="wk flu hosp rate change", output_type="pmf", output_type_id="stable"),
            first.assign(target="peak inc flu hosp", horizon=None, target_end_date=None),
            first.assign(target="wk inc flu prop ed visits", value=0.01),
            first.assign(output_type="sample", output_type_id="ca1", value=5),
        ]
        if number == 0:
            rows.astype({"output_type_id": "float32"}).to_parquet(f"{path}.parquet")
        elif number == 1:
            rows.assign(location=rows["location"].str.lstrip("0")).to_csv(f"{path}.csv.gz", index=False)
        else:
            pd.concat([rows, *(one.astype(object) for one in others)]).map(
                lambda cell: f"{cell:%F}" if isinstance(cell, pd.Timestamp) else cell
            ).to_csv(f"{path}.csv", index=False, na_rep="NA")
    oracle = truth.rename(columns={"date": "target_end_date", "value": "oracle_value"})
    oracle = oracle.assign(location=oracle["location"].replace(FIPS), as_of="2025-05-03", target=HOSP)
    parts = [oracle.assign(horizon=h, output_type="quantile", output_type_id="NA") for h in (0, 1)]
    parts += [parts[0].assign(output_type="pmf", output_type_id="stable", oracle_value=1)]
    parts += [parts[0].assign(target="wk inc rsv hosp"), parts[0].assign(as_of="2025-04-26", oracle_value=7)]
    pd.concat(parts).to_csv(tmp_path / "oracle-output.csv", index=False)

    table, notes = printed(capsys, tmp_path, "--truth", tmp_path / "oracle-output.csv")
    ours = table["model"] == "a-model"
    assert_same(table.loc[ours, :"cover_95"], plain.loc[ours, :"cover_95"])
    assert list(table["forecasts"]) == [18] * 4 and table["skill"].notna().all()
    for said in ("'peak inc flu hosp', 'pmf'", "prop ed visits", "a total of other places: US"):
        assert said in notes


def test_any_quantiles_get_their_own_score_and_all_models_the_levels_that_they_share(data, truth, caplog):
    levels = np.array([0.1, 0.33, 0.5, 0.9])
    few = team("few", levels)
    seen = truth.assign(location=truth["location"].map(FIPS)).set_index(["date", "location"])["value"]
    wide = few.query("horizon == 0 and location != 'US'").pivot_table(
        "value", ["target_end_date", "location"], "output_type_id"
    )
    expected = scoringrules.crps_quantile(
        seen[wide.index].to_numpy(), wide.to_numpy(), levels, backend="numpy"
    )
    own = casecast.score(few, data).iloc[0]
    assert own["wis"] == pytest.approx(expected.mean(), abs=1e-3) and 0 < own["skill"] < 0.8
    assert np.isnan(own["cover_95"])
    both = casecast.score([few, team("many")], data, baseline="many")
    assert set(both["skill"]) == {0} and "on those they share: 0.1, 0.5, 0.9." in caplog.text


def test_samples_score_as_their_quantiles_do(data, plain):
    samples = team(levels=(np.arange(400) + 0.5) / 400).assign(output_type="sample")
    np.testing.assert_allclose(casecast.score(samples, data)["wis"], plain["wis"], rtol=0.01)


def test_rounds_match_by_target_date_however_they_are_named_and_numbered(data):
    hub, days = team(), pd.Timedelta(days=1)
    ours = hub.assign(model_id="ours", origin_date=hub.pop("reference_date") - WEEK, horizon=9)
    older = ours.rename(columns={"output_type": "type", "output_type_id": "quantile"}).assign(
        model_id="older",
        forecast_date=ours["origin_date"] + 2 * days,
        target=(hub["horizon"] + 1).astype(str) + " wk ahead inc hosp",
    )
    europe = ours.assign(model_id="europe", origin_date=ours["origin_date"] + 11 * days)
    europe["horizon"] = hub["horizon"] + 1
    renamed = team("renamed").rename(columns={"reference_date": "origin_date"})
    table = casecast.score([team(), ours, older.drop(columns="origin_date"), europe], data)
    teams = table[table["model"] != "naive"]
    assert len(teams) == 8 and set(teams["forecasts"]) == {18} and teams["wis"].nunique() == 2
    assert list(casecast.score(renamed, data)["wis"]) == list(table.drop_duplicates("wis")["wis"])


def test_naive_sees_the_last_week_that_was_out_and_nothing_later(truth):
    one_round, naive = team(rounds=WEEKS[15:16], horizons=[1]), []
    for week in (None, 15, 14):
        changed = truth["value"].mask(truth["date"] == (week and WEEKS[week]), 3 * truth["value"])
        table = casecast.score(one_round, truth.assign(value=changed))
        naive.append(table.set_index("model").loc["naive", "wis"])
    assert naive[0] == naive[1] < naive[2]


def test_naive_reads_no_vintage_from_after_the_deadline(truth):
    def naive(factor):
        known = truth[truth["date"] < WEEKS[15]]
        added = (factor - 1) * known["value"] * (known["date"] == WEEKS[14])
        friday = known.assign(as_of=WEEKS[15] - pd.Timedelta(days=1), value=known["value"] + added)
        vintages = [
            known.assign(as_of=WEEKS[15] - pd.Timedelta(days=3)),
            friday,
            truth.assign(as_of=WEEKS[-1]),
        ]
        table = casecast.score(team(rounds=WEEKS[15:16]), pd.concat(vintages))
        return list(table.loc[table["model"] == "naive", "wis"])

    assert naive(1) == naive(2) != []


def test_one_date_of_export_hides_nothing_from_naive(truth, plain):
    assert_same(casecast.score(team(), truth.assign(as_of="2025-05-03")), plain)


def test_a_nowcast_has_no_naive_and_a_negative_quantile_has_a_log_score(data, caplog):
    table = casecast.score(team(bias=0.3, horizons=[-1]), data)
    assert table[["model", "horizon"]].to_numpy().tolist() == [["a-model", 0]] and table["log_wis"][0] > 0
    assert "At horizon 0, naive has no forecast, so there is no skill." in caplog.text


def test_months_are_told_by_their_dates_and_a_model_by_its_folder(tmp_path):
    months = pd.date_range("2020-01-31", periods=40, freq="ME")
    data = casecast.load(pd.DataFrame({"date": months, "cases": 50 + 7 * (np.arange(40) % 3)}))
    (folder := tmp_path / "model_id==team & co").mkdir()
    made = {
        "forecast_date": "2023-02-01",
        "date": months[37],
        "quantile": [0.4, 0.5],
        "value": [60 + 1e-12, 60],
    }
    pd.DataFrame(made).to_csv(folder / "part-0.csv", index=False)
    table = casecast.score(tmp_path, data).set_index("model")
    assert table.loc["=team & co", "absolute_error"] == 3 and table.loc["naive", "horizon"] == 1


def test_a_total_is_scored_alone_and_an_unknown_place_is_named(data, caplog):
    assert set(casecast.score(team(), data, place="US")["forecasts"]) == {6}
    casecast.score([team().replace({"location": {"50": "72"}}), team("b").query("location == 'US'")], data)
    assert "lacks: '72'" in caplog.text and "Nothing is left to score of 'b'" in caplog.text


def test_where_chooses_a_group_of_the_forecasts_too(truth, plain):
    ages = pd.concat([truth.assign(age="old"), truth.assign(age="young", value=truth["value"] // 2 + 9)])
    both = pd.concat([team().assign(age="old"), team(bias=0.5).assign(age="young")])
    assert_same(casecast.score(both, casecast.load(ages, where="age=old")), plain)


def changed(column, value, row=30):
    return lambda rows: rows.assign(**{column: rows[column].astype(object).mask(rows.index == row, value)})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (changed("value", 1), "a-model for Texas on 2024-10-26, dated 2024-10-26, has quantiles that fall"),
        (changed("value", np.nan), "blank or not finite"),
        (changed("value", "many"), "line 30: 'many' is not a number"),
        (changed("output_type_id", 50), "not from 0 to 1"),
        (changed("target_end_date", "soon"), "'soon' in target_end_date is not a date"),
        (changed("target_end_date", ""), "is not a date"),
        (lambda rows: rows.drop(index=30), "lacks a level"),
        (lambda rows: [rows, rows], "is given twice. "),
        (lambda rows: [rows.assign(age=1), rows.assign(age=2)], "with more than one age"),
        (lambda rows: rows.drop(columns="target_end_date"), "needs three columns"),
        (lambda rows: rows.drop(columns="location"), "name no place"),
        (lambda rows: rows.assign(output_type="pmf"), "no quantile or sample"),
        (lambda rows: rows.assign(location="Oslo"), "No place matches"),
        (lambda rows: rows.assign(target="wk inc flu prop ed visits"), "but the table given holds"),
        (lambda rows: rows.assign(target="wk cum flu hosp"), "but the table given holds"),
        (lambda rows: rows.assign(value=rows["value"] / 7), "0.14. times the truth"),
        (lambda rows: rows.assign(target="day inc flu hosp"), "forecasts days, but"),
        (lambda rows: rows.assign(target_end_date=rows["target_end_date"] + WEEK / 7), "end on Sunday"),
        (lambda rows: rows.assign(target_end_date=rows["target_end_date"] + 52 * WEEK), "Nothing can be"),
        (lambda rows: [rows, rows.assign(target="wk inc rsv hosp")], "several targets"),
        (lambda rows: [rows, rows.assign(target="wk inc rsv hosp", model_id="b")], "several targets"),
        (lambda rows: [rows, team("b", np.array([0.33]))], "no level of quantile in common"),
    ],
)
def test_what_cannot_be_scored_is_refused(data, spoil, message):
    with pytest.raises(casecast.CasecastError, match=message):
        casecast.score(spoil(team(rounds=WEEKS[12:13])), data)


def test_the_options_that_settle_a_refusal(data, plain):
    assert_same(
        casecast.score([team(), team(bias=2).assign(target="wk inc rsv hosp")], data, target=HOSP), plain
    )
    assert casecast.score(team(bias=9), truth=data, same_quantity=True)["skill"].min() < -9
    with pytest.raises(casecast.CasecastError, match="Did you mean 'a-model'"):
        casecast.score(team(), data, baseline="a-modle")
    with pytest.raises(casecast.CasecastError, match="no forecast in common"):
        casecast.score([team(rounds=WEEKS[12:13]), team("b", rounds=WEEKS[15:16])], data, baseline="b")


def test_each_format_of_forecast_is_scored_beside_the_naive_of_its_origin(tmp_path, capsys, caplog):
    file = BUNDLED / "cases.csv"
    data, options = casecast.load(file), {"model": "naive", "until": "2021-02-10", "place": "Italy"}
    for form, target in (("quantiles", "daily"), ("quantiles", None), ("hubverse", None)):
        made = casecast.forecast(data, format=form, **options).replace(["naive", "casecast-naive"], "mine")
        table = casecast.score(made, data, target=target)
        assert table["horizon"].max() == (14 if target else 2) and table["skill"].abs().max() < 0.005
    for form in ("samples", "bands"):
        casecast.forecast(data, format=form, step="week", **options).to_csv(
            tmp_path / "mine.csv", index=False
        )
        words = [tmp_path / "mine.csv", "--truth", file, "--place", "Italy"]
        table, _ = printed(capsys, *words, "--origin", "2021-02-10")
        assert set(table["model"]) == {"mine", "naive"} and table["skill"].abs().max() < 0.02
    assert "taken to end on 2021-02-06" in printed(capsys, *words)[1]


@pytest.mark.parametrize("form", ["hub", "hubverse"])
def test_a_backtests_file_gets_the_table_that_the_backtest_printed(tmp_path, capsys, form):
    file, past = str(BUNDLED / "cases.csv"), str(tmp_path / "past.csv")
    main(
        [
            "backtest",
            file,
            "--model=base",
            "--start=2021-01-10",
            "--paths=99",
            "--format",
            form,
            "--output",
            past,
        ]
    )
    then = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert_same(printed(capsys, past, "--truth", file, "--paths=99")[0], then)


def test_flusights_own_forecasts_get_the_figures_of_its_scorer(capsys):
    folder = shared("hubs/flusight-2024")
    words = [
        folder / "forecasts.csv.gz",
        "--truth",
        folder / "observed.csv",
        "--baseline",
        "FluSight-ensemble",
    ]
    rows = printed(capsys, *words)[0].query("model == 'FluSight-baseline'")
    assert list(rows["relative_skill"]) == [1.261, 1.411, 1.494, 1.518]
    assert list(rows["log_relative_skill"]) == [1.354, 1.512, 1.625, 1.675]


def test_a_backtest_whose_weeks_are_still_to_come_has_an_empty_table_and_its_file_is_refused(data):
    past = casecast.backtest(data, model="naive", start="2024-12-08").query("horizon == 2")
    assert len(past) and casecast.score(past, data).empty
    with pytest.raises(casecast.CasecastError, match="Nothing can be scored"):
        casecast.score(pd.DataFrame(past.to_dict("list")), data)
