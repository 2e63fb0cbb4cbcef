"""A design as counts by name: what it means, how it is grouped, and what is refused."""

from itertools import product

import openpyxl
import pytest

import workbench
from tests.workbench import plants
from tests.workbench.scenario.builders import cell, clamped, mistakes, only_mistake, routed, step
from tests.workbench.tool_plants import check_design, gear_cell

COUNTS = {"Mill": 2, "Drill": 1, "Pallets": 7}
TERMS = {"rate": 0, "life": 10}


def evaluated(plant, counts):
    return workbench.evaluate(plant, counts).data


def bill(data):
    return {line["item"]: line["count"] for line in data["candidates"][0]["purchases"]}


def refusal(plant, counts):
    return only_mistake(plant, counts, load=workbench.evaluate)


def written(path, rows):
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if each == "" else each for each in row])
        book.save(path)
    return path


@pytest.mark.parametrize("suffix", [".toml", ".csv", ".xlsx"])
def test_each_kind_of_file_means_what_the_full_form_does(suffix, tmp_path):
    plant, path = plants.cell(), tmp_path / f"quote{suffix}"
    plant["machine"][0]["groups"] = 2
    full = plants.design(9, mills=(2, 1), vehicles=2)
    full["stations"][0] |= {"workloads": [11.5, 6.5], "input_buffer": [3, 2]}
    if suffix == ".toml":
        mill = "{count = 3, groups = [2, 1], workloads = [11.5, 6.5], input_buffer = [3, 2]}"
        path.write_text(f"mill = {mill}\nDrill = 1\nvehicles = 2\npallets = 9\n")
    else:
        head = ["Description", "Qty", "Groups", "Workloads (s)", "Input buffer"]
        others = [[name, n, "", "", ""] for name, n in (("Drill", 1), ("AGV", 2), ("Pallet", 9))]
        written(path, [head, ["MILL", 3, "2 + 1", "690 + 390", "3+2"], *others])
    assert evaluated(plant, path)["candidates"] == evaluated(plant, full)["candidates"]


def test_the_names_are_those_of_the_bill():
    crew = {"name": "Staff", "cost": 50, "hours": "Mon-Fri 06:00-14:00"}
    crew["alternative"] = [{"name": "Two shifts", "cost": 90, "hours": "Mon-Fri 06:00-22:00"}]
    plant = clamped(crew=[crew], storage={"cost": 1}, demand={"parts": 100, "period": "168 h"})
    plant["machine"][0] |= {"crew": "Staff", "alternative": [{"name": "Big mill", "cost": 900}]}
    counts = {"Big mill": 2, "Drill": 1, "Load/unload": 1, "Pallet": 6, "Fixture Plate": 2}
    counts |= {"Fixture Vice": 5, "Store place": 3, "Staff (Two shifts)": 2}
    assert bill(evaluated(plant, counts)) == counts


@pytest.mark.parametrize("mills", [4, 5, 7])
def test_a_count_is_grouped_as_well_as_any_grouping_that_the_tools_allow(mills):
    plant = cell({"tools": 90, "magazine": 40, "min_workload": 2.5})
    counts = COUNTS | {"Mill": mills, "Drill": 4}

    def made(**mill):
        data = evaluated(plant, counts | {"Mill": {"count": mills, **mill}})
        return data["candidates"][0]["analytic"]["throughput"]

    every = [list(each) for each in product(range(1, 6), repeat=3) if sum(each) == mills]
    assert made() == pytest.approx(max(made(groups=each) for each in every))
    assert any("best that were found" in note for note in evaluated(plant, counts)["notes"])


