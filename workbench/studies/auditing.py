"""What each of the CQN's assumptions costs: real features are switched on one at a time."""

import math

import numpy as np

import simulation
from workbench.models.design import Design
from workbench.models.findings import worst
from workbench.models.orders.hopeless import required_share
from workbench.models.plant import Feature, plant_of
from workbench.models.problem import week_of
from workbench.models.simulator import Simulator
from workbench.results import format as keys
from workbench.results.delivery import asked
from workbench.results.phrases import percent, rate
from workbench.scenario import Scenario

_ASSUMPTIONS = {
    Feature.VARIABILITY.value: "exponential times",
    Feature.MIX.value: "one average part",
    Feature.SCRAP.value: "scrap that only makes each step take longer",
    Feature.TRAVEL.value: "moves that all take the same mean time",
    Feature.BREAKDOWNS.value: "breakdowns that only slow machines down",
    Feature.CALENDAR.value: "equipment that fails only while it works",
    Feature.BUFFERS.value: "unlimited buffers",
    Feature.CREWS.value: "a person at hand for every job",
    Feature.ATTENDANCE.value: "a person at hand whenever a machine is to be loaded",
    Feature.HOURS.value: "working hours spread evenly over the week",
    Feature.FIXTURES.value: "a fixture at hand for every order",
    Feature.ROUTING.value: "pallets that draw their machine type by the shares",
    Feature.QUEUES.value: "queues that are first come, first served",
    Feature.ORDERS.value: "work that is always waiting",
}


def audit_plants(design: Design) -> dict[str, simulation.Plant]:
    """The plant of each step that changes it. The last is the real shop."""
    plants, features = {"CQN simulated": plant_of(design, ())}, list(Feature)
    for count, feature in enumerate(features, 1):
        if (plant := plant_of(design, features[:count])) not in plants.values():
            plants[feature.value] = plant
    return plants


def enter_audit(
    found: dict[str, simulation.Estimate],
    simulator: Simulator,
    candidate: keys.Candidate,
    result: keys.ResultData,
) -> None:
    """Nothing is entered if the audit was cut short before every step had an interval."""
    estimates = list(found.values())
    if any(each.cut_short and not (each.low or each.deadlock) for each in estimates):
        return
    skipped = [feature.value for feature in Feature if feature.value not in found]
    predicted = candidate["analytic"]["throughput"]
    cqn = candidate["analytic"].get("plain_cqn", predicted)
    steps = [_step("CQN", (cqn, cqn, cqn), 0.0, 0.0, None)]
    for name, before, after in zip(found, [None, *estimates], estimates, strict=False):
        change = after.throughput - steps[-1]["throughput"]
        half = 0.0 if after.deadlock else _half_width_of_change(before, after)
        figures = (after.throughput, after.low, after.high)
        steps.append(_step(name, figures, change, half, after.verdict))
        if after.delivery and after.delivery.flow_time is not None:
            steps[-1]["on_time"] = after.delivery.on_time
        if after.delivery and (judged := after.delivery.verdict):
            steps[-1]["verdict"] = worst([after.verdict, judged])
    result["audit"] = steps
    result["audit_finding"] = _finding(simulator, steps, skipped, candidate["rank"])
    if "plain_cqn" in candidate["analytic"]:
        demand = simulator.scenario.demand.parts
        model = (
            "the weekly estimate" if week_of(simulator.scenario) else "one that allows for fixtures"
        )
        result["audit_finding"]["summary"] += _on_estimate(model, predicted, steps[-1], demand)
    if estimates[-1].delivery and not estimates[-1].deadlock:
        _enter_orders(simulator.scenario, estimates[-1].delivery, steps, result["audit_finding"])
    notes = [(name, each.notes) for name, each in found.items() if each.notes]
    if notes and not estimates[-1].notes:  # the last step's own notes go with the candidate
        result["notes"] += [f'Audit step "{notes[0][0]}": {note}' for note in notes[0][1]]


def _enter_orders(
    scenario: Scenario,
    delivery: simulation.Delivery,
    steps: list[keys.AuditStep],
    finding: keys.AuditFinding,
) -> None:
    """A design that makes enough may still be late, and then that is what matters most."""
    said = 'With real orders in place of "work is always waiting",'
    if delivery.flow_time is None:
        if delivery.keeps_up == "short":
            finding["summary"] += f" {said} it cannot keep up."
        return
    said += f" {percent(delivery.on_time, 1)} are on time"
    if delivery.low < delivery.high:
        said += f" ({100 * delivery.low:.1f} to {percent(delivery.high, 1)})"
    if required := required_share(scenario.unrouted):
        said += f" against the {asked(required)} asked"
    if delivery.verdict == "short" and steps[-1]["low"] >= scenario.demand.parts:
        finding["cqn"], finding["matters_most"] = "optimistic", Feature.ORDERS.value
        rest = finding["summary"].replace("The CQN is", "On throughput alone the CQN is", 1)
        finding["summary"] = f"The design makes enough, but not in time. {said}. {rest}"
    else:
        finding["summary"] += f" {said}."


