"""What the searches, the audit, a sweep, a check and a fit found, as tables."""

from workbench.reports.grid import Grid, Style, Value
from workbench.results.format import Trial
from workbench.results.reading import VERDICTS, Reading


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
    misses = reading.data["tuning"]["near_misses"] if "tuning" in reading.data else []
    return _trials("Near misses", misses, reading, failure="not confirmed")


def tried(reading: Reading) -> Grid:
    trials = reading.data["tuning"]["tried"] if "tuning" in reading.data else []
    return _trials(
        "The designs that tuning tried", sorted(trials, key=lambda t: t["cost"]), reading
    )


def _trials(
    title: str, trials: list[Trial], reading: Reading, failure: str = "did not pass"
) -> Grid:
    rows: list[list[Value]] = []
    for trial in trials:
        figures: list[Value] = [trial["throughput"], trial["low"], trial["high"]]
        figures.append("passed" if trial["passed"] else failure)
        if trial["deadlock"]:
            figures = [None, None, None, "deadlocks"]
        rows.append([trial["cost"], *figures, trial["equipment"]])
    columns: list[tuple[str, Style]] = [("Cost a year", "money")]
    columns += [(heading, "rate") for heading in ("Simulated", "Low", "High")]
    note = (
        f"Parts a period in the search's own runs, with {reading.confidence} intervals. To pass, a"
        " design needs enough of a margin over demand for a confirmation to show it."
    )
    return Grid(title, [*columns, ("Outcome", "text"), ("Equipment", "prose")], rows, note)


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
