"""Errors, interval scores and backtests."""
