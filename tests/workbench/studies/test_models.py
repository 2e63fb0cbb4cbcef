"""From a scenario to the two stages, against figures worked by hand."""

import pytest

import workbench
from tests.analytic.truth import exact_throughput
from tests.workbench.plants import QUICK, cell, design


def simulated(scenario, chosen, **options):
    return workbench.simulate(scenario, chosen, **QUICK, **options).candidates[0]["simulated"]


def mixed():
    """A goes Mill, Drill, Mill and B only to Drill, from load/unload, on a layout."""
    steps = [("Mill", 4), ("Drill", 6), ("Mill", 8)]
    return {
        "demand": {"parts": 50, "period": 960},
        "machine": [{"name": name, "cost": 1000, "time": "constant"} for name in ("Mill", "Drill")],
        "load_unload": {"workload": 2, "cost": 100, "time": "constant"},
        "part": [
            {"name": "A", "mix": 1, "route": [{"machine": m, "workload": w} for m, w in steps]},
            {"name": "B", "mix": 3, "route": [{"machine": "Drill", "workload": 10}]},
        ],
        "transport": {
            "kind": "agv",
            "cost": 500,
            "handling": 0.25,
            "time": "constant",
            "layout": {
                "places": ["Load/unload", "Mill", "Drill"],
                "matrix": [[0, 1, 2], [3, 0, 4], [5, 6, 0]],
            },
        },
        "pallet": {"cost": 10},
    }


def test_workloads_follow_from_the_mix_and_the_layout():
    loads = {row["name"]: row["workload"] for row in workbench.check(mixed()).data["loads"]}
    assert (loads["Mill"], loads["Drill"]) == pytest.approx((12 / 4, 6 / 4 + 30 / 4))
    loaded = (1 + 4 + 6 + 3) / 4 + 3 * (2 + 5) / 4
    # Pick-ups a loop: 1 at load/unload, 0.5 at Mill and 1 at Drill; drop-offs likewise.
    empty = (1 * 0.5 * (1 + 3) + 1 * 1 * (2 + 5) + 0.5 * 1 * (4 + 6)) / 2.5
    assert loads["AGV"] == pytest.approx(loaded + 2.5 * 0.5 + empty)


def test_one_pallet_takes_the_sum_of_its_times():
    """Alone with its vehicle, a pallet never waits and causes no empty travel."""
    chosen = design(1, mills=[1])
    chosen["stations"].append({"name": "Load/unload", "machines": [1]})
    parts = simulated(mixed(), chosen)["parts"]
    assert [part["lead_time"] for part in parts] == pytest.approx([20 + 14 + 2, 12 + 7 + 1])


def test_constant_loop_with_batches_and_short_hours():
    scenario = cell("constant", pallet={"cost": 1, "max_batch": 2})
    scenario["machine"][0]["available"] = 480
    found = simulated(scenario, design(1, batch=2))
    assert found["throughput"] == pytest.approx(2 * 960 / (2 * 36 + 2 * 9 + 4), rel=1e-9)


def test_stage_1_derates_by_availability():
    scenario = cell()
    scenario["machine"][0]["failures"] = {"mtbf": 900, "mttr": 100}
    found = workbench.evaluate(scenario, design(6)).candidates[0]["analytic"]
    exact = exact_throughput([(20 / 960, 2), (9 / 960, 1), (4 / 960, 1)], 6)
    assert found["throughput"] == pytest.approx(float(exact), rel=1e-12)
    assert sum(station["pallets"] for station in found["stations"]) == pytest.approx(6)


@pytest.mark.parametrize("name", ["realistic", "example2"])
def test_assume_cqn_is_the_network(name):
    """Each case fails by chance once in a thousand seeds."""
    chosen = workbench.design(name, top=1, batch=2 if name == "example2" else None)
    found = simulated(name, chosen, assume_cqn=True, confidence=0.999, precision=0.004)
    assert found["low"] <= chosen.candidates[0]["analytic"]["throughput"] <= found["high"]


def test_buffer_places_are_priced_in_every_candidate():
    scenario = cell(buffers={"cost": 800})
    scenario["machine"][0] |= {"input_buffer": 2, "output_buffer": 1}
    priced, plain = (workbench.design(each).candidates for each in (scenario, cell()))
    assert [each["cost"] for each in priced] == [each["cost"] + 2400 for each in plain]
    assert sum(item["cost"] for item in priced[0]["purchases"]) == priced[0]["cost"]


def test_a_range_of_groups_on_a_layout_gives_the_best_of_each():
    def cost(groups):
        overrides = [f"machine.Mill.groups={groups}", "machine.Mill.max_workload=2"]
        return workbench.design(mixed(), overrides=overrides, top=1).candidates[0]["cost"]

    assert cost("{min=2, max=4}") == min(cost(groups) for groups in (2, 3, 4))


def test_workloads_left_out_are_split_at_their_best():
    best = workbench.design("example1", top=1).candidates[0]
    bare = [{"name": s["name"], "machines": s["machines"]} for s in best["design"]["stations"]]
    found = workbench.evaluate("example1", best["design"] | {"stations": bare}).candidates[0]
    assert found["analytic"]["throughput"] == pytest.approx(200.102, abs=5e-4)


def test_the_load_of_a_vehicle_is_said_to_be_for_a_batch_of_one():
    """100 trips of 12 minutes keep 1.25 vehicles busy, but 50 trips only 0.625."""
    single = workbench.check(cell(), overrides=["transport.workload=12"]).data
    double = workbench.check(cell(), overrides=["transport.workload=12", "pallet.max_batch=2"]).data
    assert double["loads"][-1]["fewest"] == 2
    assert any("batch size of 1" in note for note in double["notes"])
    assert not single["notes"]
