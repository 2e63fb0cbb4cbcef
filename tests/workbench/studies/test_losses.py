"""Attendance, scrap and the calendar clock, against closed forms and hand figures."""

import json
import math
from copy import deepcopy

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

import workbench
from analytic.shifts import bound, week
from tests.workbench.pools import gamma
from workbench.cli import main
from workbench.models.design import from_file
from workbench.scenario import load_design
from workbench.studies.stress.inputs import inputs_of, varied, ways_of

COMPILED = {"engine": "compiled", "jobs": 1}
DAYS = "Mon-Fri 06:00-14:00"


def presses(hours="always", parts=100, period=480, **press):
    """Each is attended for 2 min of 10."""
    own = {"name": "Press", "workload": 10, "attended": 2, "cost": 30_000, "crew": "Operators"}
    return {
        "demand": {"parts": parts, "period": period},
        "crew": [{"name": "Operators", "cost": 50_000, "hours": hours}],
        "machine": [own | press],
        "pallet": {"cost": 10},
    }


def manned(*machines, pallets=20, people=1, **more):
    return {
        "pallets": pallets,
        "stations": [{"name": "Press", "machines": list(machines)}],
        "crews": [{"name": "Operators", "people": people}],
    } | more


def levers(lathe=0.1, mill=0.2, **tables):
    route = [
        {"machine": "Lathe", "workload": 9, "scrap": lathe},
        {"machine": "Mill", "workload": 4, "scrap": mill},
    ]
    return {
        "demand": {"parts": 50, "period": 480},
        "machine": [{"name": name, "cost": 50_000} for name in ("Lathe", "Mill")],
        "part": [{"name": "Lever", "route": route}],
        "pallet": {"cost": 100},
    } | tables


def line(pallets, lathes=1, mills=1, **more):
    counts = {"Lathe": lathes, "Mill": mills}
    stations = [{"name": name, "machines": [count]} for name, count in counts.items()]
    return {"pallets": pallets, "stations": stations} | more


def design_of(plant, given):
    scenario = workbench.load_scenario(plant)
    return from_file(scenario, load_design(given, scenario))


def estimated(plant, given):
    return workbench.evaluate(plant, given).chosen["analytic"]


def simulated(plant, given, periods):
    """With so many periods, each tolerance here is four standard errors or more."""
    options = {"replications": 4, "periods": periods, "warmup": periods / 20, **COMPILED}
    return workbench.simulate(plant, given, **options).chosen["simulated"]


def fms(folder, plant, command, *arguments):
    (folder / "plant.json").write_text(json.dumps(plant))
    words = [command, str(folder / "plant.json"), *map(str, arguments)]
    result = CliRunner().invoke(main, words, catch_exceptions=False, env={"COLUMNS": "120"})
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


@pytest.mark.parametrize(("machines", "made"), [(3, 131.83), (5, 192.22)])
def test_one_operator_and_several_machines_are_the_finite_source_queue(machines, made):
    """Those that neither run nor are attended wait."""
    load, waiting = made * 2 / 480, machines - made * 10 / 480
    plant, given = presses(), manned(machines)
    for figures, close in ((estimated(plant, given), 1e-3), (simulated(plant, given, 400), 0.01)):
        [crew] = figures["crews"]
        assert figures["throughput"] == pytest.approx(made, rel=close)
        assert crew["utilization"] == pytest.approx(load, rel=1.5 * close)
        assert crew["machines_waiting"] == pytest.approx(waiting, rel=5 * close)


def test_an_operator_who_only_loads_runs_four_presses(tmp_path):
    plant = presses(parts=39, period=60, workload=6, attended=1, time="constant")
    said = fms(tmp_path, plant, "design")
    assert "is 4 Press, 4 pallets, 1 person at a time in Operators" in said
    assert "Operators 1 66.7 % 0" in said


@pytest.mark.parametrize(
    ("press", "given", "minutes"),
    [
        ({}, manned(9), 2),
        ({}, manned(9, batch=4), 2 / 4),
        ({"groups": 2}, manned(5, 5), 2 + 2),
        ({"groups": 2, "attended": 7}, manned(5, 5), 5 + 5),
        ({"time_factor": 0.5}, manned(9), 1),
    ],
)
def test_a_person_is_needed_once_for_each_pallet_and_group(press, given, minutes):
    design = design_of(presses(**press) | {"pallet": {"max_batch": 4}}, given).network
    assert week.crew_work(design) == pytest.approx([minutes / 480])


def test_the_simulation_too_attends_a_split_step_at_each_group():
    made = simulated(presses(groups=2, time="constant"), manned(5, 5), 20)["throughput"]
    assert made == pytest.approx(480 / (2 + 2), rel=0.01)


