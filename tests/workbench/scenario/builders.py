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
