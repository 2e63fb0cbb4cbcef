import pytest

from tests.workbench.scenario.builders import EVERYTHING, cell, mistakes, only_mistake
from workbench.scenario import load_scenario


def changed(*overrides, source="example1-alternatives"):
    """The scenario with overrides, which must come out alike before and after loading."""
    scenario = load_scenario(source, overrides)
    assert scenario == load_scenario(source).with_overrides(overrides)
    return scenario


def times(scenario):
    owners = [make for role in scenario.roles for make in role.makes] + list(scenario.transports)
    return {each.name: (each.time.distribution, each.time.cv) for each in owners}


def test_numbers_times_lists_and_text():
    scenario = changed(
        "demand.parts = 240",
        "demand.period=8 h",
        "machine.mill.cost=55000",
        "machine.Drill.max_workload=[15, 9]",
        "machine.VTL.groups=3.0",
        "name=2024",
    )
    mill, drill, vtl = (role.makes[0] for role in scenario.roles[:3])
    assert (scenario.demand.parts, scenario.demand.period, scenario.name) == (240, 480, "2024")
    assert (mill.cost, drill.max_workload, vtl.group_counts) == (55000, (15, 9), (3,))


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("time.cv=0.5", ("lognormal", 0.5)),
        ('time={distribution="gamma", cv=0.5}', ("gamma", 0.5)),
        ("time={distribution=gamma,cv=0.5}", ("gamma", 0.5)),
        ("time.distribution=weibull", ("weibull", 0.3)),
        ("time.distribution=constant", ("constant", None)),
        ("time=constant", ("constant", None)),
        ("time=", ("exponential", None)),
    ],
)
def test_a_distribution_changes_in_part_or_whole(override, expected):
    assert times(changed(f"machine.Mill.{override}"))["Mill"] == expected


@pytest.mark.parametrize(
    ("way", "name"),
    [
        ("machine.Mill B", "Mill B"),
        ("machine.Mill.alternative.Mill B", "Mill B"),
        ("transport.AGV B", "AGV B"),
        ("transport.alternative.agv b", "AGV B"),
        ("machine.L/UL", "Load/unload"),
        ("load_unload", "Load/unload"),
    ],
)
def test_one_make_is_reached_by_name(way, name):
    found = times(changed(f"{way}.time.cv=0.9"))
    assert {each for each, time in found.items() if time != ("lognormal", 0.3)} == {name}
    assert found[name] == ("lognormal", 0.9)


def test_a_star_reaches_every_machine_or_everything():
    own = "machine.Mill B.time.cv=0.9"
    found = times(changed(own, "machine.*.time=constant"))
    constant = {name for name, time in found.items() if time[0] == "constant"}
    assert constant == {"Mill", "Mill B", "Drill", "VTL", "CMM"}
    assert set(times(changed(own, "*.time.cv=0.25")).values()) == {("lognormal", 0.25)}


@pytest.mark.parametrize("name", ["Mill v2.1", "=1+1", "a.cost", "Fräse 铣床", "[red]"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_a_name_may_hold_anything(name, quote):
    scenario = changed(f"machine.{quote}{name}{quote}.cost=1.5", source=cell({"name": name}))
    assert scenario.roles[0].makes[0].cost == 1.5


def test_parts_from_a_table_are_reached_by_name_and_steps_by_number():
    scenario = changed("part.Cover.mix=0.1", "part.Cover.route.2.workload=8", source=EVERYTHING)
    assert scenario.roles[1].makes[0].workload == pytest.approx(0.75 * 6 + 0.25 * 8)


def test_a_workload_takes_the_place_of_a_layout():
    assert changed("transport.workload=4", source=EVERYTHING).transports[0].workloads == (4,)


def test_a_file_in_an_override_is_found_from_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "times.csv").write_text("Minutes\n1\n2\n")
    scenario = load_scenario(EVERYTHING, ["machine.Drill.time.file=times.csv"])
    assert scenario.roles[1].makes[0].time.values == (1, 2)


def test_an_override_can_mend_a_file():
    assert load_scenario(cell({"cost": -1}), ["machine.Mill.cost=1"]).machine[0].cost == 1


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("demand.parts", "KEY=VALUE"),
        ("demand.prats=1", 'Did you mean "parts"?'),
        ("machine.Mil.cost=1", 'Did you mean "Mill"?'),
        ("machine.Mill=1", "Name a key"),
        ("machine.Mill.cost=-1", "must be 0 or more"),
        ("machine.Mill.cost=55,000", "must be a number"),
        ("machine.Mill.cost.x=1", "no keys of its own"),
        ("machine.Mill.time={cv=", "cannot be read"),
        ("machine.Mill.workload=100", "cannot be arranged"),
        ("demand.period=1", "Check the units"),
        ("part.*.mix=1", "no part"),
        ("time_unit=h", "meaning of every time"),
    ],
)
def test_a_wrong_override_is_named(override, words):
    mistake = only_mistake("example1", [override])
    assert f"--set {override}: " in mistake
    assert words in mistake


def test_all_wrong_overrides_come_at_once():
    assert len(mistakes("example1", ["a=1", "demand.parts=-1", "machine.X.cost=1"])) == 3
