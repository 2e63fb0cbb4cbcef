"""A routing table, with a row for each step, as a scenario's parts."""

from workbench.errors import InputError, Mistake
from workbench.scenario import limits
from workbench.scenario.columns import ColumnKey, Rows, shape_columns
from workbench.scenario.document import Document
from workbench.scenario.naming import folded
from workbench.scenario.values import shown
from workbench.tables import Table
from workbench.tables.cells import quoted

PART_COLUMNS = (
    ColumnKey("part", ("name",), "text", "Blank: the part above"),
    ColumnKey("mix", ("mix",), "share", "Share of demand: 30 %, 0.3 or a count"),
    ColumnKey("step", (), "number", "Order in the route. Blank: row order"),
)
STEP_COLUMNS = (
    ColumnKey("machine", ("machine",), "text", "A machine type. Leave out load/unload"),
    ColumnKey("workload", ("workload",), "time", "Mean time for one part"),
    *shape_columns(("time",), "Shape of the time. Blank: the machine's"),
)
COLUMNS = PART_COLUMNS + STEP_COLUMNS
WANTED = ("part", "mix", "machine", "workload")
OPTIONAL = tuple(column.heading for column in COLUMNS if column.heading not in WANTED)


def put_routings(table: Table, document: Document) -> None:
    if len(table) > limits.ROUTING_ROWS:
        message = f"The routings are past the limit of {limits.ROUTING_ROWS:,} steps in all."
        raise InputError.at(table.place, message)
    rows = Rows(table, COLUMNS, document)
    parts = _rows_by_part(rows, document)
    document.put(("part",), [{} for _ in parts], table.place)
    for at, own in enumerate(parts):
        document.put(("part", at, "name"), rows.value(own[0], "part"), rows.place(own[0], "part"))
        document.places["part", at] = table.row_place(own[0])
        _put_mix(at, own, rows, document)
        steps = _in_order(own, rows, document)
        document.put(("part", at, "route"), [{} for _ in steps], table.row_place(own[0]))
        for number, row in enumerate(steps):
            rows.put(row, ("part", at, "route", number), STEP_COLUMNS)


def _rows_by_part(rows: Rows, document: Document) -> list[list[int]]:
    parts: dict[str, list[int]] = {}
    current: list[int] | None = None
    for row in range(len(rows.table)):
        if name := rows.value(row, "part"):
            current = parts.setdefault(folded(name), [])
        if rows.is_faulty(row, "part"):
            document.unsound.add(("parts",))
        elif rows.is_blank(row):
            continue
        elif current is None:
            message = "This step belongs to no part. Name the part in its first row."
            document.reject(("parts",), [Mistake(rows.place(row, "part"), message)])
        else:
            current.append(row)
    return list(parts.values())


def _put_mix(at: int, own: list[int], rows: Rows, document: Document) -> None:
    key = ("part", at, "mix")
    given = [row for row in own if rows.value(row, "mix") is not None]
    if any(rows.is_faulty(row, "mix") for row in own):
        document.unsound.add(key)
    document.places[key] = rows.place((given or own)[0], "mix")
    if given:
        mix = document.get(key[:2])["mix"] = rows.value(given[0], "mix")
        if others := [row for row in given if abs(rows.value(row, "mix") - mix) > 1e-9 * mix]:
            message = (
                f"{quoted(rows.value(own[0], 'part'))} has a mix of {shown(mix)} above, and of"
                f" {shown(rows.value(others[0], 'mix'))} here. Give one mix for each part."
            )
            document.mistakes.append(Mistake(rows.place(others[0], "mix"), message))


def _in_order(own: list[int], rows: Rows, document: Document) -> list[int]:
    """A part's rows by their step numbers, or as they stand if they have none."""
    numbers = {row: rows.value(row, "step") for row in own}
    if all(number is None for number in numbers.values()):
        return own
    name, seen = quoted(rows.value(own[0], "part")), set()
    for row, number in numbers.items():
        message = None
        if number is None and not rows.is_faulty(row, "step"):
            message = f"This step of {name} has no number, while others do. Number it."
        elif number is not None and number in seen:
            message = (
                f"{name} has two steps numbered {shown(number)}. A part has one route: renumber"
                " the step, or make a second route a part of its own."
            )
        if message:
            document.mistakes.append(Mistake(rows.place(row, "step"), message))
        seen.add(number)
    return own if None in seen else sorted(own, key=numbers.__getitem__)
