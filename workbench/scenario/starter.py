"""Writing a first scenario file for the user to fill in."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

from workbench.atomic import check_writable, write_atomically
from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.files.toml_writer import as_toml
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.lines import Lines, lines_in
from workbench.scenario.keys.plant import Question
from workbench.scenario.load import load_scenario
from workbench.scenario.orders.demand import LINES, put_mix, without_own
from workbench.scenario.orders.headings import LIKELY as OF_ORDERS
from workbench.scenario.orders.headings import is_book
from workbench.scenario.overrides import apply_override
from workbench.scenario.questions import for_a_copy
from workbench.scenario.references import forget_reading, inline_book, inline_routings, is_present
from workbench.scenario.resolved.naming import folded
from workbench.scenario.routings.headings import LIKELY, names_machines
from workbench.scenario.routings.systems import System
from workbench.scenario.scenario import Scenario, build
from workbench.scenario.shipped import shipped_names, shipped_path
from workbench.tables import read_table
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_NAMES_A_TABLE = re.compile(r"""(?m)^[^#\n]*\b(?:parts|orders|layout|file)\s*=\s*["']""")
_CREW = "Operators"
_NOTICE, _ON_TIME = ("orders", "notice"), ("demand", "on_time")
_USUALLY_ON_TIME = 0.95
_OPENING = """\
# A scenario for FMS Workbench. {}, then
#   fms check FILE    lists any mistakes, and the load on each machine type
#   fms study FILE    finds the cheapest designs and simulates them
# A line that starts with one # is switched off: remove the # to use it. An indented one needs
# other changes too, which its remark names. A time may carry its own unit, such as "90 s".
# A distribution gives the shape of a time, and `fms fit times.csv` suggests one from a log:
#   "exponential", "constant", {{distribution = "erlang", phases = 3}},
#   {{distribution = "gamma", cv = 0.5}}, and likewise lognormal, weibull, normal and uniform,
#   {{distribution = "triangular", min = 3, mode = 5, max = 9}},
#   {{distribution = "empirical", file = "times.csv", column = "Minutes"}}

"""


def _timed(workload: float, cost: float, cv: float, family: str = "lognormal") -> dict[str, Any]:
    return {"workload": workload, "cost": cost, "time": {"distribution": family, "cv": cv}}


_STARTER = {
    "name": "My machining cell",
    "demand": {"parts": 120, "period": 960},
    "machine": [
        {"name": "Mill", "tools": 80, "magazine": 50, "min_workload": 3, "max_workload": 14}
        | _timed(18, 60000, 0.3),
        {"name": "Lathe"} | _timed(12, 45000, 0.3),
        {"name": "Inspection"} | _timed(5, 30000, 0.5, "gamma"),
    ],
    "load_unload": _timed(6, 10000, 0.3),
    "transport": {"kind": "agv"} | _timed(4, 6000, 0.2),
    "pallet": {"cost": 500, "wip_cost": 100, "max_batch": 1},
}


class StarterNotes(list[str]):
    """The notes on a new scenario. Its open `questions` are no notes, and are in the file too."""

    def __init__(self, notes: Iterable[str] = (), questions: tuple[Question, ...] = ()) -> None:
        super().__init__(notes)
        self.questions = questions


def write_starter(
    path: str | os.PathLike[str],
    example: str | None = None,
    force: bool = False,
    *,
    routings: str | os.PathLike[str] | None = None,
    overrides: Iterable[str] = (),
    orders: str | os.PathLike[str] | None = None,
) -> StarterNotes:
    """Write a .toml or .xlsx scenario that needs no other file, and return any notes on it.

    With `example` it is that shipped scenario. With `routings` it has that table's parts and
    machine types, and blanks for demand and costs. With `orders` too, that book gives the demand.
    Only `force` replaces a file that exists.
    """
    target, changes = Path(path), [overrides] if isinstance(overrides, str) else list(overrides)
    if target.suffix.lower() not in (".toml", ".xlsx"):
        raise InputError.at(target, "The name must end in .toml or .xlsx, such as plant.xlsx.")
    exports = [Path(each) for each in (routings, orders) if each is not None]
    if example is not None and exports:
        raise InputError.at("--from", "Start from routings or from an example, not from both.")
    check_writable(target)
    if is_present(target) and not force:
        raise InputError.at(target, "This file exists. Choose another name, or add --force.")
    notes: list[str] = []
    if exports:
        scenario, data, notes = _from_exports(exports, changes)
        text = _OPENING.format('Put your figures in place of each "?"') + _as_toml(data, True)
    else:
        source = _STARTER if example is None else _example(example)
        scenario = load_scenario(source, changes)
        data = scenario.to_dict()
        if isinstance(source, Path):
            text = _self_contained(source, scenario, bool(changes))
        else:
            text = _OPENING.format("It runs as it is: put in your figures") + _as_toml(data, True)
    if is_present(target) and any(map(target.samefile, scenario.table_files)):
        raise InputError.at(target, "This file is an input. Choose another name.")
    if target.suffix.lower() == ".toml":
        if len(content := text.encode()) > limits.TOML_BYTES:
            message = "This is too much for a TOML file. Write a workbook, such as plant.xlsx."
            raise InputError.at(target, message)
        write_atomically(target, content)
    else:
        from workbench.scenario.workbook.writer import as_workbook  # loads openpyxl

        write_atomically(target, as_workbook(data, is_whole=not exports))
    return StarterNotes(notes, scenario.questions)


def starter_workbook(*exports: str) -> tuple[bytes, StarterNotes]:
    """What `write_starter` would put in an .xlsx file, and its notes, with no need of a disk."""
    from workbench.scenario.workbook.writer import as_workbook  # loads openpyxl

    if not exports:
        return as_workbook(load_scenario(_STARTER).to_dict()), StarterNotes()
    scenario, data, notes = _from_exports(list(map(Path, exports)), [])
    return as_workbook(data, is_whole=False), StarterNotes(notes, scenario.questions)


def _as_toml(data: dict[str, Any], suggest: bool = False) -> str:
    return as_toml(without_own(data)[0], suggest)


def _told_apart(exports: list[Path]) -> tuple[Path, Path | None]:
    """The routings and the orders, in whichever order they were given."""
    if not exports[1:]:
        return exports[0], None
    routings, orders = sorted(exports, key=_lists_orders)
    return routings, orders


def _lists_orders(path: Path) -> bool:
    with suppress(InputError):  # it is reported when the table is read
        table = read_table(path, likely=[*LIKELY, *OF_ORDERS])
        return is_book(table) and not any(names_machines(h, System()) for h in table.headings)
    return False


def _from_exports(
    exports: list[Path], changes: list[str]
) -> tuple[Scenario, dict[str, Any], list[str]]:
    """They are checked as part of a whole scenario, with stand-ins for what they lack."""
    path, orders = _told_apart(exports)
    document = Document({"name": path.stem[: limits.NAME_LENGTH], "parts": str(path)})
    document.places["parts",], document.is_for_starter = "--from", True
    if orders:
        document.put(("orders", "file"), str(orders), "--from")
    on_reading = [each for each in changes if re.match(r"\s*(?:parts|mix|orders)\s*[.=]", each)]
    for change in on_reading:
        apply_override(change, document)
    inline_routings(document)
    if document.mistakes and _lists_orders(path):
        advice = "This looks like an order book. Give the routings too, with another --from."
        document.mistakes.insert(0, Mistake(str(path), advice))
    document.raise_mistakes()
    scale = inline_book(document)
    document.raise_mistakes()
    book = lines_in(text) if (text := document.get(LINES)) else None
    if book:
        put_mix(book, document, scale)
    forget_reading(document)
    document.data["machine"] = _machine_types(document)
    if any("crew" in each for each in document.data["machine"]):
        document.data["crew"] = [{"name": _CREW}]
    named = {folded(c["fixture"]): c["fixture"] for c in _clampings(document) if "fixture" in c}
    if named:
        document.data["fixture"] = [{"name": name} for name in named.values()]
    for change in (each for each in changes if each not in on_reading):
        apply_override(change, document)
    if book and document.get(_ON_TIME) is None:
        document.put(_ON_TIME, _USUALLY_ON_TIME, "--from")
        document.notes.append(f"To start with, demand.on_time is {_USUALLY_ON_TIME:.0%}.")
    blanks = {key: value for key, value in _stand_ins(document, book) if document.get(key) is None}
    for key, value in blanks.items():
        document.put(key, value, str(path))
    scenario = build(document, ())
    blanked = Document(without_own(for_a_copy(scenario.to_dict()))[0])
    for key in blanks:
        blanked.put(key, None, "")
    on_parts = [note for note in scenario.notes if note.startswith(("No mix", "These parts"))]
    if book and not blanks.keys() & {_NOTICE, ("demand", "period")}:
        on_parts += [note for note in scenario.notes if note.startswith("The book")]
    return scenario, blanked.data, [*dict.fromkeys(document.notes), *on_parts]


def _machine_types(document: Document) -> list[dict[str, Any]]:
    """Those that the parts which are made may visit, in the order that they first come up.

    One that no step is bound to may go unbought, and one that is attended has a crew.
    """
    types: dict[str, dict[str, Any]] = {}
    for step in (step for clamping in _clampings(document) for step in clamping["route"]):
        for option in (each for each in (step, *step.get("also", ())) if "machine" in each):
            new = {"name": option["machine"], "min_count": 0}
            keys = types.setdefault(folded(option["machine"]), new)
            if "also" not in step:
                keys.pop("min_count", None)
            if "attended" in option or "attended" in step:
                keys["crew"] = _CREW
    return list(types.values())


def _clampings(document: Document) -> list[dict[str, Any]]:
    parts = (key for key, part in document.tables(("part",)) if part.get("mix") != 0)
    return [each for key in parts for _, each in document.clampings(key) if "route" in each]


def _stand_ins(document: Document, book: Lines | None) -> Iterator[tuple[Key, float | str]]:
    if book:
        yield from [(_NOTICE, limits.LARGEST / 1000)] if None in book.release else []
    else:
        yield ("demand", "parts"), limits.SMALLEST
    if book and book.dated:
        yield from (((*key, "hours"), "always") for key, _ in document.tables(("machine",)))
    else:
        yield ("demand", "period"), 960
    yield ("pallet", "cost"), 0
    for key, _ in document.tables(("machine",)):
        yield (*key, "cost"), 0
    for key, _ in (*document.tables(("fixture",)), *document.tables(("crew",))):
        yield (*key, "cost"), 0
    if any("load" in each for each in _clampings(document)):
        yield ("load_unload", "cost"), 0
        if not all("load" in each for each in _clampings(document)):
            yield ("load_unload", "workload"), 0
    for key, _ in () if "orders" in document.data else document.tables(("part",)):
        lotless = (step for _, step in document.steps(key) if "lot" not in step)
        if any(each.get("setup") for step in lotless for each in (step, *step.get("also", ()))):
            yield (*key, "lot"), 1


def _example(name: str) -> Path:
    if path := shipped_path(name):
        return path
    names = shipped_names()
    advice = f"{suggestion(name, names)} There are {listing(names, 8)}."
    raise InputError.at("--example", f"There is no shipped scenario {quoted(name)}.{advice}")


def _self_contained(source: Path, scenario: Scenario, changed: bool) -> str:
    """The file as it is, or, if it is changed or names tables, its opening comment and its data."""
    text = source.read_text(encoding="utf-8")
    if not (changed or _NAMES_A_TABLE.search(text)):
        return text
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
    return "".join(comment) + _as_toml(scenario.to_dict())
