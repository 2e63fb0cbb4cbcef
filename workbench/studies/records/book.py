"""What is known of the orders without simulation, in the keys of a result."""

import math
from datetime import time as time_of_day
from datetime import timedelta

import numpy as np

from workbench.models.design import Design
from workbench.models.orders.arrivals import arrivals_of, products_of
from workbench.models.orders.clocks import usual_hours
from workbench.models.orders.hopeless import earliest, hopeless, required_share
from workbench.models.orders.months import instant, kept_busy, months_of
from workbench.results import format as keys
from workbench.results.delivery import asked
from workbench.results.phrases import rough_percent, some
from workbench.scenario import Make, Scenario
from workbench.scenario.keys.hours import ALWAYS, Spans, overlap


def moment(scenario: Scenario, time: float, is_start: bool = False) -> keys.Moment:
    """As the book would have it."""
    if not (scenario.book and scenario.book.start):
        return round(time, 3)
    at = instant(scenario, time)
    if at.time() != time_of_day.min:
        return f"{at:%Y-%m-%d %H:%M}"
    return f"{at - timedelta(days=not is_start):%Y-%m-%d}"


def order_line(scenario: Scenario, at: int) -> keys.OrderLine:
    orders, book = arrivals_of(scenario), scenario.book
    zero = 0.0 if book else float(orders.release[at])
    return {
        "order": book.label[at] if book else None,
        "part": products_of(scenario)[orders.product[at]].name,
        "quantity": int(orders.quantity[at]),
        "release": moment(scenario, float(orders.release[at]) - zero, is_start=True),
        "due": moment(scenario, float(orders.due[at]) - zero),
    }


def enter_hopeless(scenario: Scenario, result: keys.ResultData) -> None:
    if not (scenario.orders and (late := hopeless(scenario))):
        return
    orders, done = arrivals_of(scenario), earliest(scenario.unrouted)
    share = len(late) / len(done)
    if not scenario.book:  # the quickest of each part
        done = done - orders.release
        late = sorted(
            {orders.product[at]: at for at in sorted(late, key=lambda n: -done[n])}.values()
        )
    rows: list[keys.HopelessOrder] = [
        {
            **order_line(scenario, at),
            "earliest": moment(scenario, float(done[at])) if done[at] < math.inf else None,
        }
        for at in late
    ]
    names = some([row["order"] or row["part"] for row in rows], 3)
    which = f"Of the {len(done):,} orders, {len(late):,} (order{'s' if late[1:] else ''} {names})"
    if not scenario.book:
        which = f"About {rough_percent(share)} of the orders, for {names},"
    said = f"{which} would be late even in an empty shop."
    if share == 1:
        said = "Every order would be late even in an empty shop."
        said += " So no design can be on time: give more notice, and check the units of the times."
    elif wanted := scenario.demand.on_time:
        said += (
            f" So {asked(wanted)} is asked of the others, which is"
            f" {asked(required_share(scenario.unrouted))} of all."
        )
    result["notes"].append(said)
    result["hopeless"] = {"share": share, "orders": rows, "summary": said}


def promote_hopeless(result: keys.ResultData) -> None:
    """From the notes to the end of the summary, since it changes what is asked."""
    if found := result.get("hopeless"):
        result["notes"].remove(found["summary"])
        result["summary"] += f" {found['summary']}"


def enter_limits_by_month(scenario: Scenario, result: keys.ResultData) -> None:
    """For each type's first make, on its crew's first pattern."""
    if not scenario.book:
        return
    makes = [role.makes[0] for role in scenario.roles]
    result["months"] = _months(scenario, [(make, usual_hours(scenario, make)) for make in makes])
    result["capacity"] = [{"name": make.name} for make in makes]
    for record, make in zip(result["capacity"], makes, strict=True):
        if make.quote.owned:
            record["owned"] = make.quote.owned
        if make.max_count is not None:
            record["allowed"] = make.max_count


def enter_load_by_month(design: Design, result: keys.ResultData) -> None:
    def hours(make: Make) -> Spans:
        return overlap(make.hours, ALWAYS if make.crew is None else design.shifts[make.crew].hours)

    result["months"] = _months(design.scenario, [(make, hours(make)) for make in design.makes])
    result["capacity"] = [
        {"name": make.name, "machines": sum(design.machines(role))}
        for role, make in enumerate(design.makes)
    ]


def _months(scenario: Scenario, equipment: list[tuple[Make, Spans]]) -> list[keys.Month]:
    names, edges, due_in = months_of(scenario)
    busy = kept_busy(scenario, edges, equipment).T.tolist()
    orders = np.bincount(due_in, minlength=len(names))
    parts = np.bincount(due_in, arrivals_of(scenario).quantity, len(names))
    return [
        {
            "month": name,
            "start": float(edges[at]),
            "end": float(edges[at + 1]),
            "orders": int(orders[at]),
            "parts": int(parts[at]),
            "busy": {
                make.name: None if math.isnan(each) else round(each, 4)
                for (make, _), each in zip(equipment, busy[at], strict=True)
            },
        }
        for at, name in enumerate(names)
    ]
