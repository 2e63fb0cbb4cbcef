"""Stage 1's choice of types, counts and shares, against a brute force."""

import math

import pytest

import workbench
from analytic.choice.bound import Tree
from analytic.choice.pool import Pool
from tests.workbench.choice_plants import brute_force, large_plant, made_by, most_made, small_plant
from tests.workbench.easings import MOST_DEARER, plant_of
from workbench.models.requirements import demands_of
from workbench.scenario import load_scenario


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_design_costs_what_a_brute_force_finds(seed):
    result = workbench.design(plant := small_plant(seed))
    cost = result.chosen["cost"] if result.chosen else math.inf
    assert brute_force(plant, cost + 1) == cost
    assert result.data["search"]["proven"]
    for each in result.candidates:
        assert made_by(plant, each["design"]) == pytest.approx(each["analytic"]["throughput"])
        split = [step for step in each["design"].get("shares", {}).values() if len(step) > 1]
        assert len(split) < len(plant["machine"])


@pytest.mark.parametrize("seed", [3, 13, 24])
def test_the_bound_is_under_every_outline_when_that_is_given_out(seed):
    """With one pallet fewer than the bound pays for, no shares meet demand."""
    plant = small_plant(seed)
    fleet = "AGV" if "transport" in plant else ""
    pool = Pool(demands_of(load_scenario(plant)), fleet, 1, ())
    tree, checked = Tree(pool, lambda: None), 0
    while (bound := tree.bound) < math.inf:
        for outline in tree.advance(1e6):
            counts = [pick.count for pick in outline][: None if fleet else -1]
            pallets = math.ceil((bound - pool.price(outline)) / plant["pallet"]["cost"]) - 1
            if pallets > 0:
                assert most_made(plant, counts, min(pallets, 60)) < plant["demand"]["parts"]
                checked += 1
    assert checked > 5


@pytest.mark.parametrize("seed", [6, 19, 22, 26, 32])
def test_one_more_option_never_makes_the_design_dearer(seed):
    """These have hours, crews, tools, fixtures, cases and owned machines among them."""
    costs = [workbench.design(plant_of(seed, n), top=1).chosen["cost"] for n in range(3)]
    assert costs[1] <= costs[0] * (1 + MOST_DEARER)
    assert costs[2] <= costs[1] * (1 + MOST_DEARER)
    assert costs[2] < costs[0]


def test_a_design_without_shares_gets_the_best():
    plant = small_plant(3)
    design = workbench.design(plant).chosen["design"]
    counts = {each["name"]: sum(each["machines"]) for each in design["stations"]}
    stations = [{"name": name, "machines": [count]} for name, count in counts.items()]
    bare = {key: design[key] for key in ("pallets", "vehicles")} | {"stations": stations}
    every = [counts.get(each["name"], 0) for each in plant["machine"]]
    every += [n for n in (counts.get("Load/unload"), design["vehicles"]) if n]
    made = workbench.evaluate(plant, bare).chosen["analytic"]["throughput"]
    assert made == pytest.approx(most_made(plant, every, design["pallets"]), rel=1e-6)


def test_tools_go_only_where_they_fit():
    """The quick type could do both steps in time, but its magazine holds the tools of one."""

    def step(tools):
        return {"machine": "Slow", "workload": 10, "tools": tools}

    quick = {"name": "Quick", "cost": 60_000, "magazine": 3, "also_does": {"Slow": 0.25}}
    plant = {
        "demand": {"parts": 40, "period": 480},
        "machine": [{"name": "Slow", "cost": 50_000, "min_count": 0}, quick | {"min_count": 0}],
        "pallet": {"cost": 100},
        "part": [{"name": "P", "route": [step(["A", "B"]), step(["C", "D"])]}],
    }

    def bought(*overrides):
        stations = workbench.design(plant, overrides=overrides).chosen["design"]["stations"]
        return {each["name"]: sum(each["machines"]) for each in stations}

    assert bought("machine.Quick.magazine=4") == {"Quick": 1}
    assert bought() == {"Slow": 2}
    assert bought("machine.Slow.max_count=1") == {"Slow": 1, "Quick": 1}


def test_a_search_that_has_no_time_still_gives_a_true_bound():
    plant = large_plant(0, parts=6, types=4)
    best, cut = (workbench.design(plant, **o).data for o in ({}, {"time_limit": 1e-9}))
    assert cut["search"]["stopped"] == "time limit"
    assert 0 < cut["search"]["lower_bound"] <= best["candidates"][0]["cost"]


def test_tuning_opens_a_second_machine_to_balanced_routing():
    """Each part has a type that is a hair quicker for it. Only pooling them spares the waits."""

    def part(name, own, other):
        step = {"machine": own, "workload": 10, "also": [{"machine": other, "workload": 10.2}]}
        return {"name": name, "route": [step]}

    plant = {
        "demand": {"parts": 85, "period": 480},
        "machine": [{"name": n, "cost": 50_000, "time": "constant"} for n in "AB"],
        "pallet": {"cost": 2000},
        "part": [part("P", "A", "B"), part("Q", "B", "A")],
    }
    options = {"jobs": 1, "precision": 0.02}
    tuned = workbench.tune(plant, **options).chosen["design"]
    assert tuned["pallets"] == 2
    assert all(len(step) == 2 for step in tuned["shares"].values())
    planned = workbench.tune(plant, overrides=["rules.routing=planned"], **options)
    assert planned.chosen["design"]["pallets"] > 3
