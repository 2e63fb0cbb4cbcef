"""Mistakes that lie between keys, and when to keep quiet about them."""

from collections.abc import Iterable
from dataclasses import dataclass

from workbench.errors import Mistake
from workbench.scenario.document import Document
from workbench.scenario.keys import Key


@dataclass(frozen=True)
class Finding:
    """A mistake at `key`.

    It may be a mere consequence if another key is wrong: one named in `near`, of the same machine,
    part, station or transport, or one named in `far`, anywhere.
    """

    key: Key
    message: str
    near: tuple[str, ...] = ()
    far: tuple[str, ...] = ()


def report(findings: Iterable[Finding], document: Document) -> None:
    """Add the findings that rest on sound keys alone."""
    anywhere = {step for key in document.unsound for step in key}
    by_owner = {(_owner(key), step) for key in document.unsound for step in key}
    for finding in findings:
        owner = _owner(finding.key)
        if not (
            document.is_unsound(finding.key)
            or anywhere.intersection(finding.far)
            or any((owner, name) in by_owner for name in finding.near)
        ):
            document.mistakes.append(Mistake(document.place(finding.key), finding.message))


def _owner(key: Key) -> Key:
    return key[:2] if len(key) > 1 and isinstance(key[1], int) else key[:1]
