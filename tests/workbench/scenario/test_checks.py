"""Each mistake gets one message, and no other follows from it."""

import pytest

from tests.workbench.scenario.builders import cell, layout, mistakes, only_mistake, routed, step
from workbench.scenario import load_scenario

NAN, INFINITY = float("nan"), float("inf")


def shaped(distribution, **keys):
    return cell({"time": {"distribution": distribution} | keys})


def moved(**keys):
    return cell(transport={"cost": 1} | keys)


def one_part(*route, mix=1):
    return routed(part=[{"name": "A", "mix": mix, "route": list(route)}])


BOTH = step("Mill", 1), step("Drill", 1)

MISTAKES = [
    (cell({"workload": None, "worklaod": 5}), 'worklaod is not a key. Did you mean "workload"?'),
    (cell({"cost": None, "Cost": 5}), 'Did you mean "cost"?'),
    (cell({"mtbf": 5}), "It belongs in machine.failures"),
    (cell(machine=None, machines=cell()["machine"]), 'Did you mean "machine"?'),
    (cell({"cost": -5}), "machine.Mill.cost must be 0 or more, not -5"),
    (cell({"cost": None}), "machine.Mill.cost is missing"),
    (cell({"workload": NAN, "min_workload": 3}), "must be a finite number, not nan"),
    (cell({"cost": INFINITY}), "must be a finite number"),
    (cell({"cost": True}), "must be a number, not true"),
    (cell({"cost": "60k"}), 'must be a number, not "60k"'),
    (cell({"cost": 10**400}), "past the limit"),
    (cell({"workload": "5 parsecs"}), "is not a duration"),
    (cell({"workload": "1,234"}), "ambiguous"),
    (cell({"workload": 0}), "must be more than 0"),
    (cell({"workload": None}), "has no workload"),
    (cell({"groups": 2.5}), "must be a whole number"),
    (cell({"groups": 0}), "must be 1 or more"),
    (cell({"name": "DRILL"}), "used twice"),
    (cell({"name": " "}), "is empty"),
    (cell({"name": "a\x1b[31m"}), "control character"),
    (cell({"alternative": [{"name": "drill"}]}), "used twice"),
    (cell({"groups": 2, "max_workload": 5}), "do 10, less than the workload of 12"),
    (cell({"groups": 2, "min_workload": 7}), "14, more than the workload of 12"),
    (cell({"groups": 2, "min_workload": 7, "alternative": [{"name": "B"}]}), '"Mill" cannot'),
    (cell({"min_workload": 9, "alternative": [{"name": "B", "workload": 8}]}), '"B" cannot'),
    (cell({"groups": 2, "min_workload": [5, 0], "max_workload": [4, 9]}), "above its max"),
    (cell({"groups": 3, "min_workload": [1, 1]}), "lists 2"),
    (cell({"groups": 2, "min_workload": [1, -1]}), "min_workload.2 must be 0 or more"),
    (cell({"groups": {"max": 2}, "min_workload": [1, 1]}), "fixed number of groups"),
    (cell({"groups": {"min": 3, "max": 2}}), "min above their max"),
    (cell({"groups": {"max": 3}, "max_workload": 2}), "No number of groups from 1 to 3"),
    (cell({"groups": 2, "tools": 110, "magazine": 50}), "at least 3 groups"),
    (cell({"groups": 3, "max_count": 2}), "max_count is 2"),
    (cell({"min_count": 3, "max_count": 2}), "above its max_count"),
    (cell({"failures": {"mtbf": 100}}), "lack mttr"),
    (cell({"failures": {"mtbf": -1, "mttr": 1}}), "mtbf must be more than 0"),
    (cell({"time": 5}), "must be a table"),
    (cell({"time": {"cv": 0.5}}), "distribution is missing"),
    (shaped("lognrmal", cv=0.3), 'Did you mean "lognormal"?'),
    (shaped("gamma"), "cv is missing"),
    (shaped("exponential", cv=0.5), "cv has no effect"),
    (shaped("uniform", cv=0.578), "at most 0.577"),
    (shaped("normal", cv=1), "below 1"),
    (shaped("triangular", min=3, mode=2, max=5), "between min and max"),
    (shaped("empirical", values=[0, 0]), "all 0"),
    (shaped("empirical", file="no-such.csv", column="x"), "not a file"),
    (cell(time_unit="days"), 'one of "s", "min", "h"'),
    (cell(demand={"parts": 0, "period": 960}), "demand.parts must be more than 0"),
    (cell(demand=None), "demand is missing"),
    (cell(machine=[]), "machine is empty"),
    (cell(machine={"name": "Mill"}), "[[two brackets]]"),
    (cell(format=2, novelty=1), "Upgrade"),
    (moved(), "needs a workload"),
    (moved(kind="crane", workload=1), '"agv", "conveyor"'),
    (moved(workload=1, layout=layout("Mill", "Drill")), "both a workload and a layout"),
    (moved(workload=[1, 2]) | {"pallet": {"max_batch": 3}}, "2 of the 3 batch sizes"),
    (moved(workload=[1], alternative=[{"name": "B", "pallet": {"max_batch": 2}}]), '"B" lists 1'),
    (moved(layout=layout("Mill", "Dril")), 'no place for "Drill". Is "Dril" meant'),
    (moved(layout=layout("Mill", "Drill", "MILL")), "the same place"),
    (moved(layout={"places": ["Mill", "Drill"], "matrix": [[0, 1]]}), "2 rows of 2 values"),
    (
        moved(layout=layout("Mill", "Drill") | {"matrix": [[0, "9 s"], [1, 0]]}, speed=2),
        "holds distances",
    ),
    (moved(layout=layout("Mill", "Drill"), alternative=[{"name": "B", "speed": 2}]), "holds times"),
    (cell({"groups": {"max": 2}}, transport={"layout": layout("Mill 1", "Drill")}), '"Mill 2"'),
    (routed({"workload": 5}), "routes give it"),
    (routed(parts="routings.csv"), "Keep one"),
    (one_part(step("Mill", 1)), 'visits "Drill"'),
    (one_part(step("Mill", 1), step("Dril", 1), step("Dril", 2)), 'Did you mean "Drill"?'),
    (one_part(step("L/UL", 1), *BOTH), "starts at load/unload by itself"),
    (one_part(step("Mill", -1), BOTH[1]), "part.A.route.1.workload must be"),
    (one_part(*BOTH, mix=0), "mix is 0"),
    (one_part(), "route is empty"),
]

