"""The plants that the simulation benchmarks run, and their exact throughput as a CQN."""

import numpy as np

from simulation import Group, Part, Plant, Shape, Step, Transport

EXPONENTIAL = Shape()
PERIOD = 960


def loop(stations, pallets, vehicles, moving, shape):
    """One visit to each (workload, machines) in turn, with a move after each."""
    groups = [Group(f"Group {i + 1}", machines) for i, (_, machines) in enumerate(stations)]
    steps = [Step(i, workload, shape) for i, (workload, _) in enumerate(stations)]
    transport = Transport(vehicles, move=moving / len(stations), shape=shape)
    return Plant(groups, [Part("Part", 1, steps)], pallets, PERIOD, transport=transport)


def printed_design(shape=EXPONENTIAL):
    """The design that the paper prints for its Example 1."""
    mills = [(13 / 3, 1)] * 3
    return loop([(10, 3), *mills, (13.1, 3), (3.9, 1), (11, 3), (3, 1), (7, 2)], 49, 2, 5, shape)


def cheapest_design(shape=EXPONENTIAL, pallets=92):
    """Example 1 with three VTLs, two of them pooled."""
    mills = [(13 / 3, 1)] * 3
    stations = [(10, 3), *mills, (13.1, 3), (3.9, 1), (9.37, 2), (4.63, 1), (7, 2)]
    return loop(stations, pallets, 2, 5, shape)


def saturated(groups, pallets, shape=EXPONENTIAL):
    """Groups of one to four machines whose capacities lie within 2 % of each other."""
    stations = [((1 + i % 4) * 4.75 * (1 - 0.005 * (i % 5)), 1 + i % 4) for i in range(groups)]
    return loop(stations, pallets, 3, 8, shape)


def cqn_throughput(plant):
    """Parts per period of a `loop` with exponential times, by Buzen's convolution."""
    steps = plant.parts[0].steps
    stations = [(step.mean, plant.groups[step.group].machines) for step in steps]
    stations.append((plant.transport.move * len(steps), plant.transport.vehicles))
    scale = max(workload / servers for workload, servers in stations)
    counts = np.arange(1, plant.pallets + 1)
    constants = np.array([1.0])
    for workload, servers in stations:
        factors = np.cumprod([1.0, *(workload / scale / np.minimum(counts, servers))])
        constants = np.convolve(constants, factors)[: plant.pallets + 1]
        constants /= constants.max()
    return float(constants[-2] / constants[-1] / scale * plant.period)
