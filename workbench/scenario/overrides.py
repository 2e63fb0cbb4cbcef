"""--set KEY=VALUE: changing a document's keys, with machines and parts reached by name."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

from workbench.errors import Mistake
from workbench.scenario.checks.single_keys import advice_on, is_price_of_people, keys_of
from workbench.scenario.document import Document
from workbench.scenario.files.toml_json import copied
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key, Keys, about_key, described, table_under
from workbench.scenario.keys.distribution import PARAMETERS
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.keys.transport import Transport
from workbench.scenario.references import inline_routings
from workbench.scenario.resolved.naming import Lookup, spells_load_unload
from workbench.tables import name_key
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_Named = list[tuple[str, Key]]

_WORD = re.compile(r"\s*([^.=]*?)\s*([.=])")
_QUOTED_NAME = re.compile(r"""\s*(?:"(.*?)"|'(.*?)')\s*\.""")
_BARE_WORD = re.compile(r"(=\s*)([A-Za-z_]+)(?=\s*[,}])")
_SHAPES = ("time", "up", "repair", "gaps")
# Setting one of these takes the place of the others.
_RIVALS = {
    "workload": ("layout",),
    "layout": ("workload",),
    "values": ("file", "column", "sheet"),
    "file": ("values", "matrix", "lines"),
    "lines": ("file",),
    "parts": ("part",),
    "part": ("parts",),
}


def apply_override(override: str, document: Document) -> None:
    place = f"--set {override if override.isprintable() else quoted(override)}"[:200]
    try:
        if "=" not in override:
            raise ValueError("Write KEY=VALUE, such as demand.parts=240.")
        for key, written in list(_targets(override, document)):
            _set(key, _value(written.strip(), key), document, place)
    except ValueError as error:
        document.mistakes.append(Mistake(place, str(error)))


def _targets(text: str, document: Document) -> Iterator[tuple[Key, str]]:
    """Each key that the override means, with the text of its value."""
    word, mark, rest = _split(text)
    if word == "time_unit":
        raise ValueError(
            "Changing time_unit would change the meaning of every time. Edit the file, or give a"
            ' time its own unit, such as "demand.period=16 h".'
        )
    if (word, mark) == ("*", "."):
        bases = [
            key for top in ("machine", "load_unload", "transport") for key in _at(top, document)
        ]
        yield from _everywhere(bases, rest, document)
    elif (word, mark) == ("machine", ".") and rest.startswith("*."):
        yield from _everywhere(_at("machine", document), rest[2:], document)
    else:
        yield from _walk((), ScenarioKeys, text, document)


def _at(top: str, document: Document) -> list[Key]:
    return [key for key, _ in document.tables((top,))]


def _everywhere(bases: list[Key], text: str, document: Document) -> Iterator[tuple[Key, str]]:
    """The key on each base that has it, and on each alternative that would not inherit it."""
    word = _split(text)[0]
    fitting = [base for base in bases if word in _model_at(base).model_fields]
    for base in fitting or bases:
        yield from _walk(base, _model_at(base), text, document)
        for key, alternative in document.tables((*base, "alternative")):
            if word in alternative:
                yield from _walk(key, _model_at(key), text, document)


def _walk(key: Key, model: type[Keys], text: str, document: Document) -> Iterator[tuple[Key, str]]:
    word, mark, rest = _split(text)
    if word not in keys_of(model):
        if model is Transport and (found := _by_name(text, _transports(document))):
            yield from _walk(found[0], _model_at(found[0]), found[1], document)
            return
        raise ValueError(f"{quoted(word)} is not a key. {advice_on(word, model, ScenarioKeys)}")
    key, table = (*key, word), table_under(model, word)
    if mark == "=":
        yield key, rest
    elif table is None:
        raise ValueError(f"{word} has no keys of its own. Set it as a whole, with {word}=VALUE.")
    elif described(model)[word].is_list:
        if word == "part":
            inline_routings(document)
        if rest.startswith("*.") and (entries := _entries(key, document)):
            for entry, _ in entries:
                yield from _walk(entry, table, rest[2:], document)
        elif not document.is_unsound(key):
            entry, rest = _entry(key, rest, document)
            yield from _walk(entry, _model_at(entry), rest, document)
    else:
        yield from _walk(key, table, rest, document)


def _split(text: str) -> tuple[str, str, str]:
    """The first word, the "." or "=" after it, and the rest."""
    found = _WORD.match(text[: limits.NAME_LENGTH])
    if not found:
        raise ValueError("Write KEY=VALUE, such as machine.Mill.cost=55000.")
    return found[1].lower(), found[2], text[found.end() :]


def _model_at(key: Key) -> type[Keys]:
    about = about_key(ScenarioKeys, key)
    assert about and about.table
    return about.table


def _entry(key: Key, text: str, document: Document) -> tuple[Key, str]:
    """The entry of a list that the text starts with, and the text after its name."""
    named = _machines(document) if key == ("machine",) else _named(key, document)
    if key == ("crew",):
        named += [each for _, base in named for each in _named((*base, "alternative"), document)]
    if found := _by_name(text, named):
        return found
    name, names = re.split(r"[.=]", text)[0], [name for name, _ in named]
    if key == ("machine",) and spells_load_unload(name) and "load_unload" in document.data:
        return ("load_unload",), text[len(name) + 1 :]
    if name in names:
        raise ValueError(f"Name a key of {quoted(name)} too, after a dot.")
    noun, model = "step" if key[-1] == "route" else key[-1], _model_at((*key, 0))
    if names and text[len(name) :].startswith("="):  # the entry's name was left out
        if is_price_of_people(name, model):
            advice = advice_on(name, model, ScenarioKeys)
            raise ValueError(f"{advice} Name the crew too, as in crew.{names[0]}.cost=VALUE.")
        if name in keys_of(model):
            raise ValueError(f"Say which {noun}, as in {key[-1]}.{names[0]}.{name}=VALUE.")
    advice = suggestion(name, names) or (f" There are {listing(names)}." if names else "")
    raise ValueError(f"There is no {noun} {quoted(name)}.{advice}")


def _named(key: Key, document: Document, default: str | None = None) -> _Named:
    """The tables at a key by name, or by number from 1 if they have none."""
    return [
        (str(table.get("name", default or number)), entry)
        for number, (entry, table) in enumerate(_entries(key, document), 1)
    ]


def _entries(key: Key, document: Document) -> list[tuple[Key, dict[str, Any]]]:
    """A part's route runs through all its clampings."""
    return document.steps(key[:-1]) if key[-1] == "route" else list(document.tables(key))


