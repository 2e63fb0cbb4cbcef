"""Short histories traced by hand. An entry reads: time, pallet, what, where."""

import pytest

from simulation import (
    Bar,
    Failures,
    Group,
    Part,
    Plant,
    Settings,
    Shape,
    Step,
    Transport,
    bars,
    estimate,
    trace,
)
from simulation.results import ResourceUse
from tests.simulation.plants import CONSTANT, line


def breakdowns(mtbf, mttr):
    return Failures(mtbf, mttr, CONSTANT, CONSTANT)


def test_two_pallets_queue_for_a_machine(log):
    assert log(line([2, 3], 2), 5.5) == (
        "0 0 arrive A, 0 0 start A, 0 1 arrive A, "
        "2 0 finish A, 2 0 release A, 2 1 start A, 2 0 arrive B, 2 0 start B, "
        "4 1 finish A, 4 1 release A, 4 1 arrive B, "
        "5 0 finish B, 5 0 release B, 5 1 start B, 5 0 made A, 5 0 arrive A, 5 0 start A"
    )


def test_a_pallet_waits_for_the_only_vehicle_but_not_for_a_conveyor(log):
    def moves(vehicles):
        transport = Transport(vehicles, move=3, shape=CONSTANT)
        return log(line([1, 9], 2, transport=transport), 8, "depart drop")

    assert moves(1) == "1 0 depart A, 4 0 drop B, 4 1 depart A, 7 1 drop B"
    assert moves(None) == "1 0 depart A, 2 1 depart A, 4 0 drop B, 5 1 drop B"


def test_a_batch_takes_a_draw_for_each_part(log):
    plant = Plant([Group("A", 1)], [Part("P", 1, [Step(0, 2, CONSTANT, draws=3)])], 1, 60, batch=3)
    assert log(plant, 13, "made") == "6 0 made A, 12 0 made A"


def test_consecutive_steps_keep_the_machine_and_a_revisit_queues_again(log):
    steps = [Step(group, mean, CONSTANT) for group, mean in [(0, 1), (0, 2), (1, 1), (0, 1)]]
    plant = Plant([Group("A", 1), Group("B", 1)], [Part("P", 1, steps)], 2, 60)
    assert log(plant, 7.5, "start made") == (
        "0 0 start A, 1 0 start A, 3 1 start A, 3 0 start B, 4 1 start A, "
        "6 0 start A, 6 1 start B, 7 0 made A, 7 0 start A"
    )


def test_each_loop_takes_the_route_of_the_part_it_drew():
    def route(group, mean):
        return [Step(0, 1, CONSTANT), Step(group, mean, CONSTANT)]

    groups = [Group(name, 1, input_buffer=1) for name in "ABC"]
    plant = Plant(groups, [Part("Short", 1, route(1, 2)), Part("Long", 1, route(2, 5))], 1, 60)
    events = [e for e in trace(plant, 0, 200) if e.what in ("finish", "made")]
    began, loops = 0, set()
    for first, second, made in zip(events[::3], events[1::3], events[2::3], strict=False):
        loops.add((made.part, first.where, first.time - began, second.where, made.time - began))
        began = made.time
    assert loops == {("Short", "A", 1, "B", 3), ("Long", "A", 1, "C", 6)}


def test_the_failure_clock_runs_on_busy_time_and_work_resumes(log):
    groups = [Group("A", 1, failures=breakdowns(5, 2)), Group("B", 1)]
    assert log(line([3, 10], 1, groups=groups), 19, "start finish fail repair resume") == (
        "0 0 start A, 3 0 finish A, 3 0 start B, 13 0 finish B, 13 0 start A, "
        "15 0 fail A, 15 0 repair A, 17 0 resume A, 18 0 finish A, 18 0 start B"
    )


def test_a_second_failure_waits_for_the_only_repairer(log):
    plant = line([4], 2, groups=[Group("A", 2, failures=breakdowns(3, 2))], repairers=1)
    assert log(plant, 7.5, "fail repair resume finish") == (
        "3 0 fail A, 3 0 repair A, 3 1 fail A, 5 0 resume A, 5 1 repair A, "
        "6 0 finish A, 7 1 resume A"
    )


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_the_repairers_use_is_cut_at_the_warm_up_and_the_end(engine):
    """As in the log above: repairs take from 3 to 7, and the second waits from 3 to 5."""
    plant = line([4], 2, groups=[Group("A", 2, failures=breakdowns(3, 2))], repairers=1, period=1)
    (found,) = estimate([plant], 1, Settings(engine=engine, warmup=4, periods=2.5))
    assert found.resources == (
        ResourceUse("repairers", 1, 1.0, waiting=0.4, requests=0, mean_wait=0),
    )


def test_a_vehicle_breaks_down_under_way(log):
    transport = Transport(1, move=3, shape=CONSTANT, failures=breakdowns(4, 5))
    assert log(line([1, 1], 1, transport=transport), 14, "depart drop fail resume") == (
        "1 0 depart A, 4 0 drop B, 5 0 depart B, 6 0 fail B, 11 0 resume B, 13 0 drop A"
    )


def test_a_machine_is_blocked_until_there_is_room_downstream(log):
    groups = [Group("A", 1, output_buffer=0), Group("B", 1, input_buffer=0)]
    assert log(line([1, 5], 3, groups=groups), 6.5, "start wait release") == (
        "0 0 start A, 1 0 release A, 1 1 start A, 1 0 start B, 2 1 wait B, "
        "6 0 release B, 6 1 release A, 6 2 start A, 6 1 start B"
    )


