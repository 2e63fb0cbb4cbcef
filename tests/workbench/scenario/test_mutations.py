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
from workbench.errors import InputError
from workbench.scenario import STORAGE, load_design, load_scenario, workbook
from workbench.scenario.workbook_writer import as_workbook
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
        action = draw(st.sampled_from(["number", "junk", "drop", "copy"]))
        if action == "drop":
            del holder[last]
        elif action == "copy" and isinstance(holder, list):
            holder.append(copy.deepcopy(holder[last]))
        elif action == "copy":
            holder[draw(st.sampled_from(KEYS))] = copy.deepcopy(holder[last])
        else:
            holder[last] = draw(JUNK if action == "junk" else st.sampled_from(NUMBERS))
    return data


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


def assert_usable_or_refused(*arguments):
    try:
        scenario = load_scenario(*arguments)
    except InputError as error:
        assert error.mistakes
        assert all(mistake.message for mistake in error.mistakes)
    else:
        assert_usable(scenario)


@settings(max_examples=200)
@given(mutated(CLEAN.to_dict()))
def test_mutated_scenarios(data):
    assert_usable_or_refused(data)


@settings(max_examples=150)
@given(mutated(DESIGN))
def test_mutated_designs(data):
    try:
        design = load_design(data, CLEAN)
    except InputError as error:
        assert error.mistakes
        return
    for station, role in zip(design.stations, CLEAN.roles, strict=True):
        workload = role.makes[station.make].workload
        assert sum(station.lows) <= workload <= sum(station.highs)
        assert sum(station.workloads or [workload]) == pytest.approx(workload)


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


@settings(max_examples=200)
@given(st.lists(OVERRIDES, min_size=1, max_size=3))
def test_any_overrides(overrides):
    assert_usable_or_refused(CLEAN.to_dict(), overrides)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations")


@settings(max_examples=100)
@given(
    name=st.sampled_from(sorted(path.name for path in SAMPLES.iterdir())),
    edits=st.lists(
        st.tuples(
            st.integers(0, 2000), st.integers(0, 9), st.text('019-.,;"\n[]{}=e %\\é', max_size=3)
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_mutated_files(folder, name, edits):
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    text = (folder / name).read_text(encoding="utf-8")
    for at, length, new in edits:
        at %= len(text)
        text = text[:at] + new + text[at + length :]
    (folder / name).write_text(text, encoding="utf-8")
    assert_usable_or_refused(folder / EVERYTHING.name)


@pytest.fixture(scope="module")
def clean_sheets(folder):
    (folder / "plant.xlsx").write_bytes(as_workbook(CLEAN))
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


@settings(max_examples=80)
@given(st.data())
def test_mutated_workbooks(folder, clean_sheets, data):
    """The cells are changed as read, since saving a workbook each time would take too long."""
    sheets = [replace(s, rows=[(n, list(values)) for n, values in s.rows]) for s in clean_sheets]
    for _ in range(data.draw(st.integers(1, 3))):
        _, values = data.draw(st.sampled_from([row for s in sheets[1:] for row in s.rows[2:]]))
        values[data.draw(st.integers(0, len(values) - 1))] = data.draw(CELLS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "read_sheets", lambda path: sheets)
        assert_usable_or_refused(folder / "plant.xlsx")
