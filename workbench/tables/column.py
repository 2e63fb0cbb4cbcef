"""One column read as one type, with the cells that could not be read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from workbench.errors import InputError, Mistake
from workbench.tables.cells import Fault
from workbench.tables.values.units import Unit

T = TypeVar("T")

_MOST_LISTED = 20


@dataclass(frozen=True)
class Heading:
    """A column's position in the file, its name, and its entries in rows of units and remarks.

    `key` is the name that it is asked for by, if that is not its own. A `settled` unit holds
    whatever the file says. `units` is the column that gives each row's unit.
    """

    position: int
    name: str
    unit: str = ""
    remark: str = ""
    spanning: str = ""  # the nearest remark at or to its left, which a merged cell may carry over
    key: str | None = None
    settled: Unit | None = None
    units: "Heading | None" = None


@dataclass(frozen=True)
class Column(Generic[T]):
    """`values` has one entry a row: None where the cell is blank, or its row is in `faults`."""

    name: str
    values: Sequence[T | None]
    faults: Mapping[int, Fault]
    place: Callable[[int], str]
    notes: tuple[str, ...] = ()

    @property
    def mistakes(self) -> list[Mistake]:
        """The first bad cells, and a count of the rest."""
        rows = sorted(self.faults)
        found = [Mistake(self.place(row), self.faults[row].message) for row in rows[:_MOST_LISTED]]
        if rest := rows[_MOST_LISTED:]:
            message = f"From here on, {len(rest):,} more cells of this column cannot be read."
            found.append(Mistake(self.place(rest[0]), message))
        return found

    def checked(self) -> list[T]:
        """The values of the cells that are not blank, if no cell is bad."""
        check_columns(self)
        return [value for value in self.values if value is not None]


def check_columns(*columns: Column[Any]) -> None:
    """Raise one error for the bad cells of all these columns. A ragged row is named once."""
    mistakes = dict.fromkeys(mistake for column in columns for mistake in column.mistakes)
    if mistakes:
        raise InputError(mistakes)
