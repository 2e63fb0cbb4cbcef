"""Which column of an export holds what: the usual headings of ERP systems and hand-made sheets."""

import re
from collections.abc import Mapping, Sequence

from workbench.errors import InputError, Mistake
from workbench.tables import Table, name_key
from workbench.tables.cells import as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing, matching, suggestion
from workbench.tables.time_columns import (
    counts_pieces,
    heading_time_unit,
    holds_units,
    is_hours_factor,
    unit_subject,
)
from workbench.tables.usual_names import BASE_QUANTITY_NAMES, MACHINE_NAMES, heading_key, keys_in
from workbench.tables.values.units import Unit

# For each key, its other names, the surest first. Case, spacing and a last "no." do not count.
_NAMES = {
    "part": "material, matnr, product, item, article, artikel, teil, sku, component, part type,"
    " product type, product tmpl, product variant, bom, bill of material, bill of materials,"
    " stückliste, item relation, materialnummer, artikelnummer, teilenummer, family, job,"
    " routing, route, plnnr",
    "machine": MACHINE_NAMES,
    "step": "operation, op, oper, vornr, operation/activity, activity, vorgang, arbeitsgang,"
    " op seq, operation sequence, operation seq, seq, sequence",
    "mix": "share, product mix, demand, annual demand, yearly demand, monthly demand,"
    " weekly demand, daily demand, volume, annual volume, yearly volume, annual quantity,"
    " annual qty, forecast, bedarf, jahresbedarf, anteil",
    "lot": "lot size, batch size, batch, lot qty, lot quantity, batch qty, batch quantity, standard"
    " lot size, parts between setups, losgröße, losgroesse",
    "tools": "tool list, tool set, tool ids, tool numbers, werkzeuge, werkzeugliste",
    "clamping": "clamping no, clamping number, aufspannung",
    "fixture": "fixture no, fixture id, fixture number, vorrichtung",
    "per pallet": "parts per pallet, parts per fixture, pcs per pallet, per fixture",
    "per": BASE_QUANTITY_NAMES,
    "probability": "prob, frequency, freq, sampling rate, sample rate, inspection rate,"
    " wahrscheinlichkeit",
}
# A time is known by its name less its unit and a last "time". The empty one is a bare "Hours".
_TIME_NAMES = {
    "workload": "run, cycle, time cycle manual, manual, default, time cycle, process, processing,"
    " proc, machining, machine, vgw02, operation, op, unit, piece, standard, standard run, work,"
    " cutting, bearbeitungs, stück, maschinen, zyklus, lauf, vorgabe, te, rate, run rate, output,"
    " production rate, ",
    "setup": "setup, changeover, vgw01, preparation, rüst, rüsten, tr",
}
_NEED_NO_TIME_WORD = {"run", "cycle", "timecyclemanual", "timecycle", "vgw02", "te"}
_TIME_WORD = re.compile(r"(?:times?|duration|zeit|dauer)$")
_ODOO_MINUTES = {"timecyclemanual", "timecycle", "manualduration", "defaultduration"}
UNIT_KEYS = {"workload": "unit", "setup": "setup unit"}
_SAP_UNITS = {"vge01": "vgw01", "vge02": "vgw02"}
_QUANTITIES = "quantity, qty, parts, pieces, pcs, units, count, menge, stückzahl"

LIKELY = tuple(
    f"{name.strip()}{ending}"
    for names, endings in ((_NAMES, ("", " no.", " id", " number")), (_TIME_NAMES, ("", " time")))
    for key, others in names.items()
    for name in [key, *others.split(",")]
    for ending in endings
    if name.strip() or ending
)
"""Headings by which to tell the header from the titles above it."""


def recognised(
    table: Table,
    keys: Sequence[str],
    wanted: Sequence[str],
    given: Mapping[str, str],
    ignored: Sequence[str],
    option: str,
) -> dict[str, Heading]:
    """The column of each key that has one: as `given`, else by its own name, else by another.

    `option` is the scenario's key that names the table, for the advice in messages.
    """
    found = {key: _named(name, table, f"{option}.columns.{key}") for key, name in given.items()}
    left_out = [each for name in ignored for each in all_named(name, table, f"{option}.ignore")]

    def free() -> list[Heading]:
        return [each for each in table.headings if each not in (*found.values(), *left_out)]

    for key in (each for each in keys if each not in found and not each.endswith("unit")):
        if at := matching(key, [each.name for each in free()]):
            found[key] = free()[at[0]] if len(at) == 1 else _named(key, table, option)
    for key in (each for each in keys if each not in found):
        if (column := _by_another_name(key, free(), table, "workload" not in keys)) is not None:
            found[key] = column
    if "workload" in keys:
        _settle_machine(found, free(), table, given)
        # One column may give the unit of both times.
        shared = [found[key] for key in ("setup unit",) if key in found]
        found |= _unit_columns(found, [*free(), *shared], table)
    _require(found, wanted, table, option)
    return found


def own_unit(heading: str) -> Unit | None:
    """The unit that a heading has in its system, whatever the scenario's is."""
    return Unit("min") if heading_key(heading) in _ODOO_MINUTES else None


