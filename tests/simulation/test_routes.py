"""Set-ups, and steps that only some pallets take. `assert_mean` states the error rate."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise, product
from math import comb

import numpy as np
import pytest
from hypothesis import given

from simulation import (
    Group,
    Part,
    Plant,
    Settings,
    Shape,
    Step,
    Transport,
    capacity,
    estimate,
    plan,
    safe_pallets,
    trace,
)
from simulation.model.loads import loads
from simulation.model.routes import routes
from tests.simulation.plants import CONSTANT, assert_mean, cqn_throughput, long_runs, loop
from tests.simulation.strategies import plants

ENGINES = pytest.mark.parametrize("engine", ["simpy", "compiled"])


def shop(steps, pallets=1, groups=None, **options):
    groups = groups or [Group(name, 1) for name in "ABCD"]
    return Plant(groups, [Part("P", 1, steps)], pallets, 60, **options)


def visit_times(step, count, engine="compiled"):
    events = trace(shop([step]), 0, 1e12, engine, limit=5 * count)
    return np.diff([event.time for event in events if event.what == "start"])


@ENGINES
def test_set_ups_give_the_textbook_effective_time(engine):
    """1 h, and 2 h every 10 parts: the variance is 0.0625 + 0.25 / 10 + 4 x 9 / 100."""
    step = Step(0, 1, Shape("gamma", cv=0.25), setup=2, lot=10)
    times = visit_times(step, 40_000, engine)
    assert_mean(times, 1.2, 0.015)
    assert_mean((times - 1.2) ** 2 / 1.2**2, 0.4475 / 1.44, 0.06)
    table = routes(shop([step]))
    assert (table.duration[0], round(table.squared_cv[0], 2)) == (1.2, 0.31)


def test_each_part_of_a_batch_may_carry_a_whole_set_up():
    step = Step(0, 1, CONSTANT, draws=2, setup=10, lot=4)
    times = visit_times(step, 10_000)
    assert set(times) == {2, 12, 22}
    for time, chance in ((2, 9 / 16), (12, 6 / 16), (22, 1 / 16)):
        assert_mean(times == time, chance, 0.2)
    assert routes(shop([step])).squared_cv[0] == pytest.approx(2 * 100 * 3 / 16 / 7**2)


def test_set_ups_leave_the_other_draws_as_they_were():
    plain = visit_times(Step(0, 1), 1000)
    added = visit_times(Step(0, 1, setup=5, lot=10), 1000) - plain
    assert added.min() > -1e-9
    assert_mean(added < 1e-9, 0.9, 0.05)


@pytest.mark.parametrize(
    ("step", "throughput", "random"),
    [
        (Step(1, 1, CONSTANT, 2, setup=1), 60 / 5, False),
        (Step(1, 0, CONSTANT, setup=8, lot=2), 60 / 5, True),
        (Step(1, 8, CONSTANT, probability=0.5), 60 / 5, True),
    ],
    ids=["every part", "set-ups", "optional"],
)
def test_constant_times_are_exact_only_if_nothing_is_left_to_chance(step, throughput, random):
    plant = shop([Step(0, 1, CONSTANT), step])
    (found,) = estimate([plant], 10, Settings(engine="compiled", confidence=0.9999))
    assert capacity(plant) == pytest.approx(throughput)
    assert found.low - 1e-9 <= throughput <= found.high + 1e-9
    assert (found.replications > 1, found.high > found.low) == (random, random)


@pytest.mark.parametrize(
    "rare", [Step(1, 0, CONSTANT, setup=20, lot=20_000), Step(1, 20, CONSTANT, probability=5e-5)]
)
def test_a_run_is_long_enough_to_see_what_is_rare(rare):
    length = plan(shop([Step(0, 1), rare]), Settings(engine="compiled"))
    assert length.periods * 60 >= 1.9 * 20_000


@ENGINES
def test_a_log_with_optional_first_split_and_last_steps(engine):
    """Every loop is one of eight, traced here by hand. Moves take 1, and times are from its start.

    A loop that skips C stays on its machine at B.
    """
    steps = [
        Step(0, 2, CONSTANT, probability=0.5),
        Step(1, 3, CONSTANT),
        Step(2, 4, CONSTANT, probability=0.5),
        Step(3, 5, CONSTANT, probability=0.5, continues=True),
        Step(1, 6, CONSTANT),
        Step(0, 7, CONSTANT, probability=0.5),
    ]
    groups = [Group(name, 1, input_buffer=1) for name in "ABCD"]
    plant = shop(steps, groups=groups, transport=Transport(1, 1, shape=CONSTANT))
    began, log, loops = 0, [], set()
    for event in trace(plant, 0, 4000, engine):
        if event.what in ("start", "depart"):
            log.append(f"{event.time - began:g} {event.where if event.what == 'start' else '>'}")
        elif event.what == "made":
            loops.add(", ".join([*log, f"{event.time - began:g} made"]))
            began, log = event.time, []
    assert loops == {
        "0 B, 3 B, 9 >, 10 made",
        "0 B, 3 B, 9 >, 10 A, 17 >, 18 made",
        "0 B, 3 >, 4 C, 8 >, 9 D, 14 >, 15 B, 21 >, 22 made",
        "0 B, 3 >, 4 C, 8 >, 9 D, 14 >, 15 B, 21 >, 22 A, 29 >, 30 made",
        "0 A, 2 >, 3 B, 6 B, 12 >, 13 made",
        "0 A, 2 >, 3 B, 6 B, 12 >, 13 A, 20 >, 21 made",
        "0 A, 2 >, 3 B, 6 >, 7 C, 11 >, 12 D, 17 >, 18 B, 24 >, 25 made",
        "0 A, 2 >, 3 B, 6 >, 7 C, 11 >, 12 D, 17 >, 18 B, 24 >, 25 A, 32 >, 33 made",
    }


def test_optional_steps_have_the_product_form():
    """A Gordon-Newell network: a station's work, and the moves, follow the visit ratios."""
    steps = [
        Step(0, 4, probability=0.25),
        Step(1, 1),
        Step(2, 5, probability=0.5),
        Step(3, 2, probability=0.5, continues=True),
        Step(4, 1.5, probability=0.75),
    ]
    machines = [1, 1, 2, 1, 1]
    groups = [Group(f"G{index}", count) for index, count in enumerate(machines)]
    runs = long_runs(shop(steps, 6, groups, transport=Transport(1, move=0.375)), 500)
    exact = cqn_throughput(loop([1, 1, 2.5, 1, 1.125, 3 * 0.375], [*machines, 1], 6))
    assert_mean((run.throughput for run in runs), exact, 0.01)
    assert_mean((run.groups[0].busy for run in runs), exact / 60)


