"""A design's margins, and what would widen the tightest, in the keys of a result."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter

from sizing_core.requirements import TOLERANCE
from sizing_core.stopping import Stopper
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.findings import findings, overall
from workbench.models.resources import Item
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.delivery import aim_of
from workbench.results.phrases import counted, people_in, signed
from workbench.studies.records.candidate import design_record
from workbench.studies.stress import sentences
from workbench.studies.stress.bisection import Bisection
from workbench.studies.stress.break_even import BreakEven, Curve, curves_of
from workbench.studies.stress.comparison import Comparison
from workbench.studies.stress.delivering import Delivering
from workbench.studies.stress.inputs import Input, Way, can_be, inputs_of, moved, varied, ways_of
from workbench.studies.stress.long_runs import LongRuns
from workbench.studies.stress.purchases import cheapest_purchase

_TIGHTEST = 3
"""The margins that are checked, and for which a purchase is looked for."""

_MOST_CHECKS = 4
"""Each costs as much as a confirmation, and among near ties the next in line would never end."""

_Followed = Curve | Bisection


def enter_margins(
    simulator: Simulator, design: Design, long: LongRuns, stopper: Stopper, result: keys.ResultData
) -> None:
    """If it is stopped, what has been found stays in the result."""
    inputs = inputs_of(design)
    holds, level = long.tightest.cover + TOLERANCE >= 1, long.tightest.estimate
    follow = _follower(simulator, design, long, inputs, stopper)
    found: list[Sequence[_Followed]] = []
    bought: dict[Input, keys.Remedy | None] = {}
    try:
        for each in inputs:
            simulator.progress("Stressing", len(found) / len(inputs))
            found.append(follow(ways_of(each, harmful=holds)))
        asked = [c for c in _ranked(found) if design.scenario.orders and _is_asked(c)]
        for curve in asked:
            curve.check()
        _check_the_tightest(simulator, found)
        for point in (c.point for c in dict.fromkeys([*_ranked(found)[:_TIGHTEST], *asked])):
            each, harm = point.way.input, keys.WANTED * point.way.sign * (1 if holds else -1)
            is_tight = point.tightness < (keys.WANTED if holds else math.inf)
            if is_tight and can_be(design, each, harm):
                simulator.progress("Looking for what to buy", None)
                worse = varied(design, each, harm)
                better = cheapest_purchase(simulator, worse, long, stopper)
                bought[each] = _purchase(design, better) if better else None
    finally:
        if points := [curve.point for curve in _ranked(found)]:
            margins = [_margin(design, point, bought) for point in points]
            stress: keys.Stress = {
                "throughput": level.throughput,
                "low": level.low,
                "high": level.high,
                "verdict": overall(findings(design.scenario, long.levels)),
                "holds": holds,
                "untested": [each.name for each in inputs[len(found) :]],
                "summary": "",
            }
            if design.scenario.demand.on_time and level.delivery:
                stress["on_time"] = level.delivery.on_time
            aim = aim_of(
                level.delivery is not None,
                design.scenario.demand.on_time if level.delivery else None,
            )
            stress["summary"] = sentences.of_margins(margins, stress, aim)
            result.update({"margins": margins, "stress": stress})
            result["notes"] += sentences.notes(design.scenario, points)


def _follower(
    simulator: Simulator, design: Design, long: LongRuns, inputs: Sequence[Input], stopper: Stopper
) -> Callable[[Sequence[Way]], Sequence[_Followed]]:
    if design.scenario.orders:
        delivering = Delivering(simulator, design, long, stopper)
        return lambda ways: [Bisection(delivering, way) for way in ways]
    count = sum(len(ways_of(each, harmful=True)) for each in inputs)
    return partial(curves_of, Comparison(simulator, design, long, count, stopper))


def _is_asked(curve: _Followed) -> bool:
    """Of orders, everyone asks how many more and how much sooner, tight or not."""
    return curve.point.way.input.kind in ("demand", "notice")


def _ranked(found: Sequence[Sequence[_Followed]]) -> list[_Followed]:
    """For each input the curve that breaks first, and the tightest of those first."""
    rank = attrgetter("rank")
    return sorted((min(curves, key=rank) for curves in found), key=rank)


def _check_the_tightest(simulator: Simulator, found: Sequence[Sequence[_Followed]]) -> None:
    """A correction can bring another input among them."""
    tried: list[_Followed] = []
    for _ in range(_MOST_CHECKS):
        tightest = (curve for curve in _ranked(found)[:_TIGHTEST] if curve.point.span)
        if due := next((c for c in tightest if c not in tried and not c.point.checked), None):
            simulator.progress("Checking the tightest margins", None)
            due.check()
            tried.append(due)


def _margin(
    design: Design, point: BreakEven, bought: Mapping[Input, keys.Remedy | None]
) -> keys.Margin:
    way, each = point.way, point.way.input
    change, nearest, farthest = map(way.change, point.span) if point.span else (None, None, None)
    if each.plain and can_be(design, each.plain, change or 0.0):
        each = each.plain
    margin: keys.Margin = {
        "name": each.name,
        "input": each.key,
        "value": each.value,
        "breaks_at": None if change is None else each.value_at(change),
        "change": change,
        "nearest": nearest,
        "farthest": farthest,
        "tested_to": way.change(point.reach),
        "checked": point.checked,
    }
    if way.input in bought:
        margin["purchase"] = bought[way.input]
    return margin


def _purchase(design: Design, better: Design) -> keys.Remedy:
    better = moved(better, design.scenario)
    more = Counter(better.bill)
    more.subtract(design.bill)
    counts = [(item, count) for item, count in more.items() if count and item.kind != "wip"]
    return {
        "adds": ", ".join(signed(_amount(item, abs(count)), count) for item, count in counts),
        "changes": changes(design, better),
        "extra_cost": better.cost - design.cost,
        "design": design_record(better),
    }


def _amount(item: Item, count: int) -> str:
    if item.kind == "crew":
        return people_in(count, item.name)
    is_our_noun = item.kind in ("pallet", "buffer", "store")
    return counted(count, item.name.lower()) if is_our_noun else f"{count:,} {item.name}"
