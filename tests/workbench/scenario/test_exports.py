"""Routing tables with the headings and quirks of ERP systems and of hand-made sheets."""

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

import workbench
from tests.workbench.plants import QUICK
from tests.workbench.scenario.builders import mistakes, only_mistake
from tests.workbench.scenario.test_workbook import typed, under
from tests.workbench.tables.files import workbook
from workbench.cli import main
from workbench.scenario import load_scenario

TRUE = {"Saw": 1.5 + 30 / 10, "Mill": 6 + 60 / 10}
EXPORTS = {
    "SAP tables": (
        "MATNR;PLNNR;PLNAL;VORNR;ARBPL;STEUS;LTXA1;BMSCH;MEINH;VGW01;VGE01;VGW02;VGE02;VGW03;VGE03\n"
        "P-1;5001;01;0020;Mill;PP01;Fräsen;10;ST;1;H;60;MIN;15;MIN\n"
        "P-1;5001;01;0010;Saw;PP01;Sägen;100;ST;30;MIN;2,5;H;0;\n",
        ["part.*.lot=10"],
    ),
    "SAP screen": (
        "Material,Op.,Work center,Control key,Base Quantity,Un,Setup,Unit,Machine,Unit,Labor,Unit\n"
        "P-1,0010,Saw,PP01,1,PC,0.5,H,90,S,1,MIN\n"
        "P-1,0020,Mill,PP01,1,PC,60,MIN,0.1,HR,2,MIN\n"
        "P-1,0030,Stores,PP03,1,PC,0,,0,,0,\n",
        ["part.*.lot=10"],
    ),
    "Business Central": (
        "Routing No.,Operation No.,Type,No.,Description,Setup Time,Run Time,Wait Time,Move Time,"
        "Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,Wait Time Unit of Meas. Code,"
        "Fixed Scrap Quantity,Scrap Factor %,Concurrent Capacities,Lot Size\n"
        "1000,10,Work Center,Saw,Cut,30,0.025,5,5,MINUTES,HOURS,DAYS,0,0,1,1\n"
        "1000,20,Work Center,Mill,Face,1,6,0,5,HOURS,MINUTES,DAYS,0,0,1,0\n",
        ["parts.ignore=Lot Size", "part.*.lot=10"],
    ),
    "Dynamics 365": (
        "Item number,Oper. No.,Operation,Resource group,Queue time before,Setup time,Run time,"
        "Process qty.,Hours/time\n"
        "D1,10,Cut,Saw,2,0.5,2.5,100,1\nD1,20,Face,Mill,0,60,6,1,0.01667\n",
        ["part.*.lot=10"],
    ),
    "Odoo operations": (
        "name,workcenter_id,sequence,time_mode,time_mode_batch,time_cycle_manual,bom_id\n"
        "Cut,Saw,100,manual,10,4.5,[A1] Pin\nFace,Mill,100,manual,10,12,[A1] Pin\n",
        [],
    ),
    "Odoo bill of materials": (
        "Product,Quantity,Operations/Operation,Operations/Work Center,Operations/Manual Duration\n"
        "Pin,1,Cut,Saw,4.5\n,,Face,Mill,12\n",
        [],
    ),
    "German sheet": (
        "Arbeitsplan, Werk 2\n\nArtikel;Arbeitsgang;Arbeitsplatz;Rüstzeit [min];Stückzeit [s];"
        "Losgröße;Jahresbedarf\nStift;10;Saw;30;90;10;5000\n;20;Mill;60;360;;\n",
        [],
    ),
    "hand-made sheet": (
        "Part #,Operation,Machine,Parts per hour,Changeover hrs,Batch size,Notes\n"
        "Pin,Cut,Saw,40,0.5,10,new blade\nPin,Face,Mill,10,1,10,\n",
        [],
    ),
    "any headings": (
        "Thing,Where,How long,Prep,Run of\nPin,Saw,90,30,10\nPin,Mill,360,60,10\n",
        [
            'parts.columns={part="Thing", machine="Where", workload="How long", setup="Prep"}',
            "parts.columns.lot=Run of",
            "parts.units.workload=s",
        ],
    ),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def plant(folder):
    def with_table(text, **keys):
        (folder / "export.csv").write_text(text, encoding="utf-8")
        machines = [{"name": name, "cost": 1000} for name in TRUE]
        demand = {"parts": 40, "period": 480}
        return {"parts": "export.csv", "demand": demand, "machine": machines} | keys

    return with_table


def workloads(scenario):
    return {role.name: role.makes[0].workload for role in scenario.roles}


def noted(scenario, words):
    return any(words in note for note in scenario.notes)


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_loads_as_it_is(plant, system):
    text, overrides = EXPORTS[system]
    scenario = load_scenario(plant(text), overrides)
    assert workloads(scenario) == pytest.approx(TRUE)
    assert [step.machine for step in scenario.products[0].route] == ["Saw", "Mill"]
    assert noted(scenario, "export.csv: took ")


def test_odoo_counts_minutes_whatever_the_scenario_does(plant):
    scenario = load_scenario(plant(EXPORTS["Odoo operations"][0], time_unit="s"))
    assert workloads(scenario) == {"Saw": 270, "Mill": 720}


def with_column(heading, first, second):
    return f"Item,Machine,Run time (min),{heading}\nPin,Saw,2,{first}\nPin,Mill,3,{second}\n"


@pytest.mark.parametrize(
    "column",
    [
        ("Scrap %", 0, 4),
        ("Yield", "95 %", "100 %"),
        ("Efficiency", 85, 100),
        ("Qty", 4, 4),
        ("Cavities", 2, 1),
        ("Teardown", 5, 0),
        ("Load time", 1, 1),
        ("Inspection (s)", 30, 0),
        ("Parts per cycle", 2, 2),
        ("per_rack", 2, 2),
        ("Rework", "no", "yes"),
        ("Alternative", 1, 2),
        ("UoM", "KG", "KG"),
        ("Check ratio", "1 in 10", ""),
        ("Inspect every", 10, 10),
        ("Tool change (min)", 5, 0),
        ("Labor setup", 60, 60),
        ("S/U", 30, 30),
        ("Basis", "Item", "Lot"),
        ("Order", 4711, 4712),
        ("Valid from", "2020-01-01", "2023-01-01"),
        ("Deletion flag", "", "X"),
    ],
    ids=lambda column: column[0],
)
def test_a_column_that_could_change_the_answer_must_be_settled(plant, column):
    data = plant(with_column(*column))
    assert f'parts.ignore = ["{column[0]}"]' in only_mistake(data)
    scenario = load_scenario(data, [f"parts.ignore={column[0]}"])
    assert workloads(scenario) == {"Saw": 2, "Mill": 3}
    assert noted(scenario, f'"{column[0]}" is not read')


@pytest.mark.parametrize(
    "column",
    [("Scrap %", 0, 0), ("Efficiency", 100, 100), ("Qty", 1, 1), ("Version", 2, 2),
     ("UoM", "PC", "PC"), ("Cost per hour", 80, 95), ("Queue time", 8, 8), ("Cost centre", 1, 2),
     ("Feed (mm/min)", 200, 90), ("Account", 40, 41), ("Last run", "2024-01-01", "2024-01-02"),
     ("Business unit", "Auto", "Auto"), ("Lot No.", 240117, 240117), ("Sales", 5, 5)],
    ids=lambda column: column[0],
)  # fmt: skip
def test_a_column_that_cannot_gets_a_note(plant, column):
    assert noted(load_scenario(plant(with_column(*column))), f'"{column[0]}" is not read')


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_column("Unit", "s", "s"), "min in the heading, and s beside it"),
        (with_column("Frequency", 1, 10), "For one pallet in 10, write 0.1"),
        (with_column("Setup", 5, 5), "needs a lot"),
        (with_column("Setup (min/pc)", 5, 5), "per part"),
        (with_column("Base qty", 1, 0), "such as 1 or 100"),
        ("Item,Machine,Time,Unit\nPin,Saw,2,s\nPin,Mill,3,\n", "has no unit"),
        ("Item,Machine,Time,Unit\nPin,Saw,2,ZE\nPin,Mill,3,ZE\n", '"ZE" is not a known time unit'),
        ("Item,Machine,Time,Unit,Setup,Lot\nPin,Saw,2,h,1,5\nPin,Mill,3,h,1,5\n", "setup_unit"),
        ("Item,Machine,Time (s/100),Base qty\nPin,Saw,2,100\nPin,Mill,3,100\n", "Keep one"),
        ("Item,Machine,Time,Process qty.\nPin,Saw,2,1\nPin,Mill,3,1\n", "often hours"),
        ("Routing No.,No.,Run Time,Lot Size\n1,Saw,2,5\n1,Mill,3,5\n", "Business Central"),
        ("Item,Machine,Time,Labor\nPin,Saw,0,4\nPin,Saw,1,1\nPin,Mill,3,1\n", "a person's"),
        ("Setup times in hours\nItem,Machine,Time\nPin,Saw,2\nPin,Mill,3\n", "may be meant"),
        ("Routing_No,No,Run_Time,Lot_Size\n1,Saw,2,5\n1,Mill,3,5\n", "Business Central"),
        (",,Seconds\nItem,Machine,Setup,Run,Lot\nPin,Saw,9,2,5\nPin,Mill,9,3,5\n", "may cover it"),
        ("Item,Material,Machine,Time\nA,Steel,Saw,2\nB,Steel,Mill,3\n", "several routes"),
        ("Item,Machine,Min,Avg,Max\nA,Saw,1,2,3\nA,Mill,2,3,4\n", '"Avg" is not read'),
        ("Item,Machine,Run rate (hr)\nA,Saw,30\nA,Mill,20\n", "sounds like a rate"),
        ("Time unit: CMH\nItem,Machine,Time\nA,Saw,2\nA,Mill,3\n", "is not known"),
        ("Item,Where,Time\nPin,Saw,2\nPin,Mill,3\n", "parts.columns.machine"),
    ],
    ids=lambda value: value[:30],
)
def test_what_has_two_readings_is_refused(plant, text, words):
    assert words in mistakes(plant(text))[0]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{title}\npart,machine,workload\nA,Saw,2\nA,Mill,3\n"
            for title in (
                *("Cycle times for 2024", "Routings as per 31.12.2024", "Times for 4711"),
                *("Routing times for 3 machines", "Hours of operation: 16", "Takt (s): 45"),
                *("Cycle times (Line 3)", "Run times in SAP", "All dimensions in mm"),
            )
        ),
        "Minutes per hundred pieces\nItem,Machine,Time\nA,Saw,200\nA,Mill,300\n",
        "Base quantity: 10\nItem,Machine,Time\nA,Saw,20\nA,Mill,30\n",
        "UoM:,S\nItem,Machine,Manual Duration\nA,Saw,120\nA,Mill,180\n",
        ",,Pieces per\nItem,Machine,Hour\nA,Saw,30\nA,Mill,20\n",
        "Item,Machine,Time,U/M\nA,Saw,120,S\nA,Mill,0.05,H\n",
        "Item,Machine,Base qty,distribution,shortest (s),likeliest (s),longest (s)\n"
        "A,Saw,10,triangular,600,1200,1800\nA,Mill,1,triangular,60,180,300\n",
    ],
    ids=lambda text: text[:30],
)
def test_the_words_around_a_table_scale_it_only_if_they_are_meant_to(plant, text):
    assert workloads(load_scenario(plant(text))) == pytest.approx({"Saw": 2, "Mill": 3})