def test_designs_that_split_a_step_differently_inspect_the_same_pallets():
    def inspected(*milling):
        steps = [*milling, Step(3, 1, probability=0.3)]
        groups = [Group(name, 1, input_buffer=1) for name in "ABCD"]
        events = trace(shop(steps, groups=groups), 0, 1e9, limit=3000)
        last = [e.where for e in events if e.what == "finish" and e.where in "AD"]
        return last[:200]

    whole = inspected(Step(0, 2))
    assert whole == inspected(Step(0, 1), Step(1, 1, continues=True))
    assert set(whole) == {"A", "D"}


def every_loop(steps, parts):
    """Each way through these steps: its chance, each visit with its parts, and those left."""
    if not (steps and parts):
        yield 1.0, [], parts
        return
    first, options, later = steps[0], [[steps[0]]], list(steps[1:])
    while later and (later[0].continues or later[0].instead):
        options += [[]] if later[0].instead else []
        options[-1].append(later.pop(0))
    for chance, visits, left in every_loop(later, parts) if first.probability < 1 else ():
        yield chance * (1 - first.probability), visits, left
    for option, lost in product(options, range(parts + 1 if first.scrap else 1)):
        own = first.probability * option[0].share / sum(each[0].share for each in options)
        own *= comb(parts, lost) * first.scrap**lost * (1 - first.scrap) ** (parts - lost)
        for chance, visits, left in every_loop(later, parts - lost):
            yield own * chance, [*((step, parts) for step in option), *visits], left


@given(plants())
def test_work_and_moves_equal_a_sum_over_every_possible_loop(plant):
    sizes = [part.batch or plant.batch for part in plant.parts]
    ways = [list(every_loop(part.steps, n)) for part, n in zip(plant.parts, sizes, strict=True)]
    often = [0.0] * len(sizes)
    for at, part in reversed(list(enumerate(plant.parts))):
        feeds = at + 1 < len(sizes) and plant.parts[at + 1].follows
        wanted = often[at + 1] * sizes[at + 1] if feeds else part.share
        often[at] = wanted / sum(chance * left for chance, _, left in ways[at])
    work, firsts, lasts = Counter(), Counter(), Counter()
    flows = np.zeros((len(plant.groups),) * 2)
    for own, size, loops in zip(ways, sizes, often, strict=True):
        for chance, visits, _ in own:
            weight = chance * loops / sum(often)
            firsts[visits[0][0].group] += weight
            lasts[visits[-1][0].group] += weight
            for step, parts in visits:
                full = step.draws * (step.mean + step.setup / step.lot)
                work[step.group] += weight * full * parts / size
            for (before, _), (step, _) in pairwise(visits):
                flows[before.group, step.group] += weight * (before.group != step.group)
    for last, first in product(lasts, firsts):
        flows[last, first] += lasts[last] * firsts[first]
    assert ((loads(plant).flows > 0) == (flows > 0)).all()
    if max(sizes) == 1 or all(s.probability == 1 or not s.scrap for s in routes(plant).steps):
        assert loads(plant).flows == pytest.approx(flows)
    assert loads(plant).work[:-1] == pytest.approx([work[g] for g in range(len(plant.groups))])


@ENGINES
def test_skipping_a_step_can_close_a_circle_that_locks(engine):
    groups = [Group("A", 1, 0, 0), Group("B", 1), Group("C", 1, 0, 0)]
    certain = shop([Step(0, 1), Step(1, 1), Step(2, 1)], 2, groups)
    skipping = replace(
        certain, parts=[Part("P", 1, [Step(0, 1), Step(1, 1, probability=0.9), Step(2, 1)])]
    )
    assert (safe_pallets(certain), safe_pallets(skipping)) == (None, 1)
    assert estimate([skipping], 1, Settings(engine=engine))[0].verdict == "deadlock"
