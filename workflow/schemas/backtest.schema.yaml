description: Forecasts from earlier weeks, scored on the weekly totals that followed.
type: object
additionalProperties: false
properties:
  models:
    description: The models to backtest, with their `settings`. `naive` is always added, as the baseline.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: string}
  origins:
    description: How many Saturdays to forecast from, going back from the end of the place's training window.
    type: integer
    minimum: 1
    maximum: 1000
  every:
    description: The weeks between two origins.
    type: integer
    minimum: 1
    maximum: 52
  days:
    description: The days of each training window.
    type: integer
    minimum: 7
    maximum: 3660
  sample:
    description: When places are batched, how many of them to backtest, evenly spaced in their list.
    type: integer
    minimum: 1
