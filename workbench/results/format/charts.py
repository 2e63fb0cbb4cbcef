"""The chosen design's curve of pallets, its Gantt chart and its replay."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict


class PalletPoint(TypedDict):
    pallets: int
    throughput: float
    low: float
    high: float
    lead_time: float | None
    deadlock: bool


class PalletCurve(TypedDict):
    """The chosen design with other numbers of pallets: stage 1's curves, and simulated points."""

    pallets: list[int]
    throughput: list[float]
    lead_time: list[float]
    refined: NotRequired[list[float]]
    refined_lead_time: NotRequired[list[float]]
    simulated: list[PalletPoint]


class GanttRow(TypedDict):
    """One machine or vehicle. A bar is [start, end, index into the chart's `states`]."""

    label: str
    bars: list[list[float]]


class Gantt(TypedDict):
    """Times count from `start` in one replication. `omitted` machines and vehicles have no row."""

    start: float
    length: float
    states: list[str]
    rows: list[GanttRow]
    omitted: int


class ReplayStation(TypedDict):
    """A group, or the store. A buffer is null if it is unlimited; the store's is its places."""

    label: str
    kind: Literal["machine", "load_unload", "store"]
    machines: int
    input_buffer: int | None
    output_buffer: int | None


class Replay(TypedDict):
    """A stretch of one replication's event log. Times count from its `start`.

    An event is "time,pallet,part,event,station,machine,vehicle", as in a trace, but with numbers
    from 0 for all except the event. Those before time 0 tell the state in which the stretch begins,
    and those after its `length` where the pallets were bound. Vehicles start a run at station
    `home`. `travel` has the times between the stations, if there is a layout, and `staffed` the
    [start, end] of each staffed time, if there are hours. `orders` has [time, waiting, in work,
    overdue] for each change. An open order waits while no pallet carries a load of it.
    """

    start: float
    length: float
    stations: list[ReplayStation]
    parts: list[str]
    home: int
    travel: list[list[float]] | None
    staffed: list[list[float]] | None
    events: list[str]
    orders: NotRequired[list[list[float]]]
