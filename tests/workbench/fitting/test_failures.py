"""MTBF and MTTR from logs of stops, traced by hand or drawn from a known machine."""

import tomllib
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbench.fitting.logs import fit, left_out
from tests.workbench.tables.files import refusal, write
from tests.workbench.tables.mutations import mutated
from workbench import InputError, load_result, load_scenario
from workbench.cli import main
from workbench.fitting import fit_log

# Up for 9 h and then for 19 h, after stops of 1 h and 2 h (in two rows); the last stop takes 3 h.
STOPS = """\
Machine,Began,Ended,Downtime (h)
Mill,2024-01-01 16:00,2024-01-01 17:30,1.5
Mill,2024-01-01 06:00,2024-01-01 07:00,1
Mill,2024-01-01 17:00,2024-01-01 18:00,1
Saw,2024-01-01 09:00,2024-01-01 09:30,0.5
Mill,2024-01-02 13:00,2024-01-02 16:00,3
"""


def stops(folder, text=STOPS, **options):
    return fit(folder, text, **{"failures": True, "time_unit": "h", **options})


def scenario_failures(found):
    machine = {"name": "Mill", "cost": 1, "workload": 1, **tomllib.loads(found["paste"])}
    keys = {"demand": {"parts": 1, "period": 99}, "pallet": {"cost": 1}, "machine": [machine]}
    return load_scenario(keys).to_dict()["machine"][0]["failures"]


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"start": "Began", "end": "Ended"},
        {"start": "Began", "column": "Downtime"},
        {"end": "Ended", "column": "Downtime"},
    ],
)
def test_a_log_traced_by_hand(tmp_path, columns):
    result = stops(tmp_path, by="Machine", **columns)
    (mill,) = result["fits"]
    assert [mill[key] for key in ("stops", "mtbf", "mttr", "mtbf_basis")] == [3, 14, 2, "clock"]
    assert list(left_out(result).values()) == [["line 4"], ["line 5"]]
    assert any('none for "Saw"' in note for note in result["notes"])
    assert "14 h of clock time" in mill["paste"]
    assert scenario_failures(mill) == {"mtbf": 840, "mttr": 120}


def test_a_stop_of_unknown_length_is_still_a_failure(tmp_path):
    result = stops(tmp_path, STOPS.replace("2024-01-02 16:00", ""), where="Machine=Mill")
    assert (result["fits"][0]["mtbf"], result["fits"][0]["mttr"]) == (14, 1.5)
    assert any('not the MTTR: "Ended" is blank' in note for note in result["notes"])


def test_two_stops_on_a_date_with_no_time_are_two(tmp_path):
    text = "date,hours\n2024-01-01,1\n2024-01-01,3\n2024-01-03,2\n"
    (found,) = stops(tmp_path, text, start="date", column="hours")["fits"]
    assert (found["mtbf"], found["mttr"]) == (pytest.approx((48 - 4) / 2), 2)


def test_a_line_with_no_repair_time_does_not_pass_for_whole(tmp_path):
    (found,) = stops(tmp_path, "meter (h)\n100\n150\n260\n", start="meter")["fits"]
    assert (found["mtbf"], found["mttr"]) == (80, None)
    assert "mttr" in refusal(scenario_failures, found)


