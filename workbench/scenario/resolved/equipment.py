"""The keys that machines, crews and transports have in common, and how they are inherited."""

from typing import TypeVar

from workbench.scenario.keys.base import Keys
from workbench.scenario.keys.distribution import mean_of, plain
from workbench.scenario.keys.machines import Failures
from workbench.scenario.keys.values import Limit
from workbench.scenario.resolved.shop import Breakdowns

K = TypeVar("K", bound=Keys)


def inherit(base: K, own: Keys | None, dropped: tuple[str, ...] = ()) -> K:
    """`base` with the keys that `own` gives. Failures are inherited key by key, `owned` never."""
    if own is None:
        return base
    given = {"owned": None} | own.given()
    if "failures" in given and (failures := getattr(base, "failures", None)):
        given["failures"] = inherit(failures, given["failures"])
    known = {key: value for key, value in given.items() if key in type(base).model_fields}
    return base.model_copy(update=dict.fromkeys(dropped) | known)


def finite(limit: Limit | None) -> int | None:
    return limit if isinstance(limit, int) else None


def scaled(factor: float, time: float | tuple[float, ...]) -> float | tuple[float, ...]:
    return tuple(factor * each for each in time) if isinstance(time, tuple) else factor * time


def breakdowns(failures: Failures | None) -> Breakdowns | None:
    if failures is None:
        return None
    mtbf, mttr = mean_of(failures.mtbf, failures.up), mean_of(failures.mttr, failures.repair)
    if not mtbf or not mttr:
        return None
    shapes = plain(failures.up), plain(failures.repair)
    return Breakdowns(mtbf, mttr, *shapes, failures.clock or "working")
