"""Orders: how many are on time, and the detail by order, part and month.

A moment is a time from 0 or, in a book with dates, text such as "2027-03-04 14:30". A bare date
means what it does in the book: the start of the day for a release, and otherwise its end.
"""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import Verdict
from workbench.results.labels import Label

Moment = float | str


class OrderFlow(TypedDict):
    """Means over the runs. `tardiness` is the time past due, where an order on time counts as 0.

    It `waited` longest for what `waited_for` names: a pallet, a fixture, the transport or a group.
    Once on a pallet, it was `held_up_at` that group, or the transport, the longest.
    """

    on_time: Annotated[float, Label("On time", "share")]
    flow_time: Annotated[float, Label("Release to done", "time")]
    tardiness: Annotated[float, Label("Late by", "time")]
    waited_for: Annotated[str | None, Label("Waited most for", "text")]
    waited: Annotated[float, Label("That wait", "time")]
    held_up_at: Annotated[str | None, Label("Longest queue", "text")]


class PartDelivery(OrderFlow):
    name: str
    share: float  # of all orders


class Delivery(TypedDict):
    """The share of the orders that are `on_time`, and its `verdict` against the share `required`.

    `keeps_up` is the verdict of the plant flat out against a stream, and null for a book. If it is
    short, the share is 0. Where no order was simulated there is no `flow_time`.
    """

    on_time: float
    low: float
    high: float
    required: float | None
    verdict: Verdict | None
    keeps_up: Verdict | None
    flow_time: float | None
    tardiness: float | None
    parts: list[PartDelivery]


class OrderLine(TypedDict):
    order: Annotated[str | None, Label("Order", "text")]
    part: Annotated[str, Label("Part", "text")]
    quantity: Annotated[int, Label("Quantity", "count")]
    release: Annotated[Moment, Label("Release", "time")]
    due: Annotated[Moment, Label("Due", "time")]


class Order(OrderLine, OrderFlow):
    """`done` is the mean over the runs, and `completed` what really happened."""

    done: Annotated[Moment, Label("Done", "time")]
    completed: NotRequired[Annotated[Moment | None, Label("Really done", "time")]]


class HopelessOrder(OrderLine):
    """`earliest` is null if it is more than a week after the last order is due."""

    earliest: Annotated[Moment | None, Label("Done at the earliest", "time")]


class Hopeless(TypedDict):
    """The `share` of the orders that would be late even in an empty shop, at mean times.

    Of a stream there is one order for each such part, with no name, released at 0.
    """

    share: float
    orders: list[HopelessOrder]
    summary: str


class Capacity(TypedDict):
    """The machines of a type in the chosen design or, in a check, those owned and allowed."""

    name: str
    machines: NotRequired[int]
    owned: NotRequired[int]
    allowed: NotRequired[int]


class Month(TypedDict):
    """The orders that are due in it. Without dates it is about a twelfth of the book.

    `busy` has the machines of each type that are kept busy, if each order's work is spread evenly
    over the open hours from its release to its due time. It is null where there are no such hours.
    """

    month: Annotated[str, Label("Month", "text")]
    start: float
    end: float
    orders: Annotated[int, Label("Orders due", "count")]
    parts: Annotated[int, Label("Parts", "count")]
    on_time: NotRequired[Annotated[float, Label("On time", "share")]]
    flow_time: NotRequired[Annotated[float, Label("Release to done", "time")]]
    tardiness: NotRequired[Annotated[float, Label("Late by", "time")]]
    busy: dict[str, float | None]


class Compared(TypedDict):
    """The `real` figure, and the runs' mean. Nine runs in ten lie between `low` and `high`."""

    real: float
    simulated: float
    low: float
    high: float
    differs: bool


class PastMonth(TypedDict):
    month: str
    orders: int
    on_time: Compared
    flow_time: Compared


class Past(TypedDict):
    """The completed orders against the same in so many `runs`, as a `whole` and by month.

    Were the model right, `agrees` would be false with a chance of at most `error_rate`.
    """

    agrees: bool
    error_rate: float
    runs: int
    whole: PastMonth
    months: list[PastMonth]
    summary: str
