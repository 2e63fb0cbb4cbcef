"""Which column of an export holds what: the usual headings of ERP systems and hand-made sheets."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from workbench.errors import InputError, Mistake
from workbench.scenario.routings.systems import SYSTEMS, System, among
from workbench.tables import Table, name_key
from workbench.tables.cells import as_text, quoted
from workbench.tables.column import Heading
from workbench.tables.names import listing, matching, split_heading, suggestion
from workbench.tables.time_columns import (
    counts_pieces,
    heading_time_unit,
    holds_units,
    is_hours_factor,
    unit_subject,
)
from workbench.tables.usual_names import BASE_QUANTITY_NAMES, MACHINE_NAMES, heading_key, keys_in

# For each key, its other names, the surest first. Case, spacing and a last "no." do not count.
_NAMES = {
    "part": "material, matnr, product, item, article, artikel, teil, sku, component, part type,"
    " product type, product tmpl, product variant, bom, bill of material, bill of materials,"
    " stückliste, item relation, materialnummer, artikelnummer, teilenummer, family, job,"
    " routing, route, plnnr, produkt, arbeitsplannr",
    "machine": MACHINE_NAMES,
    "step": "operation, op, oper, operation/activity, activity, vorgang, arbeitsgang,"
    " vornr, opac, op seq, operation sequence, operation seq, seq, sequence",
    "mix": "share, product mix, demand, annual demand, yearly demand, monthly demand,"
    " weekly demand, daily demand, volume, annual volume, yearly volume, annual quantity,"
    " annual qty, forecast, bedarf, jahresbedarf, anteil",
    "lot": "lot size, batch size, batch, lot qty, lot quantity, batch qty, batch quantity, standard"
    " lot size, parts between setups, losgröße, losgroesse",
    "tools": "tool, tool list, tool set, tool ids, tool numbers, werkzeuge, werkzeugliste",
    "clamping": "clamping no, clamping number, aufspannung",
    "fixture": "fixture no, fixture id, fixture number, vorrichtung",
    "per pallet": "parts per pallet, parts per fixture, pcs per pallet, pcs per fixture,"
    " per fixture",
    "per": BASE_QUANTITY_NAMES,
    "probability": "prob, frequency, freq, sampling rate, sample rate, inspection rate,"
    " wahrscheinlichkeit",
    "scrap": "scrap rate, scrap factor, scrap share, scrap pct, scrap percent, scrap percentage,"
    " operation scrap, reject rate, rejects, defect rate, aufak, ausschuss, ausschussfaktor,"
    " ausschussquote",
    "yield": "fpy, first pass yield, first time yield, operation yield, yield rate, ausbeute",
    "also": "alternative machine, alternative machines, alternate machine, alt machine, alternative"
    " work center, alternative work centre, alternative work centers, alternative workcenter ids,"
    " alternate work center, alternate resource, ausweicharbeitsplatz, ausweichmaschine",
}
# A time is known by its name less its unit and a last "time". The empty one is a bare "Hours".
_TIME_NAMES = {
    "workload": "run, cycle, process, processing, proc, machining, machine,"
    " operation, op, unit, piece, standard, standard run, work,"
    " cutting, bearbeitungs, stück, maschinen, zyklus, lauf, vorgabe, te, rate, run rate, output,"
    " production rate, ",
    "setup": "setup, changeover, preparation, rüst, rüsten, tr",
    "attended": "attendance, operator, manned, bedien",
}
_SYSTEMS_WORKLOADS = ",".join(each.columns.get("workload", "") for each in SYSTEMS)
_NEED_NO_TIME_WORD = {"run", "cycle", "te"}
_TIME_WORD = re.compile(r"(?:times?|duration|zeit|dauer)$")
_NUMBER = "[0-9][0-9.,: ]*%?"
UNIT_KEYS = {"workload": "unit", "setup": "setup unit"}
_ONLY_IF_NAMED = ("unit", "setup unit", "efficiency")  # or known for sure
_OPERATIONS = "name, description, process, opr, oprseq, avo, fase, opération, operación, operazione"
_QUANTITIES = "quantity, qty, parts, pieces, pcs, units, count, menge, stückzahl"

LIKELY = tuple(
    f"{name.strip()}{ending}"
    for names, endings in ((_NAMES, ("", " no.", " id", " number")), (_TIME_NAMES, ("", " time")))
    for key, others in names.items()
    for name in [key, *others.split(",")]
    for ending in endings
    if name.strip() or ending
) + tuple(name for s in SYSTEMS for names in s.columns.values() for name in names.split(", "))
"""Headings by which to tell the header from the titles above it."""


def recognised(
    table: Table,
    keys: Sequence[str],
    given: Mapping[str, Heading],
    columns: Sequence[Heading],
    system: System,
    option: str,
) -> dict[str, Heading]:
    """Each key's column: as `given`, else by its own name, its system's or a usual one."""
    found = dict(given)
    # A main route is number 0, and no step is.
    routes = [each for each in among(system.branches, columns) if _holds(each, table, "0+", any)]
    columns = sorted(columns, key=lambda each: each.name.lower().endswith("/id"))  # names first

    def free() -> list[Heading]:
        return [each for each in columns if each not in (*found.values(), *routes)]

    for key in (each for each in keys if each not in (*found, *_ONLY_IF_NAMED)):
        if at := matching(key, [each.name for each in free()]):
            found[key] = free()[at[0]] if len(at) == 1 else named(key, table, option)
    # A system's divisor is one even where it is named as the lot too.
    shared = [found[key] for key in ("lot",) if key in found]
    for key in (each for each in keys if each not in found):
        declared = among(system.columns.get(key, ""), [*free(), *shared])
        fits = _NUMBER if key in ("per", "efficiency") else "(?s).*"
        if filled := [each for each in declared if _holds(each, table, fits)]:
            found[key] = filled[0]
    for key in (each for each in keys if each not in found):
        if (column := _by_another_name(key, free(), table, "workload" not in keys)) is not None:
            found[key] = column
    if "workload" in keys:
        if "workload" not in found and (others := among(_SYSTEMS_WORKLOADS, free())):
            found["workload"] = others[0]  # in a table that mixes two systems' headings
        if "machine" not in given:
            _settle_machine(found, free(), table)
        # One column may give the unit of both times.
        shared = [found[key] for key in ("setup unit",) if key in found]
        found |= _unit_columns(found, [*free(), *shared], table)
        if "attended" in found and (units := _right_of(found["attended"], free(), table)):
            found["attended unit"] = units
    return found


def names_operations(heading: str) -> bool:
    return heading_key(heading) in keys_in(f"step, {_NAMES['step']}, {_OPERATIONS}")


def names_machines(column: Heading, system: System) -> bool:
    is_declared = bool(among(system.columns.get("machine", ""), [column]))
    return is_declared or heading_key(column.name) in keys_in(MACHINE_NAMES)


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


def named(name: str, table: Table, option: str) -> Heading:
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
            bare = split_heading(column.name)[0].replace("/", "per")
            spellings = (heading_key(column.name, identifies), name_key(bare))
            # An operation's name is no step number.
            if (
                key not in _TIME_NAMES
                and wanted in spellings
                and (key != "step" or _holds(column, table))
            ):
                return column
    return None


def _is_time(column: Heading, wanted: str, key: str) -> bool:
    bare = heading_key(column.name, identifies=False).removeprefix("std")
    short = _TIME_WORD.sub("", bare)
    timed = short != bare or heading_time_unit(column) is not None
    return short == wanted and (timed or key == "setup" or short in _NEED_NO_TIME_WORD)


def _holds(
    column: Heading,
    table: Table,
    pattern: str = _NUMBER,
    where: Callable[[Iterable[object]], bool] = all,
) -> bool:
    texts = [as_text(cell) for cell in table.values(column) if cell is not None]
    return bool(texts) and where(re.fullmatch(pattern, text) for text in texts)


def _settle_machine(found: dict[str, Heading], free: Sequence[Heading], table: Table) -> None:
    """Beside "Work center", a column "Machine" of times is the machine time."""
    machine = found.get("machine")
    if machine is None or "workload" in found:
        return
    centre = _by_another_name("machine", free, table, False)
    has_unit = heading_time_unit(machine) or _right_of(machine, free, table)
    if centre and has_unit and _holds(machine, table):
        found["workload"], found["machine"] = machine, centre


def _right_of(column: Heading, free: Sequence[Heading], table: Table) -> Heading | None:
    beside = [each for each in free if each.position == column.position + 1]
    return beside[0] if beside and holds_units(table, beside[0]) else None


def _unit_columns(
    found: Mapping[str, Heading], free: Sequence[Heading], table: Table
) -> dict[str, Heading]:
    """The columns of units. One that names no time is the workload's, unless there are several."""
    subjects = {column: unit_subject(column.name) or "" for column in free}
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


def require(found: Mapping[str, Heading], wanted: Sequence[str], table: Table, option: str) -> None:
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
    if {"machine", "workload"} <= set(wanted) - found.keys():
        shape = "A routing table has a row for each step, or a column of times for each station."
        mistakes.append(Mistake(table.header_place, shape))
    if mistakes:
        raise InputError(mistakes)
