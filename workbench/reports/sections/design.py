"""The chosen design in full."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from workbench.reports.blocks import (
    Block,
    Bullets,
    Figure,
    Figures,
    Grid,
    Medium,
    Plot,
    Row,
    Value,
    brief_for,
    labelled,
    shown,
    side_by_side,
)
from workbench.reports.sections.decision import decide
from workbench.reports.sections.inputs import keys_of
from workbench.results import format as keys
from workbench.results.delivery import cannot_keep_up, delivered
from workbench.results.fixtures import (
    Shortage,
    predicted_shortage,
    simulated_shortage,
)
from workbench.results.labels import Label
from workbench.results.states import STATE_LABELS, time_shares
from workbench.results.view import CQN, REFINED, WEEKLY, ResultView, measured

_NO_HEADROOM_IN_CASES = (
    "No headroom is given, since it would be for the usual demand alone, with no limit on lead"
    " time. `fms stress` finds how far each demand can grow."
)
_NO_HEADROOM_ON_TIME = (
    "Output to spare is no room to grow, since orders are late long before it is used up. `fms"
    " stress` finds how much more can be delivered on time."
)
_NO_HEADROOM = (
    "None is given for a plant with hours, crews or fixtures. It is worked out for a shop"
    " without them, and would promise too much. `fms sweep` over"
    " demand.parts shows what more demand would cost."
)


def chosen_design(view: ResultView) -> Iterator[Block]:
    if (design := view.chosen) is None:
        return
    run, subject = measured(design), view.subject(design)
    figures = labelled(keys.DesignRecord, design["design"])
    figures |= side_by_side(
        labelled(
            keys.Analytic, _with_fixtures(view.predicted(design), predicted_shortage(design, view))
        ),
        labelled(keys.Simulated, run and _with_fixtures(run, simulated_shortage(design))),
        view,
    )
    figures |= labelled(keys.StorageUse, run["storage"] if run else None)
    media = brief_for(view, "evaluate", "simulate")
    yield Plot("design")
    yield Plot("time-shares")
    if view.data["command"] == "design" or decide(view).tone == "buy":
        yield _work_split(view, design)
    stations = replace(_stations(view, [design]), media=media & ~Medium.WORKBOOK)
    yield from _in_two(stations) if run else [stations]
    yield replace(_stations(view, view.designs), media=Medium.WORKBOOK)
    more = [Figure(*label, value) for label, value in figures.items()]
    yield Figures(f"More figures. {subject}", more, media)
    yield _buffers(view, design)
    parts = (
        {**part, "name": part["name"] or "All parts"} for part in (run["parts"] if run else [])
    )
    rows = (labelled(keys.PartFlow, part) for part in parts)
    note = f"{subject}. A lead time runs from a part's first loading to the end of its last loop."
    yield Grid.of("Part by part, in simulation", rows, note, sheet="Parts")
    room = view.data.get("headroom")
    if view.standing(design) in ("falls short", "deadlocks"):
        return
    if view.on_time and _would_have_headroom(view):
        yield Bullets("Room to grow", [_NO_HEADROOM_ON_TIME])
    elif room:
        yield _headroom(view, room)
    elif (view.model is WEEKLY or "fixtures" in design) and _would_have_headroom(view):
        yield Bullets("Room to grow", [_NO_HEADROOM])
    elif "usual" in design["analytic"] and _would_have_headroom(view):
        yield Bullets("Room to grow", [_NO_HEADROOM_IN_CASES])


def _with_fixtures(
    figures: keys.Analytic | keys.Simulated, shortage: Shortage | None
) -> Mapping[str, Any]:
    """A result's `bottleneck` is the busiest group, even where that waits for fixtures."""
    if shortage is None:
        return figures
    said = f"Fixture {shortage.fixture} (the busiest group is {figures['bottleneck']})"
    return {**figures, "bottleneck": said}


def _would_have_headroom(view: ResultView) -> bool:
    return view.data["command"] in ("design", "evaluate", "study") and not view.data.get("tuned")


