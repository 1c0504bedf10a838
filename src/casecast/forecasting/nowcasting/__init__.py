"""Estimate what the latest counts will be once all their reports are in, and how fast they are growing.

reporting     what the user knows: the reports' delay, the counts that are wrong, the generation time
triangle      lines up what each vintage said of the latest periods
completeness  estimates the share of each period that has been reported, and how far off that has been
surprises     finds where the reports have left that pattern
evidence      says what each value of a panel is worth, and which places are absent
trend         combines the partial counts with the recent trend, and draws whole paths
nowcast       does all that for the series of a panel
growth        reads the growth rate and R from the paths
certainty     decides when the cases are too few for those
summary       puts one series' nowcast, growth and R in a table
"""
