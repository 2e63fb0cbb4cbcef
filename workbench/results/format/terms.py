"""The fixed words of a result."""

from typing import Literal

Command = Literal[
    "study",
    "design",
    "evaluate",
    "simulate",
    "audit",
    "tune",
    "sweep",
    "fit",
    "check",
    "stress",
    "plan",
]

Kind = Literal["machine", "load_unload", "agv", "conveyor"]

PurchaseKind = Kind | Literal["pallet", "wip", "buffer", "store", "crew", "tool", "fixture"]

Verdict = Literal["meets", "short", "marginal", "deadlock"]

Stopped = Literal["time limit", "interrupted", "effort limit"]

Step = Literal[
    "search",
    "sweep",
    "simulation",
    "tuning",
    "plan",
    "audit",
    "stress",
    "cross_check",
    "evidence",
    "baseline",
]

Engine = Literal["simpy", "compiled"]

Estimate = Literal["weekly estimate", "refined estimate"]
