"""The recent trend and the forecast's direction, in the sentences that the page and the PDF share."""

from collections.abc import Mapping

from casecast.results import outlook
from casecast.results.nowcasts import NO_CASES, TOO_FEW, UNCLEAR, WORDS, Trend
from casecast.results.outlook import DIRECTIONS, NO_FORECAST, NextPeriod, direction_of
from casecast.wording import LIKELY, VERY_LIKELY, graded_chance, percent, where_each

TREND_OR_FORECAST = (
    "The recent trend looks back over two {0}s. The forecast looks ahead, and may go the other way."
)
FORECAST_CUT_OFFS = (
    f"A forecast is called rising or falling when the chance is at least {percent(VERY_LIKELY)}, and "
    f"likely so from {percent(LIKELY)}."
)


def heading_sentence(trend: Trend | None, coming: NextPeriod | None, kind: str, period: str) -> str:
    """Of one place."""
    past, growth = "There is no recent trend", 0.0
    if trend and trend.chance_of_growth is not None:
        past = f"The recent trend is {trend.word} ({graded_chance(trend.chance_of_growth)} chance of growth)"
        growth = (trend.growth or 0.0) * (trend.word != UNCLEAR)
    if coming is None:
        return f"{past}."
    change = forecast_change(coming, kind)
    joint = "but" if change and growth * (coming.median - coming.last) < 0 else "and"
    ahead = direction_of(coming, kind).lower() + f" ({change})" * bool(change)
    return f"{past}, {joint} the forecast for next {period} is {ahead}."


def forecast_change(coming: NextPeriod, kind: str) -> str:
    """It is empty where the cases are too few, since one case to two is no rise of 100%."""
    has_direction = coming.last and direction_of(coming, kind) != outlook.TOO_FEW
    return percent(coming.median / coming.last - 1, signed=True) if has_direction else ""


def trends_sentence(words: Mapping[str, str], noun: str) -> str:
    """`words` are by the places' names."""
    trends, too_few, none = (where_each(words, own, noun) for own in (WORDS, [TOO_FEW], [NO_CASES]))
    sentences = {
        "The recent trend is {}.": trends,
        "The cases are {}.": too_few,
        "Of late there are {}.": none,
    }
    return " ".join(sentence.format(clauses) for sentence, clauses in sentences.items() if clauses)


def forecasts_sentence(directions: Mapping[str, str], period: str, noun: str) -> str:
    made = where_each(directions, [one for one in DIRECTIONS if one != NO_FORECAST], noun)
    lacking = where_each(directions, [NO_FORECAST], noun)
    sentences = {f"The forecast for next {period} is {made}.": made, f"There is {lacking}.": lacking}
    return " ".join(sentence for sentence, clauses in sentences.items() if clauses)
