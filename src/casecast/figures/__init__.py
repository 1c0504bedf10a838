"""Draw results. Nothing here fits a model."""
