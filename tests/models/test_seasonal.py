"""The baseline of earlier years."""

import numpy as np
import pandas as pd
import pytest

import casecast
from casecast.data.steps import MONTHLY, Step
from casecast.models.growth.history import MEDIAN, log_total, total_of
from casecast.models.interface import Window
from casecast.models.runner import fit_model, forecast_fit
from casecast.models.seasonal import earlier_years
from casecast.workflow.config import reads_panel

WEEKLY = Step("week")


def seasons(weeks, rng, spread=0.5, memory=0.95):
    """A yearly wave, times an error that lasts for months."""
    errors = rng.normal(0, spread, weeks)
    for week in range(1, weeks):
        errors[week] = memory * errors[week - 1] + np.sqrt(1 - memory**2) * errors[week]
    return rng.poisson(300 * np.exp(np.sin(np.arange(weeks) * 2 * np.pi * 7 / 365.25) + errors)).astype(float)


def loaded(values, freq, **options):
    dates = pd.date_range("2010-01-02", periods=len(values), freq=freq)
    return casecast.load(pd.DataFrame({"date": dates, "value": values}), **options)


def test_a_month_gets_the_median_of_that_month_in_the_last_ten_years():
    totals = np.random.default_rng(0).integers(0, 900, (13, 12)).astype(float)
    totals[-2, 4] = np.nan
    expected = np.nanmedian(log_total(totals[-10:]), axis=0)
    assert earlier_years(totals.ravel(), MONTHLY, 30)[:, MEDIAN] == pytest.approx(np.resize(expected, 30))


def test_a_week_gets_the_median_of_the_five_weeks_about_it_and_the_calendar_does_not_drift():
    totals = np.random.default_rng(0).integers(0, 900, 480).astype(float)
    series = pd.Series(totals, pd.date_range(end="2019-12-28", periods=480, freq="7D"))
    then = [pd.Timestamp("2020-03-07") - pd.DateOffset(years=back) for back in range(1, 10)]
    near = np.concatenate([series[abs((series.index - day).days) <= 17] for day in then])
    assert total_of(earlier_years(totals, WEEKLY, 10)[-1, MEDIAN]) == pytest.approx(np.median(near))


def test_a_row_is_nan_where_no_earlier_year_tells():
    known = np.isfinite(earlier_years(np.ones(4), MONTHLY, 24)).all(axis=1)
    assert np.flatnonzero(known).tolist() == [8, 9, 10, 11, 20, 21, 22, 23]
    assert np.isnan(earlier_years(np.empty(0), WEEKLY, 3)).all()


@pytest.mark.parametrize(("years", "most"), [(1, 1.0), (2, 0.98), (3, 0.98), (10, 0.98)])
def test_the_bands_cover_however_few_the_years(years, most):
    rng, inside = np.random.default_rng(years), []
    for _ in range(150):
        totals = seasons(53 * years + 26, rng)
        quantiles, came = earlier_years(totals[:-26], WEEKLY, 26), log_total(totals[-26:])
        inside += [*(quantiles[:, 1] <= came) & (came <= quantiles[:, -2])]
    assert 0.93 <= np.mean(inside) <= most


def test_years_that_were_all_alike_still_leave_the_noise_of_a_count():
    low, high = total_of(earlier_years(np.full(120, 100.0), MONTHLY, 1)[0, [1, -2]])
    assert (low, high) == pytest.approx((81, 120), abs=5)  # Poisson's quantiles


def test_an_epidemic_year_after_an_empty_one_gives_no_absurd_band():
    highest = total_of(earlier_years(np.repeat([0.0, 10_000], 12), MONTHLY, 12)).max()
    assert 10_000 < highest < 60_000


def test_a_season_that_starts_high_stays_high_so_its_sum_is_uncertain():
    fit = fit_model("seasonal", Window(seasons(300, np.random.default_rng(0)), step=WEEKLY))
    point, paths = forecast_fit(fit, 53)
    assert point[52] == point[0]
    assert np.corrcoef(np.log1p(paths[:, [10, 23]]).T)[0, 1] == pytest.approx(0.97**13, abs=0.07)


@pytest.mark.parametrize(
    ("freq", "year", "kind", "top"),
    [("D", 365.25, "count", 400), ("7D", 365.25 / 7, "percent", 9), ("MS", 12, "rate", 0.5)],
)
def test_it_reads_the_years_before_the_training_window_at_any_step(freq, year, kind, top):
    wave = top * (1.5 + np.sin(np.arange(round(4 * year)) * 2 * np.pi / year)) / 2.5
    wave, past = wave.round() if kind == "count" else wave, round(3.2 * year)
    fitted = casecast.fit(data := loaded(wave[:past], freq, kind=kind), "seasonal", days=62)
    assert fitted.parameters["years"] == 3
    assert fitted.fit.estimate.fitted == pytest.approx(fitted.window.cases, rel=0.1)
    medians = casecast.forecast(data, model="seasonal", days=62, horizon=250, step=fitted.window.step.unit)[
        "median"
    ].to_numpy()
    assert medians == pytest.approx(wave[past : past + len(medians)], rel=0.12)


def test_under_a_year_it_is_skipped_and_says_why():
    fitted = casecast.fit(loaded(np.arange(51) + 20, "7D"), "seasonal")
    assert (fitted.status, fitted.reason) == ("skipped", "needs a year of data, and has 51 of its 52 weeks")


def test_summers_that_are_never_reported_are_interpolated_with_a_note():
    values = np.tile([90, 80, 70, 60, 50, np.nan, np.nan, 20, 40, 60, 80, 90], 3)
    table = casecast.forecast(data := loaded(values, "MS"), model="seasonal", horizon="7m", step="month")
    assert "no report in any year" in casecast.fit(data, "seasonal").notes[-1]
    assert table["median"][5:].tolist() == pytest.approx([40, 30], abs=2)


def test_the_workflow_does_not_give_it_the_other_places():
    assert not reads_panel({"signals": []}, "seasonal") and reads_panel({"signals": []}, "pooled")
