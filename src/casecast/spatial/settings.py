"""The spatial model's settings. The workflow checks them at every start, so this imports nothing heavy."""

from dataclasses import dataclass

from casecast.settings import require

MOST_CELLS = 25_000_000


@dataclass(frozen=True)
class GridSettings:
    cell_km: float = 4.0
    min_density: float = 156.25  # people per km²: 2,500 in a 4 km cell

    def __post_init__(self) -> None:
        require(
            0.1 <= self.cell_km <= 500, f"The cell size must be from 0.1 to 500 km, not {self.cell_km:g}."
        )
        require(self.min_density >= 0, f"The minimum density must be 0 or more, not {self.min_density:g}.")


@dataclass(frozen=True)
class Parameters:
    """Rates are per day. None of these depends on the cell size."""

    w: float = 0.1252676735  # exposures by one case in a 4 km square of 19,200 people, 4 km away
    w0: float = 0.3172067492  # the same in its own square
    kappa: float = 0.18  # exposed → infectious
    gamma: float = 0.0  # exposed → susceptible
    beta: float = 0.001550098  # infectious → dead
    sigma: float = 0.002138126  # infectious → recovered
    max_density: float = 6000.0  # susceptible people per km² beyond which a crowd adds no risk
    scale: float | None = None  # multiplies w and w0; None calibrates it

    def __post_init__(self) -> None:
        for name in ("w", "w0", "gamma", "beta", "sigma", "scale"):
            require(0 <= (getattr(self, name) or 0) <= 1e6, f"{name} must be from 0 to 1,000,000.")
        for name in ("kappa", "max_density"):
            require(getattr(self, name) > 0, f"{name} must be above 0.")
        for names, total, who in (
            ("kappa and gamma", self.kappa + self.gamma, "exposed"),
            ("beta and sigma", self.beta + self.sigma, "infectious"),
        ):
            require(
                total <= 1,
                f"{names} sum to {total:g}, so more than all of the {who} would leave in a day. "
                "Lower them to a sum of at most 1.",
            )
