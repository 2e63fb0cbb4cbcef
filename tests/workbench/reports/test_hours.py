"""What a report says of the week, against a pool with constant times that is worked by hand."""

import copy
import io
from functools import cache

import pytest
from openpyxl import load_workbook

import workbench
from tests.workbench.pools import pool, pool_design
from tests.workbench.reports.results import printed, result
from workbench import plots
from workbench.models.changes import changes
from workbench.models.design import from_file
from workbench.reports.excel import as_workbook
from workbench.scenario import load_design, load_scenario
from workbench.studies.records.week import _gaps

RUN = {"engine": "compiled", "jobs": 1, "replications": 2, "warmup": 2, "periods": 2}
DAYS = "Mon-Fri 06:00-22:00"


def words(data, verbose=True):
    return " ".join(printed(data, 400, verbose).split())


@cache
def by_hand(pallets=3, loading=DAYS, cutting="always", crew=True):
    """One machine of an hour a part, loaded in a second. At 22:00 every pallet holds a raw part."""
    hours = {"crew": "Loaders"} if crew else {"hours": loading}
    scenario = {
        "demand": {"parts": 50, "period": "168 h"},
        "machine": [
            {"name": "HMC", "workload": 60, "cost": 1, "time": "constant", "hours": cutting}
        ],
        "load_unload": {"workload": "1 s", "cost": 1, "time": "constant", **hours},
        "pallet": {"cost": 1},
    } | ({"crew": [{"name": "Loaders", "hours": loading, "cost": 1}]} if crew else {})
    design = {
        "pallets": pallets,
        "stations": [{"name": "HMC", "machines": [1]}, {"name": "L/UL", "machines": [1]}],
    } | ({"crews": [{"name": "Loaders", "people": 1}]} if crew else {})
    return workbench.simulate(scenario, design, **RUN)


def week(found):
    return found.chosen["simulated"]["week"]


@pytest.mark.parametrize("crew", [True, False])
def test_three_pallets_last_two_hours_into_the_night(crew):
    """The 16th part ends a second after 22:00, too late to be reloaded. That leaves two more."""
    found = week(by_hand(crew=crew))
    day = [0] * 6 + [1] * 18
    assert found["cutting"] == pytest.approx(day * 5 + [0] * 48, abs=0.001)
    assert found["stock"][20:24] == pytest.approx([2, 2, 1, 0], abs=0.001)
    assert found["staffed"] == ([0] * 6 + [1] * 16 + [0] * 2) * 5 + [0] * 48
    [hours] = found["spindle_hours"]
    assert (hours["staffed"], hours["unmanned"]) == pytest.approx((80, 10), abs=0.01)
    nights = [(22 + 24 * day, 30 + 24 * day, 23 + 24 * day) for day in range(4)]
    assert [(g["start"], g["end"], g["dry"]) for g in found["gaps"]] == [*nights, (118, 174, 119)]


def test_the_short_report_says_when_the_machines_run_dry():
    said = words(by_hand().data, verbose=False)
    assert "90 spindle hours a week, 54 % of the clock: 80 staffed and 10 unmanned." in said
    assert "every gap in loading" in said
    assert "at about Fri 23:00, 55 h before loading resumes on Mon 06:00." in said


def test_twelve_pallets_bridge_the_nights_but_not_the_weekend():
    found = by_hand(pallets=12)
    assert [gap["dry"] for gap in week(found)["gaps"]] == [None] * 4 + [118 + 10]
    assert "They run dry in 1 of the week's 5 gaps in loading." in words(found.data)


def test_a_machine_that_is_switched_off_does_not_run_dry():
    found = by_hand(pallets=1, cutting=DAYS)
    assert max(week(found)["stock"]) < 1
    assert "they do not run dry while on shift" in words(found.data)


def test_machines_whose_stock_waits_at_a_closed_station_are_not_said_to_bridge_the_night():
    """The pallets queue at the slow washer, which closes with the load station."""
    steady = {"cost": 1, "time": "constant"}
    scenario = pool(
        machine=[
            {"name": "HMC", "workload": 10, **steady},
            {"name": "Wash", "workload": 60, "hours": DAYS, **steady},
        ],
    )
    design = pool_design(1, 12)
    design["stations"].append({"name": "Wash", "machines": [1]})
    found = workbench.simulate(scenario, design, **RUN)
    assert [gap["dry"] for gap in week(found)["gaps"]] == [None] * 5
    assert [gap["stalled"] - gap["start"] for gap in week(found)["gaps"]] == [0] * 5
    assert "In 5 of the week's 5 gaps in loading they stand with loaded" in words(found.data)


