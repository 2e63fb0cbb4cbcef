"""Distributions and failures from a shop log, as lines for a scenario."""
