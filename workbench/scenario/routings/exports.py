"""A table as it was exported, made to answer to the scenario's own column names and units."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.errors import InputError
from workbench.scenario.document import Document
from workbench.scenario.files.columns import ColumnKey
from workbench.scenario.keys.plant import MixFile, RoutingFile
from workbench.scenario.routings.headings import own_unit, recognised
from workbench.tables import Table, name_key
from workbench.tables.cells import quoted
from workbench.tables.column import Heading
from workbench.tables.names import bare_keys
from workbench.tables.time_columns import (
    column_unit,
    is_plain_number,
)
from workbench.tables.values.units import read_unit

_OURS = ("workload", "setup", "unit")
_UNIT_KEYS = {"workload": "unit", "setup": "setup unit"}
_UNIT_ADVICE = (
    "End its heading with a unit such as (s), (min), (h), (min/100 pcs) or (pcs/h), or give that"
    ' as in parts.units.workload = "s".'
)


def keyed(
    table: Table,
    columns: Sequence[ColumnKey],
    wanted: Sequence[str],
    reference: RoutingFile | MixFile,
    option: str,
    document: Document,
) -> Table:
    """The table with a key on each column that is read, and a note of those with other names."""
    given = {key.replace("_", " "): name for key, name in reference.columns.given().items()}
    keys = [column.heading for column in columns]
    found = recognised(table, keys, wanted, given, reference.ignore, option)
    if isinstance(reference, RoutingFile):
        if not {"likeliest", "samples", "values"} & found.keys():
            found = recognised(table, keys, (*wanted, "workload"), given, reference.ignore, option)
        found = _with_units(found, reference)
        table = replace(table, unit_advice=_UNIT_ADVICE)
    table = table.with_keys(found)
    if others := [(k, h.name) for k, h in found.items() if name_key(k) not in bare_keys(h.name)]:
        others.sort(key=lambda pair: found[pair[0]].position)
        taken = ", ".join(f"{quoted(name)} as {key}" for key, name in others)
        document.notes.append(f"{table.place}: took {taken}.")
    if isinstance(reference, RoutingFile):
        if problem := next(_doubts(table, found, given, document.time_unit), None):
            raise InputError.at(table.header_place, problem)
        document.notes += _assumed_units(table, found, document.time_unit)
    return table


def _with_units(found: Mapping[str, Heading], reference: RoutingFile) -> dict[str, Heading]:
    """Each column of times with its column of units, or with the unit that is set for it."""
    found = dict(found)
    for key, unit_key in _UNIT_KEYS.items():
        given = getattr(reference.units, key)
        if key in found:
            settled = read_unit(given) if given else own_unit(found[key].name)
            units = None if given else found.get(unit_key)
            found[key] = replace(found[key], settled=settled, units=units)
    for key in {"shortest", "likeliest", "longest", "values"} & found.keys():
        found[key] = replace(found[key], units=found.get("unit"))
    return found


def _doubts(
    table: Table, found: Mapping[str, Heading], given: Mapping[str, str], usual: str
) -> Iterator[str]:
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
    # Its manual has Business Central multiply the times by this lot size, or divide them.
    if "lot" in found and "lot" not in given and "Routing No." in table.columns:
        yield from _lot_or_base(table, names["lot"])
    if "setup" in found and "unit" in found and _is_plain(table, "setup"):
        ours = all(key in found and name_key(found[key].name) == key for key in _OURS)
        if not ours and set(table.values("unit")) - {None, usual}:
            yield (
                f"{names['unit']} gives the unit of the workload, and may or may not give"
                f" that of {names['setup']}. If it does, set parts.columns.setup_unit ="
                f' {names["unit"]}; if not, set parts.units.setup = "{usual}" or end the heading'
                " with its unit."
            )


def _lot_or_base(table: Table, name: str) -> Iterator[str]:
    if any(lot and not math.isclose(lot, 1) for lot in table.numbers("lot", required=False).values):
        yield (
            f"In Business Central, {name} may be the parts that the run time is for, or the parts"
            f" between set-ups. Set parts.columns.per = {name} or parts.columns.lot = {name}, or"
            " both."
        )


def _is_plain(table: Table, key: str) -> bool:
    """Whether a column has numbers whose unit nothing gives."""
    column = table.heading(key)
    try:
        stated = column.units or column_unit(table, key).time
    except InputError:
        return False  # it is reported when the column is read
    return not stated and any(map(is_plain_number, table.values(key)))


def _assumed_units(table: Table, found: Mapping[str, Heading], usual: str) -> Iterator[str]:
    """A column that is ours, among others that are too, is plainly in the scenario's unit."""
    keys = [key for key in _UNIT_KEYS if key in found]
    if all(name_key(found[key].name) == key for key in keys) and "unit" not in found:
        return
    for key in (each for each in keys if _is_plain(table, each)):
        yield (
            f"Nothing gives the unit of {quoted(found[key].name)}, so it is read in {usual}. If it"
            f' is not, end its heading with (s) or (h), or set parts.units.{key} = "s".'
        )