PAST_LIMITS = [
    (cell({"groups": 21}), "limit of 20"),
    (cell({"tools": 2100, "magazine": 100}), "21 groups, past the limit of 20"),
    (cell(pallet={"max_batch": 101}), "limit of 100"),
    (cell(pallet={"max_count": 10_001}), "limit of 10,000"),
    (shaped("gamma", cv=30), "limit of 10"),
    (cell({"workload": 1e-300}), "below the limit"),
    (cell(machine=[{}] * 101), "limit of 100 entries"),
    (cell(demand={"parts": 1000, "period": 16}), '750 of "Mill", past the limit of 200'),
    (cell({"available": 2}), "Check the units"),
    (cell({"failures": {"mtbf": 1, "mttr": 999}}), '1,250 of "Mill"'),
    (cell({"failures": {"mtbf": 0.001, "mttr": 0.001}}), "fail 12,000 times"),
    (moved(workload=9600), '1,000 of "AGV"'),
    (moved(layout=layout("Mill", "Drill"), speed=0.001), 'of "AGV", past the limit'),
    (moved(kind="conveyor", workload=100_000), "pallets, past the limit of 10,000"),
    (
        cell(machine=[{"name": f"M{n}", "workload": 1800, "cost": 1} for n in range(30)]),
        "machines in all, past the limit of 5,000",
    ),
]


@pytest.mark.parametrize(("data", "words"), MISTAKES + PAST_LIMITS, ids=lambda v: str(v)[:30])
def test_one_mistake_gets_one_message(data, words):
    assert words in only_mistake(data)


def test_a_plain_number_among_percentages_is_refused():
    data = routed()
    data["part"][0]["mix"], data["part"][1]["mix"] = "30 %", 70
    assert "part.B.mix has no % sign" in only_mistake(data)
    data["part"][1]["mix"] = "70%"
    assert [p.share for p in load_scenario(data).products] == pytest.approx([0.3, 0.7])


def test_a_wrong_key_hides_no_mistake_that_does_not_rest_on_it():
    data = cell({"cost": -1, "time": "gama", "max_workload": 5}, demand={"parts": -1, "period": 9})
    data["machine"][1] |= {"workload": -1, "min_count": 3, "max_count": 2}
    assert len(mistakes(data)) == 6


def test_a_flood_of_mistakes_is_cut_short():
    found = mistakes(cell(**{f"junk{n}": 1 for n in range(150)}))
    assert len(found) == 101
    assert "50 more" in found[-1]


NOTES = [
    (moved(kind="conveyor", workload=1, max_count=2), "conveyor, so its max_count has no effect"),
    (moved(kind="conveyor", workload=1, failures={"mtbf": 9, "mttr": 1}), "its failures has no"),
    (moved(workload=1, handling=1), "no layout, so its handling has no effect"),
    (moved(workload=1, speed=1), "its speed has no effect"),
    (moved(workload=1, dispatch="nearest"), "its dispatch has no effect"),
    (moved(workload=[1, 2]), "larger batches have no effect"),
    (moved(workload=1, cost=None), '"AGV" has no cost'),
    (moved(workload=1, alternative=[{"name": "B", "kind": "conveyor"}]), "the whole conveyor"),
    (moved(layout=layout("Mill", "Drill", "Wash")), 'not used: "Wash"'),
    (
        cell(
            {"input_buffer": 1, "output_buffer": 1},
            transport={"layout": layout("Mill", "Drill"), "cost": 1},
            storage={"places": 3},
        ),
        'the store is at "Mill"',
    ),
    (cell(storage={"places": 3}), "storage has no effect"),
    (cell(buffers={"cost": 3}), "their cost has no effect"),
    (cell(maintenance={"repairers": 1}), "maintenance has no effect"),
    (cell({"tools": 60}), "no magazine"),
    (cell({"available": 1000}), "longer than the period"),
    (cell(pallet=None), "Pallets have no cost"),
    (cell(demand={"parts": 100, "period": 57_600}), "2.1 % of its time"),
    (cell(demand={"parts": 200, "period": 16}), '150 of "Mill" busy'),
    (one_part(*BOTH, mix=0.9), "adds up to 0.9"),
]


@pytest.mark.parametrize(("data", "words"), NOTES, ids=lambda v: str(v)[:30])
def test_what_has_no_effect_or_is_assumed_gets_a_note(data, words):
    [note] = load_scenario(data).notes
    assert words in note
