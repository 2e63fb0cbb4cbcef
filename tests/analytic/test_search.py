import itertools
from dataclasses import replace

import pytest
from hypothesis import given, settings

from analytic import Pallet, Problem, Transport, evaluate, search
from analytic.bnb import best_first
from analytic.case import Catalogue
from analytic.effort import Effort
from analytic.paper.marginal_allocation import initial_design
from tests.analytic.problems import NO_TRANSPORT, example1, problems, role
from tests.analytic.truth import brute_force, check_design

exact_methods = pytest.mark.parametrize("method", ["bnb", "opt"])
PRINTED_COUNTS = (3, 4, 4, 2, 3)


def costs(outcome):
    return [design.cost for design in outcome.designs]


@exact_methods
def test_example_1(method):
    outcome = search(example1(), method=method, top=5)
    assert costs(outcome) == [627200, 650600, 651400, 666000, 672200]
    assert (outcome.proven, outcome.ranked, outcome.lower_bound) == (True, True, 627200)
    best = outcome.designs[0]
    assert [cell.machines for cell in best.cells] == [(1, 1, 1), (3, 1), (2, 1), (2,), (3,)]
    assert (best.vehicles, best.pallets) == (2, 92)
    assert evaluate(best).throughput == pytest.approx(200.102, abs=5e-4)


def test_procedure_1_gives_the_papers_first_design():
    [case] = Catalogue(example1()).cases([1])
    design = initial_design(case, [duties[0] for duties in case.duties], Effort()).design
    assert [cell.machines for cell in design.cells] == [(1, 1, 1), (2, 2), (2, 2), (2,), (3,)]
    assert design.cells[1].workloads == pytest.approx((8.5, 8.5))
    # The paper prints 50 pallets, having rounded 13/3 minutes down to 4.3.
    assert (design.vehicles, design.pallets) == (2, 51)


def test_heuristics_find_the_printed_design_with_less_work():
    opt, h1, hc = (search(example1(PRINTED_COUNTS), method=m) for m in ("opt", "h1", "hc"))
    assert costs(opt) == costs(h1) == costs(hc) == [651400]
    assert hc.counts["p2"] == h1.counts["p2"] < opt.counts["p2"] / 2
    assert hc.counts["p4"] < h1.counts["p4"] < opt.counts["p4"]
    assert not h1.proven
    assert h1.lower_bound <= 651400


@settings(max_examples=40)
@given(problems(limited=True))
def test_exact_methods_agree_with_brute_force(problem):
    expected = brute_force(problem, top=3)
    for method in ("bnb", "opt"):
        outcome = search(problem, method=method, top=3)
        assert costs(outcome) == pytest.approx(expected)
        assert outcome.proven


@settings(max_examples=150)
@given(problems())
def test_bnb_agrees_with_opt(problem):
    fast, plain = search(problem, top=3), search(problem, method="opt", top=3)
    assert costs(fast) == pytest.approx(costs(plain))
    assert fast.ranked
    for design in fast.designs + plain.designs:
        check_design(problem, design)


@settings(max_examples=80)
@given(problems(free=False))
def test_sharp_bounds_discard_no_optimum(problem):
    expected = costs(search(problem, method="opt", top=2))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(best_first, "_NODES_BEFORE_SHARPENING", 0)
        patch.setattr(best_first, "_WIDE_GAP", -1.0)
        patch.setattr("analytic.bnb.relaxation._WORTH_SHARPENING", 0.0)
        assert costs(search(problem, top=2)) == pytest.approx(expected)


def test_a_full_queue_turns_the_search_depth_first(monkeypatch):
    monkeypatch.setattr(best_first, "_MOST_NODES", 1)
    assert costs(search(example1(), top=5)) == [627200, 650600, 651400, 666000, 672200]


@given(problems())
def test_heuristic_designs_are_feasible(problem):
    least = costs(search(problem))
    for method in ("h1", "hc"):
        for design in search(problem, method=method).designs:
            check_design(problem, design)
            assert design.cost >= least[0] - 1e-6


@exact_methods
def test_throughput_equal_to_demand_is_enough(method):
    roles = tuple(role(f"M{i}", 30, 10**6, available=60) for i in range(4))
    [design] = search(Problem(1.6, roles, (NO_TRANSPORT,)), method=method).designs
    assert (design.pallets, design.cost) == (12, 4_001_200)


@exact_methods
def test_a_lone_station_may_be_fully_loaded(method):
    [design] = search(Problem(96, (role("M", 20),), (NO_TRANSPORT,)), method=method).designs
    assert (design.cells[0].machines, design.pallets) == ((2,), 2)


@exact_methods
def test_free_items_are_not_bought_for_nothing(method):
    roles = (role("M", 9, 50000), role("L/UL", 5, 0, support=True))
    problem = Problem(96, roles, (NO_TRANSPORT,))
    [design] = search(problem, method=method).designs
    limited = (roles[0], role("L/UL", 5, 0, support=True, max_count=design.cells[1].count - 1))
    assert costs(search(replace(problem, roles=limited), method=method))[0] > design.cost


@pytest.mark.parametrize("how", ["all", "bisect"])
def test_batch_sizes_of_example_2(how):
    roles = (role("Mill B", 8, 70000, 2, 1, 7), *example1(PRINTED_COUNTS).roles[1:])
    transport = Transport("AGV B", "agv", (5, 6, 7, 8), 7000, 960, Pallet(600, 100))
    outcome = search(Problem(200, roles, (transport,)), batch_search=how, batch_table=True)
    printed = {1: 607800, 2: 604200, 3: 606700, 4: 610000}
    table = {row.batch: row.design.cost for row in outcome.batches}
    assert table == (printed if how == "all" else {q: printed[q] for q in (1, 2, 3)})
    assert (outcome.designs[0].batch, outcome.proven) == (2, how == "all")


def test_no_time_at_all_still_gives_a_design_and_a_bound():
    outcome = search(example1(), time_limit=0)
    check_design(example1(), outcome.designs[0])
    assert (outcome.proven, outcome.stopped) == (False, "time limit")
    assert outcome.lower_bound <= 627200 <= outcome.designs[0].cost


def test_the_bound_is_valid_wherever_the_search_is_interrupted():
    for patience in itertools.count():
        beats = itertools.count()

        def heartbeat(beats=beats, patience=patience):
            if next(beats) == patience:
                raise KeyboardInterrupt

        outcome = search(example1(), top=3, heartbeat=heartbeat)
        assert outcome.lower_bound <= 627200 <= outcome.designs[0].cost
        assert not outcome.proven or outcome.designs[0].cost == 627200
        if outcome.stopped is None:
            break
    assert patience > 10
