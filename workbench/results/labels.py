"""How a key of a result is reported: its heading, and the style that gives its unit."""

from functools import cache
from typing import (
    Literal,
    NamedTuple,
    NotRequired,
    TypeAlias,
    TypeVar,
    get_args,
    get_origin,
    get_type_hints,
)

Style: TypeAlias = Literal[
    "text",
    "prose",  # long text, which a table may set apart from its figures
    "verdict",  # how a design stands against demand
    "count",
    "number",
    "ratio",  # a number near or below 1, with three decimals
    "exact",  # a number as the user gave it
    "time",  # in the scenario's unit, which is added to the heading
    "money",
    "rate",  # parts a period
    "change",  # a rate with its sign
    "share",  # between 0 and 1, shown as a percentage
    "difference",  # a share with its sign
]
WORDS: tuple[Style, ...] = ("text", "prose", "verdict")

Mark = TypeVar("Mark")


class Label(NamedTuple):
    heading: str
    style: Style


@cache
def labels(record_type: type) -> dict[str, Label]:
    """The keys of a type in `format` that are annotated with a label."""
    return marks(record_type, Label)


def marks(record_type: type, kind: type[Mark]) -> dict[str, Mark]:
    """The keys of a type that are annotated with something of this kind."""
    return {
        key: mark
        for key, hint in get_type_hints(record_type, include_extras=True).items()
        for mark in get_args(get_args(hint)[0] if get_origin(hint) is NotRequired else hint)
        if isinstance(mark, kind)
    }
