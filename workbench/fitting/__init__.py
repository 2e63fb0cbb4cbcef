"""Distributions from measured times: a shop log in, lines for a scenario out."""

from workbench.fitting.study import fit_log

__all__ = ["fit_log"]
