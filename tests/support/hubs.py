"""Small hubs for tests: a task file, and weekly counts to submit to it."""

import json

import numpy as np
import pandas as pd

ROUND = "2025-01-11"  # a Saturday; the deadline is Wednesday the 8th
LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975]


def optional(*values):
    return {"required": None, "optional": list(values)}


def required(*values):
    return {"required": list(values), "optional": None}


def days(first, count, every=7):
    return [f"{day:%Y-%m-%d}" for day in pd.date_range(first, periods=count, freq=f"{every}D")]


def quantiles(levels=LEVELS, value_type="double"):
    value = {"type": value_type, "minimum": 0}
    return {"quantile": {"output_type_id": {"required": levels}, "is_required": True, "value": value}}


def model_task(target="wk inc hosp", unit="week", units="count", output_type=None, **task_ids):
    """A task id given as None is taken out."""
    ids = {
        "reference_date": optional(*days("2025-01-04", 4)),
        "target": optional(target),
        "horizon": optional(-1, 0, 1, 2),
        "location": optional("US", "01", "06", "13", "48"),
        "target_end_date": optional(*days("2024-12-28", 9)),
        **task_ids,
    }
    about = {"target_id": target, "target_keys": {"target": target}, "target_units": units}
    return {
        "task_ids": {name: values for name, values in ids.items() if values},
        "output_type": output_type or quantiles(),
        "target_metadata": [{**about, "is_step_ahead": True, "time_unit": unit}],
    }


def write_hub(folder, *tasks, formats=("csv", "parquet"), **round_keys):
    """The path of its task file. `tasks` can be the path of a real one."""
    config = folder / "hub-config"
    config.mkdir(parents=True, exist_ok=True)
    entry = {
        "round_id_from_variable": True,
        "round_id": "reference_date",
        "model_tasks": list(tasks) or [model_task()],
        "submissions_due": {"relative_to": "reference_date", "start": -6, "end": -3},
        **round_keys,
    }
    real = tasks and not isinstance(tasks[0], dict)
    (config / "tasks.json").write_text(tasks[0].read_text() if real else json.dumps({"rounds": [entry]}))
    (config / "admin.json").write_text(json.dumps({"file_format": list(formats)}))
    return config / "tasks.json"


def counts(places=("Alabama", "California", "Georgia"), last="2025-01-04", periods=20, freq="7D"):
    rng = np.random.default_rng(0)
    dates = pd.date_range(end=last, periods=periods, freq=freq)
    return pd.concat(
        pd.DataFrame({"location": place, "date": dates, "cases": rng.poisson(100 * 3**size, periods)})
        for size, place in enumerate(places)
    ).reset_index(drop=True)


def with_vintages(*as_ofs):
    """Each vintage raises all that came before, so that reading the wrong one shows."""
    table = counts(last="2025-01-18")
    return pd.concat(
        table[table["date"] < as_of].assign(as_of=as_of, cases=table["cases"] + 9 * number)
        for number, as_of in enumerate(as_ofs)
    )
