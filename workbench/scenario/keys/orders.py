"""The keys of orders: a stream of them, or a book."""

import re
from contextlib import suppress
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema, model_validator

from workbench.scenario.keys import limits, values
from workbench.scenario.keys.base import Holds, Keys, key
from workbench.scenario.keys.distribution import Distribution
from workbench.scenario.keys.lines import COLUMNS, Lines, lines_in
from workbench.scenario.keys.parts import COUNT, SKIP, Names, OrderSize, headings_for
from workbench.scenario.keys.values import Flag, KeyFault, Positive, one_of, shown
from workbench.tables import read_number
from workbench.tables.values.durations import IN_DAYS, SECONDS

_SPAN = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?: ?(?:to|–|\.\.| - ) ?([0-9-]{10}))?")


def days_in(value: object) -> float | None:
    """The days in a text such as "10 d" or "3 weeks"."""
    if isinstance(value, str) and (found := IN_DAYS.fullmatch(value.strip())):
        with suppress(ValueError):
            days = read_number(found[1], None if "," in value else ".")
            return days * (7 if found[2][0] in "wW" else 1)
    return None


def _notice(value: object, info: ValidationInfo) -> float:
    if (days := days_in(value)) is not None:
        value = days * SECONDS["d"] / SECONDS[(info.context or {}).get("time_unit", "min")]
    return values.positive_duration(value, info)


def closed_days(text: str) -> tuple[date, date]:
    """The first and the last. Raises ValueError with the fix."""
    with suppress(ValueError):
        if found := _SPAN.fullmatch(text):
            first, last = date.fromisoformat(found[1]), date.fromisoformat(found[2] or found[1])
            if first <= last:
                return first, last
    raise ValueError(
        f'must be a day or a span such as "2027-08-02 to 2027-08-22", not {shown(text)}.'
    )


def _closed(given: object) -> tuple[str, ...]:
    def span(each: object) -> str:
        # TOML and a spreadsheet each make a date of one that stands alone.
        text = values.text(str(each) if isinstance(each, date) else each).removesuffix(" 00:00:00")
        return " to ".join(map(str, dict.fromkeys(closed_days(text))))

    listed = given.split(";") if isinstance(given, str) else given
    listed = [listed] if isinstance(listed, date) else listed
    return values.each(span, listed, limits.CLOSED_SPANS) if listed != [] else ()


def _lines(given: object) -> str:
    if not isinstance(given, str):
        raise ValueError(f"must be CSV text between triple quotes, not {shown(given)}.")
    lines_in(given)
    return given


def _on_time(value: object) -> float:
    if not 0 < (share := values.share(value)) <= 1:
        raise ValueError(
            f'must be above 0 and at most 1, not {shown(value)}. Write 0.95 or "95 %".'
        )
    return share


OnTime = Annotated[float, BeforeValidator(_on_time), values.FRACTION_SCHEMA, Holds("share")]
_TEXT = {"type": "string"}
_Notice = Annotated[
    float,
    BeforeValidator(_notice),
    WithJsonSchema({"anyOf": [{"type": "number", "exclusiveMinimum": 0}, _TEXT]}),
    Holds("time"),
]
_Closed = Annotated[
    tuple[str, ...],
    BeforeValidator(_closed),
    WithJsonSchema({"anyOf": [_TEXT, {"type": "array", "items": _TEXT}]}),
    Holds("names"),
]
OrderColumns = headings_for("OrderColumns", *COLUMNS, "status")


def _on_reading(help: str, default: Any = None, **about: Any) -> Any:
    return key(help, default, **({"shown": "if used", "on_reading": True} | about))


class Orders(Keys):
    """A stream at the rate of the demand, or else a book, which then gives the demand."""

    size: OrderSize | None = key(
        "Parts in each order of a stream.", otherwise="one pallet load", unit="parts", example=20
    )
    notice: _Notice | None = key(
        'From release to due, such as "10 d". A book needs it only where it has no releases.',
        example="240 h",
    )
    gaps: Distribution | None = key(
        "The shape of the time between the orders of a stream.",
        otherwise="exponential",
        shown="last",
    )
    closed: _Closed = key(
        'Days on which nothing works, for a book with dates: "2027-08-02 to 2027-08-22".',
        (),
        hint="Days on which nothing works: 2027-08-02 to 2027-08-22; 2027-12-24.",
    )
    notice_factor: Positive | None = key(
        "Multiplies every order's notice: with 0.8 each is due a fifth sooner after its release.",
        otherwise="1",
        shown="if used",
    )
    lines: Annotated[str, BeforeValidator(_lines)] | None = key(
        "A book written out as CSV, in place of a file. Saved results keep it so.",
        label="a book of",
        sheet="Orders",
        shown="if used",
    )
    # Loading puts what the file holds in `lines`, and leaves these keys out.
    file: str | None = _on_reading(
        "The order book: a CSV, TSV or .xlsx file.",
        heading="",
        hint="The name of a file with the order book, in place of the Orders sheet.",
    )
    sheet: str | None = _on_reading("The sheet, if the file is a workbook with several.")
    columns: Annotated[OrderColumns, Holds("pairs")] | None = _on_reading(  # type: ignore[valid-type]
        "The heading of each column whose name is not recognised."
    )
    ignore: Names = _on_reading("Columns to leave unread, though they could change the answer.", ())
    skip: Names = _on_reading(SKIP, ())
    count: Names = _on_reading(COUNT, ())
    dates: Annotated[Literal["dmy", "mdy", "ymd"], one_of("dmy", "mdy", "ymd")] | None = (
        _on_reading("`dmy`, `mdy` or `ymd`: how to read a date such as 03/04/27.")
    )
    scale: Flag | None = _on_reading(
        "Whether to scale the book to a `demand.parts` or a mix that the scenario gives too.",
        otherwise="no",
    )

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        for name in ("size", "gaps") if self.lines else ():
            if getattr(self, name):
                raise KeyFault(name, "is for a stream of orders, and there is a book. Remove it.")
        return self

    @property
    def book(self) -> Lines | None:
        return lines_in(self.lines) if self.lines else None