def _on_estimate(model: str, predicted: float, real: keys.AuditStep, demand: float) -> str:
    said = (
        f" Stage 1 does not use the plain CQN for this plant, but {model}, which"
        f" predicts {rate(predicted, demand)}"
    )
    if not real["low"]:  # it locked, or has no interval
        return f"{said}."
    difference = 100 * (real["throughput"] / predicted - 1)
    return f"{said}: the shop differs from that by {difference:+.1f} %."


def _step(
    name: str,
    figures: tuple[float, float, float],
    change: float,
    half: float,
    verdict: keys.Verdict | None,
) -> keys.AuditStep:
    throughput, low, high = figures
    return {
        "step": name,
        "throughput": throughput,
        "low": low,
        "high": high,
        "change": change,
        "change_low": change - half,
        "change_high": change + half,
        "verdict": verdict,
    }


def _half_width_of_change(before: simulation.Estimate | None, after: simulation.Estimate) -> float:
    """The two steps' half-widths combined, less what their common random numbers share."""
    second = max(after.high - after.throughput, after.throughput - after.low)
    if before is None:
        return second
    first = max(before.high - before.throughput, before.throughput - before.low)
    paired = min(len(before.samples), len(after.samples))
    left, right = np.array(before.samples[:paired]), np.array(after.samples[:paired])
    if paired < 5 or not left.std() or not right.std():
        return math.hypot(first, second)
    overlap = paired / math.sqrt(len(before.samples) * len(after.samples))
    correlation = overlap * float(np.corrcoef(left, right)[0, 1])
    return math.sqrt(max(first**2 + second**2 - 2 * correlation * first * second, 0.0))


def _finding(
    simulator: Simulator, steps: list[keys.AuditStep], skipped: list[str], rank: int
) -> keys.AuditFinding:
    cqn, check, real = steps[0]["throughput"], steps[1], steps[-1]
    clear = [step for step in steps[2:] if step["change_low"] > 0 or step["change_high"] < 0]
    largest = max(clear, key=lambda step: abs(step["change"]), default=None)
    finding: keys.AuditFinding = {
        "rank": rank,
        "cqn": "safe",
        "check_passed": check["low"] <= cqn <= check["high"],
        "matters_most": largest["step"] if largest else None,
        "skipped": skipped,
        "summary": "",
    }
    demand, gap = simulator.scenario.demand.parts, real["throughput"] - cqn
    notable = abs(gap) > simulator.settings.precision * demand
    departs = len(steps) > 2  # otherwise the shop is the CQN, and any gap is chance
    if departs and real["high"] < cqn and (notable or real["high"] < demand <= cqn):
        finding["cqn"] = "optimistic"
    elif departs and real["low"] > cqn and notable:
        finding["cqn"] = "pessimistic"
    elif real["high"] - real["low"] > 4 * simulator.settings.precision * demand:
        finding["cqn"] = "unclear"
    finding["summary"] = " ".join(_sentences(finding, steps, largest, demand))
    return finding


def _sentences(
    finding: keys.AuditFinding,
    steps: list[keys.AuditStep],
    largest: keys.AuditStep | None,
    demand: float,
) -> list[str]:
    cqn, real = steps[0]["throughput"], steps[-1]
    made = (
        f"makes {rate(real['throughput'], demand)} ({100 * (real['throughput'] / cqn - 1):+.1f} %)"
    )
    if finding["cqn"] == "unclear":
        return ["These runs are too few or too short to judge the CQN. Let the tool choose them."]
    said = [
        f"The CQN is {finding['cqn']} for this plant: it predicts {rate(cqn, demand)} parts a"
        " period, and the shop as described"
        f" {'deadlocks' if real['verdict'] == 'deadlock' else made}."
    ]
    if largest:
        effect = "adds" if largest["change"] > 0 else "takes away"
        said.append(
            f"The assumption that matters most is that of {_ASSUMPTIONS[largest['step']]}: the step"
            f' "{largest["step"]}" {effect} {rate(abs(largest["change"]), demand)} parts a period.'
        )
    elif len(steps) == 2:
        said.append("The scenario departs from none of its assumptions.")
    else:
        said.append("No single assumption makes a difference that these runs can detect.")
    if not finding["check_passed"]:
        said.append(
            "The run under the CQN's own assumptions missed its figure, as intervals now and then"
            " do by chance: repeat with another --seed."
        )
    return said
