"""Checking a document's keys one by one, and going on past those that are wrong."""

import difflib
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from workbench.errors import InputError, Mistake
from workbench.scenario.document import Document
from workbench.scenario.keys.base import Key, Keys, about_key, described, table_under
from workbench.scenario.keys.money import Priced
from workbench.scenario.keys.resources import CrewAlternative
from workbench.scenario.keys.transport import Layout, LayoutFile
from workbench.scenario.keys.values import KeyFault, shown
from workbench.tables import name_key
from workbench.tables.cells import quoted

K = TypeVar("K", bound=Keys)

_ROUNDS = 6
_MOST_ERRORS = 2_000


def checked(model: type[K], document: Document, time_unit: str) -> K | None:
    """The document as a model, with each wrong key reported and then dropped or stood in for.

    What is left lets the checks across keys run too, so that the user learns of every mistake at
    once. The result is None if too little is left.
    """
    for attempt in range(_ROUNDS):
        try:
            return model.model_validate(document.data, context={"time_unit": time_unit})
        except ValidationError as error:
            errors = [e for e in error.errors() if not _only_follows(e, document)]
        if attempt == 0:
            errors, too_many = errors[:_MOST_ERRORS], len(errors) > _MOST_ERRORS
            # A misspelt key also leaves the right one missing, which needs no second message.
            for each in sorted(errors, key=lambda e: e["type"] != "extra_forbidden"):
                _report(each, model, document)
            if too_many:
                break
        for each in errors:
            _mend(_key(each), model, document)
    return None


def checked_at(key: Key, given: Any, model: type[K], document: Document) -> K:
    """One table that stood at `key`, or an InputError for its mistakes."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError(
            Mistake(
                document.place(way := (*key, *_key(each))),
                f"{document.label(way)} {_predicate(each, _owner(model, _key(each)), model)}",
            )
            for each in error.errors()
        ) from None


def keys_of(model: type[Keys]) -> list[str]:
    """A layout is written out, or else named as a file."""
    return list({**described(model), **(described(LayoutFile) if model is Layout else {})})


def nearest_key(name: str, model: type[Keys]) -> str | None:
    known = {name_key(key): key for key in keys_of(model)}
    near = difflib.get_close_matches(name_key(name)[:100], known, n=1, cutoff=0.7)
    return known[near[0]] if near else None


def advice_on(name: str, model: type[Keys], root: type[Keys]) -> str:
    """What to do about a key that `model` does not have."""
    if is_price_of_people(name, model):
        return "A crew is paid by the year, not bought. Give the yearly cost of one person as cost."
    if near := nearest_key(name, model):
        return f"Did you mean {quoted(near)}?"
    if (home := next(_homes(name, root), None)) is not None:
        return f"It belongs in {'.'.join(home)}." if home else "It belongs above the first table."
    return f"The keys here are {', '.join(keys_of(model))}."


def is_price_of_people(name: str, model: type[Keys]) -> bool:
    return issubclass(model, CrewAlternative) and name_key(name) in Priced.model_fields


def _homes(name: str, root: type[Keys]) -> Iterator[tuple[str, ...]]:
    """The tables that have this key, outermost first."""
    queue: list[tuple[tuple[str, ...], type[Keys]]] = [((), root)]
    for way, model in queue:
        if name in keys_of(model):
            yield way
        for key in model.model_fields:
            if key != "alternative" and (table := table_under(model, key)):
                queue.append(((*way, key), table))


def _only_follows(error: ErrorDetails, document: Document) -> bool:
    """pydantic calls a list too short when it is only that its entries are wrong."""
    return error["type"] == "too_short" and bool(document.get(error["loc"]))


def _key(error: ErrorDetails) -> Key:
    cause = error.get("ctx", {}).get("error")
    return (*error["loc"], cause.key) if isinstance(cause, KeyFault) else error["loc"]


def _owner(root: type[Keys], key: Key) -> type[Keys]:
    for step in key[:-1]:
        root = table_under(root, str(step)) or root
    return root


def _report(error: ErrorDetails, root: type[Keys], document: Document) -> None:
    key = _key(error)
    owner = _owner(root, key)
    if document.is_unsound(key):
        return
    document.fault(key, _predicate(error, owner, root))
    if error["type"] == "extra_forbidden" and (near := nearest_key(str(key[-1]), owner)):
        meant = (*key[:-1], near)
        if document.get(meant) is None:
            document.unsound.add(meant)


def _predicate(error: ErrorDetails, owner: type[Keys], root: type[Keys]) -> str:
    context, last = error.get("ctx", {}), str(error["loc"][-1]) if error["loc"] else ""
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "extra_forbidden":
            return f"is not a key. {advice_on(last, owner, root)}"
        case "missing":
            return f"is missing. Add it: {_purpose(owner, last)}"
        case "too_short":
            return "is empty. Give at least one entry."
        case "too_long":
            return f"is past the limit of {context['max_length']:,} entries."
        case "model_type":
            keys = ", ".join(keys_of(table_under(owner, last) or owner)[:3])
            return f"must be a table with keys such as {keys}, not {shown(error['input'])}."
        case "tuple_type":
            return f"must be a list in square brackets, not {shown(error['input'])}."
    return f"cannot be {shown(error['input'])}. {error['msg']}."


def _purpose(owner: type[Keys], key: str) -> str:
    text = described(owner)[key].plain_help
    return text[0].lower() + text[1:]


def _mend(key: Key, root: type[Keys], document: Document) -> None:
    """Drop a wrong value, or fill in a missing one; failing that, drop the table that holds it."""
    if not key or (holder := document.get(key[:-1])) is None:
        return
    last, about = key[-1], about_key(root, key)
    if isinstance(holder, list) and isinstance(last, int) and about and about.is_list:
        holder[last] = {}
    elif isinstance(holder, dict) and last in holder:
        del holder[last]
    elif isinstance(holder, dict) and last in ("name", "machine") and len(key) > 1:
        holder[last] = " ".join(str(at + 1 if isinstance(at, int) else at) for at in key[:-1])
    elif isinstance(holder, dict) and about and about.example is not None:
        holder[last] = deepcopy(about.example)
    else:
        _mend(key[:-1], root, document)
        return
    document.unsound.add(key)
