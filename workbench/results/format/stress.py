"""How far each input may be off."""

from typing import Annotated, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.design import DesignRecord
from workbench.results.format.terms import Verdict
from workbench.results.labels import Label

WANTED = 0.1
"""The margin that a `Remedy` buys."""

NOTICE = "orders.notice_factor"
"""The `input` of the margin on the orders' notice."""


class Remedy(TypedDict):
    """The cheapest addition found that widens a margin to `WANTED`, and the design with it.

    `adds` is a line for people, such as "+1 AGV, +8 pallets". `changes` says where they go.
    """

    adds: str
    changes: list[str]
    extra_cost: float
    design: DesignRecord


class Margin(TypedDict):
    """Where the chosen design just meets demand, if only this `input`, a --set key, changes.

    `change` is relative, and for a part it is that of its share. Its interval runs from `nearest`
    to `farthest`. All are null if there is no such point up to the change `tested_to`.
    It is `checked` if long runs at that change bore it out, and else an estimate from a curve.
    `purchase` is null if one was looked for and not found. A part's `value` and `breaks_at` are
    weights beside the other parts' unchanged `mix`, not shares.
    """

    name: Annotated[str, Label("Input", "text")]
    input: Annotated[str, Label("Key", "text")]
    value: Annotated[float, Label("Value", "ratio")]
    breaks_at: Annotated[float | None, Label("Just meets demand at", "ratio")]
    change: Annotated[float | None, Label("Change", "difference")]
    nearest: Annotated[float | None, Label("Nearest", "difference")]
    farthest: Annotated[float | None, Label("Farthest", "difference")]
    tested_to: Annotated[float, Label("Tested to", "difference")]
    checked: NotRequired[bool]
    purchase: NotRequired[Remedy | None]


class Stress(TypedDict):
    """The long runs that the margins start from. Unless it `holds`, each is a change needed.

    `untested` names the inputs that a time limit or an interruption left out. `on_time` is the
    share of orders on time in those runs, where one is required.
    """

    throughput: float
    low: float
    high: float
    verdict: Verdict
    holds: bool
    untested: list[str]
    summary: str
    on_time: NotRequired[float]
