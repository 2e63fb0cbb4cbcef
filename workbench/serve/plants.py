"""The plant on the page: a shipped scenario, or one among the files that were dropped there.

Whatever a user sends is loaded here, within `only_these`, and so reads no file of this computer.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import PureWindowsPath

import workbench
from workbench.errors import InputError, Mistake
from workbench.results.format import ResultData
from workbench.scenario import Scenario, shipped_names
from workbench.scenario.shipped import shipped_path
from workbench.scenario.starter import StarterNotes, starter_workbook
from workbench.scenario.workbook.sheets import MACHINES, SETTINGS
from workbench.serve.form import Changes, Form
from workbench.tables import is_workbook, name_key, read_sheets
from workbench.tables.files.uploads import NOT_UPLOADED, file_key, only_these
from workbench.tables.names import listing

MOST_BYTES, MOST_FILES = 50_000_000, 50
TOO_MUCH = (
    f"The page takes up to {MOST_FILES} files of {MOST_BYTES / 1e6:g} MB in all. Drop only the"
    " workbook and the tables that it names, with only the rows and columns that you need."
)
_NO_SCENARIO = (
    "None of these files is a scenario. Drop the workbook too. To make one, download the starter"
    " workbook and put in your figures."
)

Files = Mapping[str, bytes]


@dataclass(frozen=True)
class Starter:
    """What `fms init --from` makes of the routing table in the file `table`."""

    table: str
    workbook: bytes
    notes: StarterNotes


@dataclass(frozen=True)
class Plant:
    """It has a scenario, or else mistakes. `source` is its file's name, or its shipped name."""

    source: str
    files: Files = field(default_factory=dict)
    scenario: Scenario | None = None
    mistakes: tuple[Mistake, ...] = ()
    result: ResultData | None = None  # if the file is a saved result
    unread: tuple[str, ...] = ()  # the files that the scenario does not name
    starter: Starter | None = None  # if there is no scenario, but a routing table

    @property
    def lacks_only_tables(self) -> bool:
        return {each.message.endswith(NOT_UPLOADED) for each in self.mistakes} == {True}

    @cached_property
    def form(self) -> Form:
        assert self.scenario
        return Form(self.scenario)

    def changed(self, changes: Changes) -> Scenario:
        with only_these(self.files):
            return self.form.changed(changes)


@cache
def shipped() -> dict[str, Plant]:
    return {
        name: Plant(name, scenario=workbench.load_scenario(shipped_path(name) or name))
        for name in shipped_names()
    }


def is_experiment(name: str) -> bool:
    """Whether a shipped scenario is one of the paper's many test problems."""
    path = shipped_path(name)
    return path is not None and path.parent.name == "experiments"


def uploaded(dropped: Files, before: Plant | None = None) -> Plant:
    """Tables join the plant `before`, and a mended scenario keeps its tables."""
    files = {PureWindowsPath(name).name: content for name, content in dropped.items()}
    scenarios = [name for name in files if _is_scenario(name, files)]
    if len(scenarios) > 1:
        return refused(f"These are each a scenario: {listing(scenarios)}. Drop one at a time.")
    source = scenarios[0] if scenarios else ""
    if before and before.files and (source in ("", before.source) or not before.source):
        new = set(map(file_key, files))
        files = {n: held for n, held in before.files.items() if file_key(n) not in new} | files
        source = source or before.source
    if len(files) > MOST_FILES or sum(map(len, files.values())) > MOST_BYTES:
        return refused(TOO_MUCH)
    if source:
        return _loaded(source, files)
    # A workbook that lacks a scenario's sheets is loaded even so, to be told which.
    books = list(filter(is_workbook, files))
    if meant := [name for name in books if _scenario_sheets(name, files)]:
        return _loaded(meant[0], files)
    if starter := _starter(files):
        return Plant("", files, mistakes=(Mistake("", _NO_SCENARIO),), starter=starter)
    return _loaded(books[0], files) if books else refused(_NO_SCENARIO, files)


def refused(message: str, files: Files | None = None) -> Plant:
    return Plant("", files or {}, mistakes=(Mistake("", message),))


def _is_scenario(name: str, files: Files) -> bool:
    if not is_workbook(name):
        return name.lower().endswith((".toml", ".json"))
    return _scenario_sheets(name, files) == {SETTINGS, MACHINES}


def _scenario_sheets(name: str, files: Files) -> set[str]:
    """Those that a workbook has, of the two that a scenario needs."""
    with only_these(files), suppress(InputError):
        sheets = {name_key(sheet.name).removesuffix("s") for sheet in read_sheets(name)}
        return {each for each in (SETTINGS, MACHINES) if name_key(each).removesuffix("s") in sheets}
    return set()


def _starter(files: Files) -> Starter | None:
    """From routings and an order book, or else the first file that reads as a routing table."""
    for names in [*([list(files)] if len(files) == 2 else []), *([name] for name in files)]:
        with only_these(files), suppress(InputError):
            return Starter(names[0], *starter_workbook(*names))
    return None


def _loaded(source: str, files: Files) -> Plant:
    with only_these(files):
        try:
            scenario, result = workbench.load_scenario(source), None
        except InputError as error:
            return Plant(source, files, mistakes=error.mistakes)
        with suppress(InputError):  # most scenarios are not saved results
            result = workbench.load_result(source).data
    read = {file_key(source), *map(file_key, scenario.table_files)}
    unread = tuple(name for name in files if file_key(name) not in read)
    return Plant(source, files, scenario, result=result, unread=unread)
