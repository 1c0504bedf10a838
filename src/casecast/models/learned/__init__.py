"""A small net that has learnt from many epidemics, and its blend with `trend`.

features    what it reads of a place
net         runs it, on NumPy, and keeps its weights in a file
blend       joins it with the trend
outbreak    raises that where a new outbreak may grow on
outlook     gives a place of a pool their forecast
training    what `casecast train` does
"""
