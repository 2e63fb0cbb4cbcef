"""The kinds of value that keys take, each with its check and its JSON Schema.

A check's message continues the key's name: "machine.Mill.cost" + "must be 0 or more, not -5."
"""

import math
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import time
from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema

from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Holds
from workbench.tables import name_key, parse_duration, read_number
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion
from workbench.tables.values.durations import time_unit_named
from workbench.tables.values.units import METRES, is_unit, read_speed, read_unit

TIME_UNITS = ("s", "min", "h")
UNLIMITED = "unlimited"


class KeyFault(ValueError):
    """A fault that a table's own check finds in one of its keys, or a list's in one entry."""

    def __init__(self, key: str | int, message: str) -> None:
        super().__init__(message)
        self.key = key


def shown(value: object) -> str:
    """A value as a message quotes it."""
    match value:
        case bool():
            return str(value).lower()
        case int():
            return f"{value:,}" if abs(value) < 10**15 else "a number this large"
        case float():
            return f"{value:,.10g}"
        case str():
            return quoted(value)
        case Mapping():
            return "a table"
        case list() | tuple():
            return "a list"
        case None:
            return "null"
    return quoted(str(value))


def number(value: object, most: float = limits.LARGEST, positive: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        hint = " Write digits alone, with no quotes, unit or thousands mark."
        said = f"must be a number, not {shown(value)}."
        raise ValueError(said + hint if isinstance(value, str) else said)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"must be a finite number, not {value}.")
    if value < 0 or (positive and value == 0):
        wanted = "more than 0" if positive else "0 or more"
        raise ValueError(f"must be {wanted}, not {shown(value)}.")
    if not value <= most:
        raise ValueError(f"is past the limit of {most:,.0f}: it is {shown(value)}.")
    if positive and value < limits.SMALLEST:
        raise ValueError(f"is below the limit of {limits.SMALLEST:f}: it is {shown(value)}.")
    return float(value) + 0.0


def count(value: object, least: int, most: int) -> int:
    if isinstance(value, int | float) and not isinstance(value, bool) and value < least:
        raise ValueError(f"must be {least} or more, not {shown(value)}.")
    amount = number(value, most)
    if not amount.is_integer():
        raise ValueError(f"must be a whole number, not {shown(value)}.")
    return int(amount)


def duration(value: object, info: ValidationInfo, positive: bool = False) -> float:
    """A time in the scenario's unit, which the validation's context gives."""
    if isinstance(value, str | time):  # TOML reads 01:30:00 without quotes as a time of day
        try:
            value = parse_duration(str(value), (info.context or {}).get("time_unit", "min"))
        except ValueError as error:
            raise ValueError(f"cannot be read. {error}") from None
    return number(value, positive=positive)


def positive_duration(value: object, info: ValidationInfo) -> float:
    return duration(value, info, positive=True)


def workload(value: object, info: ValidationInfo) -> float:
    """A time that is 0, or large enough to compute with."""
    amount = duration(value, info)
    return number(amount, positive=True) if amount else 0.0


def each(check: Callable[[object], Any], values: object, most: int) -> tuple[Any, ...]:
    """The checked entries of a list of 1 to `most`."""
    if not isinstance(values, list | tuple):
        raise ValueError(f"must be a list in square brackets, not {shown(values)}.")
    if not values:
        raise ValueError("is an empty list. Give at least one value.")
    if len(values) > most:
        raise ValueError(f"is past the limit of {most:,} entries: it has {len(values):,}.")
    checked = []
    for at, value in enumerate(values):
        try:
            checked.append(check(value))
        except ValueError as error:
            raise KeyFault(at, str(error)) from None
    return tuple(checked)


def several(most: int) -> BeforeValidator:
    """Checks a list's length before its tables, so that a huge one is refused at once."""

    def check(given: object) -> object:
        if isinstance(given, dict):
            raise ValueError("must be a list of tables. In TOML, head each with [[two brackets]].")
        return given and each(lambda item: item, given, most)

    return BeforeValidator(check)


def one_or_each(check: Callable[[object], Any], value: object, most: int) -> Any:
    return each(check, value, most) if isinstance(value, list | tuple) else check(value)


def text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {shown(value)}.")
    if len(value) > limits.NAME_LENGTH:
        raise ValueError(f"is past the limit of {limits.NAME_LENGTH} characters. Shorten it.")
    value = unicodedata.normalize("NFC", " ".join(value.split()))
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in value):
        raise ValueError(f"holds a control character: {quoted(value)}. Remove it.")
    return value


def sentences(value: object) -> str:
    """Text of any length, with what cannot be printed left out."""
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {shown(value)}.")
    return "".join(c if c.isprintable() else " " for c in value)


def name(value: object) -> str:
    if not (checked := text(value)):
        raise ValueError("is empty. Give a name.")
    return checked


def flag(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "yes", "1", "false", "no", "0"):
        raise ValueError(f"must be true or false, not {shown(value)}.")
    return word in ("true", "yes", "1")


