"""Writing a scenario as TOML that needs no other file, with each key explained once."""

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from workbench.scenario.keys.base import Keys, table_under
from workbench.scenario.keys.plant import ScenarioKeys

_IN_LINE = ("time", "failures", "groups", "route")
_WIDTH = 100


def as_toml(data: dict[str, Any]) -> str:
    """A scenario's keys. None marks a value for the user to fill in."""
    return "\n".join(_table(data, ScenarioKeys, (), set())) + "\n"


def _table(
    table: dict[str, Any], model: type[Keys], way: tuple[str, ...], explained: set[str]
) -> Iterator[str]:
    below = {
        key: inner for key in table if key not in _IN_LINE and (inner := table_under(model, key))
    }
    for key, value in table.items():
        if key not in below:
            description = model.model_fields[key].description or ""
            remark = "" if description in explained or key == "name" else description
            explained.add(description)
            yield _line(f"{key} = {_whole(value)}", remark)
    for key, inner in below.items():
        name, is_list = ".".join((*way, key)), isinstance(table[key], list)
        for entry in table[key] if is_list else [table[key]]:
            yield f"\n[[{name}]]" if is_list else f"\n[{name}]"
            yield from _table(entry, inner, (*way, key), explained)


def _line(text: str, remark: str) -> str:
    beside = f"{text:<28} # {remark}"
    if not remark:
        return text
    return beside if len(beside) <= _WIDTH else f"# {remark}\n{text}"


def _whole(value: Any) -> str:
    """A value, with a line for each step of a route or row of a matrix."""
    if isinstance(value, list) and isinstance(value[0], list | dict):
        return "[\n" + "".join(f"  {_value(entry)},\n" for entry in value) + "]"
    return _value(value)


def _value(value: Any) -> str:
    if value is None:
        return '"?"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_value(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        entries = ", ".join(map(_value, value))
        if len(entries) > _WIDTH and isinstance(value[0], float):
            entries = "\n    ".join(textwrap.wrap(entries, _WIDTH - 4, break_on_hyphens=False))
        return f"[{entries}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # Names hold no control characters, so JSON's strings and numbers are TOML's too.
    return json.dumps(value, ensure_ascii=False)
