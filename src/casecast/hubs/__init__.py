"""Submitting to a forecast hub that follows the hubverse's standard (https://docs.hubverse.io).

tasks         reads the hub's rules
targets       says which quantity a target is, and which series it is read from
horizons      dates each horizon of a round
locations     gives the file's places the hub's codes
units         converts the file's values to the target's units
deadline      takes the data as they stood when the round closed
submission    forecasts them, and `rows` lays the forecasts out as the hub asks
validation    checks rows against the rules, and `model_output` writes those that pass
metadata      checks the model's name and description against the hub's schema
"""
