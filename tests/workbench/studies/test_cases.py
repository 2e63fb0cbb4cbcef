"""Demand cases and the limit on lead time, against a brute force and independent runs."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

import workbench
from tests.analytic.truth import plain_throughput
from tests.workbench.plants import QUICK, design, gamma
from tests.workbench.reports.results import printed
from workbench.scenario import load_scenario

MILL, DRILL = np.array([26, 6]), np.array([4, 20])  # minutes for a housing and for a cover


def shop(*cases, lead_time=None, groups=1, time="exponential", mix=(1, 1), parts=70):
    steps = [[("Mill", MILL[at]), ("Drill", DRILL[at])] for at in range(2)]
    demand = {"parts": parts, "period": 960, "max_lead_time": lead_time}
    demand["case"] = [
        {"name": f"Case {at}", "parts": parts, "mix": {"Housing": share}}
        for at, (parts, share) in enumerate(cases, 1)
    ]
    return {
        "demand": {key: value for key, value in demand.items() if value},
        "machine": [
            {"name": "Mill", "cost": 40000, "groups": groups, "max_count": 5, "time": time},
            {"name": "Drill", "cost": 15000, "max_count": 4, "time": time},
        ],
        "part": [
            {
                "name": name,
                "mix": share,
                "route": [{"machine": m, "workload": int(w)} for m, w in route],
            }
            for name, share, route in zip(("Housing", "Cover"), mix, steps, strict=True)
        ],
        "transport": {"workload": 8, "cost": 5000, "max_count": 2, "time": time},
        "pallet": {"cost": 2500, "max_count": 20},
    }


def made(share, mills, drills, vehicles, pallets, first=1.0):
    """The CQN's throughput with this share of housings, and of the milling at the first group."""
    milling, drilling = (work @ (share, 1 - share) / 960 for work in (MILL, DRILL))
    stations = [*zip((first * milling, (1 - first) * milling), mills, strict=False)]
    return plain_throughput([*stations, (drilling, drills), (8 / 960, vehicles)], pallets)


def brute_force(cases, lead_time, groups):
    """The least cost for each number of mills and drills, cheapest first."""

    def suffices(*counts):
        def least(first):
            needs = ((max(d, counts[-1] * 960 / (lead_time or math.inf)), s) for d, s in cases)
            return min(made(share, *counts, first) / need for need, share in needs)

        if groups == 1 or least_pooled(*counts) < 1:
            return groups == 1 and least(1.0) >= 1
        return -minimize_scalar(lambda x: -least(x), bounds=(0, 1)).fun >= 1

    def least_pooled(mills, *rest):
        return min(made(share, (sum(mills),), *rest) / parts for parts, share in cases)

    best = {}
    groupings = [m for m in product(range(1, 6), repeat=groups) if sum(m) <= 5 and m[0] >= m[-1]]
    for mills, drills, vehicles in product(groupings, range(1, 5), (1, 2)):
        key, cost = (sum(mills), drills), 40000 * sum(mills) + 15000 * drills + 5000 * vehicles
        for pallets in range(1, 21) if least_pooled(mills, drills, vehicles, 20) >= 1 else ():
            if cost + 2500 * pallets >= best.get(key, math.inf):
                break
            if suffices(mills, drills, vehicles, pallets):
                best[key] = cost + 2500 * pallets
    return sorted(best.values())


@settings(max_examples=10, deadline=None, derandomize=True)
@example([(83, 0.9), (91, 0.1)], None, 2)
@example([(83, 0.9), (91, 0.1)], 71, 2)
@example([], 47, 1)
@example([(95, 0.8)], 40, 1)  # less than a part's own work
@given(
    st.lists(
        st.tuples(st.integers(50, 110), st.sampled_from([0.1, 0.3, 0.8, 1])), min_size=1, max_size=3
    ),
    st.sampled_from([None, 53, 71, 97]),
    st.integers(1, 2),
)
def test_stage_one_equals_a_brute_force(cases, lead_time, groups):
    found = workbench.design(shop(*cases, lead_time=lead_time, groups=groups), top=3).data
    costs = [each["cost"] for each in found["candidates"]]
    assert costs == brute_force([(70, 0.5), *cases], lead_time, groups)[:3]
    assert found["search"]["proven"] and found["search"]["ranked"]


