"""A scenario's values as the fields of a form. They follow from the keys' own descriptions.

A field is a workbook's cell on a page: it has the same heading and hint, and is read the same way.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from workbench.errors import Mistake
from workbench.scenario import Scenario
from workbench.scenario.document import Document
from workbench.scenario.files.columns import ColumnKey, columns_of, read_cell
from workbench.scenario.keys.base import Key, Keys, described
from workbench.scenario.keys.parts import TableFile
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.scenario import as_document, build
from workbench.scenario.workbook.sheets import row_name
from workbench.scenario.workbook.writer import written
from workbench.tables.values.units import METRES, Unit

Changes = Mapping[str, str]
"""What was typed, by the name of each field that was changed."""

_LONGEST_LIST = 20  # a longer one, such as measured times, is for the workbook


@dataclass(frozen=True)
class Field:
    owner: str
    key: Key
    column: ColumnKey
    value: Any
    unit: str

    @property
    def name(self) -> str:
        return ".".join(map(str, self.key))

    @property
    def label(self) -> str:
        about, words = self.column.about, self.column.heading
        if about.label != self.column.key[-1].replace("_", " "):  # it has a better one
            words = words.removesuffix(about.heading or "") + about.label
        return _capital(words)

    @property
    def title(self) -> str:
        """Also the place of a mistake in it."""
        return f"{self.owner} · {self.label}"

    @property
    def is_fixed(self) -> bool:
        """Other keys refer to a name. A table, and what names one, are for the workbook."""
        is_long = isinstance(self.value, list) and len(self.value) > _LONGEST_LIST
        is_table = self.column.about.table is not None and self.column.kind != "groups"
        return self.key[-1] in ("name", "column") or is_long or is_table

    @property
    def is_main(self) -> bool:
        """Whether it is in view from the start: a cost, or a figure that has no default."""
        about, kind = self.column.about, self.column.kind
        if self.value is None or kind == "text":
            return False
        is_basic = kind in ("time", "times", "share", "speed") and not about.otherwise
        return is_basic or about.required or kind in ("cost", "money") or self.key[-1] == "hours"

    @property
    def text(self) -> str:
        match self.value:
            case None:
                return ""
            case bool():
                return "yes" if self.value else "no"
            case float():
                return f"{self.value:.10g}"
        return str(written(self.value, self.column))


@dataclass(frozen=True)
class Entry:
    """One table of a scenario, such as a machine type or a step."""

    title: str
    fields: list[Field]
    is_inner: bool  # whether it belongs to an entry above, as a step does to its part

    @property
    def editable(self) -> list[Field]:
        return [field for field in self.fields if not field.is_fixed]

    @property
    def in_view(self) -> list[Field]:
        """The main fields, or else those that have a value."""
        given = [field for field in self.editable if field.value is not None]
        return [field for field in given if field.is_main] or given


class Form:
    """`sections` are named for the sheets of a workbook."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, data = scenario, scenario.to_dict()
        self.sections: dict[str, list[Entry]] = {}
        for name, about in described(ScenarioKeys).items():
            # A table of settings is offered even if it is left out, unless it names a file.
            is_setting = about.table and not about.sheet and not issubclass(about.table, TableFile)
            if about.table and name != "question" and (name in data or is_setting):
                heading = about.sheet or _capital(about.label)
                entries = self._entries((name,), data.get(name, {}), about.table, "")
                self.sections.setdefault(heading, []).extend(entries)
        entries = (entry for section in self.sections.values() for entry in section)
        self.fields = {field.name: field for entry in entries for field in entry.editable}

    def changed(self, changes: Changes) -> Scenario:
        """Raises InputError, in which a mistake's place is the title of its field."""
        if not changes:
            return self._scenario
        document = as_document(self._scenario)
        for name, typed in changes.items():
            if field := self.fields.get(name):
                _enter(field, typed.strip(), document)
            else:
                document.mistakes.append(Mistake(name, "The form has no such field."))
        return build(document, ())

    def _entries(self, key: Key, given: Any, model: type[Keys], within: str) -> Iterator[Entry]:
        """Those of a table or a list of tables, each followed by those of the lists in it."""
        tables = enumerate(given) if isinstance(given, list) else [(None, given)]
        for at, table in tables:
            way = key if at is None else (*key, at)
            title = _title(way, table, within)
            yield Entry(title, list(self._fields(title, way, table, model)), bool(within))
            for name, about in described(model).items():
                if about.table and about.is_list and name in table:
                    yield from self._entries((*way, name), table[name], about.table, title)

    def _fields(self, title: str, key: Key, table: Any, model: type[Keys]) -> Iterator[Field]:
        for column in columns_of(model):
            value = Document(table).get(column.key)
            is_rare = len(column.key) > 1 and column.about.shown == "if used"
            if value is not None or not (is_rare or column.about.on_reading):
                yield Field(title, (*key, *column.key), column, value, self._unit(column, table))

    def _unit(self, column: ColumnKey, table: Mapping[str, Any]) -> str:
        """That of a number which is typed without one."""
        currency, time = self._scenario.currency, self._scenario.time_unit
        if column.kind == "speed":
            return f"{self._length_unit(table)}/{time}"
        units = {"cost": f"{currency} a year", "money": currency, "time": time, "times": time}
        return units.get(column.kind, column.about.unit).strip()

    def _length_unit(self, transport: Mapping[str, Any]) -> str:
        """Of its own layout, or else of the one that it inherits."""
        base = self._scenario.transport
        inherited = base.layout.unit if base and base.layout else None
        unit = transport["layout"].get("unit") if "layout" in transport else inherited
        return str(unit) if unit in METRES else "distance"


def _title(key: Key, table: Mapping[str, Any], within: str) -> str:
    if isinstance(key[-1], str):
        is_named = "name" in table or key[-1] in ("load_unload", "transport")
        return row_name(key[-1], table) if is_named else _capital(key[-1].replace("_", " "))
    if "name" in table:
        relation = "in place of " if key[-2] == "alternative" else ""
        return f"{table['name']} ({relation}{within})" if within else str(table["name"])
    numbered = f"{within}, {'step' if key[-2] == 'route' else key[-2]} {key[-1] + 1}"
    return f"{numbered}: {table['machine']}" if "machine" in table else numbered


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _enter(field: Field, typed: str, document: Document) -> None:
    if not typed:
        _clear(field.key, document)
        document.places[field.key] = field.title
        return
    try:
        value = read_cell(typed, field.column.kind, document.time_unit, None, Unit())
    except ValueError as error:
        document.reject(field.key, [Mistake(field.title, str(error))])
    else:
        document.put(field.key, value, field.title)


def _clear(key: Key, document: Document) -> None:
    """A table that is left with no keys goes too, as it does when its cells are all blank."""
    if key and isinstance(table := document.get(key[:-1]), dict):
        table.pop(key[-1], None)
        if not table:
            _clear(key[:-1], document)
