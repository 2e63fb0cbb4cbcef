"""Results of every kind, from few short replications. Each is computed once."""

import copy
import io
import random
import tempfile
from functools import cache
from pathlib import Path

from rich.console import Console

import workbench
from workbench.reports.terminal import show

NAMES = ["<b>Mill</b>", "=1+1", "[red]", "$a_$", "Fräse 铣床"]
LONG = "Five-axis horizontal machining centre with pallet changer"
_RUN = {"engine": "compiled", "jobs": 1}
_BRIEF = {**_RUN, "replications": 3, "periods": 1, "warmup": 0.5}
_WEEKS = {**_RUN, "replications": 3, "periods": 4, "warmup": 1}


def cell(names=("Mill", "Drill"), groups=1, **more):
    """A small plant whose steady times let it beat the queueing network."""
    time = {"distribution": "gamma", "cv": 0.3}
    return {
        "name": "Cell",
        "currency": "$",
        "demand": {"parts": 100, "period": 960},
        "machine": [
            {"name": name, "workload": 16 - at, "cost": 50_000, "groups": groups, "time": time}
            for at, name in enumerate(names)
        ],
        "transport": {"kind": "agv", "workload": 3, "cost": 6000},
        "pallet": {"cost": 500, "wip_cost": 100},
        **more,
    }


def _without(scenario, key):
    return {name: value for name, value in scenario.items() if name != key}


def _awkward():
    scenario = cell(NAMES, name="<script>alert(1)</script> #N/A")
    scenario["transport"]["name"] = "@SUM(A1)"
    return workbench.study(scenario, top=2, **_BRIEF)


def _long():
    scenario = cell([LONG, "W" * 60], groups=5, name=LONG, currency="Swiss francs")
    scenario["transport"]["name"] = "M" * 60
    return workbench.study(scenario, top=1, **_BRIEF)


def _stress():
    scenario = cell(NAMES[:2])
    scenario["machine"][1]["failures"] = {"mtbf": 9000, "mttr": 1}
    return workbench.stress(scenario, replications=6, periods=20, **_RUN)


def _orders():
    """A dated book with closed days, an order that cannot be on time, and its completions."""
    rows = [
        f"{NAMES[at % 5]},{NAMES[at % 2]},{9 + at},2027-{month:02}-03,2027-{month:02}-09,"
        f"2027-{month:02}-{4 + at:02}"
        for at, month in enumerate([1, 1, 2, 3, 3, 3, 5, 6, 8, 8, 11, 12])
    ]
    time, hours = {"distribution": "gamma", "cv": 0.3}, "Mon-Fri 08:00-16:00"
    scenario = {
        "demand": {"on_time": 0.7},
        "orders": {
            "lines": "\n".join(["order,part,quantity,release,due,completed", *rows]),
            "closed": ["2027-06-01 to 2027-06-30"],
        },
        "machine": [{"name": NAMES[2], "cost": 50_000, "time": time, "hours": hours}],
        "pallet": {"cost": 500},
        "part": [{"name": n, "route": [{"machine": NAMES[2], "workload": 70}]} for n in NAMES[:2]],
    }
    return workbench.study(scenario, top=1, precision=0.05, **_RUN)


def _fit():
    draw = random.Random(1)
    groups = [*NAMES, *(f"Machine {number}" for number in range(9))]
    rows = [f'"{group}",{draw.gammavariate(4, 2):.3f}' for group in groups for _ in range(20)]
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        log.write_text(
            "\n".join(["Machine,Minutes", *rows, "Steady,5", "Steady,5", "Lost,"]), "utf-8"
        )
        return workbench.fit(log, column="Minutes", by="Machine")


def _changed(name, change):
    """A state that only the clock or Ctrl-C brings about, made from a finished result."""
    data = copy.deepcopy(result(name).data)
    change(data)
    return workbench.Result(data)


def _unconfirm(data):
    data["tuning"].update(confirmed=False, stopped="interrupted")
    data["summary"] = "The best so far is NOT confirmed."


def _find_nothing(data):
    data["tuning"].update(confirmed=False, saving=None, changes=[])
    data.update(tuned=None, summary="Tuning found none.")


def _run_out_of_time(data):
    for candidate in data["candidates"]:
        candidate["simulated"].update(
            replications=0, throughput=0.0, low=0.0, verdict="marginal", stations=[], curve=[]
        )
    del data["gantt"], data["replay"]
    data.update(recommended=None, summary="No candidate passed.")


def _design():
    return result("design")


_MAKERS = {
    "study": lambda: workbench.study(cell(), top=3, audit=True, **_RUN),
    "tuned": lambda: workbench.study(cell(), top=1, tune=True, **_RUN),
    "unconfirmed": lambda: _changed("tuned", _unconfirm),
    "none tuned": lambda: _changed("tuned", _find_nothing),
    "no time": lambda: _changed("study", _run_out_of_time),
    "cross-checked": lambda: workbench.simulate(cell(), _design(), replications=100, jobs=1),
    "cut short": lambda: workbench.audit(cell(), _design(), time_limit=0, **_RUN),
    "realistic": lambda: workbench.study("realistic", top=2, tune=False, audit=True, **_BRIEF),
    "deadlock": lambda: workbench.audit(
        "realistic", overrides=["storage.places=0"], **{**_BRIEF, "periods": 10}
    ),
    "hours": lambda: workbench.study("lights-out", top=3, tune=False, audit=True, **_WEEKS),
    "stress": _stress,
    "design": lambda: workbench.design(cell()),
    "batches": lambda: workbench.design("example2"),
    "many": lambda: workbench.design(cell(), top=100),
    "large": lambda: workbench.study("plant-20-types", top=1, time_limit=0, **_BRIEF),
    "infeasible": lambda: workbench.design(cell(), overrides=["machine.Mill.max_count=1"]),
    "evaluate": lambda: workbench.evaluate(cell(), _design()),
    "assumed": lambda: workbench.simulate(cell(), _design(), assume_cqn=True, **_BRIEF),
    "no transport": lambda: workbench.study(_without(cell(), "transport"), top=1, **_BRIEF),
    "conveyor": lambda: workbench.study(
        cell(transport={"kind": "conveyor", "workload": 9, "cost": 900}), top=1, **_BRIEF
    ),
    "sweep": lambda: workbench.sweep(
        cell(), "demand.parts=60:220:20", overrides=["machine.Mill.max_count=3"]
    ),
    "check": lambda: workbench.check(
        Path(__file__).parents[1] / "scenario" / "samples" / "everything.toml"
    ),
    "investment": lambda: workbench.design("extension", top=2),
    "plan": lambda: workbench.plan(
        "extension", years=3, overrides=["finance.growth=0.15"], precision=0.05, **_RUN
    ),
    "orders": _orders,
    "past": lambda: workbench.simulate(result("orders").data["scenario"], result("orders"), **_RUN),
    "fit": _fit,
    "awkward": _awkward,
    "long": _long,
}
KINDS = list(_MAKERS)


@cache
def result(kind):
    return _MAKERS[kind]()


@cache
def page(kind):
    from workbench.reports.page import as_page

    return as_page(result(kind).data)


def printed(data, width=80, verbose=True):
    console = Console(file=io.StringIO(), width=width)
    show(data, console, verbose)
    return console.file.getvalue()
