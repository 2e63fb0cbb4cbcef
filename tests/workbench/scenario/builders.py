"""Small scenarios, and ways to see what loading says about them."""

from pathlib import Path

import pytest

from workbench.errors import InputError
from workbench.scenario import load_scenario

SAMPLES = Path(__file__).with_name("samples")
EVERYTHING = SAMPLES / "everything.toml"


def cell(mill=None, **tables):
    """A mill and a drill. `mill` changes the mill's keys, where None leaves a key out."""
    return {
        "demand": {"parts": 100, "period": 960},
        "machine": [
            {"name": "Mill", "workload": 12, "cost": 600} | (mill or {}),
            {"name": "Drill", "workload": 6, "cost": 300},
        ],
        "pallet": {"cost": 5},
    } | tables


def routed(mill=None, **tables):
    """The same cell with two parts: the mill's workload comes to 7 and the drill's to 1.5."""
    parts = [
        {"name": "A", "mix": 1, "route": [step("Mill", 4), step("drill", 6), step("Mill", 6)]},
        {"name": "B", "mix": 3, "route": [step("Mill", 6)]},
    ]
    data = cell({"workload": None} | (mill or {}), **({"part": parts} | tables))
    del data["machine"][1]["workload"]
    return data


def clamped(**tables):
    """A is clamped twice. It takes 2 + 5 at load/unload and B takes 5, so a part takes 5.5."""
    first = {"fixture": "Plate", "per_pallet": 4, "load": 2, "route": [step("Mill", 4)]}
    second = {"fixture": "Vice", "per_pallet": 1, "route": [step("Drill", 6), step("Mill", 6)]}
    parts = [
        {"name": "A", "mix": 1, "clamping": [first, second]},
        {"name": "B", "mix": 3, "fixture": "vice", "route": [step("Mill", 6)]},
    ]
    fixtures = [{"name": "Plate", "cost": 70}, {"name": "Vice", "cost": 20}]
    usual = {"part": parts, "fixture": fixtures, "load_unload": {"workload": 5, "cost": 9}}
    return {k: v for k, v in routed(**(usual | tables)).items() if v is not None}


def step(machine, workload, **keys):
    return {"machine": machine, "workload": workload} | keys


def layout(*places):
    """A matrix in which the trip from row i to column j takes 10 (i + 1) + j + 1."""
    size = range(1, len(places) + 1)
    return {"places": list(places), "matrix": [[10 * i + j for j in size] for i in size]}


def mistakes(*arguments, load=load_scenario):
    with pytest.raises(InputError) as caught:
        load(*arguments)
    return [str(mistake) for mistake in caught.value.mistakes]


def only_mistake(*arguments, load=load_scenario):
    [mistake] = mistakes(*arguments, load=load)
    return mistake
