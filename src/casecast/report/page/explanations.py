"""What the page's words mean. Each is shown where it first stands, and again under the table."""

from collections.abc import Mapping, Sequence

from casecast.evaluation.baselines import against
from casecast.models.registry import BASELINE, SEASONAL, entry
from casecast.report.heading import FORECAST_CUT_OFFS, TREND_OR_FORECAST
from casecast.report.page.headline import NO_TREND, Headline
from casecast.report.summaries import signals_sentence
from casecast.results.nowcasts import CUT_OFFS
from casecast.tables.seasons import ALARMS_EXPLAINED, LEVELS_EXPLAINED
from casecast.wording import LIKELY, VERY_LIKELY

CHANCES = {
    "growing": f"{VERY_LIKELY:.0%} or more",
    "likely growing": f"{LIKELY:.0%} to under {VERY_LIKELY:.0%}",
    "unclear": "in between",
    "likely falling": f"over {1 - VERY_LIKELY:.0%} to {1 - LIKELY:.0%}",
    "falling": f"{1 - VERY_LIKELY:.0%} or less",
    NO_TREND: "too few cases or values",
}
_BLEND = (
    "blends several forecasters, among them a damped trend and a neural net that has learnt from past "
    "epidemics of many diseases"
)
_RECURRENCE = (
    "is a delay recurrence, in which a day's cases follow from the day before and from q days before"
)
_FAMILIES = {
    BASELINE: "repeats the last week or month. Any other model should beat it",
    SEASONAL: "is the median of the same time of year in earlier years",
    "ensemble": _BLEND,
    "pooled": f"{_BLEND}. It learns from every place in the file",
    "learned": "is a neural net that has learnt from past epidemics of many diseases",
    "trend": "carries the recent growth forward, damped as the file's own history suggests",
    "base": _RECURRENCE,
    "periodic": f"{_RECURRENCE}. Its rates rise and fall every few days",
    "phases": f"{_RECURRENCE}. Its rates change from one phase to the next",
    "holt_winters": "smooths a level, a trend and a repeating pattern, and carries them forward",
    "arima": "is a regression on the series' own past values and errors",
    "nnar": "is a small neural net that is fitted to the series' own past values",
    "chronos": "is a large model that was trained on time series of many kinds",
}


def model_meaning(model: str) -> str:
    about = entry(model)
    if about.joint:
        return f"{about.label} spreads infection between the regions, by where their people live."
    if about.own:
        return f"{about.label} is a model of the author's own. {about.description}".strip()
    return f"{about.label} {_FAMILIES[about.family]}."


def terms(headlines: Sequence[Headline], weights: Sequence[Mapping[str, float]]) -> list[tuple[str, str]]:
    """Only those that apply to this page."""
    period = headlines[0].period
    found = [
        ("Recent trend", f"{TREND_OR_FORECAST.format(period)} {CUT_OFFS}"),
        (
            "Forecast",
            "It is a median: what is reported is as likely to be above it as below. "
            f"{FORECAST_CUT_OFFS} No model can foresee a change in testing, reporting or behaviour.",
        ),
        (
            "Band",
            "The 50% band should hold the outcome half of the time, and the 95% band 19 times in 20.",
        ),
    ]
    if any(headline.nowcast for headline in headlines):
        nowcast = (
            "The latest values are still incomplete. The nowcast estimates what they will be once the late "
            "reports are in, from how earlier values were revised. The trend allows for this."
        )
    else:
        nowcast = (
            "There is none, so the latest values are taken as complete. If reports are still coming in, the "
            "trend and the forecast are too low."
        )
    found.append(("Nowcast", nowcast))
    if any(headline.trend and headline.trend.r is not None for headline in headlines):
        found.append(
            ("R", "The reproduction number is how many people each case infects. Above 1, cases grow.")
        )
    if any(headline.intensity for headline in headlines):
        found.append(("Level", f"{LEVELS_EXPLAINED} The latest period is judged by its nowcast."))
    if any(headline.season for headline in headlines):
        peak = (
            "It is read from simulated seasons, each of which goes on from the reports so far. "
            "They peak at different times, so the peak is higher than the top of the median forecast."
        )
        found.append(("Peak", peak))
    if any(headline.alarms for headline in headlines):
        found.append(("Alarm", ALARMS_EXPLAINED))
    if baselines := next((headline.record.baselines for headline in headlines if headline.record), None):
        seasonal = ", and seasonal is the median of earlier years" * (SEASONAL in baselines.values())
        skill = (
            "The model forecast again from earlier dates, with only what was known on each. Log skill is the "
            f"share of the baseline's error that it saved, and the baseline is {against(baselines, period)}. "
            f"Naive repeats the last {period}{seasonal}. The error is the weighted interval score on the log "
            f"scale. A {period} is scored only once it is nearly complete."
        )
        found.append(("Log skill", skill))
    if sentence := signals_sentence(weights):
        found.append(("Signals", sentence))
    if headlines[0].series.step.unit == "day" and headlines[0].series.kind == "count":
        days = (
            "Days are drawn as cleaned: a report that held several days is spread over them, and a negative "
            "correction is taken off the days before it."
        )
        found.append(("Daily values", days))
    return found
