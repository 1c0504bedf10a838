"""The season's questions: has it begun, how bad is it, when is the peak, and is anything unusual?

calendar    cuts the years into seasons at their usual trough
thresholds  is the moving epidemic method, and `history` chooses the earlier seasons that it may use
outlook     reads the level, the peak and the total from the samples
farrington  gives one period's upper bound, and `alarms` judges a series' latest periods by theirs
records     holds what was found
"""
