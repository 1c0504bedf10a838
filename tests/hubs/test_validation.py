import itertools

import pandas as pd
import pytest
from support.hubs import LEVELS, ROUND, model_task, quantiles, required, write_hub

from casecast.hubs.tasks import read_hub
from casecast.hubs.validation import problems

ENDS = {"0": ROUND, "1": "2025-01-18"}
TASK = model_task(
    location={"required": ["US"], "optional": ["01", "06"]},
    horizon={"required": [0, 1], "optional": [2]},
    output_type=quantiles(value_type="integer"),
)
GOOD = pd.DataFrame(
    [
        (ROUND, "wk inc hosp", horizon, place, ENDS[horizon], "quantile", str(level), str(int(100 * level)))
        for place, horizon, level in itertools.product(["US", "01"], ENDS, LEVELS)
    ],
    columns=[*TASK["task_ids"], "output_type", "output_type_id", "value"],
)


def changed(column, value):
    rows = GOOD.copy()
    rows.loc[2, column] = value
    return rows


def check(folder, rows, *tasks):
    return " ".join(problems(rows, read_hub(write_hub(folder, TASK, *tasks)).round(ROUND)))


def test_good_rows_pass_with_their_columns_in_any_order(tmp_path):
    assert not check(tmp_path, GOOD[GOOD.columns[::-1]])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (GOOD.assign(model_id="a-b"), "The columns must be"),
        (changed("reference_date", "2025-01-04"), "Every reference_date"),
        (changed("location", "1"), "No task of the round allows"),
        (changed("horizon", "3"), "No task of the round allows"),
        (changed("output_type_id", "0.51"), "No task of the round allows"),
        (changed("output_type", "mean"), "No task of the round allows"),
        (changed("value", "-1"), "must be a number from 0"),
        (changed("value", ""), "must be a number from 0"),
        (changed("value", "50.5"), "whole number"),
        (changed("value", "3"), "below the one before it"),
        (pd.concat([GOOD, GOOD[:1]], ignore_index=True), "given twice"),
        (GOOD.drop(index=2), "needs quantile 0.5"),
        (GOOD[GOOD["location"] != "US"], "location US"),
        (GOOD[GOOD["horizon"] != "1"], "horizon 1"),
    ],
)
def test_each_rule_can_fail(tmp_path, rows, message):
    assert message in check(tmp_path, rows)


def test_another_target_is_needed_only_if_nothing_about_it_is_optional(tmp_path):
    other = model_task("wk inc death", location=required("US"), horizon=required(0))
    assert not check(tmp_path, GOOD, other)
    other["task_ids"]["target"] = required("wk inc death")
    assert "wk inc death" in check(tmp_path, GOOD, other)


@pytest.mark.parametrize(
    ("kind", "rules", "message"),
    [
        ("pmf", {"output_type_id": {"required": ["1", "2"]}}, "must add up to 1"),
        (
            "sample",
            {
                "output_type_id_params": {
                    "type": "character",
                    "min_samples_per_task": 3,
                    "max_samples_per_task": 3,
                }
            },
            "from 3 to 3 samples",
        ),
    ],
)
def test_chances_add_up_and_samples_are_counted(tmp_path, kind, rules, message):
    other = model_task(
        "other", output_type={kind: {**rules, "is_required": False, "value": {"type": "double"}}}
    )
    rows = GOOD[:2].assign(target="other", output_type=kind, output_type_id=["1", "2"], value="0.4")
    assert message in check(tmp_path, pd.concat([GOOD, rows], ignore_index=True), other)
