import numpy as np
import pytest
from support.places import make_place, wave

from casecast.evaluation import diagnostics
from casecast.tables.errors import normality_table


def test_an_autoregression_has_one_partial_autocorrelation():
    series = np.zeros(5000)
    for day, shock in enumerate(np.random.default_rng(0).normal(size=len(series))):
        series[day] = 0.7 * series[day - 1] + shock
    assert diagnostics.autocorrelations(series, 3) == pytest.approx([0.7, 0.49, 0.343], abs=0.04)
    assert diagnostics.partial_autocorrelations(series, 3) == pytest.approx([0.7, 0, 0], abs=0.04)


def test_a_line_and_a_weekday_pattern_come_apart():
    line, pattern = 100 + 2.0 * np.arange(28), np.tile([3.0, 1, 0, 2, 4, -4, -6], 4)
    trend, season, remainder = diagnostics.decompose(line + pattern)
    assert (trend[3:-3], season) == (pytest.approx(line[3:-3]), pytest.approx(pattern, abs=1e-9))
    assert np.isnan(remainder[:3]).all() and remainder[3:-3] == pytest.approx(0, abs=1e-9)


def test_errors_that_grow_with_the_counts_are_normal_only_on_the_log_scale():
    fitted = np.geomspace(100, 100_000, 200)
    observed = fitted * np.r_[np.ones(7), np.random.default_rng(1).lognormal(0, 0.2, 193)]

    def p(model, **parameters):
        values, scale = diagnostics.residuals(model, parameters, observed, fitted)
        assert len(values) == 193
        return scale, diagnostics.shapiro_wilk(values)[1] > diagnostics.SIGNIFICANCE

    assert p("arima") == p("holt_winters", seasonal="additive") == ("log counts", True)
    assert p("base") == p("holt_winters", seasonal="multiplicative") == ("counts", False)


def test_the_table_tests_each_model_or_says_why_not(tmp_path):
    place = make_place(tmp_path, ["moving_average", "naive", "nnar"], wave(10))
    smooth, naive, net = normality_table(list(place.models.values())).rows
    assert smooth[:3] == ["Moving average", "counts", "10"]
    assert "too few" in naive[1] and net[1].startswith("Skipped")
