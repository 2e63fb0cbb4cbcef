"""How a key is described: once, on its field.

The workbook, the starter, the report's inputs, the schema and the manual all take it from there.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field

Key = tuple[str | int, ...]
"""The way to a value in a file, such as ("machine", 0, "cost")."""

ValueKind = Literal[
    "text",
    "number",
    "cost",
    "money",
    "share",
    "limit",
    "groups",
    "time",
    "times",
    "speed",
    "names",
    "pairs",
    "shares",
]

_defined = count()


@dataclass(frozen=True)
class Holds:
    """In a type's annotation: the kind of value, where that is not plain from the type."""

    kind: ValueKind


@dataclass(frozen=True)
class About:
    """A key's description. `key` takes these as keywords."""

    help: str
    otherwise: str = ""  # what holds when the key is left out
    unit: str = ""  # for a count; a time or a cost has the scenario's
    label: str = ""  # in a report, if not the key's own words
    heading: str | None = None  # in a workbook, likewise. For a table, what its headings start with
    hint: str = ""  # in a workbook, if `help` speaks of TOML
    sheet: str = ""  # for a table that has a sheet of its own
    shown: Literal["always", "last", "if used"] = "always"  # in a new workbook or starter
    example: Any = None  # the starter offers it, and it stands in for a required key
    conditional: bool = False  # whether the example needs other changes, which `help` names
    after: str = ""  # the key that it is listed after, if it comes from a base class
    per_part: bool = False  # a time for one part, which a rate or "per 100" can then give
    simulation_only: str = ""  # what a note calls it, if stage 1 does not feel it
    order: int = field(default_factory=lambda: next(_defined))
    on_reading: bool = False  # it says how to read a table, and is gone once that is read
    # These follow from the field's name and type.
    kind: ValueKind | None = None  # None for a table that is spread over columns
    choices: tuple[str, ...] = ()
    table: "type[Keys] | None" = None
    is_list: bool = False
    required: bool = False

    @property
    def plain_help(self) -> str:
        return self.help.replace("`", "")

    @property
    def full_help(self) -> str:
        default = self.otherwise and f" Default: {self.otherwise}."
        return (self.help + default).replace("`", "")

    def __call__(self, schema: dict[str, Any]) -> None:
        """pydantic calls this to finish the key's JSON Schema."""
        schema["description"] = self.full_help


def key(help: str, default: Any = None, **about: Any) -> Any:
    """A field with its description. A `default` of ... makes the key required."""
    return Field(default, json_schema_extra=About(help, **about))


class Keys(BaseModel):
    """A table of a file: frozen, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def given(self) -> dict[str, Any]:
        """The keys that have a value."""
        values = {key: getattr(self, key) for key in type(self).model_fields}
        return {key: value for key, value in values.items() if value not in (None, ())}


@cache
def described(model: type[Keys]) -> Mapping[str, About]:
    """Each key of a table, in order."""
    found = {}
    for name, info in model.model_fields.items():
        about = info.json_schema_extra
        assert isinstance(about, About), f"Describe {model.__name__}.{name} with key()."
        types, words = [*info.metadata, *_parts_of(info.annotation)], name.replace("_", " ")
        table = next((t for t in types if isinstance(t, type) and issubclass(t, Keys)), None)
        choices = tuple(each for each in types if isinstance(each, str))
        found[name] = replace(
            about,
            label=about.label or words,
            heading=words if about.heading is None else about.heading,
            kind=_kind(types, choices, table),
            choices=() if "unlimited" in choices else choices,
            table=table,
            is_list=table is not None and get_origin(info.annotation) is tuple,
            required=info.is_required(),
        )
    places = {name: at for at, name in enumerate(found)}
    order = sorted(found, key=lambda n: (places[found[n].after or n], bool(found[n].after)))
    return {name: found[name] for name in order}


def table_under(model: type[Keys], name: str) -> type[Keys] | None:
    """The kind of table that a key holds, alone or in a list."""
    return described(model)[name].table if name in described(model) else None


def about_key(root: type[Keys], way: Key) -> About | None:
    """The description of the key at the end of a way, if there is such a key."""
    *path, last = (step for step in way if isinstance(step, str))
    for step in path:
        root = table_under(root, step) or root
    return described(root).get(last)


def given_keys(table: Keys) -> Iterator[tuple[About, Any]]:
    """Every key that has a value, in a table and in those within it."""
    for name, value in table.given().items():
        yield described(type(table))[name], value
        for each in value if described(type(table))[name].is_list else [value]:
            yield from given_keys(each) if isinstance(each, Keys) else ()


def _parts_of(annotation: Any) -> Iterator[Any]:
    for each in get_args(annotation):
        yield from _parts_of(each)
    if not get_args(annotation):
        yield annotation


def _kind(types: list[Any], choices: tuple[str, ...], table: type[Keys] | None) -> ValueKind | None:
    if marked := [each.kind for each in types if isinstance(each, Holds)]:
        return marked[0]
    if "unlimited" in choices:
        return "limit"
    return None if table else "text" if choices or str in types else "number"