def test_set_ups_and_scrapped_parts_take_a_person_too():
    """A good part takes 1.25 starts, each with 2 min and a tenth of a set-up, and then 3 min."""
    first = {"machine": "Press", "workload": 10, "setup": 20, "lot": 10, "scrap": 0.2}
    route = [first, {"machine": "Press", "workload": 8, "attended": 3}]
    plant = presses(workload=None, max_count=50) | {"part": [{"name": "A", "route": route}]}
    del plant["machine"][0]["workload"]
    loads = {each["name"]: each["workload"] for each in workbench.check(plant).data["loads"]}
    assert loads == pytest.approx({"Press": 1.25 * 12 + 8, "Operators": 1.25 * (2 + 2) + 3})
    plant["crew"][0]["max_count"] = 1
    assert workbench.design(plant).data["shortfall"]["most"] == pytest.approx(480 / 8, rel=0.01)


def test_a_cycle_goes_on_after_the_crew_has_gone_home():
    """Cycles of 150 min start at 06:00, 08:30, 11:00 and 13:30. The shift holds only 3.2."""
    plant = presses(DAYS, 19, "168 h", workload=150, time="constant")
    assert simulated(plant, manned(1), 10)["throughput"] == pytest.approx(5 * 4, rel=0.01)
    figures = estimated(plant, manned(1))
    assert figures["throughput"] == pytest.approx(5 * 3.7, rel=0.01)
    assert figures["left_out"] == ["the rounding to whole cycles in a shift"]
    [most] = bound.most_made(design_of(plant, manned(1)).network, np.array([20.0]))
    assert most == pytest.approx(5 * (480 + 148) / 150)
    assert workbench.design(plant).data["search"]["lower_bound"] == 80_010


@pytest.mark.parametrize("cv", [1, 3])
def test_the_bound_allows_for_the_long_cycles_that_tend_to_end_a_shift(cv):
    plant = presses(DAYS, 50, "168 h", workload=60, time=gamma(cv))
    made = simulated(plant, manned(1), 300)["throughput"]
    [most] = bound.most_made(design_of(plant, manned(1)).network, np.array([20.0]))
    assert 40 * 1.1 < made < most < 168
    assert estimated(plant, manned(1))["throughput"] == pytest.approx(made, rel=0.08)


def test_machines_that_have_all_finished_overnight_wait_their_turn_in_the_morning():
    """The twelve are started 5 min apart, and so lose 27.5 min each on average."""
    plant, given = (
        presses(DAYS, 100, "168 h", workload=120, attended=5, time=gamma(0.2)),
        manned(12),
    )
    figures, run = estimated(plant, given), simulated(plant, given, 50)
    assert figures["throughput"] == pytest.approx(run["throughput"], rel=0.03)
    waiting = [each["crews"][0]["machines_waiting"] for each in (figures, run)]
    assert waiting == pytest.approx([12 * 27.5 / 480] * 2, rel=0.25)


def test_demand_is_in_good_parts(tmp_path):
    """A good lever takes 9 / (0.9 × 0.8) = 12.5 min of a lathe, and 4 / 0.8 of the mill."""
    said = fms(tmp_path, levers(), "design", "--output", tmp_path / "result.json")
    assert "2 Lathe, 1 Mill" in said
    assert "Lever 69.4" in said
    stations = json.loads((tmp_path / "result.json").read_text())["candidates"][0]["design"]
    assert [each["workloads"][0] for each in stations["stations"]] == pytest.approx([12.5, 5])


@pytest.mark.parametrize("pallets", [1, 6])
def test_scrap_is_a_closed_network_of_the_visits_that_are_left(pallets):
    """Half of the pallets go no further than the lathe, and are back the sooner."""
    lathe, mill = 9 / 0.4, 4 / 0.8

    def weights(count):
        return [lathe**at * mill ** (count - at) for at in range(count + 1)]

    made = 480 * sum(weights(pallets - 1)) / sum(weights(pallets))
    ahead = np.average(range(pallets), weights=weights(pallets - 1))
    lead_time = 9 * (1 + ahead) + 4 * (pallets - ahead)
    plant, given = levers(lathe=0.5), line(pallets)
    figures, run = estimated(plant, given), simulated(plant, given, 2000)
    assert figures["throughput"] == pytest.approx(made)
    assert figures["refined"] == pytest.approx(made)
    assert figures["lead_time"] == pytest.approx(lead_time, rel=0.02)
    assert run["throughput"] == pytest.approx(made, rel=0.01)
    assert run["lead_time"] == pytest.approx(lead_time, rel=0.01)
    assert run["parts"][0]["started"] == pytest.approx(made / 0.4, rel=0.01)


def test_a_good_part_takes_longer_than_the_mean_loop_where_the_queue_is_after_the_scrap():
    plant = levers(lathe=0.5, mill=0)
    plant["part"][0]["route"][1]["workload"] = 60
    given = line(10, lathes=10)
    expected = simulated(plant, given, 2000)["lead_time"]
    assert estimated(plant, given)["lead_time"] == pytest.approx(expected, rel=0.03)


def feeder(**failures):
    """It stops for 20 min after every 80 on the clock, and the mill has no stock to go on with."""
    stops = {"mtbf": 80, "mttr": 20, "up": "constant", "repair": "constant", "clock": "calendar"}
    steady = {"cost": 1, "time": "constant", "output_buffer": 0}
    return {
        "demand": {"parts": 700, "period": 1000},
        "machine": [
            {"name": "Lathe", "workload": 0.1, "failures": stops | failures, **steady},
            {"name": "Mill", "workload": 1, "input_buffer": 0, **steady},
        ],
    }


