"""What scrap and the wait for a person take, in the keys of a result."""

from collections.abc import Iterator, Sequence

import analytic
from analytic.estimate import circulating
from analytic.problem import Running
from analytic.shifts.week import people_needed, waiting_machines
from workbench.models.loops import has_scrap
from workbench.results import format as keys
from workbench.scenario import Scenario

_FEW_CYCLES, _STEADY = 20, 0.1
"""Half a cycle in so many is about the estimate's usual error. With a variance above the second in
their number, it takes several values and the rounding evens out."""


def enter_losses(scenario: Scenario, design: analytic.Design, record: keys.Analytic) -> None:
    if has_scrap(scenario):
        record["yields"] = list(_yields(scenario))
    if any(cell.make.running.visits for cell in design.cells):
        record["crews"] = list(_crews(scenario, design, record))


def enter_simulated_losses(predicted: keys.Analytic, record: keys.Simulated) -> None:
    """A plant with no scrap starts what it makes, and that is not worth a column."""
    for part in record["parts"] if "yields" not in predicted else ():
        part.pop("started", None)
    loads = {each["name"]: each for each in predicted.get("crews", [])}
    pairs = list(zip(predicted["stations"], record["stations"], strict=False))
    for crew in (each for each in record.get("crews", []) if each["name"] in loads):
        load = loads[crew["name"]]
        own = ((group, use) for group, use in pairs if group["label"] in load["groups"])
        waiting = sum(group["machines"] * use.get("waiting_for_crew", 0.0) for group, use in own)
        crew["machines_waiting"] = waiting / load["on_shift"]


def losses_left_out(design: analytic.Design) -> dict[str, bool]:
    """What the weekly estimate does not allow for, and whether this design has it."""
    every = [cell.make.running for cell in design.cells]
    is_shared = any(each.crew is not None and design.teams[each.crew].repairs for each in every)
    return {
        "the rounding to whole cycles in a shift": any(_has_few_cycles(design, e) for e in every),
        "the rush of repairs after idle hours": is_shared and any(e.fails_idle for e in every),
    }


def _has_few_cycles(design: analytic.Design, running: Running) -> bool:
    """Whether they are also so steady that their number in a shift hardly varies."""
    if running.crew is None or not running.visits or not design.week:
        return False
    shift = design.shifts[running.crew]
    longest = max(end - start for start, end in shift.hours) * design.week.periods
    return shift.share < 1 and any(
        (cycles := longest / each.time) < _FEW_CYCLES and cycles * each.rest_spread < _STEADY
        for each in running.visits[design.batch - 1]
        if each.time > each.attended
    )


def _yields(scenario: Scenario) -> Iterator[keys.PartYield]:
    for part in scenario.products:
        good = scenario.demand.parts * part.share
        yield {"name": part.name, "good": good, "started": good * part.clampings[0].started}


def _crews(
    scenario: Scenario, design: analytic.Design, record: keys.Analytic
) -> Iterator[keys.CrewLoad]:
    crews: Sequence[int | None] = [c.make.running.crew for c in design.cells for _ in c.machines]
    waiting = waiting_machines(design, circulating(design, design.pallets))
    working = people_needed(design, record["throughput"])
    for at, (crew, team) in enumerate(zip(scenario.crews, design.teams, strict=True)):
        if own := [group for group, each in enumerate(crews) if each == at]:
            yield {
                "name": crew.name,
                "people": team.people,
                "utilization": min(working[at] / team.people, 1.0),
                "machines_waiting": round(float(waiting[own].sum()) / team.shift.share, 4),
                "groups": [record["stations"][group]["label"] for group in own],
                "on_shift": team.shift.share,
            }
