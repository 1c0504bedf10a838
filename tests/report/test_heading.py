"""The sentences that the page and the PDF share."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from casecast.models.registry import MODELS
from casecast.report.heading import forecasts_sentence, heading_sentence, trends_sentence
from casecast.report.page.explanations import model_meaning
from casecast.results.nowcasts import Trend
from casecast.results.outlook import NextPeriod
from casecast.wording import graded_chance


def trend(chance):
    return Trend("A", "2025-01-25", "week", False, 100, 100, 100, 100, chance - 0.5, chance_of_growth=chance)


def coming(median, rise, last=100):
    return NextPeriod("2025-01-25", "2025-02-01", last, 0, median, 900, rise, 1 - rise)


@pytest.mark.parametrize(
    ("past", "ahead", "sentence"),
    [
        (
            trend(0.995),
            coming(83, 0.3),
            "The recent trend is growing (>99% chance of growth), but the forecast for next week is no clear "
            "change (−17%).",
        ),
        (
            trend(0.899),
            coming(120, 0.95),
            "The recent trend is likely growing (89.9% chance of growth), and the forecast for next week is "
            "rising (+20%).",
        ),
        (
            None,
            coming(2, 0.8, 1),
            "There is no recent trend, and the forecast for next week is too few to tell.",
        ),
        (trend(0.5), None, "The recent trend is unclear (50% chance of growth)."),
    ],
)
def test_one_sentence_says_which_is_the_trend_and_which_the_forecast(past, ahead, sentence):
    assert heading_sentence(past, ahead, "count", "week") == sentence


@given(st.sampled_from([0.1, 0.25, 0.75, 0.9]), st.integers(-700, 700))
def test_a_chance_as_it_is_printed_gets_the_same_word_by_the_key(cut_off, steps):
    chance = round(cut_off + steps / 1e5, 5)
    printed = float(graded_chance(chance).removesuffix("%")) / 100
    assert trend(printed).word == trend(chance).word and abs(printed - chance) < 0.00501


def test_places_are_listed_by_their_words_even_if_their_names_have_commas():
    words = {"A, old": "growing", "A, young": "growing", "B, old": "falling", "B, young": "no cases"}
    assert trends_sentence(words, "series") == (
        "The recent trend is growing in A, old; A, young. It is falling in B, old. "
        "Of late there are no cases in B, young."
    )
    assert forecasts_sentence({"A": "Falling", "B": "No forecast", "C": "Rising"}, "month", "place") == (
        "The forecast for next month is rising in C; falling in A. There is no forecast in B."
    )


def test_every_model_that_forecasts_is_explained():
    for name, model in MODELS.items():
        assert not model.forecasts or len(model_meaning(name).removeprefix(model.label).split()) > 5