def test_a_pallet_left_beside_a_failed_machine_does_not_hide_that_the_rest_ran_dry():
    stock, cutting = [20.0] * 10 + [1.2] * 158, [3.0] * 10 + [0.0] * 158
    [gap] = _gaps([(0, 8)], [(0, 168)], cutting, stock)
    assert (gap["dry"], "stalled" in gap) == (10, False)


def test_a_break_is_no_gap_and_a_shift_ends_on_its_minute():
    gaps = week(by_hand(loading="Wed 06:00-10:00, 10:30-14:30"))["gaps"]
    assert [(gap["start"], gap["end"]) for gap in gaps] == [(62.5, 168 + 54)]


def test_a_crew_is_measured_in_its_own_hours():
    [crew] = by_hand().to_frame("crews").to_dict("records")
    assert (crew["people"], crew["calls"]) == (1, pytest.approx(90))
    assert crew["utilization"] == pytest.approx(90 / (80 * 3600), rel=1e-4)


def test_time_off_shift_is_the_same_state_in_both_stages_and_the_gantt_chart():
    found = by_hand()
    for stage in ("analytic", "simulated"):
        assert found.chosen[stage]["stations"][1]["off_shift"] == pytest.approx(88 / 168)
    gantt = found.data["gantt"]
    closed = [bar[:2] for bar in gantt["rows"][1]["bars"] if gantt["states"][bar[2]] == "off_shift"]
    assert closed == [[0, 6 * 60], [22 * 60, 24 * 60]]


def test_the_plot_the_workbook_and_the_frame_hold_the_same_week():
    found = by_hand()
    cutting, stock = (axes.patches for axes in plots.plot_week(found).axes)
    assert [(each.get_x(), each.get_width()) for each in stock[:-1]] == [
        (6 + 24 * day, 16) for day in range(5)
    ]
    rows = list(load_workbook(io.BytesIO(as_workbook(found.data)))["Week"].values)[4:]
    assert rows[29] == ("Tue", 5, 0, 0, 0)
    for column, name, drawn in ((3, "cutting", cutting), (4, "stock", stock)):
        assert drawn[-1].get_data().values.tolist() == week(found)[name]
        assert [row[column] for row in rows] == found.to_frame("week")[name].tolist()


@pytest.mark.parametrize("kind", ["hours", "realistic"])
def test_each_printed_row_of_states_adds_up_to_the_whole(kind):
    found = result(kind)
    lines = printed(found.data, 400).splitlines()
    start = lines.index("Time in simulation") + 3
    for line in lines[start : start + len(found.chosen["simulated"]["stations"])]:
        shares = [float(each.split()[-1]) for each in line.split("%")[:-1]]
        assert sum(shares) == pytest.approx(100, abs=0.05 * len(shares))


def test_the_bottleneck_is_the_busiest_in_its_own_hours():
    """The station is flat out for 80 h, which is less of the clock than the machines' 52 %."""
    found = workbench.evaluate(pool(), pool_design(8, 120)).chosen["analytic"]
    machines, station, _ = found["stations"]
    assert station["utilization"] < machines["utilization"]
    assert found["bottleneck"] == station["label"]


def test_every_purchase_has_a_bar():
    found = result("hours")
    ends = [x for line in plots.plot_costs(found).axes[0].lines for x in line.get_xdata()[1::3]]
    assert sum(ends) == found.chosen["cost"]


def test_a_pattern_shows_its_cheapest_design_that_passed_before_a_cheaper_one_that_failed():
    data = copy.deepcopy(result("hours").data)
    one_shift, two_shifts, three_shifts = (each["pattern"] for each in data["patterns"])
    assert [each["pattern"] for each in data["candidates"]] == [two_shifts] * 2 + [three_shifts]
    for candidate, verdict in zip(data["candidates"], ["short", "meets", "short"], strict=True):
        candidate["simulated"]["verdict"] = verdict
    assert workbench.Result(data).to_frame("patterns")["best_simulated"].tolist()[1:] == [2, 3]
    said = words(data, verbose=False)
    assert f"{one_shift} not simulated {two_shifts} Candidate 2" in said


