"""A scenario's distribution as stage 2 takes it."""

import simulation
from workbench.scenario import Distribution


def shape_of(time: Distribution) -> simulation.Shape:
    if time.min is not None and time.mode is not None and time.max is not None:
        return simulation.Shape("triangular", points=(time.min, time.mode, time.max))
    return simulation.Shape(time.distribution, time.cv, time.phases, values=time.values)
