"""Scenarios and design files: reading them, checking them, and writing starters.

Every failure is an `InputError` that lists all the mistakes, each with its place and its fix.
Loading TOML or JSON imports neither numpy, pandas nor openpyxl.
"""

from workbench.scenario.designs.keys import DesignFile, Station
from workbench.scenario.designs.load import load_design
from workbench.scenario.keys.distribution import Distribution
from workbench.scenario.keys.schema import json_schema
from workbench.scenario.load import load_scenario
from workbench.scenario.resolved.orders import Book, Stream
from workbench.scenario.resolved.quotes import Quote
from workbench.scenario.resolved.shop import (
    STORAGE,
    Breakdowns,
    Clamping,
    Crew,
    Fixture,
    Make,
    Operation,
    Pallets,
    Product,
    Role,
    Shift,
    Transporter,
    Travel,
)
from workbench.scenario.scenario import Scenario
from workbench.scenario.shipped import shipped_names
from workbench.scenario.starter import write_starter

__all__ = [
    "STORAGE",
    "Book",
    "Breakdowns",
    "Clamping",
    "Crew",
    "DesignFile",
    "Distribution",
    "Fixture",
    "Make",
    "Operation",
    "Pallets",
    "Product",
    "Quote",
    "Role",
    "Scenario",
    "Shift",
    "Station",
    "Stream",
    "Transporter",
    "Travel",
    "json_schema",
    "load_design",
    "load_scenario",
    "shipped_names",
    "write_starter",
]
