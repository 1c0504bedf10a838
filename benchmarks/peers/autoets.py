"""statsforecast's AutoETS on the logs of each vintage of a hub's file, at the hubs' 23 quantiles.

python autoets.py VINTAGES OUTPUT, in an environment that has statsforecast.
"""

import sys

import numpy as np
import pandas as pd
from statsforecast import StatsForecast
from statsforecast.models import AutoETS

BANDS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98]

vintages = pd.read_csv(sys.argv[1], parse_dates=["as_of", "date"]).dropna()
vintages.columns = pd.Index(["as_of", "unique_id", "ds", "y"])
tables = []
for as_of, known in vintages.groupby("as_of"):
    logs = known.drop(columns="as_of").assign(y=np.log1p(known["y"]))
    made = StatsForecast([AutoETS()], freq="W-SAT").forecast(df=logs, h=4, level=BANDS)
    tables.append(np.expm1(made.set_index(["unique_id", "ds"])).assign(forecast_date=as_of))
pd.concat(tables).to_csv(sys.argv[2])
