"""A table as it was exported, made to answer to the scenario's own column names and units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from workbench.errors import InputError
from workbench.scenario.document import Document
from workbench.scenario.keys.limits import NAME_LENGTH
from workbench.scenario.keys.orders import Orders
from workbench.scenario.keys.parts import MixFile, RoutingFile
from workbench.scenario.questions import Answer, ask, wording
from workbench.scenario.resolved.naming import folded
from workbench.scenario.routings.headings import UNIT_KEYS, all_named, named, recognised
from workbench.scenario.routings.systems import System, among, system_of
from workbench.tables import Table, name_key
from workbench.tables.cells import DASHES, as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import bare_keys, matching
from workbench.tables.time_columns import column_unit, heading_time_unit, is_plain_number
from workbench.tables.values.units import read_unit

_OURS = ("workload", "setup", "unit")
_RATE = re.compile(r"(?i)(?<![a-z])(?:rate|output|hourly)")
_CORNERS = ("shortest", "likeliest", "longest", "values")
_UNIT_ADVICE = (
    "End its heading with a unit such as (s), (min), (h), (min/100 pcs) or (pcs/h), or give that"
    ' as in parts.units.workload = "s".'
)
_MEANINGS = {
    "part": "If it names the part",
    "machine": "If it names the machine type",
    "per_pallet": "If it is the number of parts on a pallet, and a time is for one",
    "per": "If it is the number of parts that a time is for",
    "lot": "If it is the number of parts between set-ups",
    "mix": "If it is each part's share of demand",
    "setup": "If it is the set-up time",
    "unit": "If it gives the unit of each workload",
    "scrap": "If it is the share of parts lost at each step",
    "yield": "If it is the share of parts that pass each step",
    "attended": "If it is the time for which one part needs a person",
    "also": "If each takes as long as the step's own machine",
    "efficiency": "To divide the times by it",
}


@dataclass
class Export:
    """The table that the scenario's key `option` names. `explained` columns are dealt with."""

    table: Table
    reference: RoutingFile | MixFile | Orders
    option: str
    document: Document
    explained: list[Heading] = field(default_factory=list)

    @cached_property
    def system(self) -> System:
        return system_of(self.table.headings)

    @cached_property
    def given(self) -> dict[str, Heading]:
        """The columns that the scenario names, by their keys."""
        names: dict[str, str] = self.reference.columns.given() if self.reference.columns else {}
        return {
            key.replace("_", " "): named(name, self.table, f"{self.option}.columns.{key}")
            for key, name in names.items()
        }

    @cached_property
    def preferred(self) -> list[str]:
        return list(map(folded, getattr(self.reference, "prefer", ())))

    @property
    def machine_types(self) -> list[str]:
        """Those that the scenario lists."""
        return [str(each.get("name")) for _, each in self.document.tables(("machine",))]

    @property
    def crewed(self) -> list[str]:
        """The machine types that the scenario gives a crew."""
        machines = (each for _, each in self.document.tables(("machine",)))
        return [str(m.get("name")) for m in machines if folded(str(m.get("crew"))) != "none"]

    @cached_property
    def _ignored(self) -> list[Heading]:
        option = f"{self.option}.ignore"
        return [h for name in self.reference.ignore for h in all_named(name, self.table, option)]

    def open(self) -> list[Heading]:
        """The columns that are neither read, ignored nor explained."""
        closed = {each.position for each in (*self._ignored, *self.explained)}
        return [h for h in self.table.headings if not h.key and h.position not in closed]

    def doubtful(self) -> list[Heading]:
        """The open columns, less those that their system's table shows to be harmless."""
        harmless = among(self.system.harmless, self.table.headings)
        return [each for each in self.open() if each not in harmless]

    def texts(self, column: Heading) -> list[str]:
        return ["" if cell in DASHES else as_text(cell) for cell in self.table.values(column)]

    def ask(self, doubt: str, *answers: Answer, row: int | None = None) -> None:
        place = self.table.header_place if row is None else self.table.row_place(row)
        ask(self.document, place, doubt, *answers)

    def ignoring(self, *columns: Heading, when: str = "To go on without it") -> Answer:
        return Answer(when, (self.option, "ignore"), list(map(self._spelt, columns)))

    def wording(self, answer: Answer) -> str:
        return wording(answer, self.document)

    def reading(self, column: Heading, key: str, when: str = "") -> Answer:
        return Answer(when or _MEANINGS[key], (self.option, "columns", key), self._spelt(column))

    def recognise(self, keys: Sequence[str]) -> dict[str, Heading]:
        """A system's column of machines gives way to a usual one that fits the scenario better."""
        table, system = self.table, self.system
        plain = replace(system, columns={**system.columns, "machine": ""})
        ways = [
            recognised(table, keys, self.given, self.open(), each, self.option)
            for each in (system, plain)
        ]
        known = {"", *map(folded, self.machine_types)}
        fitting = (
            way
            for way in ways
            if "machine" in way and known.issuperset(map(folded, self.texts(way["machine"])))
        )
        return next(fitting, ways[0])

    def take(self, found: Mapping[str, Heading]) -> None:
        """Read these columns by these keys, with a note of those that have other names."""
        self.table = self.table.with_keys(found)
        others = [
            h for h in self.table.headings if h.key and name_key(h.key) not in bare_keys(h.name)
        ]
        if taken := ", ".join(f"{quoted(each.name)} as {each.key}" for each in others):
            self.document.notes.append(f"{self.table.place}: took {taken}.")

    def _spelt(self, column: Heading) -> str:
        """By its position, if its name is shared or would not survive in a line or a cell."""
        is_shared = len(matching(column.name, self.table.columns)) > 1
        is_odd = len(column.name) > NAME_LENGTH or re.search('[;`"]', column.name)
        return f"column {column.position + 1}" if is_shared or is_odd else column.name


