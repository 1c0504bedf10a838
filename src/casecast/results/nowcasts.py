"""Where each place is now, as the nowcast's files hold it. Reading them needs no NumPy."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from casecast.files import PathLike, read_json, write_json
from casecast.forecasting.nowcasting.certainty import MIN_FOR_A_DIRECTION
from casecast.wording import LIKELY, VERY_LIKELY

NOWCASTS = "results/nowcasts.csv"
TRENDS = "results/trends.json"
THRESHOLDS = "results/thresholds.csv"
FIGURE = "results/figures/nowcast.pdf"
FIGURE_INDEX = "results/exhibits/nowcast.json"

FORMAT_VERSION = 1
COLUMNS = ["place", "date", "reported", "median", "lower_95", "upper_95", "lower_50", "upper_50"]
COLUMNS += ["growth", "growth_lower_95", "growth_upper_95", "chance_of_growth"]

CUT_OFFS = (
    f"The trend is growing where the chance of growth is {VERY_LIKELY:.0%} or more, and likely growing from "
    f"{LIKELY:.0%}. It is falling at {1 - VERY_LIKELY:.0%} or less, likely falling up to {1 - LIKELY:.0%}, "
    f"and unclear in between. None is given if both periods have under {MIN_FOR_A_DIRECTION} cases."
)
UNCLEAR, TOO_FEW, NO_CASES = "unclear", "too few to tell", "no cases"
WORDS = ("growing", "likely growing", UNCLEAR, "likely falling", "falling")
_LONGEST_DOUBLING = 365  # days


@dataclass(frozen=True)
class Trend:
    """The 7 days, or the week or month, that end on `date`. The bands are of 95%, and growth is per day."""

    place: str
    date: str
    step: str  # day, week or month
    corrected: bool  # late reports were estimated
    reported: float | None
    median: float | None
    lower: float | None
    upper: float | None
    growth: float | None = None
    growth_lower: float | None = None
    growth_upper: float | None = None
    chance_of_growth: float | None = None
    r: float | None = None
    r_lower: float | None = None
    r_upper: float | None = None
    notes: tuple[str, ...] = ()
    absence: str = ""  # the note that names the absent places, if this is one of them or their total
    too_few: str = ""  # a sentence that says how few the cases were, if they show no trend
    cases: int | None = None  # in the two periods compared, if they are too few and can be counted

    @property
    def word(self) -> str:
        if self.too_few:
            return NO_CASES if self.cases == 0 else TOO_FEW
        if self.chance_of_growth is None:
            return UNCLEAR
        for chance, word in ((self.chance_of_growth, "growing"), (1 - self.chance_of_growth, "falling")):
            if round(chance, 6) >= LIKELY:
                return word if round(chance, 6) >= VERY_LIKELY else f"likely {word}"
        return UNCLEAR

    @property
    def has_word(self) -> bool:
        """Without two whole periods in a row there is no trend, not even an unclear one."""
        return bool(self.too_few) or self.chance_of_growth is not None

    @property
    def pace(self) -> str:
        """Such as "doubling in 23 days". It is empty where the direction is unclear."""
        if self.word == UNCLEAR or not self.growth:
            return ""
        days = math.log(2) / abs(self.growth)
        time = "over a year" if days > _LONGEST_DOUBLING else f"{days:.{int(days < 10)}f} days"
        return f"{'doubling' if self.growth > 0 else 'halving'} in {time}"


def write_trends(path: PathLike, trends: Sequence[Trend]) -> None:
    places = [{**asdict(trend), "word": trend.word} for trend in trends]
    write_json(path, {"format_version": FORMAT_VERSION, "places": places})


def read_trends(path: PathLike) -> list[Trend]:
    records = [{**record, "notes": tuple(record["notes"])} for record in read_json(path)["places"]]
    return [Trend(**{key: value for key, value in record.items() if key != "word"}) for record in records]
