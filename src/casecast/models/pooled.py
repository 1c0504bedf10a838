"""For now, the ensemble's damped trend."""

from casecast.models.ensemble import Settings, fit, forecast

__all__ = ["Settings", "fit", "forecast"]
