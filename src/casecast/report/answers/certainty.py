"""How sure is that?"""

from statistics import median

from casecast.evaluation.baselines import against, shown
from casecast.models.registry import entry
from casecast.report.items import Answer, Table
from casecast.report.run import Row, RunResults
from casecast.results.outlook import TOO_FEW
from casecast.wording import counted, percent

# Fewer forecasts than this cannot tell a 95% band from one that holds 85% of the time.
_MIN_TO_JUDGE = 20
_POOR_COVERAGE = 0.85


def answer(run: RunResults) -> Answer:
    model = next(iter(run.headline_models), None)
    record = sorted(
        (r for r in run.backtest if r["model"] == model and r["cover_95"]), key=lambda r: int(r["horizon"])
    )
    text = [
        *dict.fromkeys([*(note for one in run.outlooks for note in one.model_notes), *run.backtest_notes]),
        _test_days(run),
        "The models see only what was reported. They cannot foresee a change in testing, reporting or "
        "behaviour, and the latest values may yet be revised.",
    ]
    return Answer(
        key="certainty",
        question="How sure is that?",
        verdict=" ".join(filter(None, [_width(run), _track_record(record, run.total) if model else ""])),
        text=" ".join(filter(None, text)),
        items=[_record_table(record, run)] if record else [],
    )


def _width(run: RunResults) -> str:
    coming = [c for o in run.outlooks if (c := o.next_period) and c.median > 0 and o.direction != TOO_FEW]
    if not coming:
        return (
            f"No {run.noun} has a forecast for next {run.period} that is large enough to judge in per cent."
        )
    below = median(1 - c.lower / c.median for c in coming)
    above = median(c.upper / c.median - 1 for c in coming)
    return (
        f"Next {run.period}'s 95% band {'typically ' * (len(coming) > 1)}runs from {percent(below)} "
        f"below the forecast to {percent(above)} above it."
    )


def _track_record(record: list[Row], total: str) -> str:
    if not record:
        return "This run has no backtest of the model, so how often its bands hold has not been checked."
    nearest = record[0]
    forecasts = int(nearest["forecasts"])
    held = round(forecasts * float(nearest["cover_95"]))
    share = held / forecasts
    text = f"In backtests such bands held {held:,} of {counted(forecasts, total)} ({percent(share)})"
    if forecasts < _MIN_TO_JUDGE:
        return f"{text}, which is too few to judge them by."
    return f"{text}, so take them as too narrow." if share < _POOR_COVERAGE else f"{text}."


def _test_days(run: RunResults) -> str:
    coming = [o.next_period for o in run.outlooks if o.next_period]
    held = [c.lower <= c.observed <= c.upper for c in coming if c.observed is not None]
    if not held:
        return ""
    where = f" in {sum(held):,} of {counted(len(held), run.noun)}" if len(held) > 1 else ""
    side = "inside" if len(held) > 1 or held[0] else "outside"
    return f"The {run.total} later reported for next {run.period} fell {side} its band{where}."


def _record_table(record: list[Row], run: RunResults) -> Table:
    rows, kept = [], shown(run.baselines, run.period)
    for row in (row for row in record if int(row["horizon"]) in kept):
        shares = [percent(float(row[name] or "nan")) for name in ("cover_50", "cover_95", "log_skill")]
        rows.append([counted(int(row["horizon"]), run.period), f"{int(row['forecasts']):,}", *shares])
    over = "baseline" if len(set(run.baselines.values())) > 1 else against(run.baselines, run.period)
    header = ["Ahead", "Forecasts", "In the 50% band", "In the 95% band", f"Log skill over {over}"]
    note = (
        f"Backtests of the model {entry(record[0]['model']).label}, fitted again on earlier data. Log "
        "skill is the share of the baseline's weighted interval score that it saves, on the log scale. "
        f"The baseline is {against(run.baselines, run.period)}."
    )
    return Table("", "", header, rows, notes=[note])
