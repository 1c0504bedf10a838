"""What was tuned in `trend`. Growth is a difference of logs, and a `half_` is where a weight is a half."""

from dataclasses import dataclass

Pair = tuple[float, float]
Numbers = tuple[float, ...]


@dataclass(frozen=True)
class Constants:
    # Cleaning days
    pattern_weeks: tuple[int, ...] = (1, 2, 3)  # back, that give a weekday's size beside its week's mean
    weekday_limits: Pair = (0.01, 2.0)  # of that size
    backlog: Pair = (4.0, 10.0)  # the factor and margin over the fortnight's highest of a day of old cases,
    backlog_kept: float = 2.0  # which is cut to this many times that highest day
    # The trend of days
    daily_error: Numbers = (0.15, 0.3, 0.45, 0.6)  # by horizon
    damped_weeks: Numbers = (0.85, 1.35, 1.6, 1.7)  # of the present growth that have been added, by horizon
    steepest_week: float = 1.2  # more is a fault in the reports, unless it is steady
    steepest_trend: float = 0.7
    largest_departure: float = 0.7  # of a few days' growth from the week's
    pseudocounts: Pair = (0.01, 0.04)  # of the week's total, added to one day and three so Sundays stay quiet
    unreported_roughness: float = 0.2  # spreading a batch makes its days look smoother than they are
    last_days_weight: float = 0.8
    half_trend_total: float = 30.0  # at this many cases a week, half of the growth is taken for chance
    half_trend_roughness: float = 0.4
    width: Numbers = (0.35, 7.0, 5.6, 0.4)  # the least, what roughness and a short series add, and a power
    dispersion: float = 1.9  # the squared scale of a small total's error, over that total
    # Steady outbreaks. Monday to Sunday of a level series often has an R² of 0.9.
    line_days: tuple[int, int] = (5, 14)  # the fewest and the most
    straight_first_days: Pair = (0.95, 1.0)  # R² at which trust starts, and is full
    straight_fortnight: Pair = (0.8, 0.93)
    steepest_outbreak: float = 2.4  # doubling every two days
    slowing: float = -0.25  # the last three days lie this far below the week in an outbreak that has turned
    # The regression's features
    half_place_total: float = 200.0  # of a place among the others
    largest_shared_growth: float = 0.6
    least_spread: float = 0.05  # in standardising one
    largest_standard_score: float = 5.0
    # The regression
    least_examples: Pair = (8, 7)  # periods: summed over places, and from the first to the last
    half_share_examples: Pair = (60, 3)  # the same; many places over a few weeks have seen one turn of events
    least_example_total: float = 6.0
    half_example_total: float = 10.0  # a total this small also gets half the correction
    places_power: float = 0.3  # n places that rise and fall together tell as much as n to this power
    penalty: float = 15.0
    huber_rounds: int = 3
    # Weeks and months
    period_error: Pair = (0.16, 0.75)  # a period ahead, and its power of the horizon
    outlier_deviations: float = 3.0  # a value further than this from its prediction is down-weighted
    outlier_variance_share: float = 0.25  # of its squared error, added to the level's variance
    furthest_from_median: float = 0.4  # that a place's growth counts as lying from the median place's
    following_prior: float = 3.0  # its weight, in squared growth
    most_following: float = 1.5
    season_pull: float = 0.055  # the part of the distance to earlier years' level that closes in a period
    holidays: float = 0.8  # the part of earlier years' spikes that is expected again
    holiday_weeks: int = 5
    largest_holiday: float = 0.5
    # Each of these has weeks' and then months'.
    common_trend: tuple[Numbers, ...] = ((0.8, 0.09, 0.09, 0.03), (0.45, 0.2, 0.2, 0.03))  # a LocalTrend
    own_trend: tuple[Numbers, ...] = ((0.7, 0.08, 0.08, 0.05), (0.4, 0.2, 0.15, 0.05))
    season_growth: Pair = (0.28, 0.6)  # the part of earlier years' growth that is expected again
    season_smoothing: tuple[Numbers, ...] = ((1, 2, 3, 2, 1), (1, 4, 1))  # about the same time of year
    # Signals
    leads: tuple[int, ...] = (0, 1, 2)  # the target's periods by which a signal may run ahead of it
    ratio_rate: float = 0.35  # a period, of the running means whose ratio converts a signal
    half_nowcast_variance: float = 0.01  # in that ratio
    signal_prior: Pair = (0.5, 2.0)  # the weight of all signals without a lead, and the periods it is worth
    correlated: Pair = (1.5, 3.0)  # standard scores of a correlation at which trust starts, and is full
    narrowing: float = 0.4  # of the bands, when signals have all the weight
    # Bands. The quantiles are at LEVELS, in scales, and the first are about Student's t(6).
    period_quantiles: Numbers = (-3.25, -2.5, -1.47, -0.74, 0, 0.74, 1.47, 2.5, 3.25)
    daily_quantiles: Numbers = (-3.9, -2.75, -1.32, -0.66, 0, 0.66, 1.32, 2.75, 3.9)
    error_rate: float = 0.08  # a period, of the running mean of errors
    largest_error: float = 4.0  # in scales
    error_priors: Pair = (2.0, 4.0)  # in periods: of all places, and of each
    error_power: float = 0.6  # of the recent errors' size; under 1, since the next waves will differ


TUNED = Constants()
