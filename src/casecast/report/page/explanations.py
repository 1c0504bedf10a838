"""The page's fixed explanations."""

from collections.abc import Mapping, Sequence

from casecast.evaluation.baselines import against
from casecast.models.registry import SEASONAL
from casecast.report.page.headline import NO_TREND, Headline
from casecast.report.summaries import signals_sentence
from casecast.results.nowcasts import CUT_OFFS
from casecast.results.outlook import LIKELY, VERY_LIKELY
from casecast.tables.seasons import ALARMS_EXPLAINED, LEVELS_EXPLAINED

CHANCES = {
    "growing": f"{VERY_LIKELY:.0%} or more",
    "likely growing": f"{LIKELY:.0%} to {VERY_LIKELY:.0%}",
    "unclear": f"{1 - LIKELY:.0%} to {LIKELY:.0%}",
    "likely falling": f"{1 - VERY_LIKELY:.0%} to {1 - LIKELY:.0%}",
    "falling": f"{1 - VERY_LIKELY:.0%} or less",
    NO_TREND: "too few cases or values",
}


def terms(
    headlines: Sequence[Headline], label: str, weights: Sequence[Mapping[str, float]]
) -> list[tuple[str, str]]:
    """Only those that apply to this page."""
    found = [
        ("Trend", f"It describes the {label} up to the latest report, and is no forecast. {CUT_OFFS}"),
        (
            "Forecast and bands",
            "The forecast is a median: what is reported is as likely to be above it as below. It should fall "
            "in the 50% band half of the time, and in the 95% band 19 times in 20. No model can foresee a "
            "change in testing, reporting or behaviour.",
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
        unit = "month" if headlines[0].series.step.unit == "month" else "week"
        seasonal = ", and seasonal is the median of earlier years" * (SEASONAL in baselines.values())
        skill = (
            "The model forecast again from earlier dates, with only what was known on each. Skill is the "
            f"share of the baseline's error that it saved, and the baseline is {against(baselines, unit)}. "
            f"Naive repeats the last period{seasonal}. The error is the weighted interval score on the log "
            "scale. Below it is how often the 95% band held."
        )
        found.append(("Past skill", skill))
    if sentence := signals_sentence(weights):
        found.append(("Signals", sentence))
    if headlines[0].series.step.unit == "day" and headlines[0].series.kind == "count":
        days = (
            "Days are drawn as cleaned: a report that held several days is spread over them, and a negative "
            "correction is taken off the days before it."
        )
        found.append(("Daily values", days))
    return found