def _machines(document: Document) -> _Named:
    bases = _named(("machine",), document) + _named(("load_unload",), document, "Load/unload")
    return bases + [each for _, key in bases for each in _named((*key, "alternative"), document)]


def _transports(document: Document) -> _Named:
    kind = str(document.get(("transport", "kind")) or "AGV")
    return _named(("transport",), document, kind) + _named(("transport", "alternative"), document)


def _by_name(text: str, named: _Named) -> tuple[Key, str] | None:
    """A name may hold dots, so the longest that fits wins, unless it is in quotes."""
    lookup = Lookup([name for name, _ in named])
    head = text[: 2 * limits.NAME_LENGTH]
    readings = [(head[:at], at + 1) for at in reversed(range(len(head))) if head[at] == "."]
    if found := _QUOTED_NAME.match(head):
        readings.insert(0, (found[1] or found[2] or "", found.end()))
    for name, end in readings:
        if (at := lookup.find(name)) is not None:
            return named[at][1], text[end:]
    return None


def _value(written: str, key: Key) -> Any:
    """A TOML value, or else plain text. Nothing at all removes the key."""
    about = about_key(ScenarioKeys, key)
    is_text = key[-1] in ("file", "sheet") or (about and about.kind == "text" and not about.table)
    if not written or (is_text and written[0] not in "\"'"):
        return written or None
    # A shell takes the quotes out of {distribution="gamma"}.
    for attempt in (written, _BARE_WORD.sub(r'\1"\2"', written)):
        with suppress(ValueError, RecursionError):
            [value] = tomllib.loads(f"value = {attempt}").values()
            return copied(value)
    if written[0] in "{[":
        raise ValueError(
            "The value cannot be read. Write a list as [1, 2] and a table as"
            ' {distribution="gamma", cv=0.5}, and put the whole option in single quotes.'
        )
    return written


def _set(key: Key, value: Any, document: Document, place: str) -> None:
    if value is None and document.get(key) is None:
        return
    table, last = _table_at(key[:-1], document, place), str(key[-1])
    # The names of a matrix that is written out do not fit the file that takes its place.
    described = ("places", "unit") if last == "file" and "matrix" in table else ()
    for dropped in (last, *_displaced(last, value), *described):
        _forget((*key[:-1], dropped), table.pop(dropped, None), document)
    if value is not None:
        table[last] = value
    document.overridden[key] = place


def _displaced(last: str, value: Any) -> list[str]:
    """The keys that make no sense beside a new value."""
    if last == "distribution" and (taken := PARAMETERS.get(name_key(str(value)))) is not None:
        others = {key for keys in PARAMETERS.values() for key in keys} - set(taken)
        return [*others, *(_RIVALS["values"] if "values" in others else ())]
    return [] if value is None else list(_RIVALS.get(last, ()))


def _forget(key: Key, old: Any, document: Document) -> None:
    """Drop the places of a value that is replaced, and of all that it held."""
    for places in (document.places, document.overridden):
        ways = list(places) if isinstance(old, dict | list) else [key]
        for way in ways:
            if way[: len(key)] == key:
                places.pop(way, None)


def _table_at(key: Key, document: Document, place: str) -> dict[str, Any]:
    """The table at a key, made from what it stood for if it is not written out."""
    node: Any = document.data
    for depth, step in enumerate(key, 1):
        holds_list = depth < len(key) and isinstance(key[depth], int)
        if isinstance(step, str) and not holds_list and not isinstance(node.get(step), dict):
            if step not in node:
                document.overridden[key[:depth]] = place
            node[step] = _spelt_out(step, node.get(step, _inherited(key[:depth], document)))
        node = node[step]
    table: dict[str, Any] = node
    return table


def _inherited(key: Key, document: Document) -> Any:
    """What an alternative takes from its base, if a change to it would replace it as a whole."""
    if "alternative" not in key or key[-1] not in (*_SHAPES, "groups"):
        return None
    at = key.index("alternative")
    return deepcopy(document.get(key[:at] + key[at + 2 :]))


def _spelt_out(name: str, short: Any) -> dict[str, Any]:
    if isinstance(short, str):
        return {"distribution" if name in _SHAPES else "file": short}
    return short if isinstance(short, dict) else {}