def tool_name(value: object) -> str:
    """Tools often go by a number."""
    checked = name(str(value) if type(value) is int else value)
    if ";" in checked:
        raise ValueError(f'holds a ";", which parts one tool from the next: {shown(value)}.')
    return checked


def tool_names(value: object) -> tuple[str, ...]:
    """A cell may also have one on each of its lines."""
    if isinstance(value, str):
        value = [entry for entry in value.split(";") if entry.strip()]
    if isinstance(value, list):
        value = [line for entry in value for line in _lines(entry)]
    return () if value in ([], ()) else each(tool_name, value, limits.TOOLS_OF_A_STEP)


def _lines(entry: object) -> list[object]:
    lines = entry.splitlines() if isinstance(entry, str) else ()
    return [line for line in lines if line.strip()] or [entry]


def share(value: object) -> float:
    if isinstance(value, str) and value.rstrip().endswith("%"):
        with suppress(ValueError):
            value = read_number(value, None if "," in value else ".")
    amount = number(value)
    return number(amount, positive=True) if amount else 0.0


def mix(given: object) -> dict[str, float]:
    if not isinstance(given, Mapping) or not 0 < len(given) <= limits.PARTS:
        wanted = "a table of parts and their shares, such as {Housing = 0.6, Cover = 0.4}"
        raise ValueError(f"must be {wanted}, not {shown(given) if given else 'empty'}.")
    shares = {}
    for part, value in given.items():
        try:
            shares[name(part)] = share(value)
        except ValueError as error:
            raise ValueError(f"has {shown(part)}, which {error}") from None
    plain = [value for value in given.values() if not isinstance(value, str)]
    if len(plain) < len(given) and max(plain, default=0) >= 1:
        raise ValueError("has shares with a % sign and without. Write them all alike.")
    return shares


def probability(value: object) -> float:
    if (amount := share(value)) > 1:
        raise ValueError(f"must be at most 1, not {shown(value)}. For one pallet in 10, write 0.1.")
    return amount


def scrap(value: object) -> float:
    amount = share(value)
    if amount >= 1 and isinstance(value, str):
        raise ValueError(f"must be below 100 %, not {shown(value)}: no good part would be left.")
    if amount >= 1:
        meant = amount if amount < 100 else 2
        advice = f'For {meant:g} %, write "{meant:g} %" or {meant / 100:g}.'
        raise ValueError(f"must be below 1, not {shown(value)}. {advice}")
    return amount


def factors(given: object) -> dict[str, float]:
    if not isinstance(given, Mapping) or not 0 < len(given) <= limits.MACHINE_TYPES:
        wanted = 'a table of machine types and factors on their times, such as {"Old mill" = 0.9}'
        raise ValueError(f"must be {wanted}, not {shown(given) if given else 'empty'}.")
    found = {}
    for other, value in given.items():
        try:
            found[name(other)] = number(share(value), positive=True)
        except ValueError as error:
            raise ValueError(f"has {shown(other)}, which {error}") from None
    return found


def lot(value: object) -> float:
    if (amount := number(value)) < 1:
        raise ValueError(f"must be 1 or more, not {shown(value)}.")
    return amount


def speed(value: object) -> float | str:
    """A number, or one with its unit, written in one way."""
    if not isinstance(value, str):
        return number(value, positive=True)
    try:
        amount, unit = read_speed(value)
    except ValueError as error:
        raise ValueError(f"cannot be read. {error}") from None
    return f"{number(amount, positive=True):.15g} {unit}"


def layout_unit(value: object) -> str:
    word = text(value)
    unit = str(read_unit(word)) if is_unit(word) else None
    if unit is None or unit not in (*TIME_UNITS, *METRES):
        raise ValueError(f"must be one of {listing([*TIME_UNITS, *METRES])}, not {shown(value)}.")
    return unit


def column_unit(value: object) -> str:
    if not is_unit(checked := text(value)):
        raise ValueError(
            f'must be a unit such as "s", "min/100 pcs" or "pcs/h", not {shown(value)}.'
        )
    return checked


def time_unit(value: object) -> str:
    unit = time_unit_named(value) if isinstance(value, str) else None
    if unit is None or unit not in TIME_UNITS:
        raise ValueError(f"must be one of {listing(TIME_UNITS)}, not {shown(value)}.")
    return unit


def one_of(*words: str) -> BeforeValidator:
    """Accepts the words in any case and spacing."""

    def check(value: object) -> str:
        for word in words:
            if isinstance(value, str) and name_key(value) == word:
                return word
        near = suggestion(value, words) if isinstance(value, str) else ""
        raise ValueError(f"cannot be {shown(value)}.{near} Use one of {listing(words)}.")

    return BeforeValidator(check)


def count_or_unlimited(value: object, least: int, most: int) -> int | str:
    if isinstance(value, str) and name_key(value) == UNLIMITED:
        return UNLIMITED
    return count(value, least, most)


def whole(least: int, most: int) -> BeforeValidator:
    return BeforeValidator(
        lambda value: count(value, least, most),
        json_schema_input_type=Annotated[int, WithJsonSchema(_integer(least, most))],
    )