def test_it_says_which_case_decides_and_what_the_others_cost():
    cases = [(70, 0.5), (83, 0.9), (91, 0.1)]
    found = workbench.design(shop(*cases[1:]))
    alone = [brute_force([case], None, 1)[0] for case in cases]
    assert [each["cost"] for each in found.data["alone"]] == alone
    best = found.chosen["design"]
    mills, [drills] = (station["machines"] for station in best["stations"])
    spare = [made(s, mills, drills, best["vehicles"], best["pallets"]) / d for d, s in cases]
    said = " ".join(printed(found.data, verbose=False).split())
    assert f'"Case {np.argmin(spare)}" decides' in said
    assert f"${found.chosen['cost'] - alone[0]:,.0f} a year" in said


def test_a_case_is_the_scenario_that_one_would_write_for_it():
    """The fast mill keeps its speed, and each group its share of the work."""
    rival = ['machine.Mill.alternative=[{name="Fast", workload=8}]']
    bought = design(9, mills=(2, 1), drills=(2,))
    bought["stations"][0] |= {"equipment": "Fast", "workloads": [6, 2]}
    found = workbench.evaluate(shop((83, 0.9), groups=2), bought, overrides=rival).chosen
    stations = [(9 / 960, 2), (3 / 960, 1), (5.6 / 960, 2), (8 / 960, 1)]
    assert found["analytic"]["cases"][0]["throughput"] == pytest.approx(
        plain_throughput(stations, 9)
    )


def test_a_design_that_fails_one_case_or_the_lead_time_does_not_pass():
    bought = design(12, mills=(2,), drills=(2,))
    for scenario, words in (
        (shop((83, 0.9), (60, 0.1)), '"Case 1", it makes'),
        (shop(lead_time=90), "against a limit of 90"),
    ):
        simulated = workbench.simulate(scenario, bought, **QUICK)
        run = simulated.chosen["simulated"]
        assert run["low"] > 70
        assert run["verdict"] == "short"
        assert words in simulated.data["summary"]
        assert (
            "falls short of what is asked" in workbench.evaluate(scenario, bought).data["summary"]
        )
    assert run["lead_time"] == pytest.approx(12 * 960 / run["throughput"], rel=0.01)
    audited = workbench.audit(shop((83, 0.9)), bought, precision=0.02, **QUICK)
    assert audited.chosen["simulated"]["verdict"] == "short"


def test_the_intervals_hold_together():
    """Each of three mixes gets a third of the error rate. A case with the usual mix adds none."""
    bought, fixed = design(6, drills=(2,)), {"replications": 5, "periods": 20, **QUICK}
    scenario = shop((50, 0.9), (50, 0.1))
    scenario["demand"]["case"].append({"name": "More", "parts": 500})
    run = workbench.simulate(scenario, bought, confidence=0.7, **fixed).chosen["simulated"]
    own = workbench.simulate(shop(mix=(9, 1), parts=50), bought, confidence=0.9, **fixed)
    for key in ("throughput", "low", "high"):
        assert run["cases"][0][key] == pytest.approx(own.chosen["simulated"][key])
        assert run["cases"][2][key] == run[key]
    assert [each["verdict"] for each in run["cases"]] == ["meets", "meets", "short"]


@pytest.mark.parametrize("lead_time", [None, 50])
def test_the_tuned_design_passes_an_independent_long_run_in_every_case(lead_time):
    """Tuning errs in under 5 % of seeds. Each case is written out as a scenario of its own."""
    cases, time = [(70, 0.5), (74, 0.9), (91, 0.1)], gamma(0.5)
    tuned = workbench.tune(
        shop(*cases[1:], lead_time=lead_time, time=time), precision=0.03, **QUICK
    )
    bought = tuned.chosen["design"]
    assert tuned.data["tuning"]["confirmed"]
    assert tuned.chosen["cost"] < tuned.data["candidates"][0]["cost"]
    for station in bought["stations"]:
        del station["workloads"]

    def passes(pallets):
        for parts, share in cases:
            own = shop(time=time, mix=(share, 1 - share), parts=parts)
            long = {"replications": 10, "periods": 200, "seed": 99, **QUICK}
            run = workbench.simulate(own, bought | {"pallets": pallets}, **long).chosen["simulated"]
            yield run["verdict"] == "meets" and run["lead_time"] <= (lead_time or math.inf)

    assert all(passes(bought["pallets"]))
    assert not all(passes(bought["pallets"] - 1))