def test_working_hours_recover_a_machine_that_works_days_only(tmp_path):
    """It works 06:00 to 14:00, fails every 5 h of work and is repaired in 10 min off that clock."""
    random = np.random.default_rng(0)
    worked = np.cumsum(random.exponential(5, 400))
    lines = ["start,repair (min)"]
    for hours, repair in zip(worked, random.gamma(4, 0.025, 400), strict=True):
        at = datetime(2024, 1, 1, 6) + timedelta(days=hours // 8, hours=hours % 8)
        lines.append(f"{at},{repair}")
    (clock,) = stops(tmp_path, "\n".join(lines))["fits"]
    (found,) = stops(tmp_path, "\n".join(lines), working_hours=56)["fits"]
    assert found["mtbf"] == pytest.approx(np.diff(worked).mean(), rel=0.01)
    assert (clock["mtbf"], found["mtbf_basis"]) == (
        pytest.approx(3 * found["mtbf"], 1e-3),
        "working",
    )
    pasted = scenario_failures(found)
    assert pasted["mtbf"] == pytest.approx(60 * found["mtbf"], rel=1e-3)
    assert pasted["repair"]["distribution"] == found["repair"]["time"]["distribution"]


def test_the_interval_of_one_gap_is_the_exponential_one(tmp_path):
    """One draw x of an exponential puts its mean between x / ln 40 and x / ln (40 / 39)."""
    (found,) = stops(tmp_path, "at (h)\n0\n100\n", start="at")["fits"]
    assert "from 27.11 h to 3,950 h" in found["warnings"][0]


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        (STOPS, {}, 'Give --by "Machine"'),
        ("type,asset,at\nM,1,2024-01-01 06:00\nM,2,2024-01-02 06:00", {"by": "type"}, '"asset"'),
        (STOPS, {"by": "Machine", "working_hours": 160}, "up for only 151.7 hours"),
        (STOPS, {"working_hours": 169}, "at most 168"),
        (STOPS, {"working_hours": float("nan")}, "at most 168"),
        (STOPS, {"failures": False, "working_hours": 80}, "--failures too"),
        (STOPS, {"per": "Downtime"}, "Leave out --per"),
        (STOPS, {"start": "Began", "end": "Ended", "column": "Downtime"}, "not all three"),
        (STOPS, {"where": "Machine=Saw"}, "no second stop"),
        ("downtime\n5\n6\n", {}, "Give --start"),
        ("at\n06:00\n09:00\n", {"start": "at"}, "has no date"),
    ],
    ids=range(11),
)
def test_refusals_give_the_fix(tmp_path, text, options, advice):
    assert advice in refusal(stops, tmp_path, text, **options)


def test_the_command_saves_and_renders(tmp_path):
    saved = [f"--output={tmp_path}/stops.{kind}" for kind in ("json", "html", "xlsx")]
    options = ["--failures", "--by=Machine", "--working-hours=84", *saved]
    done = CliRunner().invoke(main, ["fit", str(write(tmp_path, STOPS)), *options])
    assert done.exit_code == 0
    assert 'failures = {mtbf = "465 min", mttr = "120 min"}' in done.stdout
    result = load_result(tmp_path / "stops.json")
    assert "MTBF of 7.75 h of working time and an MTTR of 2 h" in result.summary
    assert result.to_frame().loc[0, ["mtbf", "mttr"]].tolist() == pytest.approx([465, 120])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=100)
@given(mutated(STOPS.encode()), st.sampled_from([None, 40]))
def test_a_damaged_log_gives_a_sound_result_or_an_input_error(tmp_path_factory, text, hours):
    with suppress(InputError):
        found = stops(tmp_path_factory.getbasetemp(), text, by="Machine", working_hours=hours)
        assert found["fits"][0]["mtbf"] > 0


def test_an_hour_meter_stands_during_repairs(tmp_path):
    text = "Hour meter,Downtime (h)\n100,20\n200,20\n300,20\n"
    (found,) = stops(tmp_path, text, start="Hour meter", column="Downtime")["fits"]
    assert (found["mtbf"], found["mttr"], found["mtbf_basis"]) == (100, 20, "working")


def test_the_time_between_stops_is_no_repair_time(tmp_path):
    text = "Start,Time since last stop (h)\n2024-01-01 06:00,58\n2024-01-03 18:00,58\n"
    (found,) = stops(tmp_path, text)["fits"]
    assert (found["mtbf"], found["mttr"]) == (60, None)


def test_machines_under_a_routings_heading_are_not_pooled(tmp_path):
    text = "WC,Start\nA,2024-01-01 06:00\nB,2024-01-02 06:00\nA,2024-01-03 06:00\n"
    assert '--by "WC"' in refusal(stops, tmp_path, text)


def test_counts_that_would_be_misread_are_refused(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("Minutes,Base qty,Qty (1000 pcs)\n30,100,2\n40,100,2\n")
    assert '--per "Base qty"' in refusal(fit_log, path)
    assert "plain counts" in refusal(fit_log, path, per="Qty")
    assert fit_log(path, per="Base qty")["fits"][0]["mean"] == pytest.approx(0.35)
