"""Whatever is done to a sound input, loading gives a usable result or an InputError."""

import copy
import json
import math
import shutil
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.workbench.scenario.builders import EVERYTHING, SAMPLES
from tests.workbench.tables.mutations import assert_some_load, retyped
from workbench.errors import InputError
from workbench.scenario import STORAGE, load_design, load_scenario
from workbench.scenario.workbook import reader as workbook
from workbench.scenario.workbook.writer import as_workbook
from workbench.tables import Broken, Percent, read_sheets

CLEAN = load_scenario(EVERYTHING)
DESIGN = {
    "batch": 1,
    "pallets": 20,
    "vehicles": 2,
    "transport": "AGV",
    "stations": [
        {"name": "Fräse", "equipment": "Fräse B", "machines": [2, 1], "workloads": [5, 3]},
        {"name": "Drill", "machines": [1, 1], "input_buffer": [2, 3], "output_buffer": 1},
        {"name": "CMM", "machines": [1]},
        {"name": "Load/unload", "machines": [1]},
    ],
}

WORDS = ["", "x", "Drill", "Fräse B", "LU", "90 s", "30 %", "1,234", "unlimited", "conveyor", "\0"]
NUMBERS = [0, 1, 2, -1, 0.5, 25, 1e-6, 1e-320, 1e9, 1e308, math.nan, math.inf]
KEYS = ["name", "workload", "file", "column", "layout", "parts", "time", "max", "alternative", "z"]
JUNK = st.recursive(
    st.sampled_from([*WORDS, *NUMBERS, 10**400, True, None, datetime(2024, 1, 1)]),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2)
    ),
    max_leaves=3,
)


def ways(node, way=()):
    """The way to every value, sparing the cells of a matrix all but a few."""
    entries = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node[:4])
        if isinstance(node, list)
        else ()
    )
    for key, value in entries:
        yield (*way, key)
        yield from ways(value, (*way, key))


@st.composite
def mutated(draw, data):
    data = copy.deepcopy(data)
    for _ in range(draw(st.integers(1, 3))):
        *way, last = draw(st.sampled_from(list(ways(data))))
        holder = data
        for key in way:
            holder = holder[key]
        action = draw(st.sampled_from(["more", "number", "junk", "drop", "copy"]))
        if action == "more":
            if type(holder[last]) in (int, float):
                holder[last] += 1
        elif action == "drop":
            del holder[last]
        elif action == "copy" and isinstance(holder, list):
            holder.append(copy.deepcopy(holder[last]))
        elif action == "copy":
            holder[draw(st.sampled_from(KEYS))] = copy.deepcopy(holder[last])
        else:
            holder[last] = draw(JUNK if action == "junk" else st.sampled_from(NUMBERS))
    return data


@st.composite
def reworded(draw, node, key=None):
    """The same data with its keys in another order, and other spellings of its values."""
    if isinstance(node, dict):
        return {
            each: draw(reworded(node[each], each)) for each in draw(st.permutations(list(node)))
        }
    if isinstance(node, list):
        return [draw(reworded(each, key)) for each in node]
    if key in ("workload", "workloads", "period", "mtbf", "mttr", "available", "handling"):
        return draw(st.sampled_from([node, f"{node:g} min", f"{node * 60:g} s"]))
    if key in ("machine", "equipment", "distribution", "kind", "dispatch"):
        return draw(st.sampled_from([node, node.upper(), f" {node} "]))
    return node


@settings(max_examples=20)
@given(reworded(CLEAN.to_dict()), reworded(DESIGN))
def test_a_change_that_leaves_the_meaning_is_never_refused(data, design):
    scenario = load_scenario(data)
    views = [(each.roles, each.products, each.transports) for each in (scenario, CLEAN)]
    assert views[0] == views[1]
    assert load_design(design, scenario) == load_design(DESIGN, CLEAN)


def assert_usable(scenario):
    """What the two stages take for granted."""
    assert load_scenario(json.loads(json.dumps(scenario.to_dict(), allow_nan=False))) == scenario
    assert all(scenario.notes)
    places = [STORAGE]
    for role in scenario.roles:
        for make in role.makes:
            assert make.group_counts
            assert make.workload > 0 or role.is_load_unload
            for groups in make.group_counts:
                lows, highs = make.bounds(groups)
                assert sum(lows) * (1 - 1e-8) <= make.workload <= sum(highs) * (1 + 1e-8)
                places.append((role.name, groups))
    for fleet in scenario.transports:
        if fleet.layout:
            assert all(math.isfinite(fleet.layout.time(place, STORAGE)) for place in places)
        else:
            assert fleet.workload(fleet.pallet.max_batch) >= 0
    if scenario.products:
        assert sum(product.share for product in scenario.products) == pytest.approx(1)


