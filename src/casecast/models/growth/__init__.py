"""`trend`, on which `ensemble` builds: forecasts of the log growth of the next four weekly or monthly totals.

constants   all that was tuned
history     the form of those forecasts, made from every past day or period of each place
daily       makes them from daily counts, with `daily_trend` and `regression`
totals      makes them from weekly or monthly counts, with `state_space` and `seasons`
signals     moves them towards what other series imply
pool        does all that once for the places of a panel, and sizes the errors by the past ones
estimate    stores one place's quantiles, and `paths` simulates from them
"""