def test_one_column_may_give_the_unit_of_both_times(plant):
    text = "Item,Machine,Setup,Time,Unit,Lot\nA,Saw,600,60,s,10\nA,Mill,1,0.1,h,10\n"
    scenario = load_scenario(plant(text), ["parts.columns.setup_unit=Unit"])
    assert workloads(scenario) == pytest.approx({"Saw": 2, "Mill": 12})


def test_a_unit_in_a_cells_format_counts(plant, folder):
    rows = [["Item", "Machine", "Time"], ["A", "Saw", 1.5], ["A", "Mill", 30]]
    book = workbook(folder, {"Export": rows}, {"C2": '0.0 "h"', "C3": "0\\ \\s"})
    assert workloads(load_scenario(plant("", parts=book))) == {"Saw": 90, "Mill": 0.5}


TWO_PARTS = "Item,Machine,Minutes,Setup (min)\nPin,Saw,2,20\nNut,Mill,4,0\nOld,Mill,9,0\n"


def test_with_no_mix_the_shares_are_equal_and_say_so(plant):
    scenario = load_scenario(plant(TWO_PARTS), ["part.Pin.lot=20"])
    assert workloads(scenario) == pytest.approx({"Saw": 1, "Mill": 13 / 3})
    assert noted(load_scenario(scenario.to_dict()), "the 3 parts have equal shares")
    assert "has no mix" in mistakes(scenario.to_dict(), ["part.Pin.mix=2"])[0]


