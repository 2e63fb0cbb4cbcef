"""The visits to a make that needs a person for only a part of some, as stage 1 takes them."""

import math
from collections.abc import Iterator

import numpy as np

from analytic.problem import Visit
from workbench.models.loops import loops
from workbench.scenario import Make, Operation, Scenario
from workbench.scenario.keys.distribution import squared_cv


def is_attended(scenario: Scenario, role: int, make: Make) -> bool:
    """Whether it has a crew, and some visit goes on without a person."""
    steps = (step for each in scenario.products for step in each.route if step.role == role)
    is_left = make.attended or any(step.attended for step in steps)
    return make.crew is not None and bool(is_left and make.workload)


def visits_to(scenario: Scenario, make: Make) -> tuple[tuple[Visit, ...], ...]:
    """For each batch size. Empty if a person stays throughout, or none comes."""
    if make.crew is None:
        return ()
    role = next(at for at, each in enumerate(scenario.roles) if make in each.makes)
    if not is_attended(scenario, role, make):
        return ()
    pallets = (scenario.pallets, *(each.pallet for each in scenario.transports))
    batches = range(1, max(each.max_batch for each in pallets) + 1)
    return tuple(tuple(_visits(scenario, role, make, batch)) for batch in batches)


def _visits(scenario: Scenario, role: int, make: Make, batch: int) -> Iterator[Visit]:
    numbers = {step.name: at for at, step in enumerate(scenario.roles[role].steps)}
    if not scenario.products:
        yield _visit(0, 1.0, Operation(role, "", make.workload / make.scale, None), make, batch)
    for loop in loops(scenario, batch):
        if scenario.roles[role].is_load_unload:
            loading = Operation(role, "", loop.clamping.loading(make) / make.scale, None)
            yield _visit(0, loop.share, loading, make, loop.parts)
        for step in (each for each in loop.clamping.route if each.role == role):
            left = step.started / loop.clamping.started
            yield _visit(numbers[step.name], loop.share * step.taken, step, make, loop.parts, left)


def _visit(
    number: int, often: float, step: Operation, make: Make, parts: int, left: float = 1.0
) -> Visit:
    """Each of a pallet's `parts` is `left` by that chance, and one with none does not come."""
    counts = np.arange(1 if left < 1 else parts, parts + 1)
    chances = [math.comb(parts, n) * left**n * (1 - left) ** (parts - n) for n in counts.tolist()]
    spread, scale = squared_cv(step.time or make.time), make.scale / make.available
    time, setup = counts * step.workload * scale, step.setup * scale
    attended = np.minimum((step.attended_on(make) or math.inf) / make.available, time)
    setups, rest = counts * setup / step.lot, time - attended
    variance = spread * attended**2 / np.where(rest > 0, 1, counts)
    variance += setups * setup * (1 + spread - 1 / step.lot)
    squares = (attended + setups) ** 2 + variance, rest**2 * (1 + spread / counts)
    *means, call_square, rest_square = np.average(
        [time, attended, setups, *squares], axis=1, weights=chances
    ).tolist()
    call, rest = means[1] + means[2], means[0] - means[1]
    spreads = _spread(call, call_square), _spread(rest, rest_square)
    return Visit(number, often * math.fsum(chances), means[0], means[1], means[2], *spreads)


def _spread(mean: float, square: float) -> float:
    return max(square / mean**2 - 1, 0.0) if mean else 0.0