def loads(*arguments):
    """Whether a scenario loads. If it does it is usable, and if not the reason is given."""
    try:
        scenario = load_scenario(*arguments)
    except InputError as error:
        assert error.mistakes
        assert all(mistake.message for mistake in error.mistakes)
        return False
    assert_usable(scenario)
    return True


def test_mutated_scenarios():
    assert_some_load(loads, mutated(CLEAN.to_dict()), 200)


def test_mutated_designs():
    assert_some_load(design_loads, mutated(DESIGN), 150)


def design_loads(data):
    try:
        design = load_design(data, CLEAN)
    except InputError as error:
        assert error.mistakes
        return False
    for station, role in zip(design.stations, CLEAN.roles, strict=True):
        workload = role.makes[station.make].workload
        assert sum(station.lows) <= workload <= sum(station.highs)
        assert sum(station.workloads or [workload]) == pytest.approx(workload)
    return True


def spelt(way):
    names = {("machine", 0): "Fräse", ("machine", 1): "*", ("part", 0): "Gehäuse"}
    words = [str(key + 1) if isinstance(key, int) else key for key in way]
    if way[:2] in names:
        words[1] = names[way[:2]]
    return ".".join(words).replace("alternative.1", "alternative.*")


OVERRIDES = st.builds(
    "{}{}={}".format,
    st.sampled_from([spelt(way) for way in ways(CLEAN.to_dict())] + ["*", "parts", ""]),
    st.sampled_from(["", "", "", ".cv", ".file", ".max", ".*"]),
    st.sampled_from([*WORDS, *NUMBERS, "[]", "[1, 2]", "{}", "[{}]", "{a=", "true"]),
)


def test_any_overrides():
    overrides = st.lists(OVERRIDES, min_size=1, max_size=3)
    assert_some_load(lambda given: loads(CLEAN.to_dict(), given), overrides, 200)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


def test_mutated_files(folder):
    def edited_loads(changes):
        name, edits = changes
        shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
        text = (folder / name).read_text(encoding="utf-8")
        for at, length, new in edits:
            at %= len(text)
            text = text[:at] + new + text[at + length :]
        (folder / name).write_text(text, encoding="utf-8")
        return loads(folder / EVERYTHING.name)

    typed = st.text('019-.,;"\n[]{}=e %\\é', max_size=3)
    edits = st.lists(
        st.tuples(st.integers(0, 2000), st.integers(0, 9), typed), min_size=1, max_size=3
    )
    names = st.sampled_from(sorted(path.name for path in SAMPLES.iterdir()))
    assert_some_load(edited_loads, st.tuples(names, edits), 100)


@given(st.data())
def test_retyped_tables_give_the_same_scenario(folder, data):
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    for path in folder.glob("*.csv"):
        path.write_bytes(data.draw(retyped(path.read_bytes(), b",")))
    assert load_scenario(folder / EVERYTHING.name) == CLEAN


@pytest.fixture(scope="module")
def clean_sheets(folder):
    (folder / "plant.xlsx").write_bytes(as_workbook(CLEAN.to_dict()))
    return read_sheets(folder / "plant.xlsx")


CELLS = st.sampled_from(
    [
        *filter(None, WORDS[:-1]),
        *map(float, NUMBERS[:-2]),
        *["load/unload", "name", "cost", "1; x", "2 to 1", "Layout", "Machines", "empirical"],
        *[
            None,
            True,
            Percent(0.3),
            timedelta(hours=1),
            datetime(2024, 1, 1),
            Broken("#REF!", "Mend it."),
        ],
    ]
)


def test_mutated_workbooks(folder, clean_sheets):
    """The cells are changed as read, since saving a workbook each time would take too long."""

    def changed_loads(data):
        sheets = [replace(s, rows=[(n, list(cells)) for n, cells in s.rows]) for s in clean_sheets]
        rows = [row for sheet in sheets[1:] for row in sheet.rows[2:]]
        for _ in range(data.draw(st.integers(1, 3))):
            _, values = data.draw(st.sampled_from(rows))
            values[data.draw(st.integers(0, len(values) - 1))] = data.draw(CELLS)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(workbook, "read_sheets", lambda path: sheets)
            return loads(folder / "plant.xlsx")

    assert_some_load(changed_loads, st.data(), 80)
