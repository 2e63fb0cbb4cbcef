"""Routing tables with the headings and quirks of ERP systems and of hand-made sheets."""

import shlex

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
        ["part.*.lot=10"],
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
            'parts.units={workload="s", setup="min"}',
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
    assert scenario.questions == ()


BC = "Routing No.,Operation No.,Type,No.,Work Center No.,Run Time,Run Time Unit of Meas. Code"
ODOO = "Product,Reference,Operations/Work Center,Operations/Manual Duration"
# In each a part takes 2 min at the saw and 3 at the mill. The second entry is in its one question.
READINGS = {
    "Business Central divides by the lot size": (
        f"{BC},Lot Size\n1,10,Machine Center,Saw,400,200,MINUTES,100\n"
        "1,20,Machine Center,Mill,400,3,MINUTES,0\n",
        None,
    ),
    "Business Central's versions": (
        f"{BC},Version Code\n1,10,Work Center,Laser,1,9,MINUTES,V2\n"
        "1,10,Work Center,Saw,2,2,MINUTES,\n1,20,Work Center,Mill,3,3,MINUTES,\n",
        'Only "blank" is read',
    ),
    "Business Central in German": (
        "Arbeitsplannr.;Nr.;Bearbeitungszeit;Bearbeitungszeiteinheitencode;Losgröße\n"
        "1;Saw;200;MINUTEN;100\n1;Mill;0,5;STUNDEN;10\n",
        None,
    ),
    "a few of Business Central's headings": (
        "Item No.,Work Center No.,Setup Time (min),Run Time (min),Lot Size\n"
        "A,Saw,10,1,10\nA,Mill,10,2,10\n",
        "Business Central divides by it",
    ),
    "SAP's plants": (
        "MATNR,WERKS,VORNR,ARBPL,VGW02,VGE02\n"
        "A,1000,10,Saw,2,MIN\nA,1000,20,Mill,3,MIN\nA,2000,30,Mill,9,MIN\n",
        'Only "1000" is read',
    ),
    "SAP's sequence with steps of its own": (
        "Material,Seq. no.,Operation,Work center,Base qty,Machine time (min)\n"
        "A,0,10,Saw,1,2\nA,0,20,Mill,1,3\nA,1,25,Mill,1,9\n",
        'Only "0" is read',
    ),
    "a count per something": (
        "Part,Machine,Run time (min),Pieces per sheet\nA,Saw,2,4\nA,Mill,3,1\n",
        'per="Pieces per sheet"',
    ),
    "a count with a scale": (
        "Part,Machine,Run time (min),Rack (dozens)\nA,Saw,2,4\nA,Mill,3,1\n",
        "change the load. To go on without it",
    ),
    "Odoo's quantity, on a bill's first row only": (
        "Product,Quantity,Operations/Work Center,Operations/Manual Duration\n"
        "A,10,Saw,2\n,,Mill,3\n",
        "change the load. To go on without it",
    ),
    "Odoo's capacity and efficiency": (
        "bom_id,workcenter_id,time_cycle_manual,workcenter_id/default_capacity,"
        "workcenter_id/time_efficiency\nA,Saw,80,40,100\nA,Mill,2.4,1,80\n",
        None,
    ),
    "Odoo's first guess": (
        "bom_id,workcenter_id,time_mode,time_cycle_manual\nA,Saw,auto,2\nA,Mill,manual,3\n",
        "first guess",
    ),
    "Odoo's computed time": (
        "bom_id,workcenter_id,time_mode,time_cycle_manual,time_cycle\n"
        "A,Saw,auto,60,2\nA,Mill,manual,3,3\n",
        None,
    ),
    "Odoo's two bills": (
        f"{ODOO}\nA,usual,Saw,2\n,,Mill,3\nA,bought blank,Mill,7\n,,Laser,1\n",
        'Only "usual" is read',
    ),
    "Odoo's two bills with no reference": (
        f"{ODOO}\nA,,Saw,2\n,,Mill,3\nA,,Mill,7\n",
        '"route 1", "route 2"',
    ),
    "SAP's sequences": (
        "Material,Sequence,OpAc,Work center,Base quantity,Machine time (min)\n"
        "A,1,0025,Laser,1,14\nA,0,0010,Saw,1,2\nA,0,0020,Mill,1,3\n",
        'Only "0" is read',
    ),
    "SAP's standard value key": (
        "MATNR,VORNR,ARBPL,VGWTS,VGW02,VGE02\nA,0010,Saw,SAP1,2,MIN\nA,0020,Mill,SAP2,3,MIN\n",
        '"SAP2"',
    ),
    "routes under an unknown heading": (
        "Item;Op;Ruta;Machine;Minutes\nA;1;x;Saw;2\nA;2;x;Mill;3\nA;1;y;Saw;2\nA;2;y;Laser;4\n",
        'Only "x" is read',
    ),
    "a sequence that only counts": (
        "Material,Sequence,Op,Machine,Minutes\nA,1,10,Saw,2\nA,2,20,Mill,3\n",
        None,
    ),
    "one description on two machines": (
        "part,description,machine,workload\nA,Gear,Saw,2\nA,Gear,Mill,3\n",
        "read as one step after another",
    ),
    "a batch with no set-up": (
        "Item,Workstation (Operations),Minutes,Batch Size (Operations)\nA,Saw,2,6\n,Mill,3,1\n",
        "no set-up",
    ),
    "a time with no unit": ("Item,Machine,Time\nA,Saw,2\nA,Mill,3\n", "so it is read in min"),
    "a second name for the part": (
        "Item,Material,Machine,Minutes\nA,Steel,Saw,2\nB,Steel,Mill,3\n",
        "If it names the part",
    ),
    "a column for each station": ("Part,Saw (s),Mill time (min)\nA,180,6\nB,60,\n", None),
    "stations, a mix and totals": (
        "Times in seconds\nPart,Annual qty,Saw,Mill,Total,Price\nA,100,300,720,1020,9\n"
        "B,300,60,-,60,4\nTotal,400,360,720,1080,13\n",
        None,
    ),
    "a column that is no station": ("Part,Saw (min),Mill (min),Wash (min)\nA,2,3,1\n", '"Wash'),
    "parts per fixture": (
        "Material,Parts per fixture,Work centre,Run time (min)\nA,4,Saw,2\nA,4,Mill,3\n",
        None,
    ),
    "a tool": ("part,machine,workload,Tool\nA,Saw,2,T1\nA,Mill,3,T2\n", None),
    "a part called Mean": ("part,machine,workload\nA,Saw,4\nMean,Mill,6\nTotal,,10\n", None),
    "too few of Business Central's headings to be sure": (
        "Item No.,Operation No.,Work Center No.,Setup Time (min),Run Time (min),Lot Size\n"
        "A,10,Saw,10,1,10\nA,20,Mill,10,2,10\n",
        "Business Central divides",
    ),
    "steps counted from 0": ("Seq,Item,Minutes,ARBPL\n0,A,2,Saw\n10,A,3,Mill\n", None),
    "two systems' headings": ("MATNR,ARBPL,time_cycle,Duration\nA,Saw,2,\nA,Mill,3,\n", None),
    "a flag on a part's first row": ("Item,Is Active,Machine,Minutes\nA,1,Saw,2\n,,Mill,3\n", None),
    "a station named like a label": ("Part,Saw (min),Mill (min),Paint line\nA,2,3,1\n", "Paint"),
    "figures that may be the mix": (
        "Item,Machine,Minutes,Afzet\nA,Saw,4,1234\nB,Mill,6,8765\n",
        "share of demand",
    ),
    "a row number": (",part,machine,workload\n0,A,Saw,1\n1,A,Saw,1\n2,A,Mill,3\n", None),
}


