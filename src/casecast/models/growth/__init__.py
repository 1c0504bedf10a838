"""What `pooled` and `ensemble` share: forecasts of the log growth of the next four weekly or monthly totals.

history     the form of those forecasts, made from every past day or period of each place
daily       makes them from daily counts, with `daily_trend` and `regression`
totals      makes them from weekly or monthly counts, with `state_space` and `seasons`
signals     moves them towards what other series imply
bands       sizes their errors by the past ones
pool        does all that once for the places of a panel
estimate    stores one place's quantiles, and `paths` simulates from them
"""
