"""A choice of machines, attendance, scrap and the calendar clock reach the simulation."""

import pytest

import workbench

CONSTANT = {"cost": 1, "time": "constant"}
ONE_OPERATOR = [{"name": "Operators", "people": 1}]


def simulated(plant, **design):
    result = workbench.simulate(plant, design=design, engine="compiled")
    return result.chosen["simulated"]["throughput"]


def test_a_feeder_that_fails_while_idle_starves_the_line():
    failures = {"mtbf": 80, "mttr": 20, "up": "constant", "repair": "constant", "clock": "calendar"}
    feeder = {"name": "Feeder", "workload": 0.1, "output_buffer": 0, "failures": failures}
    mill = {"name": "Mill", "workload": 1, "input_buffer": 0, "output_buffer": 0}
    plant = {
        "demand": {"parts": 700, "period": 1000},
        "machine": [feeder | CONSTANT, mill | CONSTANT],
    }
    stations = [{"name": name, "machines": [1]} for name in ("Feeder", "Mill")]
    assert simulated(plant, pallets=4, stations=stations) == pytest.approx(810)


def test_one_person_loads_four_presses():
    press = {"name": "Press", "workload": 6, "crew": "Operators", "attended": 1} | CONSTANT
    crews = [{"name": "Operators", "cost": 1, "max_count": 1}]
    plant = {"demand": {"parts": 39, "period": 60}, "crew": crews, "machine": [press]}
    assert (
        simulated(
            plant, pallets=8, crews=ONE_OPERATOR, stations=[{"name": "Press", "machines": [4]}]
        )
        == 40
    )


def test_the_audit_prices_each_of_them():
    failures = {"mtbf": 300, "mttr": 30, "clock": "calendar"}
    old = {"name": "Old", "cost": 5, "crew": "Operators", "attended": 3, "failures": failures}
    step = {"machine": "Old", "workload": 20, "scrap": 0.2}
    plant = {
        "demand": {"parts": 40, "period": 480},
        "crew": [{"name": "Operators", "cost": 1}],
        "machine": [old, {"name": "New", "cost": 9}],
        "transport": {"kind": "agv", "workload": 3, "cost": 1},
        "part": [{"name": "P", "route": [step | {"also": [{"machine": "New", "workload": 10}]}]}],
    }
    design = {
        "pallets": 5,
        "vehicles": 1,
        "crews": ONE_OPERATOR,
        "stations": [{"name": "Old", "machines": [2]}, {"name": "New", "machines": [1]}],
        "shares": {"P.1": {"Old": 0.5, "New": 0.5}},
    }
    found = workbench.audit(plant, design=design, engine="compiled", precision=0.01).data
    steps = {step["step"]: step for step in found["audit"]}
    assert found["audit_finding"]["check_passed"]
    assert {"scrap", "failures while idle", "attendance", "balanced routing"} <= set(steps)
    assert abs(steps["scrap"]["change"]) < 0.02 * steps["scrap"]["throughput"]
    assert steps["failures while idle"]["change"] < 0 < steps["balanced routing"]["change_low"]
