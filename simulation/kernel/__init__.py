"""The compiled engine: the rules of `simulation.shop`, as numba functions over arrays of records.

Modules and functions carry the names of their SimPy twins, and schedule events in the same order.
A change to a rule belongs in both. `driver.py` is the Python side.
"""
