"""From published case counts to fitted epidemic models, forecasts, figures and LaTeX tables."""

__version__ = "0.1.0"
