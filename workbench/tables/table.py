"""A table with named columns, read column by column as the type that the caller needs."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import TypeVar

from workbench.errors import InputError
from workbench.tables.cells import (
    DASHES,
    Broken,
    Cell,
    CellError,
    Fault,
    Origin,
    Percent,
    Value,
    as_text,
    quoted,
)
from workbench.tables.column import Column
from workbench.tables.durations import SECONDS
from workbench.tables.names import listing, matching, name_key, suggestion
from workbench.tables.numbers import decimal_clues, read_number, settle_decimal
from workbench.tables.stamps import open_dates, order_clues, read_stamp, year_seems_first
from workbench.tables.store import Store
from workbench.tables.units import (
    PIECES,
    Unit,
    heading_unit,
    is_unit,
    read_unit,
    remarks,
    title_unit,
    words_of,
)

T = TypeVar("T")

_REMEMBERED = 20_000  # distinct texts a column, so that each is parsed only once
_UNIT_HEADING = re.compile(r"\b(?:units?(?! time)|uom|uo m|un|me|meinh|vge|unité)\b|einheit")
_SHOWN_TO = 0.01  # how far a factor may be off by being rounded for export
_BLANK = Fault("blank", "This cell is empty. Fill it in, or delete the row.")


@dataclass(frozen=True)
class Heading:
    """A column's position in the file, its name, and its entry in a row of units.

    `key` is the name that it is asked for by, if that is not its own. A `settled` unit holds
    whatever the file says. `units` is the column that gives each row's unit.
    """

    position: int
    name: str
    unit: str = ""
    key: str | None = None
    settled: Unit | None = None
    units: "Heading | None" = None


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below a header, counted from 0. Names match in any case and spacing."""

    origin: Origin
    header_line: int
    headings: Sequence[Heading]
    store: Store
    ragged: Mapping[int, Fault]  # rows whose cells cannot be matched to the columns
    totals: Sequence[int]  # the lines of totals below the data, which are not among the rows
    notes: Sequence[str]
    given_decimal: str | None = None
    given_date_order: str | None = None
    titles: Sequence[str] = ()
    unit_advice: str = "End the heading with its unit, such as (s), (min) or (h)."

    def __len__(self) -> int:
        return len(self.store.lines)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(heading.name for heading in self.headings)

    @cached_property
    def _keys(self) -> tuple[str, ...]:
        is_keyed = any(heading.key for heading in self.headings)
        return tuple(h.key or "" if is_keyed else h.name for h in self.headings)

    def with_keys(self, columns: Mapping[str, Heading]) -> "Table":
        """The table with these columns found by these keys, and no others found at all."""
        taken = {column.position for column in columns.values()}
        keyed = [replace(column, key=key) for key, column in columns.items()]
        others = [each for each in self.headings if each.position not in taken]
        return replace(self, headings=sorted(keyed + others, key=lambda each: each.position))

    @property
    def place(self) -> str:
        return self.origin.place

    @property
    def header_place(self) -> str:
        return self.origin.row_place(self.header_line)

    def row_place(self, row: int) -> str:
        return self.origin.row_place(self.store.lines[row])

    def has(self, name: str) -> bool:
        return bool(matching(name, self._keys))

    def find(self, name: str) -> str:
        """The heading that `name` means, as the file spells it."""
        return self.heading(name).name

    def others(self, known: Iterable[str]) -> list[str]:
        """The headings that none of the `known` names means."""
        meant = {at for name in known for at in matching(name, self._keys)}
        return [name for at, name in enumerate(self.columns) if at not in meant]

    def cell(self, row: int, name: str) -> Cell:
        heading = self.heading(name)
        return self._cell(row, heading, self.store.value(row, heading.position))

    def cells(self, name: str) -> list[Cell]:
        """A column's cells as they are. Those of `ragged` rows may belong to another column."""
        heading = self.heading(name)
        return [self._cell(row, heading, value) for row, value in enumerate(self.values(name))]

    def values(self, name: str) -> Iterator[Value]:
        return self.store.values(self.heading(name).position)

    def joined_texts(self, name: str) -> Iterator[str]:
        """A column's texts, many to a string, for a search that needs no single cell."""
        return self.store.joined_texts(self.heading(name).position)

    def texts(self, name: str, *, required: bool = True) -> Column[str]:
        return self.read(name, _read_text, required=required)

    def numbers(self, name: str, *, required: bool = True) -> Column[float]:
        """Finite numbers. "30 %" is 0.3, and so is 30 under a heading that ends in %."""
        if not self.has(name):
            return self.read(name, read_number, required=required)
        decimal, heading = self.decimal(name), self.heading(name)
        in_percent = "%" in heading.unit or "%" in remarks(heading.name)

        def number(value: Value) -> float:
            return read_number(value, decimal) / (100 if in_percent and not _percent(value) else 1)

        return self.read(name, number, required=required)

    def durations(
        self, name: str, unit: str, *, required: bool = True, batch: bool | None = None
    ) -> Column[float]:
        """Durations in `unit`, which plain numbers have too unless the table gives another.

        `batch` says whether they must be for one part (False) or for several together (True).
        """
        if not self.has(name):
            return self.read(name, read_number, required=required)
        own, decimal = self.unit(name, unit, batch), self.decimal(name)

        def read(written: Unit) -> Column[float]:
            return self.read(name, lambda v: written.duration(v, unit, decimal), required=required)

        if units := self._units_column(name):
            return self._by_row(name, units, own, read, batch)
        if str(own) in ("", unit):
            return read(own)
        shown = own.over(Unit(unit))
        given = "as set" if self.heading(name).settled else "going by the words above it"
        note = f"{quoted(self.find(name))} is in {shown}, {given}; it was converted to {unit}."
        return replace(read(own), notes=(note,))

    def _by_row(
        self,
        name: str,
        units: Heading,
        own: Unit,
        read: Callable[[Unit], Column[float]],
        batch: bool | None,
    ) -> Column[float]:
        """Durations, each in the unit that another column gives its row."""
        columns: dict[str, Column[float] | Fault] = {"": read(own)}
        values: list[float | None] = []
        faults: dict[int, Fault] = {}
        named = _factor_named if is_hours_factor(units.name) else as_text
        texts = map(named, self.store.values(units.position))
        for row, (cell, text) in enumerate(zip(self.values(name), texts, strict=True)):
            text = "" if text in DASHES or cell is None else text
            if text not in columns:
                try:
                    columns[text] = read(_row_unit(text, own, batch))
                except ValueError as error:
                    columns[text] = Fault("not a unit", f"{quoted(units.name)}: {error}")
            column = columns[text]
            if not (text or own.time) and is_plain_number(cell):
                column = _needs_unit(cell)
            if fault := column if isinstance(column, Fault) else column.faults.get(row):
                faults[row] = fault
            values.append(None if fault or isinstance(column, Fault) else column.values[row])
        note = f"{quoted(self.find(name))} is in the units that {quoted(units.name)} gives."
        return replace(read(own), values=values, faults=faults, notes=(note,))

    def shares(self, name: str, *, required: bool = True) -> Column[float]:
        """Weights of 0 or more: 30 % and 0.3 are 0.3, and counts stay counts. Not normalised."""
        column = self.numbers(name, required=required)
        if not self.has(name):
            return column
        cells = list(self.values(name))
        any_percent = any(map(_percent, cells))
        values, faults = list(column.values), dict(column.faults)
        for row, (share, cell) in enumerate(zip(column.values, cells, strict=True)):
            if share is not None and (fault := _share_fault(share, cell, any_percent)):
                values[row], faults[row] = None, fault
        return replace(column, values=values, faults=faults)

    def stamps(self, name: str, *, required: bool = True) -> Column[float]:
        """Dates and times as seconds since 1970; a time with no date, since midnight."""
        order = self.date_order(name) if self.has(name) else None
        return self.read(name, partial(read_stamp, order=order), required=required)

    def read(self, name: str, parse: Callable[[Value], T], *, required: bool = True) -> Column[T]:
        """A column through `parse`, which raises ValueError with the fix for a bad value."""
        if not required and not self.has(name):
            return Column(name, [None] * len(self), {}, self.row_place)
        heading = self.heading(name)
        values, faults = _parse_all(self.values(name), parse, _BLANK if required else None)
        for row, fault in self.ragged.items():
            values[row], faults[row] = None, fault

        def place(row: int) -> str:
            whole_row = row in self.ragged
            return self.row_place(row) if whole_row else self._cell(row, heading, None).place

        return Column(heading.name, values, faults, place)

    def unit(self, name: str, usual: str | None = None, batch: bool | None = None) -> Unit:
        """The unit of a column of times: from its heading, the row of units and the titles."""
        heading = self.heading(name)
        try:
            unit = heading.settled
            if unit is None:
                own = _row_unit(heading.unit, heading_unit(heading.name), batch, blank=True)
                # A column of units says more than a title can.
                said = own.over(Unit(usual)) if self._units_column(name) else own
                unit = own.over(title_unit(self.titles, heading.name, said, usual))
            unit.check_time(batch)
        except ValueError as error:
            message = f"Column {quoted(heading.name)} cannot be read. {error} {self.unit_advice}"
            raise InputError.at(self.header_place, message) from None
        return unit

    def time_unit(self, column: str | Heading) -> str | None:
        """The time unit that a column's heading, or the row of units beside it, gives."""
        heading = self.heading(column) if isinstance(column, str) else column
        try:
            return read_unit(heading.unit).time or heading_unit(heading.name).time
        except ValueError:
            return None

    def holds_units(self, heading: Heading) -> bool:
        """Whether a column gives the time units of another, in its first rows at least."""
        cells = islice(self.store.values(heading.position), _REMEMBERED)
        texts = {as_text(cell) for cell in cells} - {"", *DASHES}
        timed = (is_unit(text) and read_unit(text).time for text in texts)
        if is_unit_heading(heading.name):
            return any(timed)
        return any(len(text) > 1 for text in texts) and all(timed)  # a lone S or H may be a code

    def counts(self, heading: Heading) -> bool:
        """Whether a column of units holds nothing but words for a piece, such as "PC"."""
        cells = set(self.store.values(heading.position)) - {None, *DASHES}
        return all(as_text(cell).casefold().strip(".") in PIECES for cell in cells)

    def _units_column(self, name: str) -> Heading | None:
        """The column of units as given; else the only one, or the one just to the right."""
        heading = self.heading(name)
        if heading.key or heading.settled or self.time_unit(name):
            return heading.units
        beside = [each for each in self._unit_columns if each.position == heading.position + 1]
        if len(found := beside or self._unit_columns) > 1:
            raise InputError.at(
                self.header_place,
                f"Any of {listing(each.name for each in found)} may give the unit of"
                f" {quoted(heading.name)}. Move the right one beside it. {self.unit_advice}",
            )
        return found[0] if found else None

    @cached_property
    def _unit_columns(self) -> list[Heading]:
        return [h for h in self.headings if is_unit_heading(h.name) and self.holds_units(h)]

    def decimal(self, name: str) -> str | None:
        """A column's decimal mark: as given, else by its own numbers, else by the whole file's."""
        if self.given_decimal:
            return self.given_decimal
        if not any("," in text or "." in text for text in self.joined_texts(name)):
            return None
        own = decimal_clues(self.joined_texts(name))
        texts = self.joined_texts(name)
        return settle_decimal(own or self._decimal_clues, self.origin.separator, texts)

    def date_order(self, name: str) -> str | None:
        """Whether the day or the month is first: as given, else by the column, else by the file."""
        if self.given_date_order:
            return self.given_date_order
        if not (dates := open_dates(self.joined_texts(name))):
            return None
        if year_seems_first(dates):
            raise InputError.at(
                self.header_place,
                f"The dates in {quoted(self.find(name))}, such as {quoted(dates[0])}, are"
                " ambiguous: the year may be first or last. Write them as 2024-01-31, or give"
                " the date order: ymd, dmy or mdy.",
            )
        clues = order_clues(dates)
        if len(clues) > 1:
            raise InputError.at(
                self.header_place,
                f"Column {quoted(self.find(name))} has dates with the day first, such as"
                f" {quoted(clues['dmy'])}, and with the month first, such as"
                f" {quoted(clues['mdy'])}. Write them all as 2024-01-31.",
            )
        orders = set(clues) or self._order_clues
        return next(iter(orders)) if len(orders) == 1 else None

    @cached_property
    def _decimal_clues(self) -> set[str]:
        positions = (heading.position for heading in self.headings)
        return decimal_clues(text for at in positions for text in self.store.joined_texts(at))

    @cached_property
    def _order_clues(self) -> set[str]:
        positions = (heading.position for heading in self.headings)
        texts = (text for at in positions for text in self.store.joined_texts(at))
        return set(order_clues(open_dates(texts)))

    def heading(self, name: str) -> Heading:
        found = [self.headings[at] for at in matching(name, self._keys)]
        if len(found) == 1:
            return found[0]
        if found:
            positions = " and ".join(str(heading.position + 1) for heading in found)
            message = f"Columns {positions} are each named {quoted(name)}. Rename all but one."
        else:
            message = (
                f"There is no column {quoted(name)}.{suggestion(name, self.columns)}"
                f" The columns are {listing(self.columns)}."
            )
        raise InputError.at(self.header_place, message)

    def _cell(self, row: int, heading: Heading, value: Value) -> Cell:
        return Cell(value, self.origin, self.store.lines[row], heading.position, heading.name)