def test_a_blocked_pallet_takes_the_output_place_that_comes_free(log):
    groups = [Group("A", 1, output_buffer=1), Group("B", 1, input_buffer=0)]
    assert log(line([1, 5], 3, groups=groups), 6.5, "wait release") == (
        "1 0 release A, 2 1 release A, 2 1 wait B, 3 2 wait B, 6 0 release B, 6 2 release A"
    )


def test_a_move_starts_only_with_a_place_reserved(log):
    groups = [Group("A", 2), Group("B", 1, input_buffer=0)]
    plant = line([1, 4], 2, groups=groups, transport=Transport(2, move=2, shape=CONSTANT))
    assert log(plant, 8, "wait depart") == "1 0 depart A, 1 1 wait B, 7 0 depart B, 7 1 depart A"


def test_a_pallet_goes_to_the_store_at_the_price_of_a_move(log):
    groups = [Group("A", 1, output_buffer=0), Group("B", 1, input_buffer=0)]
    plant = line([2, 9], 3, groups=groups, storage=1, transport=Transport(2, 1, shape=CONSTANT))
    # Pallet 2 finds the store full, and takes the place that pallet 1 leaves there.
    assert log(plant, 13.5, "wait depart drop") == (
        "2 0 depart A, 3 0 drop B, 4 1 depart A, 5 1 drop central store, 5 1 wait B, 6 2 wait B, "
        "12 0 depart B, 12 1 depart central store, 13 0 drop A, 13 2 depart A, 13 1 drop B"
    )


def test_the_move_that_closes_a_loop_keeps_the_pallets_own_place(log):
    plant = line([2], 1, groups=[Group("A", 1, 0, 0)], transport=Transport(1, 1, shape=CONSTANT))
    assert (
        log(plant, 6.5, "wait depart made") == "2 0 depart A, 3 0 made A, 5 0 depart A, 6 0 made A"
    )


def test_two_full_groups_that_wait_for_each_other_lock_at_once(log):
    plant = line([1, 3], 2, groups=[Group("A", 1, 0, 0), Group("B", 1, 0, 0)])
    assert log(plant, 100, "wait deadlock") == "0 1 wait A, 2 1 wait B, 4 0 wait A, 4 0 deadlock B"


def test_a_vehicle_travels_empty_handles_and_stays_where_it_drops(log):
    transport = Transport(1, travel=[[0, 2], [5, 0]], handling=0.5, shape=CONSTANT)
    plant = line([1, 20], 2, transport=transport)
    assert log(plant, 28, "fetch load depart drop") == (
        "1 0 load A, 1.5 0 depart A, 4 0 drop B, 4 1 fetch A, 9 1 load A, 9.5 1 depart A, "
        "12 1 drop B, 24 0 load B, 24.5 0 depart B"
    )


@pytest.mark.parametrize(
    ("dispatch", "then"), [("fifo", "7 2 fetch A"), ("nearest", "7 0 depart B")]
)
def test_a_free_vehicle_takes_the_oldest_or_the_nearest_call(log, dispatch, then):
    transport = Transport(1, travel=[[0, 2], [2, 0]], shape=CONSTANT, dispatch=dispatch)
    assert log(line([1, 1], 3, transport=transport), 7.5, "fetch depart") == (
        f"1 0 depart A, 3 1 fetch A, 5 1 depart A, {then}"
    )


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
@pytest.mark.parametrize(
    ("dispatch", "then"),
    [("fifo", [(8, "fetch", 1), (10, "depart", 1)]), ("nearest", [(8, "depart", 0)])],
)
def test_a_pallet_calls_the_longest_idle_or_the_nearest_vehicle(engine, dispatch, then):
    transport = Transport(2, travel=[[0, 2], [2, 0]], shape=CONSTANT, dispatch=dispatch)
    events = trace(line([1, 5], 1, transport=transport), 0, 10.5, engine)
    moves = [(e.time, e.what, e.vehicle) for e in events if e.what in ("fetch", "depart")]
    assert moves == [(1, "depart", 0), *then]


def test_a_store_is_where_the_layout_puts_it_or_else_at_the_mean_distance(log):
    groups = [Group("A", 2), Group("B", 1, input_buffer=0), Group("C", 1)]

    def arrival(travel):
        transport = Transport(None, travel=travel, shape=CONSTANT)
        return log(line([1, 50, 1], 2, groups=groups, storage=1, transport=transport), 20, "drop")

    among_groups = [[0, 2, 6], [1, 0, 1], [1, 1, 0]]
    assert arrival(among_groups) == "3 0 drop B, 5 1 drop central store"
    with_store = [[*row, 9] for row in among_groups] + [[1, 1, 1, 0]]
    assert arrival(with_store) == "3 0 drop B, 10 1 drop central store"


def test_bars_show_busy_down_and_blocked_machines_and_the_vehicle():
    groups = [Group("A", 1, output_buffer=0, failures=breakdowns(2, 1)), Group("B", 1)]
    transport = Transport(1, travel=[[0, 2], [2, 0]], handling=1, shape=CONSTANT)
    assert bars(trace(line([3, 9], 1, groups=groups, transport=transport), 0, 10), 10) == [
        Bar(0, 0, "busy", 0, 2, 0, "P"),
        Bar(0, 0, "down", 2, 3, 0, "P"),
        Bar(0, 0, "busy", 3, 4, 0, "P"),
        Bar(0, 0, "blocked", 4, 5, 0, "P"),
        Bar(None, 0, "loaded", 4, 8, 0, "P"),
        Bar(1, 0, "busy", 8, 10, 0, "P"),
    ]


def test_a_trace_stops_at_its_limit():
    plant = line([1, 2], 2, Shape())
    assert trace(plant, 0, 1e12, limit=30) == trace(plant, 0, 100)[:30]