def test_the_weekly_estimate_is_never_called_the_cqn():
    found = workbench.design("lights-out", top=1)
    said, figures = words(found.data), found.chosen["analytic"]
    row = f"${found.chosen['cost']:,.0f} {figures['plain_cqn']:.1f} {figures['throughput']:.1f}"
    assert "Cost a year Plain CQN Weekly estimate" in said and row in said
    assert (
        f"no design has the capacity for less than ${found.data['search']['lower_bound']:,.0f}"
        in said
    )
    assert "Room to grow - None is given for a plant with hours, crews or fixtures." in said
    assert "bisection" not in said and "NO RECOMMENDATION" not in said


def test_the_audit_starts_from_the_plain_cqn_and_ends_with_the_hours():
    found = workbench.audit(pool(), pool_design(4, 6), engine="compiled", jobs=1, precision=0.02)
    first, check, *_, crews, hours = found.data["audit"]
    assert first["throughput"] == found.chosen["analytic"]["plain_cqn"]
    assert check["throughput"] == pytest.approx(first["throughput"], rel=0.03)
    assert (crews["step"], hours["step"]) == ("crews", "unmanned hours")
    assert hours["throughput"] == pytest.approx(224.5, rel=0.03)  # by an independent simulator
    assert found.data["audit_finding"]["matters_most"] == "unmanned hours"


def test_changes_name_people_patterns_and_the_store():
    scenario = load_scenario("lights-out")

    def design(people, pattern, storage):
        crews = [{"name": "Operators", "people": people, "alternative": pattern}]
        return from_file(
            scenario, load_design(pool_design(5, 9, crews=crews, storage=storage), scenario)
        )

    assert changes(design(2, None, 9), design(1, "Two shifts", 4)) == [
        "Store places: 9 to 4",
        "Operators, shift pattern: Operators (40 h a week) to Two shifts (80 h a week)",
        "Operators, people: 2 to 1",
    ]


def test_the_summary_sheet_has_the_interval_in_cells():
    found = result("hours")
    summary = load_workbook(io.BytesIO(as_workbook(found.data)))["Summary"]
    cells = {row[0]: row[1] for row in summary.values}
    run = found.chosen["simulated"]
    assert (cells["Interval, low"], cells["Interval, high"]) == pytest.approx(
        (run["low"], run["high"])
    )


def test_a_load_names_the_shift_pattern_that_it_holds_for():
    """Loading 300 parts of 12 minutes takes 60 h: two stations in 40 h a week, and one in 80."""
    found = workbench.check("lights-out").data
    named = {row["name"]: (row["fewest"], row.get("pattern")) for row in found["loads"]}
    assert named["Load/unload"] == named["Operators"] == (2, "Operators (40 h a week)")
    assert named["HMC"] == (4, None)
    assert "Load/unload Operators (40 h a week) 12.00 2,400.00 1 1.50 2" in words(found, False)
    assert "holds for that pattern only" in words(found, False)
    assert "pattern" not in words(workbench.check(pool(), overrides=["crew.*.alternative="]).data)


def test_a_crew_is_counted_in_people():
    one, two = (
        workbench.evaluate(pool(), pool_design(5, 36, crews=[{"name": "Loaders", "people": n}]))
        for n in (1, 2)
    )
    assert one.chosen["equipment"].endswith(", 1 person at a time in Loaders")
    assert two.chosen["equipment"].endswith(", 2 people at a time in Loaders")
    both = one.data | {"candidates": [one.chosen, two.chosen | {"rank": 2}]}
    assert "+1 person at a time in Loaders" in words(both, verbose=False)


def test_the_captions_agree_with_the_rest_of_the_page():
    data = copy.deepcopy(result("hours").data)
    assert "of all clock time" in plots.plot_time_shares(data).caption
    run = {"lead_time": None, "deadlock": False}
    data["pallet_curve"]["simulated"] = [  # their line passes the demand of 300 at 3 pallets
        {"pallets": n, "throughput": made, "low": made - 1, "high": made + 1, **run}
        for n, made in ((2, 280), (4, 320))
    ]
    data["rough_saving"] = {"pallets": 3, "saving": 1}
    caption = plots.plot_pallets(data).caption
    assert "4 pallets would do" in caption and "reaches demand at about 3." in caption
