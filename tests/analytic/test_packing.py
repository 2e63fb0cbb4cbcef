"""Packing tools into magazines, against trying every assignment."""

import math
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytic.problem import Make, Steps
from analytic.steps.annealing import packed
from analytic.steps.packing import groups_needed, leanest, magazine_needed, pack
from analytic.steps.program import fewest_machines


def make_of(tools, slots, groups, magazine, works=None):
    works = works or [1] * len(tools)
    total, nothing = sum(works), (0.0,) * len(tools)
    shares = tuple(work / total for work in works)
    steps = Steps(shares, tuple(map(tuple, tools)), tuple(slots), (0.0,) * len(slots), nothing, ())
    bounds = (0.0,) * groups, (float(total),) * groups
    return Make("Mill", total, 1.0, 10.5, *bounds, steps=steps, magazine=magazine)


@st.composite
def makes(draw):
    drawn = draw(
        st.lists(st.sets(st.integers(0, 7), min_size=1, max_size=3), min_size=3, max_size=6)
    )
    used = sorted(set().union(*drawn))
    tools = [[used.index(tool) for tool in sorted(each)] for each in drawn]
    slots = [draw(st.integers(1, 2)) for _ in used]
    works = [draw(st.integers(1, 15)) for _ in tools]
    return make_of(tools, slots, draw(st.integers(2, 3)), draw(st.integers(6, 8)), works)


def fullest(make, assignment):
    held = [set() for _ in range(max(assignment) + 1)]
    for group, tools in zip(assignment, make.steps.tools, strict=True):
        held[group] |= set(tools)
    return max(sum(make.steps.slots[tool] for tool in tools) for tools in held)


def machines(make, assignment):
    """For one part a period."""
    pairs = list(zip(assignment, make.steps.shares, strict=True))
    works = (sum(s for g, s in pairs if g == group) * make.workload for group in set(assignment))
    return sum(math.ceil(round(work) / 10.5) for work in works)


def every(make, groups):
    ways = product(range(groups), repeat=len(make.steps.tools))
    return [way for way in ways if len(set(way)) == groups]


@given(makes())
@settings(max_examples=25)
def test_highs_finds_the_fewest_machines_or_proves_that_nothing_fits(make):
    fitting = [way for way in every(make, make.groups) if fullest(make, way) <= make.magazine]
    found = fewest_machines(make, 1.0)
    assert found.impossible == (not fitting) == pack(make).impossible
    if fitting:
        assert found.assignment in fitting and pack(make).assignment in fitting
        assert machines(make, found.assignment) == min(machines(make, way) for way in fitting)


@given(makes())
@settings(max_examples=15)
def test_what_it_would_take_is_exact_on_a_few_steps(make):
    slots = min(fullest(make, way) for way in every(make, make.groups))
    assert magazine_needed(make) == (slots, slots)
    groups = next(
        count
        for count in range(1, 7)
        if any(fullest(make, way) <= make.magazine for way in every(make, count))
    )
    assert groups_needed(make) == (groups, groups)


def test_tools_over_the_magazine_is_only_a_bound_on_the_groups():
    """Six tools would fill two magazines of three, but no two of these steps go together."""
    make = make_of([[0, 1], [2, 3], [4, 5]], [1] * 6, groups=2, magazine=3)
    assert pack(make).impossible
    assert groups_needed(make) == (3, 3) and magazine_needed(make) == (4, 4)


def test_annealing_finds_a_hidden_packing_with_no_slot_to_spare():
    """Six families of 20 tools, whose 90 steps are dealt out in turn. It is too large for HiGHS."""
    tools = [[20 * (s % 6) + (s // 6 + k * k) % 20 for k in range(4)] for s in range(90)]
    make = make_of(sorted(tools, key=lambda each: each[1] % 7), [1] * 120, 6, 20)
    assert fewest_machines(make, 0.0) == (None, False)
    assert fullest(make, packed(make)) == 20


@pytest.mark.parametrize(("low", "fits"), [(4.0, True), (4.5, False)])
def test_workload_bounds_hold_for_whole_steps(low, fits):
    make = replace(make_of([[0], [0], [0]], [1], 2, 1, [7, 2, 2]), lows=(low, low))
    assert pack(make).impossible != fits


def test_the_leanest_assignment_may_be_uneven():
    """Work of 20, 5 and 5 takes 2 + 1 machines with the long step alone, and otherwise 3 + 1."""
    make = make_of([[0], [0], [0]], [1], 2, 1, [20, 5, 5])
    assert leanest(make, 1.0) in ((0, 1, 1), (1, 0, 0))