@pytest.mark.parametrize("case", READINGS)
def test_what_is_read_and_what_is_asked(plant, case):
    text, words = READINGS[case]
    scenario = load_scenario(plant(text))
    assert workloads(scenario) == pytest.approx({"Saw": 2, "Mill": 3})
    assert [words in each.message for each in scenario.questions] == ([True] if words else [])


@pytest.mark.parametrize("case", [case for case in READINGS if READINGS[case][1]])
def test_every_answer_settles_its_question(plant, folder, case):
    plant(READINGS[case][0])
    for question in workbench.write_starter("p.toml", routings="export.csv").questions:
        lines = [shlex.split(line) for line in question.message.split("`")[1::2]]
        assert lines
        for _, _, change in lines:
            notes = workbench.write_starter(
                "p.toml", None, True, routings="export.csv", overrides=change
            )
            assert notes.questions == ()


def test_a_machine_that_only_an_unread_route_names_is_not_bought(plant):
    data = plant(READINGS["Business Central's versions"][0])
    data["machine"].insert(0, {"name": "Laser", "cost": 9})
    assert workloads(load_scenario(data)) == {"Saw": 2, "Mill": 3}
    assert workloads(load_scenario(data, ["parts.prefer=V2"])) == {"Laser": 9}
    assert only_mistake(data, ["machine.Mill.cost=-1"]).startswith("--set machine.Mill.cost=-1")


