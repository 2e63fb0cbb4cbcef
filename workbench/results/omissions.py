"""What the study of this plant leaves out, most weighty first, in words that need no manual."""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.results.view import ResultView

BREAKDOWNS = "breakdowns"


def not_described(view: ResultView) -> list[str]:
    """What a scenario can state, and this one does not."""
    scenario, given = view.scenario, set(_keys_in(view.scenario))
    is_absent = {
        BREAKDOWNS: "failures" not in given,
        "due dates and peaks in orders": "orders" not in scenario,
        "waiting for an operator": not scenario.get("crew"),
        "scrap": "scrap" not in given,
        "set-ups": "setup" not in given,
        "waiting for a repairer": "failures" in given and not scenario.get("maintenance"),
        "differences between parts": not scenario.get("part"),
        "a shortage of fixtures": not scenario.get("fixture"),
        "limited room for queues": not given & {"input_buffer", "output_buffer", "buffers"},
        "the floor layout": "transport" in scenario and "layout" not in given,
        "the time to move pallets": "transport" not in scenario,
    }
    return [name for name, holds in is_absent.items() if holds]


def not_modelled(view: ResultView) -> list[str]:
    """What else could matter in this plant."""
    given, design = set(_keys_in(view.scenario)), view.chosen
    could_matter = {
        "holidays": "hours" in given and "closed" not in given,
        "a lack of material": True,
        "changes to orders": view.has_orders,
        "overtime in a peak": view.has_orders,
        "work in hand at the start of the book": "lines" in view.scenario.get("orders", {}),
        "tool wear": True,
        "set-ups that depend on the part before": "setup" in given,
        "vehicles in each other's way": bool(design and design["design"]["vehicles"] > 1),
    }
    return [name for name, holds in could_matter.items() if holds]


def _keys_in(value: Any) -> Iterator[str]:
    """At any depth. A case's mix is keyed by the user's names, and holds no key of ours."""
    if isinstance(value, Mapping):
        for key, inner in value.items():
            if key != "mix" and inner:
                yield key
                yield from _keys_in(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys_in(inner)