def test_quantities_and_lots_from_a_second_table(plant, folder):
    volumes = folder / "volumes.csv"
    volumes.write_text("Part no.,Annual qty (pcs/year),Lot size\nnut,3000,\nPin,1000,10\n")
    scenario = load_scenario(plant(TWO_PARTS, mix="volumes.csv"))
    assert workloads(scenario) == pytest.approx({"Saw": (2 + 2) / 4, "Mill": 4 * 3 / 4})
    assert noted(scenario, 'not made: "Old"')
    volumes.write_text("part,quantity\nNut,1\nPin,1\n")
    assert workloads(scenario.with_overrides(["mix=volumes.csv"])) == {"Saw": 2, "Mill": 2}
    assert "Keep one" in only_mistake(scenario.to_dict() | {"mix": "volumes.csv"})
    for rows, words in [
        ("Pun,1", 'Did you mean "Pin"?'),
        ("Nut,2", "a row above"),
        ("Pin,", "no q"),
    ]:
        volumes.write_text(f"part,quantity\nNut,1\n{rows}\n")
        assert words in mistakes(plant(TWO_PARTS, mix="volumes.csv"))[0]


def test_a_workbook_takes_the_same_keys(folder):
    settings = [
        ["setting", "value"],
        ["demand parts", 40],
        ["demand period", 480],
        ["parts columns", "part = Thing; workload = How long"],
        ["parts units", "workload = s"],
        ["parts ignore", "Scrap"],
        ["mix", "Volumes"],
    ]
    path = typed(
        folder / "plant.xlsx",
        Settings=settings,
        Machines=[["name", "cost"], ["Saw", 1], ["Mill", 1]],
        Routings=[
            ["Thing", "Machine", "How long", "Scrap"],
            ["A", "Saw", 60, 2],
            ["B", "Mill", 60],
        ],
        Volumes=[["part", "quantity"], ["A", 1], ["B", 3]],
    )
    assert workloads(load_scenario(path)) == {"Saw": 0.25, "Mill": 0.75}


