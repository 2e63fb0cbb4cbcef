"""Scenarios and design files: reading them, checking them, and writing starters.

Every failure is an `InputError` that lists all the mistakes, each with its place and its fix.
Loading TOML or JSON imports neither numpy, pandas nor openpyxl.
"""

from workbench.scenario.design import DesignFile, Station
from workbench.scenario.design_file import load_design
from workbench.scenario.distribution import Distribution
from workbench.scenario.load import load_scenario
from workbench.scenario.scenario import Scenario
from workbench.scenario.schema import json_schema
from workbench.scenario.shipped import shipped_names
from workbench.scenario.starter import write_starter
from workbench.scenario.views import (
    STORAGE,
    Breakdowns,
    Make,
    Operation,
    Pallets,
    Product,
    Role,
    Transporter,
    Travel,
)

__all__ = [
    "STORAGE",
    "Breakdowns",
    "DesignFile",
    "Distribution",
    "Make",
    "Operation",
    "Pallets",
    "Product",
    "Role",
    "Scenario",
    "Station",
    "Transporter",
    "Travel",
    "json_schema",
    "load_design",
    "load_scenario",
    "shipped_names",
    "write_starter",
]
