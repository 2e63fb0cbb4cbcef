"""An uploaded scenario reads the files that came with it, and no others."""

import io
import json

import openpyxl
import pytest

import workbench
from tests.workbench.serve.served import ROOT, cells
from tests.workbench.tables.files import workbook
from workbench.errors import InputError
from workbench.serve.plants import MOST_FILES, TOO_MUCH, uploaded
from workbench.tables import read_table
from workbench.tables.files.uploads import only_these

TABLES = {
    "routes.csv": "part,machine,workload\nA,Mill,30\n",
    "mix.csv": "part,quantity\nA,5\n",
    "travel.csv": ",Mill,L/UL\nMill,0,1\nL/UL,1,0\n",
    "times.csv": "minutes\n29\n31\n",
}
PLACES = {"parts": "routes.csv", "mix": "mix.csv", "layout": "travel.csv", "samples": "times.csv"}


def scenario(**named):
    names = PLACES | named
    time = {"distribution": "empirical", "file": names["samples"]}
    return {
        "demand": {"parts": 48, "period": 960},
        "parts": names["parts"],
        "mix": names["mix"],
        "machine": [{"name": "Mill", "cost": 1000, "time": time}],
        "load_unload": {"workload": 1},
        "transport": {"layout": names["layout"]},
    }


def files(data, without=None):
    tables = {name: text.encode() for name, text in TABLES.items() if name != without}
    return {"plant.json": json.dumps(data).encode()} | tables


@pytest.fixture
def disk(tmp_path, monkeypatch):
    """The current folder, which like the one above it holds all the tables."""
    (folder := tmp_path / "here").mkdir()
    for name, text in TABLES.items():
        (folder / name).write_text(text)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(folder)
    return folder


def test_an_upload_is_the_scenario_that_the_same_files_are_on_disk(disk):
    plant = uploaded(files(scenario()) | {"notes.txt": b"x"})
    assert plant.scenario == workbench.load_scenario(scenario())
    assert plant.unread == ("notes.txt",)


@pytest.mark.parametrize("key", PLACES)
@pytest.mark.parametrize("spelling", ["{name}", "../{name}", "..\\{name}", "{disk}/{name}"])
@pytest.mark.parametrize("saved", [False, True])
def test_no_path_leads_to_the_disk(disk, key, spelling, saved):
    data = scenario(**{key: spelling.format(name=PLACES[key], disk=disk)})
    workbench.load_scenario(data)  # the file is there, for the command line
    plant = uploaded(files({"scenario": data} if saved else data, without=PLACES[key]))
    assert plant.scenario is None
    assert "only files that were dropped" in plant.mistakes[0].message


def test_nor_does_a_change_of_a_key_or_any_other_reader(disk):
    loaded = workbench.load_scenario(scenario())
    change = [f"transport.layout={disk / 'travel.csv'}"]
    assert loaded.with_overrides(change) == loaded
    for read in (
        lambda: loaded.with_overrides(change),
        lambda: read_table(disk / "times.csv"),
        lambda: workbench.load_result(disk / "times.csv"),
    ):
        with only_these({}), pytest.raises(InputError, match="only files that were dropped"):
            read()


def test_the_form_has_no_field_that_names_a_file(disk):
    for name in ("transport.layout", "parts", "machine.0.time.file"):
        with pytest.raises(InputError, match="no such field"):
            uploaded(files(scenario())).changed({name: "travel.csv"})


def test_a_path_means_the_upload_of_its_name_and_not_the_file(disk):
    dropped = files(scenario(parts=str(disk / "routes.csv")), without="routes.csv")
    plant = uploaded(dropped | {"../ROUTES.csv": b"part,machine,workload\nA,Mill,7\n"})
    assert plant.scenario.part[0].route[0].workload == 7


def test_two_paths_with_one_name_are_not_taken_for_one_file():
    plant = uploaded(files(scenario(parts="old/routes.csv", mix="new/routes.csv")))
    assert 'cannot tell this file from "old/routes.csv"' in plant.mistakes[0].message


def test_a_mended_scenario_keeps_its_tables_and_another_does_not():
    first, text = uploaded(files(scenario())), files(scenario())["plant.json"]
    assert uploaded({"plant.json": text}, first).scenario == first.scenario
    assert uploaded({"other.json": text}, first).scenario is None
    newer = uploaded({"Routes.csv": b"part,machine,workload\nA,Mill,7\n"}, first)
    assert newer.scenario.part[0].route[0].workload == 7


def test_a_starter_is_made_from_the_upload_and_not_from_the_file_of_its_name(disk):
    assert uploaded({"routes.csv": b"a,b"}).starter is None
    plant = uploaded({"mix.csv": b"a,b", "routes.csv": b"part,machine,workload\nA,Saw,7\n"})
    assert plant.starter.table == "routes.csv"
    names = [row[0] for row in cells(io.BytesIO(plant.starter.workbook))["Machines"]]
    assert ("Saw" in names, "Mill" in names) == (True, False)


def test_a_routing_export_may_be_a_workbook_of_any_name(tmp_path):
    path = workbook(tmp_path, {"Export": [["part", "machine", "workload"], ["A", "Saw", 7]]})
    assert uploaded({"plant.xlsx": path.read_bytes()}).starter.table == "plant.xlsx"


@pytest.mark.parametrize("sheet", ["Settings", "Machines"])
def test_a_workbook_that_lacks_a_sheet_is_not_taken_for_routings(tmp_path, sheet):
    workbench.write_starter(path := tmp_path / "plant.xlsx", "realistic")
    book = openpyxl.load_workbook(path)
    del book[sheet]
    book.save(path)
    plant = uploaded({"routes.csv": TABLES["routes.csv"].encode(), path.name: path.read_bytes()})
    assert plant.starter is None
    assert sheet in plant.mistakes[0].message


def test_the_scenario_is_found_among_workbooks(tmp_path):
    workbench.write_starter(path := tmp_path / "plant.xlsx")
    log = (ROOT / "tests/workbench/fitting/inputs/mss.xlsx").read_bytes()
    plant = uploaded({"log.xlsx": log, "plant.xlsx": path.read_bytes()})
    assert (plant.source, plant.unread) == ("plant.xlsx", ("log.xlsx",))


@pytest.mark.parametrize(
    ("dropped", "said"),
    [
        ({}, "None of these files is a scenario"),
        ({"routes.csv": b"a,b"}, "None of these files is a scenario"),
        ({"a.toml": b"", "b.toml": b""}, "Drop one at a time"),
        ({"a.toml": b""}, "The file is empty"),
        ({"a.xlsx": b"not a workbook"}, "it is damaged"),
        ({"a.toml": b" " * 5_000_001}, "the limit is 5 MB"),
        ({f"{n}.csv": b"" for n in range(MOST_FILES + 1)}, TOO_MUCH),
    ],
)
def test_what_cannot_be_opened_says_why(dropped, said):
    [mistake] = uploaded(dropped).mistakes
    assert said in mistake.message
