import io

import numpy as np
import pandas as pd

import casecast
from casecast.files import csv_text
from casecast.forecasting.quantiles import COLUMNS, model_output


def test_each_target_counts_its_horizon_in_its_own_unit():
    cases = pd.Series(np.arange(10.0, 40), pd.date_range(end="2021-02-16", periods=30))
    table = casecast.forecast(cases, model="naive", format="quantiles")
    rows = model_output(table, "deaths")
    assert list(rows.columns[[0, -3, -2, -1]]) == ["model_id", "output_type", "output_type_id", "value"]
    assert set(rows["model_id"]) == {"casecast-naive"}
    horizons = {target: sorted(set(own["horizon"])) for target, own in rows.groupby("target")}
    days = list(range(1, 15))
    assert horizons == {"day inc death": days, "day cum death": days, "wk inc death": [1, 2]}
    assert not rows.drop(columns="value").duplicated().any()
    assert rows["value"].equals(table["value"])


def test_horizon_1_is_the_week_or_month_that_holds_the_day_after_the_origin():
    rows = [
        ("2021-02-13", "weekly", "2021-02-20", 1),
        ("2021-02-19", "weekly", "2021-02-20", 1),
        ("2021-02-19", "weekly", "2021-02-27", 2),
        ("2020-12-31", "monthly", "2021-01-31", 1),
        ("2020-12-30", "monthly", "2021-01-31", 2),
    ]
    table = pd.DataFrame(rows, columns=["origin", "target", "date", "expected"])
    table = table.assign(place="Here", model="naive", quantile=0.5, value=1)
    assert model_output(table)["horizon"].tolist() == table["expected"].tolist()


def test_a_place_without_a_forecast_gives_the_released_columns_and_no_row():
    header = "model_id,origin_date,target,horizon,location,target_end_date,output_type,output_type_id,value\n"
    assert csv_text(model_output(pd.read_csv(io.StringIO(",".join(COLUMNS))))) == header
