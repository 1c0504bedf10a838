"""Typeset results. Nothing here fits a model."""