def _work_split(view: ResultView, design: keys.Candidate) -> Grid:
    """What a list of equipment leaves unsaid: how the types with several groups are divided."""
    return Grid(
        f"{view.name(design)}: groups and work split",
        [("Type", "text"), ("Machines", "text"), (f"Work a part ({view.unit})", "text")],
        [
            [
                station.get("equipment", station["name"]),
                " + ".join(map(str, station["machines"])),
                " + ".join(shown(work, "time", view) for work in station["workloads"]),
            ]
            for station in design["design"]["stations"]
            if len(station["machines"]) > 1 and "steps" not in station
        ],
        media=Medium.BRIEF,
    )


def _fails_while_idle(given: object) -> bool:
    """Whether any table among these keys of a scenario has the calendar clock."""
    if isinstance(given, dict):
        return given.get("clock") == "calendar" or _fails_while_idle([*given.values()])
    return isinstance(given, list) and any(map(_fails_while_idle, given))


def _stations(view: ResultView, designs: Sequence[keys.Candidate]) -> Grid:
    rows: list[Row] = []
    note = "Work is per part, but per pallet for the transport. Utilisation is time busy or down."
    if _fails_while_idle(view.scenario):
        note += " Stage 1's leaves out the time that idle equipment is down by the calendar clock."
    if view.model is WEEKLY:
        note += " Shares are of all clock time, on shift or off."
    runs = [*filter(None, map(measured, designs))]
    if any(map(delivered, runs)):
        note += " Simulated figures are with the orders, and stage 1's are for the plant flat out."
    if any(map(cannot_keep_up, runs)):
        note += " A design that cannot keep up with its orders is simulated flat out."
    if runs and view.scenario.get("orders", {}).get("closed") and view.has_orders:
        note += " Closed days are left out."
    for design in designs:
        name: Row = {Label("Design", "text"): view.name(design)} if len(designs) > 1 else {}
        observed = run["stations"] if (run := measured(design)) else []
        for at, station in enumerate(view.predicted(design)["stations"]):
            predicted = {**station, "machines": station["machines"] or 1}
            if view.model is not CQN:  # the queues are the plain CQN's
                del predicted["pallets"]
            row = side_by_side(
                labelled(keys.AnalyticStation, predicted),
                labelled(keys.SimulatedStation, observed[at] if observed else None),
                view,
            )
            shares: Mapping[str, Any] = time_shares(observed[at]) if observed else station
            row |= {label: shares.get(name) for name, label in STATE_LABELS.items()}
            if station["kind"] == "conveyor":
                row |= {label: None for label in row if label.style == "share"}
            rows.append(name | row)
    if any(s["kind"] == "conveyor" for each in designs for s in each["analytic"]["stations"]):
        note += " A conveyor has no queue, and so no utilisation."
    return Grid.of("Group by group", rows, note, sheet="Stations")


def _in_two(stations: Grid) -> Iterator[Grid]:
    """For a narrow medium: the figures that only the simulation gives have a table of their own."""
    simulated, columns = STATE_LABELS.values(), stations.columns
    own = [at for at, column in enumerate(columns) if column in simulated]
    yield stations.only([at for at in range(len(columns)) if at not in own])
    if any(row[at] is not None for row in stations.rows for at in own):
        note = "Each row adds up to 100 %."
        yield replace(stations.only([0, *own]), title="Time in simulation", note=note)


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
    model = REFINED if "refined_figures" in view.data["candidates"][room["rank"] - 1] else CQN
    title = f"Room to grow for {whose}, by {model.name} alone"
    rungs = [labelled(keys.Rung, rung) for rung in room["rungs"]]
    if not rungs:
        return Bullets(title, [room["summary"]])
    return Grid.of(title, rungs, room["summary"], sheet="Headroom")


def simulation(view: ResultView) -> Iterator[Block]:
    yield Plot("gantt")
    yield Plot("warmup")
