"""Weekly hours and crews in scenarios and designs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.workbench.pools import both_patterns, pool, pool_design
from tests.workbench.scenario.builders import cell, only_mistake
from workbench.scenario import load_design, load_scenario
from workbench.scenario.keys.hours import spans_of

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def in_hours(*patterns):
    return [(start / 60, end / 60) for start, end in spans_of(patterns)]


@pytest.mark.parametrize(
    ("patterns", "spans"),
    [
        (["Mon-Tue 06:00-22:00"], [(6, 22), (30, 46)]),
        (["Mon-Fri 00:00-24:00"], [(0, 120)]),
        (["tuesday 6:00 – 12:00, 12:30 to 14:00"], [(30, 36), (36.5, 38)]),
        (["Sun-Mon 22:00-06:00"], [(0, 6), (22, 30), (166, 168)]),
        (["Mon 06:00-14:00", "Mon 14:00-22:00", "Mon 08:00-09:00"], [(6, 22)]),
        (["Mon, Tue 06:00-07:00, Sat 06:00-12:00"], [(6, 7), (30, 31), (126, 132)]),
        (["Mon, Wed-Thurs"], [(0, 24), (48, 96)]),
        (["daily 06:00-06:00"], [(0, 168)]),
        (["always"], [(0, 168)]),
    ],
)
def test_patterns(patterns, spans):
    assert in_hours(*patterns) == spans


@given(
    st.lists(st.tuples(*[st.integers(0, top) for top in (6, 6, 23, 24)]), min_size=1, max_size=4)
)
def test_patterns_cover_the_hours_counted_one_by_one(shifts):
    expected = set()
    for first, last, start, end in shifts:
        for day in range(first, last + 1 + 7 * (last < first)):
            expected |= {(24 * day + h) % 168 for h in range(start, end + 24 * (end <= start))}
    spans = in_hours(*(f"{DAYS[a]}-{DAYS[b]} {s:02}:00-{e:02}:00" for a, b, s, e in shifts))
    assert [h for start, end in spans for h in range(int(start), int(end))] == sorted(expected)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        (
            "crew.Loaders.hours=Mon-Fir 06:00-22:00",
            '"Fir", which is not a day. Did you mean "Fri"?',
        ),
        ("crew.Loaders.hours=06:00-22:00", "names no days"),
        ("crew.Loaders.hours=Mon 6-22", "not a span of time"),
        ("crew.Loaders.hours=Mon 06:00-24:30", "not a span of time"),
        ("load_unload.hours=Sun", "never overlap"),
        ("machine.HMC.crew=Loader", 'Did you mean "Loaders"?'),
        ("maintenance={crew='Loaders', repairers=1}", "Keep one"),
        ("crew.Loaders.alternative=[{name='loaders'}]", "used twice"),
        ("storage={}", "needs its places"),
        ("crew.price=5", "Name the crew too, as in crew.Loaders.cost=VALUE"),
        ("crew.cost=5", "Say which crew, as in crew.Loaders.cost=VALUE"),
        ("crew.Loaders.price=5", "Give the yearly cost of one person as cost"),
        ("crew.Loaders.alternative=[{name='Nights', price=5}]", "paid by the year, not bought"),
    ],
)
def test_mistakes(override, words):
    assert words in only_mistake(pool(), [override])


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (pool(load_unload={"workload": 10, "cost": 1}), 'Nothing uses the crew "Loaders"'),
        (pool(demand={"parts": 80, "period": "24 h"}), "is 560 parts in a week"),
        (pool(demand={"parts": 7.5, "period": "24 h"}), "is 52.5 parts in a week"),
        (pool({"available": "150 h", "hours": "Mon-Sat"}), "also slows it"),
        (pool(loaders={"cost": None}), "count as free"),
        (pool(loaders={"alternative": [{"name": "Late", "hours": "Mon"}]}), "no cost of their own"),
        (cell(load_unload={"workload": 3, "cost": 1, "available": 480}), "give it hours instead"),
    ],
)
def test_notes(scenario, words):
    [note] = load_scenario(scenario).notes
    assert words in note


def test_an_alternative_can_do_without_the_crew():
    robot = 'load_unload.alternative=[{name="Robot", crew="none", cost=90000}]'
    scenario = load_scenario(both_patterns(), [robot, "crew.Three shifts.cost=1"])
    assert [make.crew for make in scenario.roles[-1].makes] == [0, None]
    assert [shift.cost for shift in scenario.crews[0].shifts] == [125_000, 1]
    design = pool_design(5, 9, crews=[])
    design["stations"][1]["equipment"] = "Robot"
    assert load_design(design, scenario).crews == ((0, 0),)


@pytest.mark.parametrize(
    ("crews", "words"),
    [
        ([], 'no people for "Loaders"'),
        ([{"name": "Loaders", "people": 0}], "1 or more"),
        ([{"name": "Fitters", "people": 1}], 'Use one of "Loaders"'),
        ([{"name": "Loaders", "people": 1, "alternative": "Nights"}], '"Three shifts"'),
    ],
)
def test_a_designs_crews_are_checked(crews, words):
    scenario = load_scenario(both_patterns())
    assert words in only_mistake(pool_design(5, 9, crews=crews), scenario, load=load_design)
