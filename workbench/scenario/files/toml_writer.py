"""Writing a scenario as TOML that needs no other file, with each key explained once."""

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from workbench.scenario.keys.base import About, Keys, described
from workbench.scenario.keys.plant import ScenarioKeys

_IN_LINE = ("time", "failures", "groups", "route", "mix", "gaps")
_WIDTH = 100
_REMARK_COLUMN = 32


def as_toml(data: dict[str, Any], suggest: bool = False) -> str:
    """None marks a value for the user to fill in. With `suggest`, other keys stand as comments."""
    return "\n".join(_Writer(suggest).table(data, ScenarioKeys, ())) + "\n"


@dataclass
class _Writer:
    suggest: bool
    explained: set[str] = field(default_factory=set)
    mark: str = ""  # before each line that is switched off

    def table(
        self, table: dict[str, Any], model: type[Keys], way: tuple[str, ...]
    ) -> Iterator[str]:
        """Its own values first, as TOML needs, and then the tables within it."""
        keys = described(model)
        for name in sorted(
            keys, key=lambda name: _is_table(name, table.get(name, keys[name].example))
        ):
            if name in table:
                yield from self._entry(name, table[name], keys[name], way)
            elif self.suggest and keys[name].help not in self.explained:
                yield from self._suggestion(name, keys[name], way)

    def _entry(self, name: str, value: Any, about: About, way: tuple[str, ...]) -> Iterator[str]:
        remark = "" if about.help in self.explained or name == "name" else about.full_help
        self.explained.add(about.help)
        if not (about.table and _is_table(name, value)):
            yield from _explained(f"{name} = {_whole(value)}", remark, self.mark)
            return
        path = ".".join((*way, name))
        for at, entry in enumerate(value if about.is_list else [value]):
            yield ""
            yield from _explained(
                f"[[{path}]]" if about.is_list else f"[{path}]", "" if at else remark, self.mark
            )
            yield from self.table(entry, about.table, (*way, name))

    def _suggestion(self, name: str, about: About, way: tuple[str, ...]) -> Iterator[str]:
        """Indented, if to remove the # is not all that it takes."""
        if about.example is not None:
            mark = "#   " if about.conditional else "# "
            yield from _Writer(False, self.explained, mark)._entry(name, about.example, about, way)
        elif about.shown == "always" and name != "name":
            self.explained.add(about.help)
            yield from _explained(name, about.full_help, "#   ")


def _is_table(name: str, value: Any) -> bool:
    first = value[0] if isinstance(value, list) else value
    return isinstance(first, dict) and name not in _IN_LINE


def _explained(text: str, remark: str, mark: str) -> list[str]:
    text = textwrap.indent(text, mark)
    if len(text) >= _REMARK_COLUMN or "\n" in text:
        return [text, *_remark_lines("", remark)]
    return _remark_lines(text, remark) or [text]


def _remark_lines(text: str, remark: str) -> list[str]:
    """Remarks keep to a column of their own, so that none looks like a key that is switched off."""
    lines = textwrap.wrap(remark, _WIDTH - _REMARK_COLUMN - 2)
    return [f"{'' if at else text:<{_REMARK_COLUMN}}# {line}" for at, line in enumerate(lines)]


def _whole(value: Any) -> str:
    """A value, with a line for each step of a route or row of a matrix."""
    if isinstance(value, str) and "\n" in value:
        return '"""\n' + "\n".join(toml_value(line)[1:-1] for line in value.split("\n")) + '"""'
    if isinstance(value, list) and isinstance(value[0], list | dict):
        return "[\n" + "".join(f"  {toml_value(entry)},\n" for entry in value) + "]"
    return toml_value(value)


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z0-9_-]+", name) else toml_value(name)


def toml_value(value: Any) -> str:
    if value is None:
        return '"?"'
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{_key(key)} = {toml_value(each)}" for key, each in value.items())
            + "}"
        )
    if isinstance(value, list):
        entries = ", ".join(map(toml_value, value))
        if len(entries) > _WIDTH and isinstance(value[0], float):
            entries = "\n    ".join(textwrap.wrap(entries, _WIDTH - 4, break_on_hyphens=False))
        return f"[{entries}]"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    # Names hold no control characters, so JSON's strings and numbers are TOML's too.
    return json.dumps(value, ensure_ascii=False)