def whole_or_unlimited(least: int, most: int) -> BeforeValidator:
    schema = {"anyOf": [_integer(least, most), {"const": UNLIMITED}]}
    return BeforeValidator(
        lambda value: count_or_unlimited(value, least, most),
        json_schema_input_type=Annotated[int, WithJsonSchema(schema)],
    )


def _integer(least: int, most: int) -> dict[str, Any]:
    return {"type": "integer", "minimum": least, "maximum": most}


def _workloads(most: int) -> BeforeValidator:
    def check(value: object, info: ValidationInfo) -> Any:
        return one_or_each(lambda entry: workload(entry, info), value, most)

    return BeforeValidator(check)


_ZERO_OR_MORE = {"type": "number", "minimum": 0, "maximum": limits.LARGEST}
_POSITIVE = {"type": "number", "minimum": limits.SMALLEST, "maximum": limits.LARGEST}
_TIME_TEXT = {"type": "string", "pattern": "[0-9]"}
_PERCENT = {"type": "string", "pattern": "%"}
TIMES_SCHEMA = {"type": "array", "items": {"anyOf": [_ZERO_OR_MORE, _TIME_TEXT]}, "minItems": 1}


def _either(*schemas: dict[str, Any]) -> WithJsonSchema:
    return WithJsonSchema({"anyOf": list(schemas)})


def up_to(most: float) -> tuple[BeforeValidator, WithJsonSchema]:
    return BeforeValidator(lambda v: number(v, most)), _either(_ZERO_OR_MORE | {"maximum": most})


FRACTION_SCHEMA = _either(_ZERO_OR_MORE | {"maximum": 1}, _PERCENT)
_TIMES = _either(_ZERO_OR_MORE, _TIME_TEXT, TIMES_SCHEMA), Holds("times")

Text = Annotated[str, BeforeValidator(text)]
Name = Annotated[str, BeforeValidator(name)]
Sentences = Annotated[str, BeforeValidator(sentences)]
Flag = Annotated[bool, BeforeValidator(flag), Holds("text")]
ToolName = Annotated[str, BeforeValidator(tool_name, json_schema_input_type=str | int)]
ToolNames = Annotated[
    tuple[str, ...],
    BeforeValidator(tool_names, json_schema_input_type=list[str | int] | str),
    Holds("names"),
]
TimeUnit = Annotated[Literal["s", "min", "h"], BeforeValidator(time_unit)]
LayoutUnit = Annotated[str, BeforeValidator(layout_unit)]
ColumnUnit = Annotated[str, BeforeValidator(column_unit)]
Positive = Annotated[float, BeforeValidator(lambda v: number(v, positive=True)), _either(_POSITIVE)]
Cost = Annotated[float, *up_to(limits.COST), Holds("cost")]
Cv = Annotated[float, *up_to(limits.CV)]
Lot = Annotated[float, BeforeValidator(lot), _either(_ZERO_OR_MORE | {"minimum": 1})]
Share = Annotated[float, BeforeValidator(share), _either(_ZERO_OR_MORE, _PERCENT), Holds("share")]
Probability = Annotated[float, BeforeValidator(probability), FRACTION_SCHEMA, Holds("share")]
Mix = Annotated[
    dict[str, float],
    BeforeValidator(mix),
    WithJsonSchema(
        {"type": "object", "additionalProperties": {"anyOf": [_ZERO_OR_MORE, _PERCENT]}}
    ),
    Holds("shares"),
]
Scrap = Annotated[float, BeforeValidator(scrap), FRACTION_SCHEMA, Holds("share")]
Factors = Annotated[
    dict[str, float],
    BeforeValidator(factors),
    WithJsonSchema({"type": "object", "additionalProperties": {"anyOf": [_POSITIVE, _PERCENT]}}),
    Holds("shares"),
]
Speed = Annotated[
    float | str, BeforeValidator(speed), _either(_POSITIVE, _TIME_TEXT), Holds("speed")
]
Time = Annotated[
    float, BeforeValidator(workload), _either(_ZERO_OR_MORE, _TIME_TEXT), Holds("time")
]
PositiveTime = Annotated[
    float, BeforeValidator(positive_duration), _either(_POSITIVE, _TIME_TEXT), Holds("time")
]
TimePerGroup = Annotated[float | tuple[float, ...], _workloads(limits.GROUPS), *_TIMES]
TimePerBatch = Annotated[float | tuple[float, ...], _workloads(limits.BATCH), *_TIMES]

Limit = int | Literal["unlimited"]
GroupCount = Annotated[int, whole(1, limits.GROUPS)]
Fewest = Annotated[int, whole(0, limits.MACHINES_OF_A_TYPE)]
Most = Annotated[Limit, whole_or_unlimited(1, limits.MACHINES)]
Places = Annotated[Limit, whole_or_unlimited(0, limits.PLACES)]
Tools = Annotated[int, whole(1, limits.TOOLS)]
