from dataclasses import replace

import pytest

from simulation import Group, Part, Plant, Settings, Step, Wait, estimate, safe_pallets, trace
from tests.simulation.plants import CONSTANT, EXPONENTIAL, line

TIGHT = [Group("A", 1, 1, 0), Group("B", 1, 0, 0)]


def outcome(plant, engine="compiled"):
    return estimate([plant], 1, Settings(engine=engine))[0]


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_more_pallets_than_places_is_a_deadlock_and_not_low_throughput(engine):
    found = outcome(line([1, 3], 9, groups=TIGHT), engine)
    assert (found.verdict, found.throughput, found.low, found.high) == ("deadlock", 0, 0, 0)
    deadlock = found.deadlock
    assert (deadlock.time, deadlock.partial) == (4, False)
    assert deadlock.waits == (Wait("A", "B", (1,)), Wait("B", "A", (0,)))
    assert (deadlock.safe_pallets, deadlock.safe_storage) == (2, 7)
    assert "1 pallet at A waits for B; 1 pallet at B waits for A." in deadlock.description
    assert "at most 2 pallets, or with a central store of 7 places" in deadlock.cure


def test_a_full_store_is_part_of_the_deadlock():
    deadlock = outcome(line([1, 3], 5, groups=TIGHT, storage=2)).deadlock
    assert sum(len(wait.pallets) for wait in deadlock.waits if wait.at == "central store") == 2
    assert (deadlock.safe_pallets, deadlock.safe_storage) == (4, 3)


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_a_partial_deadlock_is_found_while_other_pallets_still_work(engine):
    """Pallet 0 wants to go back from C to B, where pallet 1 waits for C. Pallet 2 is still on A."""
    groups = [Group("A", 1), Group("B", 1, 0, 0), Group("C", 1, 0, 0)]
    steps = [Step(group, mean, CONSTANT) for group, mean in [(0, 4), (1, 1), (2, 5), (1, 1)]]
    deadlock = outcome(Plant(groups, [Part("P", 1, steps)], 3, 60), engine).deadlock
    assert (deadlock.time, deadlock.partial) == (10, True)
    assert deadlock.waits == (Wait("B", "C", (1,)), Wait("C", "B", (0,)))
    assert deadlock.description.startswith("Part of the shop locked")


def test_the_safe_number_of_pallets_is_sharp():
    plant = line([1, 1], 2, EXPONENTIAL, groups=TIGHT)
    assert safe_pallets(plant) == 2
    assert (outcome(plant).verdict, outcome(plant).notes) == ("meets", ())
    assert outcome(replace(plant, pallets=3)).verdict == "deadlock"
    assert safe_pallets(line([1, 1], 2)) is None


def test_a_deadlock_can_be_replayed():
    plant = line([1, 1], 3, EXPONENTIAL, groups=TIGHT)
    deadlock = outcome(plant).deadlock
    last = trace(plant, 0, 1e6, replication=deadlock.replication)[-1]
    assert (last.what, last.time) == ("deadlock", deadlock.time)


def test_a_deadlock_that_is_possible_but_was_not_seen_is_noted():
    groups = [Group("A", 1), Group("B", 1, 3, 0), Group("C", 1, 3, 0)]
    steps = [Step(0, 100), Step(1, 1), Step(2, 1), Step(1, 1)]
    found = outcome(Plant(groups, [Part("P", 1, steps)], 8, 6000))
    assert found.verdict == "meets"
    assert "do not rule one out with more than 7 pallets" in found.notes[0]
