"""Open questions: what was read in one way, and could mean another that changes the answer.

Whatever reads a scenario may `ask` one. Each answer is worded as the line to write in the kind of
file that the user has, between backticks, which the reports set apart so that it can be copied.
"""

import shlex
from dataclasses import dataclass
from typing import Any

from workbench.scenario.document import Document
from workbench.scenario.files.toml_writer import toml_value
from workbench.scenario.keys.plant import Question
from workbench.tables.cells import quoted

_IN_A_COPY = " This file holds a copy of the figures: once they are right, delete this question."


@dataclass(frozen=True)
class Answer:
    """`when` is a condition, such as "If it is the lot". A list adds to the one that is there."""

    when: str
    key: tuple[str, ...]
    value: str | list[str]


def ask(document: Document, place: str, doubt: str, *answers: Answer) -> None:
    """`doubt` says how it was read and what else it may mean. Each answer must settle it."""
    lines = (wording(each, document) for each in answers)
    document.questions.append(Question(place=place, message=" ".join([doubt, *lines])))


def wording(answer: Answer, document: Document) -> str:
    return f"{answer.when}, {_line(answer, document)}."


def for_a_copy(scenario: dict[str, Any]) -> dict[str, Any]:
    """A scenario's keys, for a file that will no longer read the tables that were in doubt."""
    asked = [
        each | {"message": each["message"].removesuffix(_IN_A_COPY) + _IN_A_COPY}
        for each in scenario.get("question", ())
    ]
    return scenario | ({"question": asked} if asked else {})


def _line(answer: Answer, document: Document) -> str:
    key = answer.key
    values = _answered(answer, document)
    is_set = any(way[0] == key[0] for way in document.overridden)  # which outranks the file
    if document.sheets and not is_set:
        setting = " ".join(key[:2]).replace("_", " ")
        return f"give the setting `{setting}` the value `{_cell(values[:2][-1])}`"
    if document.sections is None or is_set:
        change = shlex.quote(f"{'.'.join(key)}={toml_value(values[-1])}")
        if document.is_for_starter:
            return f"run fms init again with `--force --set {change}`"
        return f"add `--set {change}`"
    depth = max((at for at in range(len(key)) if key[:at] in document.sections), default=0)
    line = f"`{key[depth]} = {toml_value(values[depth])}`"
    where = f"under [{'.'.join(key[:depth])}]" if depth else "at the top"
    if document.get(key[: depth + 1]) is None:
        return f"{where} add {line}"
    return f"replace the line {quoted(key[depth])} {where} by {line}"


def _answered(answer: Answer, document: Document) -> list[Any]:
    """What each table on the way to the answer's key holds once it is given, and then the key."""
    value: Any = answer.value
    if isinstance(value, list):
        before = document.get(answer.key) or []
        value = [*(before if isinstance(before, list) else [before]), *value]
    values = [value]
    for depth in reversed(range(1, len(answer.key))):
        table = document.get(answer.key[:depth]) or {}
        table = {"file": table} if isinstance(table, str) else table
        values.append(table | {answer.key[depth]: values[-1]})
    return values[::-1]


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name} = {each}" for name, each in value.items())
    return "; ".join(value) if isinstance(value, list) else str(value)
