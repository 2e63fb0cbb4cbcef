"""What a design delivers of its orders, in the keys of a result."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from simulation import Estimate, OrderFlow
from sizing_core.requirements import Metric
from workbench.models.design import Design
from workbench.models.findings import Finding
from workbench.models.orders.months import months_of
from workbench.results import format as keys
from workbench.studies.records.book import enter_load_by_month, moment, order_line


def delivery_record(estimate: Estimate, found: Sequence[Finding]) -> keys.Delivery:
    """`found` are the findings in the estimate's own case."""
    assert estimate.delivery is not None
    delivery, groups = estimate.delivery, [group.name for group in estimate.groups]
    judged = next((each for each in found if each.requirement.metric is Metric.ON_TIME), None)
    orders = sum(flow.orders for flow in delivery.parts if flow)
    return {
        "on_time": delivery.on_time,
        "low": delivery.low,
        "high": delivery.high,
        "required": judged.requirement.limit if judged else None,
        "verdict": judged.verdict if judged else None,
        "keeps_up": delivery.keeps_up,
        "flow_time": delivery.flow_time,
        "tardiness": delivery.tardiness,
        "parts": [
            {"name": part.name, "share": flow.orders / orders, **flow_record(flow, groups)}
            for part, flow in zip(estimate.parts, delivery.parts, strict=False)
            if flow
        ],
    }


def flow_record(flow: OrderFlow, groups: Sequence[str]) -> keys.OrderFlow:
    names = ("a pallet", "a fixture", "the transport", *groups)
    waits = (flow.for_pallet, flow.for_fixture, flow.for_transport, *flow.at_groups)
    waited, name = max(zip(waits, names, strict=True), key=lambda pair: pair[0])
    lost, place = max(zip(waits[2:], names[2:], strict=True), key=lambda pair: pair[0])
    waited = round(waited, 3)
    return {
        "on_time": round(flow.on_time, 6),
        "flow_time": round(flow.flow_time, 3),
        "tardiness": round(flow.tardiness, 3),
        "waited_for": name if waited > 0 else None,
        "waited": waited,
        "held_up_at": place if round(lost, 3) > 0 else None,
    }


def enter_orders(design: Design, estimate: Estimate, result: keys.ResultData) -> None:
    """A book order by order and month by month, with its backlog."""
    scenario, book, delivery = design.scenario, design.scenario.book, estimate.delivery
    if not (book and delivery and delivery.orders):
        return
    groups, has_past = [each.name for each in estimate.groups], any(book.completed)
    result["orders"] = []
    for at, (flow, real) in enumerate(zip(delivery.orders, book.completed, strict=True)):
        done = moment(scenario, book.release[at] + flow.flow_time)
        row = cast(
            keys.Order, {**order_line(scenario, at), "done": done, **flow_record(flow, groups)}
        )
        if has_past:
            row["completed"] = None if real is None else moment(scenario, real)
        result["orders"].append(row)
    enter_load_by_month(design, result)
    figures = np.array([(f.on_time, f.flow_time, f.tardiness) for f in delivery.orders])
    due_in = months_of(scenario).due_in
    for at, month in enumerate(result["months"]):
        if month["orders"]:
            means = figures[due_in == at].mean(axis=0).tolist()
            month["on_time"], month["flow_time"], month["tardiness"] = means
    result["backlog"] = [[round(value, 3) for value in point] for point in delivery.backlog]
