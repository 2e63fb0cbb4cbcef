"""Orders on time, as sentences and reports state them."""

from typing import NamedTuple

from workbench.results.format import Delivery, Simulated
from workbench.results.phrases import IN_HOURS, percent


class Aim(NamedTuple):
    """What a design that passes `does`, and what one is asked to `do`."""

    does: str
    do: str
    did: str


MEET_DEMAND = Aim("meets demand", "meet demand", "met demand")
_KEEP_UP = Aim("keeps up", "keep up", "kept up")
_DELIVER = Aim("delivers on time", "deliver on time", "delivered on time")


def aim_of(has_orders: bool, on_time: float | None) -> Aim:
    return _DELIVER if on_time else _KEEP_UP if has_orders else MEET_DEMAND


def delivered(run: Simulated | None) -> Delivery | None:
    """Its orders' figures, if any order was simulated."""
    found = run.get("delivery") if run else None
    return found if found and found["flow_time"] is not None else None


def cannot_keep_up(run: Simulated | None) -> bool:
    return bool(run and "delivery" in run and run["delivery"]["keeps_up"] == "short")


def asked(share: float) -> str:
    return f"{round(100 * share, 2):g}\xa0%"


def interval_of(run: Simulated) -> str:
    low, high = 100 * run["delivery"]["low"], percent(run["delivery"]["high"], 1)
    return f"{100 * run['confidence']:g}\xa0% interval {low:.1f} to {high}"


def long_unit(unit: str, is_dated: bool) -> tuple[str, float]:
    """The unit for the time that an order takes, and its length in the scenario's own."""
    return ("days", 24 / IN_HOURS[unit]) if is_dated else ("h", 1 / IN_HOURS[unit])


def long_time(length: float, unit: str, is_dated: bool) -> str:
    name, size = long_unit(unit, is_dated)
    return f"{float(f'{length / size:.3g}'):,.10g}\xa0{name}"
