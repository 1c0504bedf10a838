"""The engine behind the command, the workflow and Python: a Panel goes in, and Samples come out.

options       declares what a user can ask for
origins       chooses the days to forecast from, and gives the panel that each may see
engine        runs a method on a panel
nowcasting    completes the counts whose reports are still to come
clean_series  cleans one series of that, and `windows` cuts its training window
fitted_model  is one model's fit to one series; `regional` is the model that fits all regions at once
coupling      finds the totals, and makes the series' paths joint
samples       holds the paths, and `quantiles` makes tables of them
"""

from casecast.moved import names_from

__getattr__ = names_from(__name__, "quantiles")
