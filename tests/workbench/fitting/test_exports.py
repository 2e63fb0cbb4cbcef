"""Logs that are easy to misread, each with the figure that its author meant."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench
from tests.workbench.fitting.logs import fit
from tests.workbench.tables.files import refusal, workbook

INPUTS = Path(__file__).parent / "inputs"


def fits(name, **options):
    return workbench.fit(INPUTS / name, **options).data["fits"]


def pasted_minutes(found):
    return float(tomllib.loads(found["paste"])["workload"].removesuffix(" min"))


def test_machine_numbers_are_no_durations():
    assert "give --failures" in refusal(fits, "failures.csv")
    found = fits("failures.csv", failures=True, start="stamp", by="machineID", time_unit="h")
    assert [(f["group"], f["mtbf"], f["mtbf_basis"], f["mttr"]) for f in found] == [
        (str(machine), 60, "clock", None) for machine in range(1, 13)
    ]


@pytest.mark.parametrize(
    "heading",
    ["machineID", "Machine", "Spindle", "Alarm", "cycle_id", "CycleNo.", "Cycle", "Cycle count"],
)
def test_no_identifier_is_taken_for_a_duration(tmp_path, heading):
    text = f"cause,{heading}\njam,7\njam,8\njam,9\n"
    assert "Give --column" in refusal(fit, tmp_path, text)
    text = f"{heading},cycle time\n7,1\n8,2\n9,3\n"
    assert fit(tmp_path, text)["fits"][0]["mean"] == 2


@pytest.mark.parametrize(
    "text",
    ["part,Cycle\nA,7\nB,5\nC,6\n", "part,value\nA,5.5\nB,6.5\n", "part,x\nA,6 min\n", "x\n5\n7\n"],
)
def test_durations_are_still_found(tmp_path, text):
    assert fit(tmp_path, text)["fits"][0]["mean"] == 6


def test_an_identifier_alone_must_be_asked_for(tmp_path):
    assert "Give --column" in refusal(fit, tmp_path, "toolNr\n4\n9\n")
    assert "identifier" in fit(tmp_path, "toolNr\n4\n9\n", column="toolNr")["notes"][0]


def test_lots_paste_all_time_over_all_parts():
    (found,) = fits("lots.csv", column="minutes", per="qty")
    assert pasted_minutes(found) == 1.2
    assert np.mean(found["time"]["values"]) == pytest.approx(1.2, rel=1e-3)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(1, 900), st.integers(1, 200)), min_size=1, max_size=8))
def test_the_pasted_workload_makes_the_logged_parts_in_the_logged_time(tmp_path_factory, lots):
    text = "minutes,qty\n" + "".join(f"{minutes},{qty}\n" for minutes, qty in lots)
    (found,) = fit(tmp_path_factory.getbasetemp(), text, per="qty")["fits"]
    minutes, parts = np.sum(lots, axis=0)
    assert pasted_minutes(found) * parts == pytest.approx(minutes, rel=1e-3)


def test_the_time_unit_settles_a_clock():
    assert "--time-unit h for h:mm" in refusal(fits, "hours-minutes.csv", column="span")
    assert fits("hours-minutes.csv", column="span", time_unit="h")[0]["mean"] == 1.5
    assert fits("hours-minutes.csv", column="span", time_unit="s")[0]["mean"] == 90


def test_the_time_unit_changes_no_time_that_is_clear(tmp_path):
    assert fit(tmp_path, "time\n1:30:00\n", time_unit="s")["fits"][0]["mean"] == 5400
    assert fit(tmp_path, "time (m:ss)\n90:00\n", time_unit="h")["fits"][0]["mean"] == 1.5


def test_minutes_and_seconds_typed_into_a_workbook():
    clocks = [line.split(":") for line in (INPUTS / "mss.csv").read_text().splitlines()[1:]]
    mean = np.mean([int(minutes) + int(seconds) / 60 for minutes, seconds in clocks])
    assert round(mean, 2) == 12.13
    assert [fits(name)[0]["mean"] for name in ("mss.xlsx", "mss.csv")] == pytest.approx([mean] * 2)


def test_minutes_and_seconds_typed_into_a_routing_table(tmp_path):
    rows = [["part", "mix", "machine", "workload (m:ss)"], ["A", 1, "Mill", 13.5 / 24]]
    keys = {
        "demand": {"parts": 10, "period": 960},
        "pallet": {"cost": 1},
        "machine": [{"name": "Mill", "cost": 1}],
        "parts": str(workbook(tmp_path, {"A": rows}, {"D2": "h:mm"})),
    }
    assert workbench.check(keys).data["loads"][0]["workload"] == 13.5


@pytest.mark.parametrize(
    ("name", "options", "group"),
    [
        ("cjk.xlsx", {}, None),
        ("mixed.xlsx", {"start": "Start", "end": "End"}, None),
        ("cr.xlsx", {"column": "Time", "by": "Machine"}, "Mill"),
    ],
)
def test_workbooks_of_the_same_sixty_times(name, options, group):
    (found,) = fits(name, **options)
    assert (found["group"], found["n"], round(found["mean"], 1)) == (group, 60, 12.1)


def test_strict_open_xml_is_named():
    assert "Strict Open XML" in refusal(fits, "strict.xlsx")
