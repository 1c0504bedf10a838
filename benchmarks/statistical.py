"""Holt-Winters, ARIMA and the net against R's forecast package, on the thesis's three windows together."""

from benchmarks import peer_r
from benchmarks.frame import Result, faster, within
from benchmarks.thesis import fit_and_forecast_seconds


def run() -> list[Result]:
    peer = {model: peer_r.model_seconds(model) for model in peer_r.STATISTICAL_MODELS}
    ours = {model: fit_and_forecast_seconds(model) for model in peer}
    return [
        within("Holt-Winters, 3 windows, warm", ours["holt_winters"], "R `hw`", peer["holt_winters"], 1.5),
        within(
            "ARIMA search and forecast, 3 windows, warm", ours["arima"], "R `auto.arima`", peer["arima"], 1.5
        ),
        faster("Net with 1,000 paths, 3 windows, warm", ours["nnar"], "R `nnetar`", peer["nnar"], 50),
    ]
