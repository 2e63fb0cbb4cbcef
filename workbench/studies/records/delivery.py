"""What a design delivers of its orders, in the keys of a result."""

from collections.abc import Sequence

from simulation import Estimate, OrderFlow
from sizing_core.requirements import Metric
from workbench.models.findings import Finding
from workbench.results import format as keys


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
    waited = round(waited, 3)
    return {
        "on_time": round(flow.on_time, 6),
        "flow_time": round(flow.flow_time, 3),
        "tardiness": round(flow.tardiness, 3),
        "waited_for": name if waited > 0 else None,
        "waited": waited,
    }