def take_times(export: Export, found: Mapping[str, Heading], stations: Sequence[str] = ()) -> None:
    """Take the columns, each of times with its unit. `stations` are keys that hold workloads."""
    assert isinstance(export.reference, RoutingFile)
    table = export.table = replace(export.table, unit_advice=_UNIT_ADVICE)
    found, corners = dict(found), [key for key in _CORNERS if key in found]
    timed = {"workload": ["workload", *stations, *corners], "setup": ["setup"]}
    for key, unit_key in UNIT_KEYS.items():
        own = [each for each in timed[key] if each in found]
        if (unit := getattr(export.reference.units, key)) and not own:
            message = (
                f"There is no {key} column for parts.units.{key} to apply to. Remove that key."
            )
            raise InputError.at(table.header_place, message)
        for each in (k for k in own if k not in stations or not heading_time_unit(found[k])):
            settled, units = (read_unit(unit), None) if unit else (None, found.get(unit_key))
            found[each] = replace(found[each], settled=settled, units=units)
    if "attended unit" in found:
        found["attended"] = replace(found["attended"], units=found["attended unit"])
    # What nothing gives a unit has its system's, or is a corner in the workload's.
    if "workload" in found:
        keyed = table.with_keys(found)
        if export.system.unit and _is_plain(keyed, "workload"):
            found["workload"] = replace(found["workload"], settled=read_unit(export.system.unit))
        for key in (each for each in corners if _is_plain(keyed, each)):
            found[key] = replace(found[key], settled=column_unit(keyed, "workload") or None)
    export.take(found)
    if problem := next(_clashes(export.table, found, export.document.time_unit), None):
        raise InputError.at(table.header_place, problem)
    _ask_for_units(export, found, stations)


def _clashes(table: Table, found: Mapping[str, Heading], usual: str) -> Iterator[str]:
    """Columns that are each understood, but can be read in two ways together."""
    names = {key: quoted(column.name) for key, column in found.items()}
    if "per" in found and "workload" in found:
        unit = column_unit(table, "workload", usual)
        if unit.rate or unit.parts != 1:
            yield (
                f"{names['workload']} is in {unit}, and {names['per']} also says how many parts it"
                f" is for. Keep one, or set parts.ignore = [{names['per']}]."
            )
        if name_key(found["per"].name).startswith("process") and _is_plain(table, "workload"):
            yield (
                f"Nothing gives the unit of {names['workload']}, which in Dynamics is often hours."
                ' Export "Hours/time" too, or set parts.units.workload = "h".'
            )
    if "workload" in found and _RATE.search(found["workload"].name):
        unit = column_unit(table, "workload", usual)
        if not (unit.rate or unit.basis or found["workload"].settled or "unit" in found):
            yield (
                f"{names['workload']} sounds like a rate, but its unit is not one. Set"
                ' parts.units.workload = "pcs/h", or "min" if it is a time.'
            )
    others = [key for key in ("load", "attended") if key in found and "workload" in found]
    for key in (each for each in others if _is_plain(table, each)):
        units = table.values("unit") if "unit" in found else [column_unit(table, "workload").time]
        if set(units) - {None, usual}:
            yield (
                f"Nothing gives the unit of {names[key]}, and that of {names['workload']} is not"
                f" {usual}. End its heading with its unit, such as (s) or (min)."
            )
    if "setup" in found and "unit" in found and _is_plain(table, "setup"):
        ours = all(key in found and name_key(found[key].name) == key for key in _OURS)
        if not ours and set(table.values("unit")) - {None, usual}:
            yield (
                f"{names['unit']} gives the unit of the workload, and may or may not give"
                f" that of {names['setup']}. If it does, set parts.columns.setup_unit ="
                f' {names["unit"]}; if not, set parts.units.setup = "{usual}" or end the heading'
                " with its unit."
            )


def _is_plain(table: Table, key: str) -> bool:
    """Whether a column has numbers whose unit nothing gives."""
    column = table.heading(key)
    try:
        stated = column.units or column_unit(table, key).time
    except InputError:
        return False  # it is reported when the column is read
    return not stated and any(map(is_plain_number, table.values(key)))


def _ask_for_units(export: Export, found: Mapping[str, Heading], stations: Sequence[str]) -> None:
    """A column that is ours, among others that are too, is plainly in the scenario's unit."""
    keys, usual = [key for key in UNIT_KEYS if key in found], export.document.time_unit
    is_ours = all(name_key(found[key].name) == key for key in keys) and "unit" not in found
    plain = [key for key in ([] if is_ours else keys) if _is_plain(export.table, key)]
    for key in [*plain, *[each for each in stations if _is_plain(export.table, each)][:1]]:
        unit = ("parts", "units", key if key in UNIT_KEYS else "workload")
        export.ask(
            f"Nothing gives the unit of {quoted(found[key].name)}, so it is read in {usual}.",
            Answer("To confirm that, or to put another unit in its place", unit, usual),
        )
