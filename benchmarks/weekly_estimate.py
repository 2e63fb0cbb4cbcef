"""The weekly estimate against simulation, on random cells with shifts, crews and several types.

    python -m benchmarks.weekly_estimate [FIRST SEED] [PLANTS] [attendance] [scrap] [clock]

Each plant is judged at stage 1's own design, and at the same with fewer and with more pallets. It
fails if a target is missed there. The last row has blocking, which the estimate leaves out, and no
target. The words add those features to every plant. The estimate was developed on the seeds below
1,000.
"""

import sys

import numpy as np

import simulation
import workbench
from analytic.estimate import figures
from benchmarks.random_plants import with_calendar_clocks, with_scrap
from tests.workbench.shift_plants import shift_plant, with_attendance
from workbench.models.design import from_file
from workbench.models.plant import plant_of
from workbench.scenario import load_design

MOST_MEDIAN, MOST_NINTH_DECILE = 0.04, 0.10
PALLETS = {"a third fewer pallets": 2 / 3, "stage 1's design": 1, "half as many more": 3 / 2}
FEATURES = {"attendance": with_attendance, "scrap": with_scrap, "clock": with_calendar_clocks}


def simulated(design):
    """Four runs of 50 weeks, which gives a standard error of about half a per cent."""
    jobs = [(plant_of(design), simulation.RunLength(5, 50), number) for number in range(4)]
    return np.mean([run.throughput for run in simulation.replicate(jobs, 1, "compiled")])


def errors(seed, features):
    """The estimate's relative error with each number of pallets, and last with tight buffers."""
    plant = shift_plant(seed)
    for name in features:
        plant = FEATURES[name](plant, seed)
    free = workbench.load_scenario(plant)
    keys = workbench.design(free, top=1).chosen["design"]
    own = from_file(free, load_design(keys, free))
    designs = [own.with_pallets(round(own.pallets * factor)) for factor in PALLETS.values()]
    tight = workbench.load_scenario(plant | {"storage": {"places": own.pallets}})
    stations = [each | {"input_buffer": 1, "output_buffer": 1} for each in keys["stations"]]
    keys |= {"stations": stations, "storage": own.pallets}
    designs.append(from_file(tight, load_design(keys, tight)))
    return [figures(d.network, d.pallets).throughput / simulated(d) - 1 for d in designs]


def report(name, found):
    """Whether the targets are met."""
    median, ninth = np.quantile(np.abs(found), (0.5, 0.9))
    print(f"{name:22}{median:8.1%}{ninth:17.1%}{np.min(found):+9.1%}{np.max(found):+9.1%}")
    return median <= MOST_MEDIAN and ninth <= MOST_NINTH_DECILE


if __name__ == "__main__":
    numbers = [int(each) for each in sys.argv[1:] if each not in FEATURES]
    first, plants = (*numbers, *(1000, 50)[len(numbers) :])
    features = [each for each in sys.argv[1:] if each in FEATURES]
    table = np.array([errors(seed, features) for seed in range(first, first + plants)])
    print(f"{'':22}  Median  90th percentile   Lowest  Highest")
    met = [report(name, column) for name, column in zip(PALLETS, table.T, strict=False)]
    report("buffers of one, a rack", table[:, -1])
    sys.exit(0 if all(met) else "MISSED")