def _parse_all(
    cells: Iterable[Value], parse: Callable[[Value], T], blank: Fault | None
) -> tuple[list[T | None], dict[int, Fault]]:
    values: list[T | None] = []
    faults: dict[int, Fault] = {}
    known: dict[Value, T | Fault | None] = {None: blank}
    if blank is None:
        known |= dict.fromkeys(DASHES)
    for row, cell in enumerate(cells):
        if cell in known:
            result = known[cell]
        else:
            try:
                result = parse(cell)
            except CellError as error:
                result = error.fault
            except ValueError as error:
                result = Fault("not readable", str(error))
            # Only texts are remembered: 1.0, True and 100 % would be one key.
            if len(known) < _REMEMBERED and isinstance(cell, str):
                known[cell] = result
        if isinstance(result, Fault):
            faults[row] = result
            values.append(None)
        else:
            values.append(result)
    return values, faults


def is_unit_heading(heading: str) -> bool:
    """Whether a heading, such as "UoM" or "Time unit", says that its column holds units."""
    return _UNIT_HEADING.search(" ".join(words_of(heading))) is not None


def is_hours_factor(heading: str) -> bool:
    """Whether a column gives units as Dynamics does, by the hours in each: 0.0167 for minutes."""
    return name_key(heading) in ("hours/time", "tohours")


