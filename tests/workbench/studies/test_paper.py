"""The paper's 45 problems, from the shipped scenarios, against separately computed minima."""

import pytest

import workbench
from benchmarks.paper import paper_problems
from tests.analytic.truth import check_design


@pytest.mark.parametrize("floored", [False, True], ids=["as stated", "with min_count"])
@pytest.mark.parametrize("each", paper_problems(), ids=lambda each: each.name)
def test_every_method(each, floored):
    least = int(each.figures["optimum_with_min_counts" if floored else "optimum"])
    bnb, opt, h1, hc = (each.solve(method, floored) for method in ("bnb", "opt", "h1", "hc"))
    assert [bnb.designs[0].cost, opt.designs[0].cost] == [least, least]
    assert bnb.proven
    assert opt.proven
    for heuristic in (h1, hc):
        assert heuristic.designs[0].cost >= least
        assert heuristic.counts["p2"] < opt.counts["p2"]
        assert heuristic.counts["p4"] < opt.counts["p4"]
    if not floored:
        for outcome in (bnb, opt, h1, hc):
            check_design(each.problem, outcome.designs[0])


def test_alternatives_give_a_mix_that_the_paper_never_tried():
    best = workbench.design("example1-alternatives").candidates[0]
    assert best["cost"] == 574600
    assert best["design"]["stations"][0]["equipment"] == "Mill B"
    assert "transport" not in best["design"]


def test_twelve_types_are_proven():
    result = workbench.design("plant-12-types")
    assert result.data["search"]["proven"]
    again = workbench.evaluate("plant-12-types", result, solver="mva").candidates[0]
    assert again["analytic"]["throughput"] >= 403
