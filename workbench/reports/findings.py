"""A result's findings as tables."""

from collections.abc import Sequence

from workbench.plots.reading import VERDICTS, Reading, measured
from workbench.reports.decision import decide
from workbench.reports.grid import Grid, Style, Value
from workbench.results.format import AnalyticStation, Candidate, SimulatedStation, Trial

_SHARES = ("busy", "blocked", "down", "idle")


def purchases(reading: Reading) -> Grid:
    design = reading.chosen
    if design is None:
        return Grid("", [], [])
    rows: list[list[Value]] = [
        [item["item"], item["count"], item["unit_cost"], item["cost"]]
        for item in design["purchases"]
    ]
    buy = decide(reading).tone == "buy"
    return Grid(
        "What to buy"
        if buy
        else f"Equipment ({reading.subject(design).lower().replace('cqn', 'CQN')})",
        [
            ("Item", "text"),
            ("Number", "count"),
            ("Each, a year", "money"),
            ("Cost a year", "money"),
        ],
        [*rows, ["Total", None, None, design["cost"]]],
        total=True,
    )


def candidates(reading: Reading, designs: Sequence[Candidate]) -> Grid:
    rows: list[list[Value]] = []
    for design in designs:
        run = measured(design)
        simulated: list[Value] = [None] * 4
        if run:
            simulated = [run["throughput"], run["low"], run["high"], run["difference"] / 100]
        predicted = design["analytic"]["throughput"]
        verdict = reading.standing(design)
        rows.append(
            [
                reading.name(design),
                design["cost"],
                predicted,
                *simulated,
                verdict,
                design["equipment"],
            ]
        )
    note = f"Throughputs are in parts a period, against a demand of {reading.demand:,.10g}."
    if any(map(measured, designs)):
        note += (
            f" Low and high bound the {reading.confidence} interval. The difference is that of the"
            " simulation from the queueing network (CQN)."
        )
    if len(designs) < len(reading.designs):
        note += f" The workbook lists all {len(reading.designs):,} designs."
    buy = decide(reading).tone == "buy"
    return Grid(
        "The designs compared" if len(designs) > 1 else "The design's figures",
        [
            ("Design", "text"),
            ("Cost a year", "money"),
            ("CQN", "rate"),
            ("Simulated", "rate"),
            ("Low", "rate"),
            ("High", "rate"),
            ("Difference", "difference"),
            ("Verdict", "text"),
            ("Equipment", "prose"),
        ],
        rows,
        note,
        marked=next(
            (at for at, each in enumerate(designs) if buy and each is reading.chosen), None
        ),
    )


def stations(reading: Reading, designs: Sequence[Candidate]) -> Grid:
    rows: list[list[Value]] = []
    for design in designs:
        run = measured(design)
        observed = {(s["name"], s["group"]): s for s in run["stations"]} if run else {}
        name = reading.name(design) if len(designs) > 1 else None
        for station in design["analytic"]["stations"]:
            rows.append(
                [name, *_station(station, observed.get((station["name"], station["group"])))]
            )
    columns: list[tuple[str, Style]] = [
        ("Design", "text"),
        ("Group", "text"),
        ("Number", "count"),
        (f"Work ({reading.unit})", "number"),
        ("Utilisation, CQN", "share"),
        ("Utilisation, simulated", "share"),
    ]
    columns += [(share.capitalize(), "share") for share in _SHARES]
    note = "Work is per part, but per pallet for the transport. Utilisation is time busy or down."
    if any(s["kind"] == "conveyor" for each in designs for s in each["analytic"]["stations"]):
        note += " A conveyor has no queue, and so no utilisation."
    return Grid("Group by group", columns, rows, note)


def _station(station: AnalyticStation, observed: SimulatedStation | None) -> list[Value]:
    if station["kind"] == "conveyor":
        return [station["label"], 1, station["workload"], *[None] * 6]
    row: list[Value] = [station["label"], station["machines"], station["workload"]]
    if observed is None:
        return [*row, station["utilization"], *[None] * 5]
    shares = [observed[key] for key in ("utilization", "busy", "blocked", "down", "idle")]
    return [*row, station["utilization"], *shares]


def parts(reading: Reading) -> Grid:
    run = measured(reading.chosen) if reading.chosen else None
    note = ""
    if run and (store := run["storage"]):
        note = (
            f"The central store holds {store['pallets']:,.1f} pallets on average and"
            f" {store['peak']:,} at most, in {store['places']:,} places."
        )
    return Grid(
        "Part by part, in simulation",
        [
            ("Part", "text"),
            ("Parts a period", "rate"),
            (f"Mean lead time ({reading.unit})", "number"),
            (f"95th percentile ({reading.unit})", "number"),
        ],
        [
            [
                part["name"] or "All parts",
                part["throughput"],
                part["lead_time"],
                part["lead_time_p95"],
            ]
            for part in (run["parts"] if run else [])
        ],
        note,
    )


def headroom(reading: Reading) -> Grid:
    room = reading.data.get("headroom")
    if not room:
        return Grid("", [], [])
    whose = f"candidate {room['rank']}" if "search" in reading.data else "this design"
    return Grid(
        f"Room to grow for {whose}, by the queueing network alone",
        [("Pallets", "count"), ("Parts a period", "rate"), ("Extra cost a year", "money")],
        [[rung["pallets"], rung["throughput"], rung["extra_cost"]] for rung in room["rungs"]],
        room["summary"],
    )


