"""The designs side by side, and the chosen one in full."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.reports.blocks import (
    Block,
    Bullets,
    Figures,
    Grid,
    Medium,
    Plot,
    Row,
    Value,
    labelled,
    side_by_side,
)
from workbench.reports.sections.decision import decide, notes_on
from workbench.reports.sections.inputs import keys_of
from workbench.results import format as keys
from workbench.results.labels import Label, labels
from workbench.results.phrases import joined
from workbench.results.view import ResultView, measured

_DESIGN = Label("Design", "text")


def comparison(view: ResultView) -> Iterator[Block]:
    yield Plot("candidates")
    yield _compared(view)
    whose: dict[str, list[str]] = {}
    for design in view.designs:
        for note in notes_on(view, design) if design is not view.chosen else ():
            whose.setdefault(note, []).append(str(design["rank"]))
    notes = [f"Candidate {joined(ranks)}: {note}" for note, ranks in whose.items()]
    yield Bullets("Notes on the other designs", notes)
    yield Plot("pallets")


def _compared(view: ResultView) -> Grid:
    designs, rows = view.designs, []
    judged = any("simulated" in design for design in designs)
    for design in designs:
        run = measured(design)
        row: Row = {
            _DESIGN: view.name(design),
            Label("Cost a year", "money"): design["cost"],
            Label("CQN", "rate"): design["analytic"]["throughput"],
            Label("Simulated", "rate"): run["throughput"] if run else None,
            Label("Low", "rate"): run["low"] if run else None,
            Label("High", "rate"): run["high"] if run else None,
            Label("Diff.", "difference"): run["difference"] / 100 if run else None,
            Label("Verdict", "verdict"): view.standing(design) if judged else None,
            Label("Equipment", "prose"): design["equipment"],
        }
        rows.append(row | labelled(keys.Candidate, design))
    note = f"Throughputs are in parts a period, against a demand of {view.demand:,.10g}."
    if any(map(measured, designs)):
        note += (
            f" Low and high bound the {view.confidence} interval. The difference is that of the"
            " simulation from the queueing network (CQN)."
        )
    return Grid.of(
        "The designs compared" if len(designs) > 1 else "The design against demand",
        rows,
        note,
        marked=designs.index(view.chosen) if view.chosen and decide(view).tone == "buy" else None,
        sheet="Candidates",
        media=Medium.DETAIL if view.data["command"] == "audit" else Medium.ALL,
    )


def chosen_design(view: ResultView) -> Iterator[Block]:
    if (design := view.chosen) is None:
        return
    run, subject = measured(design), view.subject(design)
    figures = labelled(keys.DesignRecord, design["design"])
    figures |= side_by_side(
        labelled(keys.Analytic, design["analytic"]), labelled(keys.Simulated, run)
    )
    yield Plot("design")
    yield Plot("time-shares")
    yield from _in_two(replace(_stations(view, [design]), media=Medium.DETAIL & ~Medium.WORKBOOK))
    yield replace(_stations(view, view.designs), media=Medium.WORKBOOK)
    yield Figures.of(subject, figures | labelled(keys.StorageUse, run["storage"] if run else None))
    yield _buffers(view, design)
    parts = (
        {**part, "name": part["name"] or "All parts"} for part in (run["parts"] if run else [])
    )
    rows = (labelled(keys.PartFlow, part) for part in parts)
    yield Grid.of("Part by part, in simulation", rows, f"{subject}.", sheet="Parts")
    room = view.data.get("headroom")
    if room and view.standing(design) not in ("falls short", "deadlocks"):
        yield _headroom(view, room)


def _stations(view: ResultView, designs: Sequence[keys.Candidate]) -> Grid:
    rows: list[Row] = []
    note = "Work is per part, but per pallet for the transport. Utilisation is time busy or down."
    for design in designs:
        name: Row = {_DESIGN: view.name(design)} if len(designs) > 1 else {}
        observed = run["stations"] if (run := measured(design)) else []
        for at, station in enumerate(design["analytic"]["stations"]):
            row = side_by_side(
                labelled(keys.AnalyticStation, {**station, "machines": station["machines"] or 1}),
                labelled(keys.SimulatedStation, observed[at] if observed else None),
            )
            if station["kind"] == "conveyor":
                row |= {label: None for label in row if label.style == "share"}
            rows.append(name | row)
    if any(s["kind"] == "conveyor" for each in designs for s in each["analytic"]["stations"]):
        note += " A conveyor has no queue, and so no utilisation."
    return Grid.of("Group by group", rows, note, sheet="Stations")


def _in_two(stations: Grid) -> Iterator[Grid]:
    """For a narrow medium: the figures that only the simulation gives have a table of their own."""
    simulated, columns = labels(keys.SimulatedStation).values(), stations.columns
    own = [at for at, column in enumerate(columns) if column in simulated]
    yield stations.only([at for at in range(len(columns)) if at not in own])
    if any(row[at] is not None for row in stations.rows for at in own):
        yield replace(stations.only([0, *own]), title="Time in simulation", note="")


def _buffers(view: ResultView, design: keys.Candidate) -> Grid:
    """The design's buffer places, if any is limited: its own, or else the scenario's."""
    types = {station["name"]: station for station in design["design"]["stations"]}
    rows: list[list[Value]] = []
    for group in design["analytic"]["stations"]:
        if group["kind"] in ("machine", "load_unload"):
            station = types[group["name"]]
            given = {**keys_of(view, station["name"], station.get("equipment")), **station}
            sizes = [given.get(key, "unlimited") for key in ("input_buffer", "output_buffer")]
            own = [size[group["group"] - 1] if isinstance(size, list) else size for size in sizes]
            rows.append([group["label"], *own])
    limited = any(size != "unlimited" for row in rows for size in row[1:])
    return Grid(
        "Buffer places",
        [("Group", "text"), ("Input", "count"), ("Output", "count")],
        rows if limited else [],
        f"{view.subject(design)}.",
        sheet="Buffers",
    )


def _headroom(view: ResultView, room: keys.Headroom) -> Grid | Bullets:
    whose = f"candidate {room['rank']}" if "search" in view.data else "this design"
    title = f"Room to grow for {whose}, by the queueing network alone"
    rungs = [labelled(keys.Rung, rung) for rung in room["rungs"]]
    if not rungs:
        return Bullets(title, [room["summary"]])
    return Grid.of(title, rungs, room["summary"], sheet="Headroom")


def simulation(view: ResultView) -> Iterator[Block]:
    yield Plot("gantt")
    yield Plot("warmup")
