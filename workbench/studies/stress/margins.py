"""A design's margins, and what would widen the tightest, in the keys of a result."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import simulation
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.needs import by_case, needs, overall
from workbench.models.resources import Item
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.phrases import counted, people_in, signed
from workbench.studies.records.candidate import design_record
from workbench.studies.stress import sentences
from workbench.studies.stress.break_even import BreakEven, break_even
from workbench.studies.stress.comparison import Comparison
from workbench.studies.stress.inputs import can_be, inputs_of, moved, varied, ways_of
from workbench.studies.stress.purchases import cheapest_purchase
from workbench.tuning.confirmation import plan_confirmation
from workbench.tuning.sampling import Sampler
from workbench.tuning.stopping import Stopper

_TIGHTEST = 3
"""The margins for which a purchase is looked for."""


def long_runs(simulator: Simulator, design: Design, stopper: Stopper) -> list[simulation.Estimate]:
    """As long as those that confirm a tuned design: a verdict's usual runs would blur a margin."""
    given, demand = simulator.settings, design.scenario.demand.parts
    pilot = Sampler(simulator, design, stopper).sample(design)
    own, stops = needs(design), (stopper.deadline, stopper.should_stop)
    plan = plan_confirmation(given, demand, 0, pilot)
    long = replace(simulator, settings=replace(plan.settings, seed=given.seed)).sharing(len(own))
    plants, needed = [need.plant for need in own], [need.throughput for need in own]
    weights = plan.weights
    return long.estimate("Simulating", plants, "precision", *stops, needed=needed, weights=weights)


def enter_margins(
    simulator: Simulator,
    design: Design,
    levels: Sequence[simulation.Estimate],
    stopper: Stopper,
    result: keys.ResultData,
) -> None:
    """If it is stopped, what has been found stays in the result."""
    inputs = inputs_of(design)
    comparison = Comparison(simulator, design, levels, len(inputs), stopper)
    holds, level = comparison.cover >= 1, comparison.level
    found: list[tuple[BreakEven, keys.Margin]] = []
    try:
        for each in inputs:
            simulator.progress("Stressing", len(found) / len(inputs))
            point = break_even(comparison, ways_of(each, harmful=holds))
            found.append((point, _margin(design, point)))
            found.sort(key=lambda pair: _tightness(pair[1]))
        for point, margin in found[:_TIGHTEST]:
            each, harm = point.way.input, keys.WANTED * point.way.sign * (1 if holds else -1)
            is_tight = _tightness(margin) < (keys.WANTED if holds else math.inf)
            if is_tight and can_be(design, each, harm):
                simulator.progress("Looking for what to buy", None)
                better = cheapest_purchase(comparison, varied(design, each, harm))
                margin["purchase"] = _purchase(design, better) if better else None
    finally:
        if margins := [margin for _, margin in found]:
            stress: keys.Stress = {
                "throughput": level.throughput,
                "low": level.low,
                "high": level.high,
                "verdict": overall(by_case(design, levels)),
                "holds": holds,
                "untested": [each.name for each in inputs[len(found) :]],
                "summary": "",
            }
            stress["summary"] = sentences.of_margins(margins, stress)
            result.update({"margins": margins, "stress": stress})
            result["notes"] += sentences.notes(design.scenario, [point for point, _ in found])


def _margin(design: Design, point: BreakEven) -> keys.Margin:
    way, each = point.way, point.way.input
    distances = (point.distance, point.nearest, point.farthest)
    change, nearest, farthest = (None if at is None else way.change(at) for at in distances)
    if each.plain and can_be(design, each.plain, change or 0.0):
        each = each.plain
    return {
        "name": each.name,
        "input": each.key,
        "value": each.value,
        "breaks_at": None if change is None else each.value_at(change),
        "change": change,
        "nearest": nearest,
        "farthest": farthest,
        "tested_to": way.change(point.reach),
    }


def _tightness(margin: keys.Margin) -> float:
    return math.inf if margin["change"] is None else abs(margin["change"])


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