def test_whole_steps_are_put_where_their_tools_fit():
    plant = gear_cell()
    counts = {each["name"]: 3 for each in plant["machine"]} | {"Pallets": 8}
    design = evaluated(plant, counts)["candidates"][0]["design"]
    check_design(plant, design)
    assert sorted(design["stations"][0]["machines"]) == [1, 2]
    assert "need at least 2" in refusal(plant, counts | {"Mill": 1})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"Mill": None, "Mills": 2}, 'no "Mills". Did you mean "Mill"?'),
        ({"Mill": None, "Five-axis mill XL 500": 2}, 'Did you mean "Mill"?'),
        ({"Training": 1}, 'It has "Mill", "Drill", "Pallets"'),
        ({"Pallets": None}, 'The list has no "Pallets"'),
        ({"Drill": 0}, "one costs $300 a year"),
        ({"pallet": 3}, "given twice"),
        ({"Mill": 1.5}, "whole number"),
        ({"Mill": {"price": 5}}, "needs one number"),
        ({"Mill": {"count": 2, "prize": 5}}, 'Did you mean "price"?'),
        ({"Mill": {"count": 2, "groups": [2, 1]}}, "add up to 3"),
        ({"Mill": {"count": 2, "workloads": [6, 6]}}, 'Give its "groups" too'),
        ({"Pallets": {"count": 2, "groups": [1, 1]}}, "is no machine type"),
    ],
)
def test_one_mistake_gets_one_message(change, words):
    assert words in refusal(cell(), COUNTS | change)


def test_all_that_is_left_out_is_asked_for_at_once():
    plant = cell({"crew": "Staff"}, crew=[{"name": "Staff", "cost": 5}])
    plant |= {"load_unload": {"workload": 2, "cost": 9}, "transport": {"workload": 1, "cost": 3}}
    plant["pallet"]["max_batch"] = 2
    found = mistakes(plant, {"Mill": 2, "Drill": 1}, load=workbench.evaluate)
    names = [each.split('"')[1] for each in found]
    assert names == ["Load/unload", "AGV", "Pallets", "Parts on a pallet", "Staff"]


def test_a_mistake_in_a_sheet_has_its_row(tmp_path):
    rows = [["Item", "Count"], ["Mill", 2], ["Dril", 1], ["Pallets", 7]]
    assert 'line 3: The scenario has no "Dril"' in refusal(
        cell(), written(tmp_path / "q.csv", rows)
    )
    assert 'Head the names "Item"' in refusal(cell(), written(tmp_path / "q.csv", rows[1:]))


def test_a_type_may_be_left_out_if_another_does_its_work():
    route = [step("Mill", 4, also=[step("Drill", 5)])]
    plant = routed({"min_count": 0}, part=[{"name": "A", "route": route}])
    plant["machine"][1]["min_count"] = 0
    assert bill(evaluated(plant, {"Drill": 1, "Pallets": 3})) == {"Drill": 1, "Pallet": 3}
    assert 'Add one of "Mill", "Drill"' in refusal(plant, {"Pallets": 3})


@pytest.mark.parametrize(
    ("mill", "count", "is_asked"),
    [(1, 3, True), ({"new": 1}, 3, False), ({"in_all": 3}, 3, False), (None, 2, False)],
)
def test_a_bare_count_beside_what_is_owned_is_an_open_question(mill, count, is_asked):
    data = evaluated(cell({"owned": 2, "price": 1000}, finance=TERMS), COUNTS | {"Mill": mill})
    assert (bill(data)["Mill"], bool(data["questions"])) == (count, is_asked)
    assert any("2 Mill (owned)" in note for note in data["notes"]) == (mill is None)


def test_a_quoted_price_replaces_a_price_but_not_a_yearly_cost():
    plant = cell({"price": 1000}, finance=TERMS)
    prices = {"Mill": {"count": 2, "price": 1500}, "Drill": {"count": 1, "price": 7000}}
    data = evaluated(plant, COUNTS | prices)
    found = data["candidates"][0]
    assert (found["capital"], found["cost"]) == (3000, 2 * (600 + 150) + 300 + 7 * 5)
    assert [note.split(", ")[2][:11] for note in data["notes"] if "quoted price" in note] == [
        "is used for",
        "is not used",
    ]


@pytest.mark.parametrize(
    ("heading", "asked"), [("Price", 1), ("Price each", 0), ("Unit price (CHF)", 1)]
)
def test_a_price_that_may_be_a_rows_or_in_other_money_is_an_open_question(heading, asked, tmp_path):
    rows = [["Item", "Count", heading], ["Mill", 2, 1500], ["Drill", 1, ""], ["Pallets", 7, ""]]
    data = evaluated(cell({"price": 1000}, finance=TERMS), written(tmp_path / "q.csv", rows))
    assert (data["candidates"][0]["capital"], len(data["questions"])) == (3000, asked)
