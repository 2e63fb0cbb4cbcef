"""The line of each key in a TOML or JSON text, which their parsers do not tell.

The text has been parsed already, so it is known to be well formed.
"""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from workbench.scenario.keys.base import Key

_STRING = r'"""(?:\\.|[^\\])*?"{3,5}' r"|'''.*?'{3,5}" r'|"(?:\\.|[^"\\])*+"' r"|'[^']*'"
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|[\n\[\]{{}},=:]|[^\s\[\]{{}},=:#\"']+", re.DOTALL)


def toml_lines(text: str) -> dict[Key, int]:
    scanner = _Scanner(text, is_json=False)
    table: Key = ()
    while scanner.skip("\n"):
        if scanner.token == "[":
            table = scanner.header()
        else:
            scanner.pair(table)
    return scanner.lines


def json_lines(text: str) -> dict[Key, int]:
    scanner = _Scanner(text, is_json=True)
    scanner.skip("\n")
    scanner.value(())
    return scanner.lines


class _Scanner:
    def __init__(self, text: str, is_json: bool) -> None:
        self.lines: dict[Key, int] = {}
        self._is_json = is_json
        self._entries: Counter[Key] = Counter()  # of each [[array]] so far
        self._tokens = _tokens(text)
        self.token, self._line = "", 1
        self._advance()

    def skip(self, *tokens: str) -> bool:
        """Pass over these tokens, and tell whether any text is left."""
        while self.token in tokens:
            self._advance()
        return bool(self.token)

    def header(self) -> Key:
        line = self._line
        self._advance()
        is_array = self.token == "["
        self.skip("[")
        key: Key = ()
        names = _toml_key(self._until("]"))
        for depth, name in enumerate(names, 1):
            key = (*key, name)
            self.lines.setdefault(key, line)
            self._entries[key] += is_array and depth == len(names)
            if self._entries[key]:
                key = (*key, self._entries[key] - 1)
        self.lines[key] = line
        self.skip("]")
        return key

    def pair(self, table: Key) -> None:
        line = self._line
        written = self._until(":" if self._is_json else "=")
        for name in (json.loads(written),) if self._is_json else _toml_key(written):
            table = (*table, name)
            self.lines.setdefault(table, line)
        self._advance()
        self.skip("\n")
        self.value(table)

    def value(self, key: Key) -> None:
        opening = self.token
        if opening not in ("[", "{"):
            self._until("\n", ",", "]", "}")
            return
        self._advance()
        at = 0
        while self.skip("\n", ",") and self.token not in ("]", "}"):
            if opening == "{":
                self.pair(key)
            else:
                self.lines[(*key, at)] = self._line
                self.value((*key, at))
                at += 1
        self._advance()

    def _until(self, *ends: str) -> str:
        passed = []
        while self.token and self.token not in ends:
            passed.append(self.token)
            self._advance()
        return "".join(passed)

    def _advance(self) -> None:
        self.token, self._line = next(self._tokens, ("", self._line))


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for found in _TOKEN.finditer(text):
        if not found[0].startswith("#"):
            yield found[0], line
        line += found[0].count("\n")


@lru_cache(maxsize=1_000)
def _toml_key(written: str) -> tuple[str, ...]:
    """The names in a key that may be dotted and quoted."""
    names = []
    node: object = tomllib.loads(f"{written} = 0")
    while isinstance(node, dict):
        [(name, node)] = node.items()
        names.append(name)
    return tuple(names)