def test_with_hours_a_higher_demand_is_met_as_if_it_were_the_only_one():
    cases = workbench.design("lights-out", overrides=['demand.case=[{name="Boom", parts=360}]'])
    only = workbench.design("lights-out", overrides=["demand.parts=360"])
    assert cases.chosen["cost"] == only.chosen["cost"] > cases.data["alone"][0]["cost"]
    quick = workbench.design("lights-out", overrides=["demand.max_lead_time=12 h"]).chosen
    slow = workbench.design("lights-out").chosen
    assert quick["analytic"]["lead_time"] <= 720 < slow["analytic"]["lead_time"]
    assert quick["analytic"]["throughput"] >= 300


def test_a_part_and_a_machine_that_only_a_case_needs():
    scenario = shop((70, 0.5), mix=(0, 1))
    scenario["part"][1]["route"].pop(0)
    found = workbench.design(scenario, top=1)
    assert found.chosen["design"]["stations"][0]["machines"][0] >= 1
    run = workbench.simulate(scenario, found, precision=0.02, **QUICK).chosen["simulated"]
    assert run["stations"][0]["busy"] == 0
    exact = found.chosen["analytic"]["usual"]["throughput"]
    assert run["throughput"] == pytest.approx(exact, rel=0.05)


def test_a_sweep_a_check_and_a_case_that_is_too_much():
    points = workbench.sweep(shop((83, 0.9)), "demand.case.Case 1.parts=83:283:200").data["points"]
    assert points[0]["cost"] == brute_force([(70, 0.5), (83, 0.9)], None, 1)[0]
    assert points[1]["reason"].startswith("Case 1: No design can make 283")
    loads = {each["name"]: each["load"] for each in workbench.check(shop((80, 0.9))).data["loads"]}
    assert loads["Mill, in Case 1"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("cases", "words"),
    [
        ('{name="A"}', "changes nothing"),
        ('{name="A", parts=1}, {name="a", parts=2}', "is taken"),
        ('{name="A", mix={Housin=1}}', 'Did you mean "Housing"'),
        ('{name="A", mix={Housing=0, Cover=0}}', "all 0"),
        ('{name="A", mix={Housing=-1}}', "0 or more"),
        ('{name="A", mix={Housing="30 %", Cover=70}}', "all alike"),
        ('{name="A", mix=3}', "must be a table"),
        ('{name="A", parts=1e8}', 'In "A": Demand needs'),
    ],
)
def test_mistakes(cases, words):
    with pytest.raises(workbench.InputError, match=words):
        load_scenario(shop(), [f"demand.case=[{cases}]"])


def test_parts_that_a_mix_leaves_out_share_the_rest():
    scenario = load_scenario(shop((70, 0.8), (70, 3)))
    assert [round(case.products[1].share, 9) for case in scenario.cases] == [0.5, 0.2, 0]
    assert "share the other 20 %" in scenario.notes[0]
    assert "are not made" in scenario.notes[-1]


def test_whole_steps_stay_at_their_groups_and_fixtures_cover_every_case():
    more = ["machine.Mill.whole_steps=true", 'fixture=[{name="A", cost=90}, {name="B", cost=90}]']
    more += ["part.Housing.fixture=A", "part.Cover.fixture=B"]
    found = workbench.design(shop((83, 0.9), (91, 0.1), groups=2), overrides=more, top=1)
    usual = workbench.design(shop(groups=2), overrides=more, top=1).chosen
    assert found.data["alone"][0]["cost"] == usual["cost"] < found.chosen["cost"]
    best = found.chosen
    bought = best["design"]
    for station in bought["stations"]:
        del station["workloads"]
    for case, (parts, share) in zip(best["analytic"]["cases"], [(83, 0.9), (91, 0.1)], strict=True):
        own = workbench.evaluate(shop(groups=2, mix=(share, 1 - share)), bought, overrides=more)
        assert own.chosen["analytic"]["throughput"] == pytest.approx(case["throughput"])
        assert case["throughput"] >= parts