def test_from_an_export_to_a_tuned_design(plant, folder):
    plant(EXPORTS["SAP screen"][0])
    done = CliRunner().invoke(main, ["init", "plant.xlsx", "--from", "export.csv"])
    assert (done.exit_code, '"Machine" as workload' in done.output) == (0, True)
    missing = "\n".join(mistakes("plant.xlsx"))
    assert all(words in missing for words in ("demand", "Saw.cost", "Mill.cost", "needs a lot"))
    book = load_workbook("plant.xlsx")
    for row in book["Settings"].iter_rows(max_col=2):
        row[1].value = {"demand parts": 60, "demand period": 480}.get(row[0].value, row[1].value)
    for row in (0, 1):
        under(book["Machines"], "cost", row).value = 1000
    under(book["Routings"], "part lot", 0).value = 10
    book.save("plant.xlsx")
    assert workloads(load_scenario("plant.xlsx")) == pytest.approx(TRUE)
    chosen = workbench.study("plant.xlsx", tune=True, top=1, **QUICK).chosen
    # 60 parts keep 0.56 saws and 1.5 mills busy.
    assert [station["machines"] for station in chosen["design"]["stations"]] == [[1], [2]]


def test_a_toml_starter_marks_what_is_left_to_fill_in(plant, folder):
    plant(EXPORTS["German sheet"][0])
    workbench.write_starter("plant.toml", routings="export.csv", overrides=["demand.period=8 h"])
    assert len(mistakes("plant.toml")) == 4  # the demand, and the costs of two types and a pallet
    path = folder / "plant.toml"
    path.write_text(path.read_text(encoding="utf-8").replace('= "?"', "= 40"), encoding="utf-8")
    scenario = load_scenario(path)
    assert (workloads(scenario), scenario.demand.period) == (pytest.approx(TRUE), 480)
