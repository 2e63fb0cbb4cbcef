"""Stage 2: discrete-event simulation of a flexible manufacturing system. Numbers in and out."""

from simulation.estimation import estimate, plan, replicate
from simulation.measurement.deliveries import RunDelivery
from simulation.model.deadlock import Deadlock, Wait, safe_pallets
from simulation.model.distributions import Shape
from simulation.model.hours import Hours
from simulation.model.loads import capacity
from simulation.model.orders import Book, Stream
from simulation.model.plant import Crew, Failures, Fixture, Group, Part, Plant, Step, Transport
from simulation.model.rules import RuleError, WaitingOrder, WaitingPallet
from simulation.parallel.errors import ClusterError
from simulation.parallel.workers import Workers
from simulation.results import (
    Delivery,
    Estimate,
    FixtureUse,
    FleetUse,
    GroupUse,
    OptionUse,
    OrderFlow,
    PartFlow,
    ResourceUse,
    Run,
    StorageUse,
    TypicalWeek,
    Verdict,
)
from simulation.settings import RunLength, Settings
from simulation.statistics.intervals import t_interval
from simulation.tracing import Bar, Event, bars, trace

__all__ = [
    "Bar",
    "Book",
    "ClusterError",
    "Crew",
    "Deadlock",
    "Delivery",
    "Estimate",
    "Event",
    "Failures",
    "Fixture",
    "FixtureUse",
    "FleetUse",
    "Group",
    "GroupUse",
    "Hours",
    "OptionUse",
    "OrderFlow",
    "Part",
    "PartFlow",
    "Plant",
    "ResourceUse",
    "RuleError",
    "Run",
    "RunDelivery",
    "RunLength",
    "Settings",
    "Shape",
    "Step",
    "StorageUse",
    "Stream",
    "Transport",
    "TypicalWeek",
    "Verdict",
    "Wait",
    "WaitingOrder",
    "WaitingPallet",
    "Workers",
    "bars",
    "capacity",
    "estimate",
    "plan",
    "replicate",
    "safe_pallets",
    "t_interval",
    "trace",
]