def test_with_no_machines_listed_only_columns_of_times_are_stations(plant):
    plant("Part,Saw (min),Mill (min),Nest\nA,2,3,4\n")
    [question] = workbench.write_starter("p.toml", routings="export.csv").questions
    assert question.message.startswith('Column "Nest" is not read')


def test_a_step_beside_the_name_of_its_machine_is_no_station(plant):
    plant("Part,Op1 machine,Op1 time (min),Op2 machine,Op2 time (min)\nA,Saw,2,Mill,3\n")
    done = CliRunner().invoke(main, ["init", "p.toml", "--from", "export.csv"])
    assert done.exit_code and "has a row for each step" in done.output


def test_a_bracket_in_a_named_heading_is_no_unit_unless_it_scales(plant):
    text = "part,machine,workload,May (sets),Rack ({})\nA,Saw,8,300,2\nB,Mill,12,100,\n"
    named = ['parts.columns={mix="May (sets)", per="Rack"}']
    assert workloads(load_scenario(plant(text.format("Routing")), named)) == {"Saw": 3, "Mill": 3}
    assert "its unit would not be applied" in only_mistake(plant(text.format("dozens")), named)


def test_an_inch_mark_stays_in_a_name(plant):
    text = 'part,machine,workload,tools\nA,Saw,2,"EM 1/2"";""T 1"""\nA,Mill,3,\n'
    assert load_scenario(plant(text)).part[0].route[0].tools == ('EM 1/2"', "T 1")


def test_a_case_or_a_part_may_be_called_average(plant, folder):
    path = typed(
        folder / "plant.xlsx",
        Settings=[
            ["setting", "value"],
            ["demand parts", 40],
            ["demand period", 480],
            ["mix", "Volumes"],
        ],
        Machines=[["name", "cost"], ["Saw", 1], ["Total", 1]],
        Cases=[["name", "parts"], ["Low", 30], ["High", 50], ["Average", 40]],
        Routings=[["part", "machine", "workload"], ["A", "Saw", 2], ["Average", "Saw", 6]],
        Volumes=[["part", "quantity"], ["A", 1], ["Average", 3], ["Total", 4]],
    )
    scenario = load_scenario(path)
    assert [case.name for case in scenario.demand.case] == ["Low", "High", "Average"]
    assert workloads(scenario) == {"Saw": 5}


def test_odoo_counts_minutes_whatever_the_scenario_does(plant):
    scenario = load_scenario(plant(EXPORTS["Odoo operations"][0], time_unit="s"))
    assert workloads(scenario) == {"Saw": 270, "Mill": 720}


def with_column(heading, first, second):
    return f"Item,Machine,Run time (min),{heading}\nPin,Saw,2,{first}\nPin,Mill,3,{second}\n"


