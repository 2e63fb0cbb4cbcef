"""Stage 2: discrete-event simulation of a flexible manufacturing system. Numbers in and out."""

from simulation.deadlock import Deadlock, Wait, safe_pallets
from simulation.estimation import estimate, plan, replicate
from simulation.intervals import t_interval
from simulation.loads import capacity
from simulation.plant import Failures, Group, Part, Plant, Step, Transport
from simulation.results import Estimate, FleetUse, GroupUse, PartFlow, Run, StorageUse, Verdict
from simulation.settings import RunLength, Settings
from simulation.shapes import Shape
from simulation.tracing import Bar, Event, bars, trace
from simulation.workers import ClusterError, Workers

__all__ = [
    "Bar",
    "ClusterError",
    "Deadlock",
    "Estimate",
    "Event",
    "Failures",
    "FleetUse",
    "Group",
    "GroupUse",
    "Part",
    "PartFlow",
    "Plant",
    "Run",
    "RunLength",
    "Settings",
    "Shape",
    "Step",
    "StorageUse",
    "Transport",
    "Verdict",
    "Wait",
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
