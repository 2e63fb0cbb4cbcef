"""A limit on lead time as a throughput, by Little's law."""

import math

from workbench.models.design import Design
from workbench.scenario import Scenario


def lead_time_limit(scenario: Scenario) -> float:
    """In periods."""
    return (scenario.demand.max_lead_time or math.inf) / scenario.demand.period


def needed(design: Design) -> float:
    """The throughput that meets its own scenario's demand and limit on lead time."""
    scenario, on_pallets = design.scenario, design.pallets * design.network.held
    return max(scenario.demand.parts, on_pallets / lead_time_limit(scenario))
