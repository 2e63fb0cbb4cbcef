"""The base of every table in a scenario or design file."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict

Key = tuple[str | int, ...]
"""The way to a value in a file, such as ("machine", 0, "cost")."""


class Keys(BaseModel):
    """A table of a file: frozen, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def given(self) -> dict[str, Any]:
        """The keys that have a value."""
        values = {key: getattr(self, key) for key in type(self).model_fields}
        return {key: value for key, value in values.items() if value not in (None, ())}


def table_under(model: type[Keys], key: str) -> type[Keys] | None:
    """The kind of table that a key holds, alone or in a list."""
    field = model.model_fields.get(key)
    return next(_tables(field.annotation), None) if field else None


def _tables(annotation: Any) -> Iterator[type[Keys]]:
    if inner := get_args(annotation):
        for each in inner:
            yield from _tables(each)
    elif isinstance(annotation, type) and issubclass(annotation, Keys):
        yield annotation
