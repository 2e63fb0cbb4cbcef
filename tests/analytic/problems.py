"""Problems for the tests: the paper's first example, and random ones."""

from hypothesis import strategies as st

from analytic import Cell, Design, Make, Pallet, Problem, Role, Transport

NO_TRANSPORT = Transport("", "none", (0.0,), 0.0, 960, Pallet(100))


def make(name, workload, cost=1000, groups=1, low=0, high=None, available=960, **limits):
    highs = (workload if high is None else high,) * groups
    return Make(name, workload, cost, available, (low,) * groups, highs, **limits)


def role(*args, support=False, **kwargs):
    return Role(args[0], (make(*args, **kwargs),), support)


def example1(min_counts=(1, 1, 1, 1, 1), pallets=None, vtls=None):
    roles = (
        role("Mill", 13, 60000, 3, 1, 11, min_count=min_counts[0]),
        role("Drill", 17, 30000, 2, 2, 15, min_count=min_counts[1]),
        role("VTL", 14, 50000, 2, 3, 13, min_count=min_counts[2], max_count=vtls),
        role("CMM", 7, 40000, min_count=min_counts[3]),
        role("L/UL", 10, 10000, support=True, min_count=min_counts[4]),
    )
    return Problem(
        200, roles, (Transport("AGV", "agv", (5,), 6000, 960, Pallet(500, 100, pallets)),)
    )


def line(workloads, servers, pallets, period=960):
    cells = tuple(
        Cell(make(f"M{i}", workload, available=period), (count,), (workload,))
        for i, (workload, count) in enumerate(zip(workloads, servers, strict=True))
    )
    return Design(cells, NO_TRANSPORT, 0, pallets)


@st.composite
def makes(draw, name, most_groups, limited, free):
    groups = draw(st.integers(1, most_groups))
    # At 96 parts in 960 minutes, 10 and 20 are loads of exactly one and two machines.
    workload = draw(st.sampled_from([10, 20]) | st.integers(20, 280).map(lambda n: n / 10))
    share = workload / groups
    bounds = st.tuples(st.sampled_from([0, 0.3, 0.9]), st.sampled_from([1.1, 1.5, groups]))
    each = [draw(bounds)] * groups if draw(st.booleans()) else [draw(bounds) for _ in range(groups)]
    fewest = draw(st.sampled_from([1, 1, 1, 3]))
    limit = st.integers(max(fewest, groups, 2), 4 if limited else 6)
    return Make(
        name,
        workload,
        draw(st.sampled_from([0] * free + [900, 5000, 12000, 31000])),
        draw(st.sampled_from([960, 960, 800, 1100])),
        tuple(low * share for low, _ in each),
        tuple(min(high * share, workload) for _, high in each),
        fewest,
        draw(limit if limited else st.none() | st.none() | limit),
        draw(st.sampled_from([0, 0, 1600])),
    )


@st.composite
def transports(draw, name, limited, free):
    kind = draw(st.sampled_from(["agv", "agv", "conveyor", "none"]))
    work = 0 if kind == "none" else draw(st.sampled_from([0, 2, 10, 14]))
    most = st.integers(6, 30)
    pallet = Pallet(
        draw(st.sampled_from([0] * free + [150, 700, 4000])),
        draw(st.sampled_from([0, 100])),
        draw(most if limited else st.none() | st.none() | most),
    )
    return Transport(
        name,
        kind,
        tuple(work * (1 + batch / 5) for batch in range(draw(st.integers(1, 2)))),
        0 if kind == "none" else draw(st.sampled_from([0] * free + [2000, 8000])),
        draw(st.sampled_from([960, 700])),
        pallet,
        max_count=draw(st.integers(1, 3) if limited else st.none() | st.integers(1, 3)),
    )


@st.composite
def problems(draw, limited=False, free=True):
    """`limited` ones are small enough for `brute_force`."""
    roles = []
    for index in range(2 if limited else draw(st.integers(1, 3))):
        groups = (2 if index == 0 else 1) if limited else 3
        names = [f"M{index}", f"M{index} B"][: draw(st.sampled_from([1, 1, 2]))]
        offered = tuple(draw(makes(name, groups, limited, free)) for name in names)
        roles.append(Role(f"M{index}", offered, support=index > 0 and draw(st.booleans())))
    names = ["AGV", "AGV B"][: 1 if limited else draw(st.sampled_from([1, 1, 2]))]
    return Problem(96, tuple(roles), tuple(draw(transports(n, limited, free)) for n in names))
