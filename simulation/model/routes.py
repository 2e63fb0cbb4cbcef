"""Where a pallet can go next, on a route with steps that it may skip."""

from simulation.model.codes import END
from simulation.model.plant import Part

START = -1  # the position before a route's first step


def next_steps(part: Part, position: int) -> dict[int, float]:
    """The chance of each step, or of the END, coming straight after the step at `position`."""
    chances: dict[int, float] = {}
    all_skipped = 1.0
    for later in range(position + 1, len(part.steps)):
        step = part.steps[later]
        if step.continues and later > position + 1:
            continue  # it is skipped with the step before it
        if step.continues or step.probability == 1:
            return {**chances, later: all_skipped}
        chances[later] = all_skipped * step.probability
        all_skipped *= 1 - step.probability
    return {**chances, END: all_skipped}
