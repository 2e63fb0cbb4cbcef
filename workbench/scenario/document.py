"""A scenario or design as plain data, with where each value came from and the mistakes so far."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from workbench.errors import InputError, Mistake
from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.plant import Question
from workbench.tables import Sheet
from workbench.tables.cells import quoted

T = TypeVar("T")


@dataclass
class Document:
    """`unsound` holds the keys whose value is already reported, so that nothing rests on them.

    `sections` are the tables that have a [header] of their own, if the file is TOML.
    """

    data: dict[str, Any]
    file: str = ""
    find_lines: Callable[[], Mapping[Key, int]] = dict
    places: dict[Key, str] = field(default_factory=dict)
    overridden: dict[Key, str] = field(default_factory=dict)
    sheets: list[Sheet] = field(default_factory=list)
    sheets_read: set[str] = field(default_factory=set)
    table_files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    sections: set[Key] | None = None
    is_for_starter: bool = False
    mistakes: list[Mistake] = field(default_factory=list)
    unsound: set[Key] = field(default_factory=set)
    passed_over: set[str] = field(default_factory=set)  # machines on routing rows that are not read
    from_book: dict[Key, float] = field(default_factory=dict)  # values that an order book gave

    @property
    def time_unit(self) -> str:
        try:
            return values.time_unit(self.data.get("time_unit"))
        except ValueError:
            return "min"

    def get(self, key: Key) -> Any:
        node: Any = self.data
        for step in key:
            if isinstance(node, dict):
                node = node.get(step)
            elif isinstance(node, list) and isinstance(step, int) and step < len(node):
                node = node[step]
            else:
                return None
        return node

    def tables(self, key: Key) -> Iterator[tuple[Key, dict[str, Any]]]:
        """The table at a key, or each in its list. Anything else is left for validation."""
        node = self.get(key)
        if isinstance(node, dict):
            yield key, node
        elif isinstance(node, list):
            yield from (((*key, at), t) for at, t in enumerate(node) if isinstance(t, dict))

    def clampings(self, part: Key) -> list[tuple[Key, dict[str, Any]]]:
        """A part, which has the keys of a single clamping itself, and those that it lists."""
        return [*self.tables(part), *self.tables((*part, "clamping"))]

    def steps(self, part: Key) -> list[tuple[Key, dict[str, Any]]]:
        return [step for key, _ in self.clampings(part) for step in self.tables((*key, "route"))]

    def options(self, part: Key) -> list[dict[str, Any]]:
        """A part's steps, each followed by the other machine types that can do it."""
        both = ((key, (*key, "also")) for key, _ in self.steps(part))
        return [table for keys in both for key in keys for _, table in self.tables(key)]

    def put(self, key: Key, value: Any, place: str) -> None:
        """Set a value, making the tables on the way to it."""
        node: Any = self.data
        for depth, step in enumerate(key[:-1], 1):
            if isinstance(step, str) and step not in node:
                node[step] = {}
                self.places.setdefault(key[:depth], place)
            node = node[step]
        node[key[-1]] = value
        self.places[key] = place

    def remove(self, name: str, at: int) -> None:
        """Take an entry out of a list at the top. Those after it keep their places."""

        def moved(ways: Mapping[Key, T]) -> dict[Key, T]:
            found = {}
            for way, value in ways.items():
                if way[:1] != (name,) or len(way) == 1 or int(way[1]) < at:
                    found[way] = value
                elif way[1] != at:
                    found[name, int(way[1]) - 1, *way[2:]] = value
            return found

        del self.data[name][at]
        self.places, self.overridden = moved(self.places), moved(self.overridden)
        self.unsound = set(moved(dict.fromkeys(self.unsound)))
        self._lines = moved(self._lines)

    def place(self, key: Key) -> str:
        """Where a value is written or, if it is missing, the table that lacks it."""
        ways = [key[:depth] for depth in range(len(key), 0, -1)]
        for way in ways:
            if place := self.places.get(way) or self.overridden.get(way):
                return place
        line = next((self._lines[way] for way in ways if way in self._lines), None)
        return f"{self.file}, line {line}" if line else self.file

    def path(self, key: Key, name: str) -> Path:
        """A file named at a key: beside this file, or from the current folder after --set."""
        folder = Path() if self.is_overridden(key) else Path(self.file).parent
        return folder / name.replace("\\", "/")

    def is_overridden(self, key: Key) -> bool:
        return any(key[:depth] in self.overridden for depth in range(len(key) + 1))

    def label(self, key: Key) -> str:
        """A key as --set spells it, such as machine.Mill.cost."""
        words = []
        for depth, step in enumerate(key, 1):
            name = self.get((*key[:depth], "name")) if isinstance(step, int) else step
            if not isinstance(name, str) or not name.strip():
                name = str(step + 1) if isinstance(step, int) else ""
            words.append(name if re.fullmatch(r"[\w/ -]{1,60}", name) else quoted(name))
        return ".".join(words)

    def fault(self, key: Key, predicate: str) -> None:
        """Report a value by a sentence that starts with its key."""
        self.reject(key, [Mistake(self.place(key), f"{self.label(key)} {predicate}".strip())])

    def reject(self, key: Key, mistakes: Iterable[Mistake]) -> None:
        self.mistakes += mistakes
        self.unsound.add(key)

    def is_unsound(self, key: Key) -> bool:
        return any(key[:depth] in self.unsound for depth in range(1, len(key) + 1))

    def raise_mistakes(self) -> None:
        found = _in_reading_order(dict.fromkeys(self.mistakes))
        if rest := found[limits.MISTAKES_LISTED :]:
            more = Mistake(rest[0].place, f"From here on there are at least {len(rest):,} more.")
            found = [*found[: limits.MISTAKES_LISTED], more]
        if found:
            raise InputError(found)

    @cached_property
    def _lines(self) -> Mapping[Key, int]:
        return self.find_lines()


def _in_reading_order(mistakes: Iterable[Mistake]) -> list[Mistake]:
    """By file or sheet, then by line or row."""
    sources: dict[str, int] = {}

    def position(mistake: Mistake) -> tuple[int, int]:
        found = re.fullmatch(r"(.*), (?:line |row |cell [A-Z]+)([0-9]{1,9})\b.*", mistake.place)
        source, line = (found[1], int(found[2])) if found else (mistake.place, 0)
        return sources.setdefault(source, len(sources)), line

    return sorted(mistakes, key=position)