def test_a_machine_fails_while_idle(tmp_path):
    (tmp_path / "design.json").write_text(json.dumps(line(2)))
    options = ["--design", tmp_path / "design.json", "--engine", "compiled", "--jobs", 1]
    fms(tmp_path, feeder(), "simulate", *options, "--output", tmp_path / "result.json")
    [found] = json.loads((tmp_path / "result.json").read_text())["candidates"]
    assert 790 < found["simulated"]["throughput"] <= 810


def test_by_the_calendar_a_machine_is_down_as_long_whatever_its_load():
    plant = feeder(up="exponential", repair="exponential")
    lathe = simulated(plant, line(1), 200)["stations"][0]
    assert lathe["down"] == pytest.approx(20 / 100, abs=0.015)


def test_both_estimates_allow_for_failures_in_idle_time():
    """They cost this line a tenth of its output, since the mill runs out of work."""
    plant = feeder(up="exponential", repair="exponential")
    for machine in plant["machine"]:
        machine |= {
            "time": "exponential",
            "input_buffer": "unlimited",
            "output_buffer": "unlimited",
        }
    made = simulated(plant, line(10), 200)["throughput"]
    assert made < 900
    assert estimated(plant, line(10))["refined"] == pytest.approx(made, rel=0.05)
    plant |= {"crew": [{"name": "Fitters", "cost": 1}], "maintenance": {"crew": "Fitters"}}
    weekly = estimated(plant, line(10, crews=[{"name": "Fitters", "people": 1}]))
    assert weekly["throughput"] == pytest.approx(made, rel=0.05)


def test_by_the_calendar_a_machine_fails_at_night_and_waits_for_the_morning():
    """It starts each day up by the chance that it was at 14:00 and then lasted the night."""
    failures = {"mtbf": "24 h", "mttr": "2 h", "clock": "calendar"}
    plant = presses(DAYS, 100, "168 h", failures=failures) | {"maintenance": {"crew": "Operators"}}
    del plant["machine"][0]["attended"]
    level, rate, hours = 24 / 26, 1 / 24 + 1 / 2, 0.0
    evening = level
    for night in (16, 16, 16, 16, 64):
        morning = evening * math.exp(-night / 24)
        hours += 8 * level + (morning - level) * -math.expm1(-8 * rate) / rate
        evening = level + (morning - level) * math.exp(-8 * rate)
    assert estimated(plant, manned(1))["throughput"] == pytest.approx(6 * hours, rel=0.015)
    assert simulated(plant, manned(1), 500)["throughput"] == pytest.approx(6 * hours, rel=0.015)


def attended_levers():
    plant = levers(crew=[{"name": "Operators", "cost": 50_000}])
    plant["machine"] = [each | {"crew": "Operators"} for each in plant["machine"]]
    plant["machine"][0]["attended"] = 3
    plant["part"][0]["route"][1]["attended"] = 1
    return plant, line(6, lathes=2, crews=[{"name": "Operators", "people": 1}])


def test_stress_follows_scrap_and_attended_times_as_far_as_they_can_go():
    design, ends = design_of(*attended_levers()), {}
    for each in (each for each in inputs_of(design) if each.key.endswith(("scrap", "attended"))):
        [way] = ways_of(each, harmful=True)
        ends[each.key] = each.value_at(change := way.change(way.reach(design)))
        assert varied(design, each, change).scenario != design.scenario
    assert ends == pytest.approx(
        {
            "machine.Lathe.attended": 9,
            "part.Lever.route.2.attended": 4,
            "part.Lever.route.1.scrap": 10 / (10 + 0.9),
            "part.Lever.route.2.scrap": 20 / (20 + 0.8),
        }
    )


def test_the_margin_of_scrap_is_where_the_lathe_is_full():
    """The lathe starts 480 / 9 parts in a period, of which 45 must be good."""
    plant = deepcopy(levers(mill=0, demand={"parts": 45, "period": 480}))
    plant["machine"] = [each | {"time": "constant"} for each in plant["machine"]]
    result = workbench.stress(plant, line(4), **COMPILED)
    [margin] = (each for each in result.data["margins"] if each["name"] == "Lever.1 scrap")
    assert margin["breaks_at"] == pytest.approx(1 - 45 * 9 / 480, abs=0.005)


def test_every_report_has_both_stages_figures(tmp_path):
    plant, given = attended_levers()
    result = workbench.simulate(plant, given, replications=2, periods=20, **COMPILED)
    for name in ("report.html", "report.xlsx"):
        result.save(tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    cells = [cell for name in ("Scrap", "Attendance") for row in book[name].values for cell in row]
    page = (tmp_path / "report.html").read_text()
    for heading in ("To start", "Started, simulated", "Machines waiting, estimate"):
        assert heading in cells
        assert heading in page
    assert pytest.approx(50 / 0.72) in cells
    plain = workbench.simulate(levers(0, 0), line(3), replications=2, periods=5, **COMPILED).chosen
    assert "started" not in plain["simulated"]["parts"][0]
