"""The spatial models' settings and scenarios. The workflow checks them at every start: no heavy imports."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from casecast.errors import CasecastError
from casecast.settings import require, setting

MAX_CELLS = 25_000_000
HIGHEST_RATE = 1e6
ALL_REGIONS = "All regions"
LONGEST_STAGE_DAYS = 30
MAX_FACTOR = 10


@dataclass(frozen=True)
class GridSettings:
    cell_km: float = setting(4.0, "The side of a cell, from 0.1 to 500 km.")
    min_density: float = setting(156.25, "Cells with fewer people per km² are emptied: 2,500 in a 4 km cell.")

    def __post_init__(self) -> None:
        require(
            0.1 <= self.cell_km <= 500, f"The cell size must be from 0.1 to 500 km, not {self.cell_km:g}."
        )
        require(self.min_density >= 0, f"The minimum density must be 0 or more, not {self.min_density:g}.")


@dataclass(frozen=True)
class Parameters:
    """The gravity SEIRD model's. Rates are per day. None of these depends on the cell size."""

    w: float = setting(
        0.1252676735,
        "Daily exposures by one case in a 4 km square of 19,200 people that is 4 km away.",
        ge=0,
        le=HIGHEST_RATE,
    )
    w0: float = setting(0.3172067492, "The same in the case's own square.", ge=0, le=HIGHEST_RATE)
    kappa: float = setting(0.18, "The share of the exposed who fall ill.", gt=0)
    gamma: float = setting(0.0, "The share of the exposed who become susceptible again.", ge=0)
    beta: float = setting(0.001550098, "The share of the infectious who die.", ge=0)
    sigma: float = setting(0.002138126, "The share of the infectious who recover.", ge=0)
    max_density: float = setting(
        6000.0, "Susceptible people per km² beyond which a crowd adds no risk.", gt=0
    )
    scale: float | None = setting(
        None, "Multiplies w and w0. Null calibrates it to the cases.", ge=0, le=HIGHEST_RATE
    )

    def __post_init__(self) -> None:
        for names, total, who in (
            ("kappa and gamma", self.kappa + self.gamma, "exposed"),
            ("beta and sigma", self.beta + self.sigma, "infectious"),
        ):
            require(
                total <= 1,
                f"{names} sum to {total:g}, so more than all of the {who} would leave in a day. "
                "Lower them to a sum of at most 1.",
            )


@dataclass(frozen=True)
class RegionalSettings:
    latent_days: float = setting(
        3.0, "Mean days from infection to infectiousness.", ge=1, le=LONGEST_STAGE_DAYS
    )
    infectious_days: float = setting(5.0, "Mean days for which a case infects.", ge=1, le=LONGEST_STAGE_DAYS)
    reported_share: float = setting(
        0.25, "The share of infections that are counted. The default is the CDC's for COVID-19.", gt=0, le=1
    )
    fatality_ratio: float = setting(
        0.0068, "Deaths per infection. The default is Meyerowitz-Katz and Merone's for COVID-19.", ge=0, le=1
    )
    immunity_days: float = setting(365.0, "Mean days for which an infection protects.", ge=1)
    reporting_delay_days: int = setting(
        0,
        "Days from infectiousness to being counted. An intervention shows that much later.",
        ge=0,
        le=LONGEST_STAGE_DAYS,
    )
    trend: Literal["damped", "constant"] = setting(
        "damped", "Whether R returns toward 1 after the origin, or stays as it is."
    )
    kernel: Literal["gravity", "uniform", "none"] = setting(
        "gravity", "Contacts between regions fall with distance, ignore it, or do not happen."
    )

    @property
    def onset_rate(self) -> float:
        """The daily share of the exposed who become infectious."""
        return 1 / self.latent_days

    @property
    def removal_rate(self) -> float:
        """The daily share of the infectious who recover or die."""
        return 1 / self.infectious_days


@dataclass(frozen=True)
class Intervention:
    """From `start` on, transmission to the people of `regions` is multiplied by `factor`.

    No regions means all of them. Those with one `name` make one scenario, in which a later one replaces
    an earlier one in the regions that it names.
    """

    name: str
    start: str | datetime.date
    factor: float
    regions: Sequence[str] = ()
    most_factor: float = field(default=MAX_FACTOR, kw_only=True, repr=False, compare=False)

    @classmethod
    def from_config(cls, entry: Mapping[str, Any]) -> Self:
        """The config's schema has bounded the factor, by each model's own limit."""
        regions = entry.get("regions", ())
        return cls(entry["name"], entry["from"], entry["factor"], regions, most_factor=entry["factor"])

    def __post_init__(self) -> None:
        require(
            0 <= self.factor <= self.most_factor,
            f"The factor of the scenario {self.name!r} must be from 0 to {MAX_FACTOR}, not {self.factor:g}.",
        )
        if isinstance(self.regions, str):
            object.__setattr__(self, "regions", (self.regions,))
        self.first_day  # noqa: B018 - a wrong date is refused before any work

    @property
    def first_day(self) -> datetime.date:
        try:
            return datetime.datetime.fromisoformat(str(self.start)).date()
        except ValueError:
            raise CasecastError(
                f"The scenario {self.name!r} starts on {self.start!r}. Write the day as 2021-02-16."
            ) from None
