"""The states of a machine or vehicle. Records, tables, plots and the Gantt chart all follow this.

A new state is one line in `TimeShares`, under the name that the simulation gives it.
"""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, NotRequired

from typing_extensions import TypedDict

from workbench.results.labels import Label, marks


class State(NamedTuple):
    """The colour-blind can tell the colours apart. `loss` begins a caption's sentence on it."""

    label: str
    colour: str
    loss: str = ""


class TimeShares(TypedDict):
    """In the order of every table and plot. A state that no station is ever in may be left out.

    They add up to 1 without `empty`, which is a part of a fleet's `busy` time.
    """

    busy: Annotated[float, State("Busy", "#0072b2")]
    empty: NotRequired[Annotated[float, State("Driving empty", "#8ccbf0")]]
    down: Annotated[float, State("Down", "#b84500", "Breakdowns take")]
    blocked: Annotated[float, State("Blocked", "#f0b030", "Blocking takes")]
    waiting_for_crew: NotRequired[
        Annotated[float, State("Waiting for crew", "#882255", "Waiting for a crew takes")]
    ]
    idle: Annotated[float, State("Idle", "#eef1f4")]
    off_shift: NotRequired[Annotated[float, State("Off shift", "#a0a0a0")]]


STATES = marks(TimeShares, State)
STATE_LABELS = {name: Label(state.label, "share") for name, state in STATES.items()}


def time_shares(station: Mapping[str, Any]) -> dict[str, float]:
    """A station's states, which add up to 1: a vehicle is shown as busy only when it is loaded."""
    shares = {name: station[name] for name in STATES if name in station}
    return shares | {"busy": station["busy"] - station.get("empty", 0.0)}


def shown_as(state: str) -> str:
    """The key in `STATES` of a bar in a Gantt chart."""
    return "busy" if state == "loaded" else state
