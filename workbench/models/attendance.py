"""The visits to a make that needs a person for only a part of some, as stage 1 takes them."""

from collections.abc import Iterator

from analytic.problem import Visit
from workbench.models.loops import loops, parts_left
from workbench.scenario import Make, Scenario
from workbench.scenario.keys.distribution import squared_cv


def visits_to(scenario: Scenario, make: Make) -> tuple[tuple[Visit, ...], ...]:
    """For each batch size. Empty if a person stays throughout, or none comes."""
    if make.crew is None:
        return ()
    role = next(at for at, each in enumerate(scenario.roles) if make in each.makes)
    steps = (step for each in scenario.products for step in each.route if step.role == role)
    if not (make.attended or any(step.attended for step in steps)):
        return ()
    most = max(
        each.max_batch for each in (scenario.pallets, *(t.pallet for t in scenario.transports))
    )
    return tuple(tuple(_visits(scenario, role, make, batch)) for batch in range(1, most + 1))


def _visits(scenario: Scenario, role: int, make: Make, batch: int) -> Iterator[Visit]:
    def visit(
        step: int,
        often: float,
        parts: tuple[float, float],
        work: float,
        attended: float | None,
        spread: float,
        setup: float = 0.0,
        lot: float = 1.0,
    ) -> Visit:
        """`parts` are the mean and the variance of those on a pallet."""
        (count, doubt), time = parts, parts[0] * work
        setups, attended = count * setup / lot, min(attended or time, time)
        whole = spread / count + doubt / count**2
        rest = spread / count + doubt * (work / (time - attended)) ** 2 if attended < time else 0.0
        variance = attended**2 * (spread if attended < time else whole)
        variance += count * setup**2 / lot * (1 + spread - 1 / lot)
        times = (each / make.available for each in (time, attended, setups))
        return Visit(step, often, *times, variance / ((attended + setups) ** 2 or 1.0), rest)

    spread, numbers = (
        squared_cv(make.time),
        {s.name: n for n, s in enumerate(scenario.roles[role].steps)},
    )
    if not scenario.products:
        yield visit(0, 1.0, (batch, 0.0), make.workload, make.attended, spread)
    for loop in loops(scenario, batch):
        if scenario.roles[role].is_load_unload:
            work = loop.clamping.loading(make)
            yield visit(0, loop.share, (loop.parts, 0.0), work, make.attended, spread)
        for step in (each for each in loop.clamping.route if each.role == role):
            good = step.started / loop.clamping.started
            parts = parts_left(loop.parts, good)
            yield visit(
                numbers[step.name],
                loop.share * step.taken * loop.parts * good / parts[0],
                parts,
                step.workload * make.scale,
                step.attended_on(make),
                squared_cv(step.time or make.time),
                step.setup * make.scale,
                step.lot,
            )
