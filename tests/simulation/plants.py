"""Plants that several tests share, and their exact throughput as a CQN."""

from fractions import Fraction

from simulation import (
    Crew,
    Group,
    Hours,
    Part,
    Plant,
    RunLength,
    Shape,
    Step,
    Transport,
    replicate,
    t_interval,
)

CONSTANT = Shape("constant")
EXPONENTIAL = Shape()


def line(means, pallets, shape=CONSTANT, *, groups=None, period=60.0, **options):
    """One part that visits each group once. Groups are single machines named A, B, C, ..."""
    groups = groups or [Group(chr(ord("A") + index), 1) for index in range(len(means))]
    steps = [Step(index, mean, shape) for index, mean in enumerate(means)]
    return Plant(groups, [Part("P", 1, steps)], pallets, period, **options)


def loop(means, machines, pallets, shape=EXPONENTIAL, **options):
    groups = [Group(f"G{index}", count) for index, count in enumerate(machines)]
    return line(means, pallets, shape, groups=groups, **options)


def printed_example(shape=EXPONENTIAL):
    """The design that the paper prints for its Example 1."""
    means = [10, 13 / 3, 13 / 3, 13 / 3, 13.1, 3.9, 11, 3, 7]
    transport = Transport(2, move=5 / 9, shape=shape)
    machines = [3, 1, 1, 1, 3, 1, 3, 1, 2]
    return loop(means, machines, 49, shape, period=960, transport=transport)


def weekdays(start, end):
    """Monday to Friday between these hours of the day, in minutes."""
    return Hours([(1440 * day + 60 * start, 1440 * day + 60 * end) for day in range(5)], 10080)


def pallet_pool(hours, machines, pallets, failures=None):
    """One loader keeps these hours, as do ample fitters. The machines and the crane never stop."""
    groups = [Group("Load", 1, crew=0), Group("HMC", machines, failures=failures)]
    steps = [Step(0, 10, Shape("gamma", cv=0.3)), Step(1, 91, Shape("gamma", cv=0.56))]
    crews = [Crew("Loaders", 1, hours), Crew("Fitters", None, hours)]
    crane = Transport(1, move=1.5, shape=CONSTANT)
    parts = [Part("P", 1, steps)]
    return Plant(groups, parts, pallets, 10080, transport=crane, crews=crews, repair_crew=1)


def cqn_throughput(plant):
    """Parts per period of a `loop` with exponential times, by convolution in exact arithmetic."""
    steps = plant.parts[0].steps
    stations = [(step.mean, plant.groups[step.group].machines) for step in steps]
    if transport := plant.transport:
        stations.append((len(steps) * transport.move, transport.vehicles or plant.pallets))
    constants = [Fraction(1)] + [Fraction(0)] * plant.pallets
    for workload, servers in stations:
        factors = [Fraction(1)]
        for count in range(1, plant.pallets + 1):
            factors.append(
                factors[-1] * Fraction(workload).limit_denominator() / min(count, servers)
            )
        constants = [
            sum(factors[k] * constants[n - k] for k in range(n + 1)) for n in range(len(constants))
        ]
    return float(constants[-2] / constants[-1]) * plant.period


def long_runs(plant, periods=200, count=20):
    """On the compiled engine, which test_engines.py holds equal to SimPy."""
    length = RunLength(periods / 10, periods)
    return replicate([(plant, length, number) for number in range(count)], 0, "compiled")


def assert_mean(samples, truth, within=0.02):
    """Fails wrongly once in 10,000 seeds, and also if the samples are too noisy to tell."""
    _, low, high = t_interval(list(samples), 0.9999)
    assert low <= truth <= high
    assert high - low <= 2 * within * truth