def _factor_named(value: Value) -> str:
    with suppress(ValueError):
        for unit, seconds in SECONDS.items():
            if math.isclose(read_number(value, "."), seconds / 3600, rel_tol=_SHOWN_TO):
                return unit
    return as_text(value)


def is_plain_number(value: Value) -> bool:
    """Whether a cell means nothing without a unit: 0 and "90 s" need none."""
    try:
        return read_number(value, ".") != 0
    except ValueError:
        return False


def _row_unit(text: str, own: Unit, batch: bool | None, blank: bool = False) -> Unit:
    """A heading's `own` unit together with the one in a cell, which may be `blank`."""
    unit = read_unit(text)
    if not (unit.time or unit.length or blank):
        raise ValueError(f"{quoted(text)} is not a time unit. Write s, min or h.")
    if unit.over(own) != own.over(unit):
        raise ValueError(f"The unit is {own} in the heading, and {unit} beside it. Keep one.")
    unit.over(own).check_time(batch)
    return unit.over(own)


def _needs_unit(value: Value) -> Fault:
    message = f"{quoted(value)} has no unit, while other rows give theirs. Fill in this row's too."
    return Fault("no unit", message, ambiguous=True)


def _read_text(value: Value) -> str:
    if isinstance(value, Broken):
        raise CellError("a spreadsheet error", value.message)
    return as_text(value)


def _percent(value: Value) -> bool:
    return isinstance(value, Percent) or (isinstance(value, str) and value.endswith(("%", "％")))


def _share_fault(share: float, cell: Value, among_percentages: bool) -> Fault | None:
    if share < 0:
        return Fault("negative", f"{quoted(cell)} is negative. A share must be 0 or more.")
    if among_percentages and share >= 1 and not _percent(cell):
        return Fault(
            "ambiguous share",
            f"{quoted(cell)} is ambiguous: it has no % sign, while others in its column do."
            " Write them all as percentages, or all as counts.",
            ambiguous=True,
        )
    return None
