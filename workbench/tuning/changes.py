"""What differs between two designs, in words."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from workbench.models.proposal import Proposal
from workbench.results.phrases import number
from workbench.scenario import Scenario


def changes(scenario: Scenario, before: Proposal, after: Proposal) -> list[str]:
    return [
        f"{what}: {old} to {new}"
        for what, old, new in _comparisons(scenario, before, after)
        if old != new
    ]


def _comparisons(
    scenario: Scenario, before: Proposal, after: Proposal
) -> Iterator[tuple[str, object, object]]:
    old, new = before.design, after.design
    for index, role in enumerate(scenario.roles):
        was, now = old.cells[index], new.cells[index]
        yield f"{role.name}, make", was.make.name, now.make.name
        yield f"{role.name}, machines", _by_group(was.machines), _by_group(now.machines)
        moved = max(abs(a - b) for a, b in zip_longest(was.workloads, now.workloads, fillvalue=0.0))
        if moved > 1e-3 * now.make.workload:
            yield f"{role.name}, work split", _by_group(was.workloads), _by_group(now.workloads)
        had, has = before.buffers[index], after.buffers[index]
        if had.places or has.places:
            yield f"{role.name}, input buffer", _by_group(had.inputs), _by_group(has.inputs)
            yield f"{role.name}, output buffer", _by_group(had.outputs), _by_group(has.outputs)
    yield "Transport", old.transport.name, new.transport.name
    yield "Vehicles", old.vehicles, new.vehicles
    yield "Batch size", old.batch, new.batch
    yield "Pallets", old.pallets, new.pallets


def _by_group(values: Sequence[float | None]) -> str:
    text = ", ".join("unlimited" if value is None else number(round(value, 3)) for value in values)
    return f"({text})" if len(values) > 1 else text