WHOLE = ["machine.Mill.whole_steps=true"]


def test_workload_bounds_hold_whole_steps_in_the_usual_mix_only():
    """The groups have 13 and 3 minutes as a rule, and 23.4 and 0.6 in the case."""
    bounds = [*WHOLE, "machine.Mill.min_workload=2", "machine.Mill.max_workload=14"]
    found = workbench.design(shop((70, 0.9), groups=2), overrides=bounds, top=1)
    free = workbench.design(shop((70, 0.9), groups=2), overrides=WHOLE, top=1)
    assert found.data["search"]["lower_bound"] <= found.chosen["cost"] == free.chosen["cost"]


def test_a_case_does_not_bring_steps_that_break_the_usual_bounds():
    """The case alone is best with both steps of the housing at one group: usually 15 minutes."""
    plant = shop((155, 0.1), groups=2, parts=50)
    plant["part"][0]["route"].append({"machine": "Mill", "workload": 4})
    found = workbench.design(plant, overrides=[*WHOLE, "machine.Mill.max_workload=13"], top=3)
    for candidate in found.data["candidates"]:
        assert max(candidate["design"]["stations"][0]["workloads"]) <= 13 + 1e-9
    assert found.data["candidates"]


@pytest.mark.parametrize(
    "more", [WHOLE, ['fixture=[{name="A", cost=9, max_count=9}]', "part.*.fixture=A"]]
)
def test_steps_and_fixtures_are_not_blamed_for_a_lead_time_or_a_case(more):
    hasty = workbench.design(shop(lead_time=10, groups=2), overrides=more, top=1)
    assert "a mean lead time of 10" in hasty.data["summary"]
    greedy = workbench.design(shop((900, 0.5), groups=2), overrides=more, top=1)
    assert greedy.data["summary"].startswith("Case 1: ")
    assert "Mill is limited to 5" in greedy.data["summary"]


def test_a_design_that_fails_a_case_is_given_no_payback_and_no_headroom_is_explained():
    money = ["finance={rate=0, life=10, periods=200, today=40}", "pallet.price=900"]
    bought = workbench.design(shop(), top=1).chosen["design"]
    passes, fails = (
        printed(workbench.evaluate(shop((parts, 0.5)), bought, overrides=money).data)
        for parts in (60, 140)
    )
    assert "pays back" in passes and "No headroom is given" in passes
    assert "pays back" not in fails


def test_the_price_of_covering_is_not_passed_off_as_that_of_another_design():
    found = workbench.design(shop((83, 0.9)), top=2).data
    first, second = brute_force([(70, 0.5), (83, 0.9)], None, 1)[:2]
    assert "Candidate 1 adds" in printed(found, 200)
    assert "It does not price" not in printed(found, 200)
    for choice, name in (
        ({"recommended": 2}, "candidate 2"),
        ({"tuned": found["candidates"][1] | {"rank": 0}}, "the tuned design"),
    ):
        said = " ".join(printed(found | choice, verbose=False).split())
        assert (
            f"It does not price {name}, which costs ${second:,} a year where candidate 1 costs"
            f" ${first:,}." in said
        )


@pytest.mark.parametrize(
    ("mix", "words"),
    [
        ("Housing=60", 'add up to 100 %: "Housing" is 100 % of it. A number with no % sign'),
        (
            'Housing="60 %", Cover="20 %"',
            '80 %, and was scaled to add up to 100 %: "Housing" is 75',
        ),
        ('Housing="60 %", Cover="90 %"', '150 %, and was scaled to add up to 100 %: "Cover" is 60'),
        ('Housing="60 %"', None),
        ("Housing=100", None),
        ("Housing=62.5, Cover=37.5", None),
        ("Housing=3, Cover=1", None),
        ("Housing=0", None),
    ],
)
def test_shares_that_are_scaled_are_said_to_be(mix, words):
    notes = load_scenario(shop(), [f'demand.case=[{{name="A", mix={{{mix}}}}}]']).notes
    assert words in " ".join(notes) if words else "scaled" not in " ".join(notes)