def is_sequence(heading: str) -> bool:
    """Whether a column only sorts the steps, so that several may share a number."""
    return heading_key(heading) == "sequence"


def all_named(name: str, table: Table, option: str) -> list[Heading]:
    """The columns of this heading, or the one at this position if it is written as "column 7"."""
    by_position = [h for h in table.headings if f"column{h.position + 1}" == name_key(name)]
    if found := [table.headings[at] for at in matching(name, table.columns)] or by_position:
        return found
    advice = suggestion(name, table.columns) or f" The columns are {listing(table.columns)}."
    message = f"There is no column {quoted(name)}, which {option} names.{advice}"
    raise InputError.at(table.header_place, message)


def _named(name: str, table: Table, option: str) -> Heading:
    first, *others = all_named(name, table, option)
    if others:
        positions = " and ".join(str(each.position + 1) for each in (first, *others))
        raise InputError.at(
            table.header_place,
            f"Columns {positions} are each named {quoted(name)}. Rename all but one, or choose one"
            f' in {option.partition(".")[0]}.columns, as "column {first.position + 1}".',
        )
    return first


def _by_another_name(
    key: str, free: Sequence[Heading], table: Table, of_quantities: bool
) -> Heading | None:
    names = _TIME_NAMES.get(key) or _NAMES.get(key)
    if names is None:
        return None
    if key == "mix" and of_quantities:
        names = f"{names}, {_QUANTITIES}"
    identifies = key in ("part", "machine", "step")  # "Lot no." is no lot
    for wanted in keys_in(f"{key}, {names}"):
        for column in free:
            if key in _TIME_NAMES and _is_time(column, wanted, key):
                return column
            # An operation's name is no step number.
            is_named = key not in _TIME_NAMES and heading_key(column.name, identifies) == wanted
            if is_named and (key != "step" or _holds_figures(column, table)):
                return column
    # Business Central gives the work or machine centre as plain "No.".
    if key == "machine" and _has(table, "routing"):
        return next((column for column in free if heading_key(column.name) == "no"), None)
    return None


def _is_time(column: Heading, wanted: str, key: str) -> bool:
    bare = heading_key(column.name, identifies=False).removeprefix("std")
    short = _TIME_WORD.sub("", bare)
    timed = short != bare or heading_time_unit(column) is not None
    return short == wanted and (timed or key == "setup" or short in _NEED_NO_TIME_WORD)


def _holds_figures(column: Heading, table: Table) -> bool:
    texts = [as_text(cell) for cell in table.values(column) if cell is not None]
    return bool(texts) and all(re.fullmatch(r"[0-9][0-9.,: ]*", text) for text in texts)


def _has(table: Table, key: str) -> bool:
    return any(heading_key(name) == key for name in table.columns)


def _settle_machine(
    found: dict[str, Heading], free: Sequence[Heading], table: Table, given: Mapping[str, str]
) -> None:
    """In SAP, "Machine" is the machine time, and the machine is under "Work center"."""
    machine = found.get("machine")
    if machine is None or "machine" in given or "workload" in found:
        return
    centre = _by_another_name("machine", free, table, False)
    has_unit = heading_time_unit(machine) or _right_of(machine, free, table)
    if centre and has_unit and _holds_figures(machine, table):
        found["workload"], found["machine"] = machine, centre


def _right_of(column: Heading, free: Sequence[Heading], table: Table) -> Heading | None:
    beside = [each for each in free if each.position == column.position + 1]
    return beside[0] if beside and holds_units(table, beside[0]) else None


def _unit_columns(
    found: Mapping[str, Heading], free: Sequence[Heading], table: Table
) -> dict[str, Heading]:
    """The columns of units. One that names no time is the workload's, unless there are several."""
    subjects = {column: _subject(column) for column in free}
    nameless = [c for c in free if subjects[c] == "" and holds_units(table, c)]
    factor = next((c for c in free if is_hours_factor(c.name)), None)
    nameless = nameless or [
        c for c in free if name_key(c.name) == "unit" and not counts_pieces(table, c)
    ]
    units = {}
    for key, unit_key in UNIT_KEYS.items():
        if (key not in found and key != "workload") or unit_key in found:
            continue
        own = {key, _TIME_WORD.sub("", heading_key(found[key].name)) if key in found else ""} - {""}
        named = [column for column in free if subjects[column] in own]
        if len(nameless) > 1 and key in found:
            named += filter(None, [_right_of(found[key], nameless, table)])
        elif key == "workload":
            named += nameless
        if column := next(iter(named), factor):
            units[unit_key] = column
    return units


def _subject(column: Heading) -> str:
    return _SAP_UNITS.get(name_key(column.name)) or unit_subject(column.name) or ""


def _require(
    found: Mapping[str, Heading], wanted: Sequence[str], table: Table, option: str
) -> None:
    free = [each.name for each in table.headings if each not in found.values()]
    mistakes = [
        Mistake(
            table.header_place,
            f"There is no column {quoted(key)}.{suggestion(key, free)} Rename one so, or name it"
            f' as in {option}.columns.{key} = "...". The columns are {listing(table.columns)}.',
        )
        for key in wanted
        if key not in found
    ]
    if mistakes:
        raise InputError(mistakes)
