"""A quote against what is needed. With constant times the right answers follow by arithmetic."""

import io
import json
import threading

import openpyxl
import pytest
from rich.console import Console

import workbench
from tests.workbench.plants import QUICK, cell, design
from workbench.reports.page import as_handout, as_page
from workbench.reports.terminal import show
from workbench.tuning import tuner

pytestmark = pytest.mark.usefixtures("short_samples")

# Two mills make 106.7 parts a period. A loop takes 31 min, so three pallets make 92.9 and four do.
NEEDED = {"Mill": 2, "Drill": 1, "AGV": 1, "Pallets": 4}


def steady(**more):
    plant = cell("constant", finance={"rate": 0, "life": 10}, **more)
    plant["machine"][0] |= {"cost": 10_000, "price": 300_000}
    return plant


def checked(plant=None, **counts):
    return workbench.tune(plant or steady(), design=NEEDED | counts, **QUICK)


def differences(result):
    keys = "quoted", "needed", "cost", "capital"
    rows = result.data["against"]
    return {x["item"]: tuple(map(x.get, keys)) for x in rows if x["quoted"] != x["needed"]}


def test_what_is_spare_is_struck_in_every_rendering(tmp_path):
    result = checked(Mill=3, Drill=2, Pallets=24)
    assert result.data["quoted"]["simulated"]["verdict"] == "meets"
    assert differences(result) == {
        "Mill": (3, 2, 40_000, 300_000),
        "Drill": (2, 1, 15_000, 0),
        "Pallet": (24, 4, 18_000, 0),
    }
    (spare,) = result.data["quote"]["spare"]
    assert (spare["quoted"], spare["needed"]) == pytest.approx((0.6, 1 / 15), abs=1e-3)
    result.save(tmp_path / "r.json")
    result.save(tmp_path / "r.xlsx")
    data, screen = workbench.load_result(tmp_path / "r.json").data, io.StringIO()
    show(data, Console(file=screen, width=80))
    for text in (screen.getvalue(), as_page(data), as_handout(data, "board")):
        said = " ".join(text.split())
        assert "Strike 1 Mill ($300,000), 20 pallets ($18,000 a year) and 1 Drill" in said
        assert "margin is 60 % on output, and after the changes 6.7 %" in said
    rows = [row[:5] for row in openpyxl.load_workbook(tmp_path / "r.xlsx")["Quote"].values]
    assert ("Total", None, None, 73_000, 300_000) in rows
    plain = {key: data[key] for key in data.keys() - {"quote", "quoted", "against"}}
    assert as_handout(data, "vendor") == as_handout(plain, "vendor")
    assert result.to_frame()["cost"].sum() == data["quoted"]["cost"] - data["tuned"]["cost"]


def test_a_missing_machine_is_named_at_the_vendors_price():
    result = checked(Mill={"count": 1, "price": 250_000})
    assert differences(result) == {"Mill": (1, 2, -35_000, -250_000)}
    said = " ".join(result.summary.split())
    assert said.startswith("The quote falls short, by 47 % on output. It lacks 1 Mill ($250,000).")


def test_a_quote_that_makes_the_demand_too_slowly_is_told_so():
    plant = steady()
    plant["demand"]["max_lead_time"] = 45  # ten pallets take 90 min to come round
    result = checked(plant, Pallets=10)
    assert "falls short, by 50 % on lead time. Strike 6 pallets" in " ".join(result.summary.split())


def test_nothing_dearer_than_a_quote_that_passes_is_returned(monkeypatch):
    """The search is made to offer a dear design."""

    def run(self):
        dear = self.tuning.quoted.design.with_pallets(9)
        self.tuning.winner, self.tuning.confirmed = self.confirm(dear), True

    monkeypatch.setattr(tuner._Tuner, "run", run)
    result = checked()
    assert result.chosen["design"] == result.data["quoted"]["design"]
    assert "Nothing that can be struck was found." in result.summary


def test_a_stop_after_the_quote_has_passed_leaves_the_quote():
    cancel = threading.Event()

    def progress(task, _):
        if task.startswith("Tuning"):
            cancel.set()

    result = workbench.tune(
        steady(), NEEDED | {"Mill": 3}, cancel=cancel, progress=progress, **QUICK
    )
    assert result.chosen["cost"] == result.data["quoted"]["cost"]
    assert "before the search was stopped" in result.summary
    assert "Accept" not in as_page(result.data)


def test_a_quote_whose_tools_do_not_fit_is_never_recommended():
    plant = steady()
    plant["machine"][0] |= {"tools": 80, "magazine": 50}
    plant["machine"][0]["min_count"] = 3
    data = workbench.tune(plant, design(4), **QUICK).data
    assert data["quoted"]["simulated"]["verdict"] == "meets"
    assert data["tuned"]["cost"] > data["quoted"]["cost"]
    assert "too few groups" in json.dumps(data["quote"]["broken_limits"])


def test_a_type_that_gets_no_work_is_still_paid_for_and_is_struck():
    step = {"machine": "Mill", "workload": 18, "also": [{"machine": "Old", "workload": 90}]}
    machines = [
        {"name": "Old", "cost": 30_000, "min_count": 0, "time": "constant"},
        {"name": "Mill", "cost": 40_000, "time": "constant"},
    ]
    plant = cell("constant", machine=machines, part=[{"name": "P", "route": [step]}])
    stations = [{"name": "Old", "machines": 1}, {"name": "Mill", "machines": 2}]
    quote = design(3, stations=stations, shares={"P.1": {"Mill": 1}})
    assert differences(workbench.tune(plant, quote, **QUICK)) == {"Old": (1, 0, 30_000, 0)}


def test_a_margin_on_time_is_given_beside_that_on_output():
    """Every order is on time by either design, so that alone would make the extra look useless."""
    plant = steady(orders={"notice": 600, "gaps": "constant"})
    plant["demand"]["on_time"] = 0.8
    said = " ".join(checked(plant, Mill=3, Drill=2, Pallets=8).summary.split())
    assert "Its safety margin is 60 % on output and 25 % on the share of orders on time" in said
    assert "It has 100.0 % of the orders on time, against the 80 % asked." in said
