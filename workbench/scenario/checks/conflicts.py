"""Mistakes that lie between keys, and when to keep quiet about them."""

from collections.abc import Iterable
from dataclasses import dataclass

from workbench.errors import Mistake
from workbench.scenario.document import Document
from workbench.scenario.keys.base import Key

_Tag = tuple[Key, str | int]


@dataclass(frozen=True)
class Conflict:
    """A mistake at `key`.

    It may be a mere consequence if another key is wrong: one named in `near`, of the same machine,
    part, station or transport, or one named in `far`, anywhere.
    """

    key: Key
    message: str
    near: tuple[str, ...] = ()
    far: tuple[str, ...] = ()


def report(conflicts: Iterable[Conflict], document: Document) -> None:
    """Add the conflicts that rest on sound keys alone, each with the options that it rests on."""
    unsound = {tag for key in document.unsound for tag in _tags(key)}
    options = {tag: place for key, place in document.overridden.items() for tag in _tags(key)}
    for conflict in conflicts:
        tags: list[_Tag] = [(_owner(conflict.key), name) for name in conflict.near]
        tags += [((), name) for name in conflict.far]
        if document.is_unsound(conflict.key) or unsound.intersection(tags):
            continue
        places = [document.place(conflict.key), *(options.get(tag) for tag in tags)]
        place = ", with ".join(dict.fromkeys(filter(None, places)))
        document.mistakes.append(Mistake(place, conflict.message))


def _tags(key: Key) -> list[_Tag]:
    """The names by which a conflict may rest on a key. None rests on the shape of a time."""
    if {"time", "up", "repair"}.intersection(key):
        return []
    names = key[:1] if key[0] == "demand" else key  # demand.parts is not the table of parts
    return [(owner, name) for owner in ((), _owner(key)) for name in names]


def _owner(key: Key) -> Key:
    return key[:2] if len(key) > 1 and isinstance(key[1], int) else key[:1]
