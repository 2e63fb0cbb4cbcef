"""What an engine needs to know of each step in order to choose among options."""

import numpy as np
from numpy.typing import NDArray

from simulation.model.flat_plant import flatten
from simulation.model.plant import Plant, per_plant
from simulation.model.routes import routes

# A step that begins an option has so many `pieces`, and so many visits `offered` from it to the
# end of its operation. Any other has 0. A visit can begin in its `first_hours`, and goes on in its
# `hours`. However long it has run, the share `always_left` of its mean is expected to be left:
# none of a constant time, and all of an exponential one.
OPTION = np.dtype(
    [(name, "i8") for name in ("pieces", "offered", "first_hours", "hours")]
    + [("always_left", "f8")]
)


@per_plant
def options(plant: Plant) -> NDArray[np.void]:
    """Empty unless the routes are `detailed`."""
    table, stations = routes(plant), flatten(plant).stations
    if not table.detailed:
        return np.zeros(0, OPTION)
    steps, heads = np.zeros(len(table.steps), OPTION), table.heads
    ends = table.operation_end if table.balanced else table.option_end
    steps["pieces"][heads] = table.option_end[heads] - heads
    steps["offered"][heads] = ends[heads] - heads
    tended, own = np.array([(each.hours, each.own_hours) for each in stations])[table.group].T
    steps["first_hours"] = np.where(table.runs_on & (table.attended == 0), own, tended)
    steps["hours"] = np.where(table.runs_on, own, tended)
    steps["always_left"] = np.minimum(table.squared_cv, 1)
    return steps