@pytest.mark.parametrize(
    "column",
    [
        ("Pcs/sheet", 12, 12),
        ("Fixed Scrap Quantity", 0, 4),
        ("Yield", 4, 1),
        ("Alternative resources used", "", "Mill 2"),
        ("Start", 5, 5),
        ("Start-up", "0:30", "0:10"),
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
        ("Enabled", "TRUE", "FALSE"),
        ("Applies", "per piece", "per batch"),
        ("Antal", 1, 100),
        ("Krotność", 1, 2),
        ("模穴数", 8, 1),
        ("良率", "98%", "99%"),
        ("Piezas por ciclo", 4, 1),
        ("Nest", "4x", "2x"),
        ("Sales", 5, 5),
        ("probabilty", 1, 0.5),
        ("distrbution", "gamma", "gamma"),
        ("Deletion flag", "", "X"),
        ("Pieces No.", 1, 4),
        ("Mix weight", 9, 9),
        ("In-machine wait (min)", 0, 6),
        ("Multiply by", 1, 2),
        ("Usage last year", 9000, 9000),
        ("Teile pro Wagen", 1, 8),
        ("Stk/Tag", 90, 60),
        ("Rework rate", 0, 0.05),
        ("Loading", "2-up", "4 per load"),
        ("Deburr", "1-2", "ca. 3"),
        ("Omstelling", 1800, 2700),
    ],
    ids=lambda column: column[0],
)
def test_a_column_that_could_change_the_answer_is_a_question_until_settled(plant, column):
    data = plant(with_column(*column))
    scenario = load_scenario(data)
    [question] = scenario.questions
    assert f'parts.ignore=["{column[0]}"]' in question.message
    assert not noted(scenario, column[0])
    settled = load_scenario(data, [f"parts.ignore={column[0]}"])
    assert settled.questions == ()
    assert workloads(settled) == workloads(scenario) == {"Saw": 2, "Mill": 3}
    assert noted(settled, f'"{column[0]}" is not read')


@pytest.mark.parametrize(
    "column",
    [("Scrap qty", 0, 0), ("Efficiency", 100, 100), ("Qty", 1, 1), ("Version", 2, 2),
     ("Start", "06:00", "14:30"), ("End time", "2:00 PM", "10:00 PM"), ("Shift", 2, 2),
     ("UoM", "PC", "PC"), ("Cost per hour", 80, 95), ("Queue time", 8, 8), ("Cost centre", 1, 2),
     ("Feed (mm/min)", 200, 90), ("Account", 40, 41), ("Last run", "2024-01-01", "2024-01-02"),
     ("Business unit", "Auto", "Auto"), ("Lot No.", 240117, 240117), ("Hourly rate", 55, 70),
     ("Xyzzy", 0, 0), ("Xyzzy", 1, 1), ("Xyzzy", 100, 100), ("Xyzzy", "0010", "0020"),
     ("DATUV", 20200101, 20230501), ("Valid from", "2020-01-01", "2023-01-01"),
     ("Coût horaire", 45, 60), ("单价", "¥5", "¥2"), ("Zeichnungsnummer", 4711, 4711),
     ("Xyzzy", "6061-T6", "6061-T6"), ("Weight (kg)", 1.2, 1.1), ("Operators", 2, 1),
     ("Xyzzy", 45321, 45322), ("N° de plan", 12, 12), ("Gauge #", 12, 14), ("Koszt", 4.5, 5.5),
     ("Overhead %", 12, 15), ("Setup sheet", 55, 56), ("Rev level", 2, 2), ("図番号", 44, 44)],
    ids=lambda column: column[0],
)  # fmt: skip
def test_a_column_that_cannot_gets_only_a_note(plant, column):
    scenario = load_scenario(plant(with_column(*column)))
    assert scenario.questions == ()
    assert noted(scenario, f'"{column[0]}" is not read')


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
        ("Item,Machine,Time,Labor\nPin,Saw,0,4\nPin,Saw,1,1\nPin,Mill,3,1\n", "a person's"),
        ("Setup times in hours\nItem,Machine,Time\nPin,Saw,2\nPin,Mill,3\n", "may be meant"),
        (",,Seconds\nItem,Machine,Setup,Run,Lot\nPin,Saw,9,2,5\nPin,Mill,9,3,5\n", "may cover it"),
        ("Item,Op,Machine,Time\nA,1,Saw,2\nA,1,Saw,2\nA,2,Mill,3\n", "two steps numbered 1"),
        ("Item,Saw (min),Mill (min)\nA,2,3\nA,1,1\n", "one row for each part"),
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
