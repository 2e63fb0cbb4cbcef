"""A result's designs as tables: what they cost, what they make, and how they are built."""

from collections.abc import Sequence

from workbench.reports.decision import decide
from workbench.reports.grid import Grid, Style, Value
from workbench.reports.inputs import keys_of
from workbench.results.format import AnalyticStation, Candidate, SimulatedStation
from workbench.results.reading import Reading, measured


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
        "What to buy" if buy else f"Equipment. {reading.subject(design)}",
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
    columns += [(heading, "share") for heading in ("Busy", "Blocked", "Down", "Idle")]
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


def buffers(reading: Reading) -> Grid:
    """The chosen design's buffer places, if any is limited: its own, or else the scenario's."""
    if (design := reading.chosen) is None:
        return Grid("", [], [])
    types = {station["name"]: station for station in design["design"]["stations"]}
    rows: list[list[Value]] = []
    for group in design["analytic"]["stations"]:
        if group["kind"] in ("machine", "load_unload"):
            station = types[group["name"]]
            keys = {**keys_of(reading, station["name"], station.get("equipment")), **station}
            sizes = [keys.get(key, "unlimited") for key in ("input_buffer", "output_buffer")]
            own = [size[group["group"] - 1] if isinstance(size, list) else size for size in sizes]
            rows.append([group["label"], *own])
    limited = any(size != "unlimited" for row in rows for size in row[1:])
    return Grid(
        "Buffer places",
        [("Group", "text"), ("Input", "count"), ("Output", "count")],
        rows if limited else [],
        f"{reading.subject(design)}.",
    )


def parts(reading: Reading) -> Grid:
    design = reading.chosen
    if design is None or not (run := measured(design)):
        return Grid("", [], [])
    note = f"{reading.subject(design)}."
    if store := run["storage"]:
        note += (
            f" The central store holds {store['pallets']:,.1f} pallets on average and"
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
            for part in run["parts"]
        ],
        note,
    )


def headroom(reading: Reading) -> Grid:
    """Left out for a design that fails in simulation, which has no room to grow."""
    room, design = reading.data.get("headroom"), reading.chosen
    if not room or not design or reading.standing(design) in ("falls short", "deadlocks"):
        return Grid("", [], [])
    whose = f"candidate {room['rank']}" if "search" in reading.data else "this design"
    return Grid(
        f"Room to grow for {whose}, by the queueing network alone",
        [("Pallets", "count"), ("Parts a period", "rate"), ("Extra cost a year", "money")],
        [[rung["pallets"], rung["throughput"], rung["extra_cost"]] for rung in room["rungs"]],
        room["summary"],
    )
