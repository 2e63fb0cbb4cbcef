"""The plants that the simulation benchmarks run, and their exact throughput."""

import numpy as np
from scipy.linalg import expm

from simulation import Crew, Group, Hours, Part, Plant, Shape, Step, Transport

EXPONENTIAL = Shape()
PERIOD = 960
WEEK = 10080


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


def pallet_pool(shift, machines, pallets, failures=None):
    """Machines that never stop, fed by one loader who works from Monday to Friday, as do fitters.

    `shift` is their first and last hour of the day. All times are exponential, in minutes.
    """
    spans = [tuple(60 * (24 * day + hour) for hour in shift) for day in range(5)]
    crews = [Crew("Loader", 1, Hours(spans, WEEK)), Crew("Fitters", None, Hours(spans, WEEK))]
    groups = [Group("Load/unload", 1, crew=0), Group("HMC", machines, failures=failures)]
    parts = [Part("Part", 1, [Step(0, 10), Step(1, 91)])]
    return Plant(groups, parts, pallets, WEEK, crews=crews, repair_crew=1)


def exact_week(pool):
    """A `pallet_pool` as a Markov chain whose rates change on the hour.

    Returns the parts a week, and for each hour the mean machines at work and pallets in stock.
    """
    group, (load, cut) = pool.groups[1], (step.mean for step in pool.parts[0].steps)
    failures, machines = group.failures, group.machines
    # A state is the pallets at the machines, and how many of the machines are down.
    states = [
        (present, down)
        for present in range(pool.pallets + 1)
        for down in range(min(present, machines) + 1 if failures else 1)
    ]
    counts = np.array([(min(n, machines) - down, max(n - machines, 0)) for n, down in states])
    size, number = len(states), {state: index for index, state in enumerate(states)}

    def one_hour(staffed):
        """The chances of each state after it, and in two more columns the means of `counts`."""
        rates = np.zeros((size + 2, size + 2))
        for index, (present, down) in enumerate(states):
            working = counts[index, 0]
            moves = {(present + 1, down): staffed / load, (present - 1, down): working / cut}
            if failures:
                moves[present, down + 1] = working / failures.mtbf
                moves[present, down - 1] = staffed * down / failures.mttr
            for state in moves.keys() & number.keys():
                rates[index, number[state]] += moves[state]
                rates[index, index] -= moves[state]
        rates[:size, size:] = counts / 60
        return expm(60 * rates)[:size]

    kinds, spans = (one_hour(False), one_hour(True)), pool.crews[0].hours.spans
    hours = [kinds[any(a <= time < b for a, b in spans)] for time in range(0, WEEK, 60)]
    chances, means = np.eye(size)[0], np.zeros((len(hours), 2))
    for _ in range(1000):  # weeks, after which the start is long forgotten
        for index, hour in enumerate(hours):
            chances, means[index] = np.split(chances @ hour, [size])
    working, stock = means.T
    return working.sum() * 60 / cut, working, stock