def batches(reading: Reading) -> Grid:
    return Grid(
        "Cost by batch size, by the queueing network",
        [("Parts on a pallet", "count"), ("Cost a year", "money"), ("Search", "text")],
        [
            [row["batch"], row["cost"], _search(row["cost"], row["proven"])]
            for row in reading.data.get("batches", [])
        ],
    )


def _search(cost: float | None, proven: bool) -> str:
    if cost is None:
        return "no design" if proven else "none found"
    return "proven" if proven else "best found"


def audit(reading: Reading) -> Grid:
    rows: list[list[Value]] = []
    for step in reading.data.get("audit", []):
        figures: list[Value] = [step["throughput"], step["low"], step["high"]]
        figures += [step["change"], step["change_low"], step["change_high"]]
        if step["verdict"] in (None, "deadlock"):
            figures = [None if step["verdict"] else step["throughput"], *[None] * 5]
        rows.append([step["step"], *figures, VERDICTS.get(step["verdict"] or "")])
    note = (
        "Each step adds one feature of the real shop to the step before. Figures are in parts a"
        f" period, with {reading.confidence} intervals."
    )
    if "audit_finding" in reading.data and (skipped := reading.data["audit_finding"]["skipped"]):
        note += f" Steps that change nothing in this plant: {', '.join(skipped)}."
    columns: list[tuple[str, Style]] = [("Step", "text")]
    columns += [(heading, "rate") for heading in ("Throughput", "Low", "High")]
    columns += [(heading, "change") for heading in ("Change", "Change, low", "Change, high")]
    return Grid("The audit, step by step", [*columns, ("Verdict", "text")], rows, note)


def near_misses(reading: Reading) -> Grid:
    tuning = reading.data.get("tuning")
    return _trials("Near misses", tuning["near_misses"] if tuning else [], reading)


def tried(reading: Reading) -> Grid:
    trials = reading.data["tuning"]["tried"] if "tuning" in reading.data else []
    return _trials(
        "The designs that tuning tried", sorted(trials, key=lambda t: t["cost"]), reading
    )


def _trials(title: str, trials: list[Trial], reading: Reading) -> Grid:
    rows: list[list[Value]] = []
    for trial in trials:
        figures: list[Value] = [trial["throughput"], trial["low"], trial["high"]]
        figures.append("passed" if trial["passed"] else "did not pass")
        if trial["deadlock"]:
            figures = [None, None, None, "deadlocks"]
        rows.append([trial["cost"], *figures, trial["equipment"]])
    columns: list[tuple[str, Style]] = [("Cost a year", "money")]
    columns += [(heading, "rate") for heading in ("Simulated", "Low", "High")]
    note = (
        f"Parts a period in the search's own runs, with {reading.confidence} intervals. To pass, a"
        " design needs enough of a margin over demand for a confirmation to show it."
    )
    return Grid(title, [*columns, ("In the search", "text"), ("Equipment", "prose")], rows, note)


def points(reading: Reading) -> Grid:
    return Grid(
        "The cheapest design at each value",
        [
            (reading.data.get("vary", ""), "exact"),
            ("Cost a year", "money"),
            ("Parts a period, CQN", "rate"),
            ("Search", "text"),
            ("Equipment", "prose"),
        ],
        [
            [
                point["value"],
                point["cost"],
                point["analytic"]["throughput"] if "analytic" in point else None,
                _search(point["cost"], point["proven"]),
                point.get("equipment") or point.get("reason"),
            ]
            for point in reading.data.get("points", [])
        ],
    )


def limits(reading: Reading) -> Grid:
    found = reading.data["shortfall"]["limits"] if "shortfall" in reading.data else []
    return Grid(
        "The limits in the way",
        [("Equipment", "text"), ("Allowed", "count"), ("Needed, at least", "count")],
        [[limit["name"], limit["allowed"], limit["needed"]] for limit in found],
    )


def loads(reading: Reading) -> Grid:
    return Grid(
        "Load by type",
        [
            ("Equipment", "text"),
            (f"Work ({reading.unit})", "number"),
            (f"Available ({reading.unit})", "number"),
            ("Groups", "count"),
            ("Kept busy", "number"),
            ("Fewest", "count"),
        ],
        [
            [
                row["name"],
                row["workload"],
                row["available"],
                row["groups"],
                row["load"],
                row["fewest"],
            ]
            for row in reading.data.get("loads", [])
        ],
        "Work is per part, and available time per period after breakdowns.",
    )


def fits(reading: Reading) -> Grid:
    return Grid(
        "The times, and what fits them",
        [
            ("Group", "text"),
            ("Times", "count"),
            (f"Mean ({reading.unit})", "number"),
            (f"Standard deviation ({reading.unit})", "number"),
            ("cv", "number"),
            ("Distribution", "text"),
            ("Warnings", "prose"),
        ],
        [
            [
                *(fit[key] for key in ("group", "n", "mean", "sd", "cv")),
                fit["time"]["distribution"],
                " ".join(fit["warnings"]),
            ]
            for fit in reading.data.get("fits", [])
        ],
    )


def rows_left_out(reading: Reading) -> Grid:
    return Grid(
        "Rows left out",
        [("Reason", "text"), ("Rows", "count"), ("First at", "prose")],
        [
            [entry["reason"], entry["count"], "; ".join(entry["places"])]
            for entry in reading.data.get("rows", {}).get("left_out", [])
        ],
    )
