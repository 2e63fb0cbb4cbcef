import itertools
import time

import pytest

from tests.analytic.truth import exact_throughput
from tests.workbench.plants import cell, design
from tests.workbench.tuning.cases import Case

WORKING = 100 * (18 + 9 + 4) / 960


def exact_pallets(drills):
    stations = [(18 / 960, 2), (9 / 960, drills), (4 / 960, 1)]
    return next(n for n in itertools.count(1) if exact_throughput(stations, n) >= 100)


def test_with_nothing_simulated_it_is_the_cqn():
    case = Case(cell())
    assert case.metamodel.pallets(case.design(design(1)), None) == pytest.approx(exact_pallets(1))


def test_waiting_pallets_scale_as_those_of_the_known_design():
    case = Case(cell())
    factor = (6 - WORKING) / (exact_pallets(1) - WORKING)
    found = case.metamodel.pallets(case.design(design(1, drills=[2])), case.design(design(6)))
    assert found == pytest.approx(WORKING + factor * (exact_pallets(2) - WORKING))


def test_cheap_waiting_makes_stage_1_propose_fewer_machines():
    metamodel = Case(cell(pallet={"cost": 3000})).metamodel
    drills = [metamodel.proposals(1.0, factor, 1)[0].cells[1].count for factor in (1.0, 0.1)]
    assert drills == [2, 1]


def test_proposals_keep_to_limits_that_defeat_the_cqn():
    keys = cell()
    keys["machine"][0] |= {"workload": 19.2, "max_count": 2}
    [proposed] = Case(keys).metamodel.proposals(1.0, 1.0, 1)
    assert proposed.cells[0].machines == (2,)


def test_proposals_do_not_depend_on_the_clock(monkeypatch):
    usual = Case("example1").metamodel.proposals(1.0, 0.25, 5)
    monkeypatch.setattr(time, "monotonic", itertools.count(step=100.0).__next__)
    assert Case("example1").metamodel.proposals(1.0, 0.25, 5) == usual
    assert len(usual) == 5
