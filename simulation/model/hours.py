"""Weekly hours, and when work that keeps to them will end."""

import math
from dataclasses import dataclass

from simulation.model.distributions import Floats

# Instants closer than this share of a week (0.6 ms) differ only by rounding.
ROUNDING = 1e-9
# And so do those that are closer than this share of the time since zero.
SAME_INSTANT = 1e-12

Edges = Floats | list[float]


@dataclass(frozen=True)
class Hours:
    """The (start, end) of each open span of a week, in order. Time 0 is Monday 00:00.

    Spans that touch are joined. One that ends at `week` runs on into one that starts at 0.
    """

    spans: tuple[tuple[float, float], ...]
    week: float

    def __post_init__(self) -> None:
        if not 0 < self.week < math.inf:
            raise ValueError(f"a week must be a finite number, above zero, not {self.week}")
        if not self.spans:
            raise ValueError("hours need at least one span")
        slack, last_end = ROUNDING * self.week, 0.0
        joined: list[tuple[float, float]] = []
        for start, end in self.spans:
            if not (last_end - slack <= start < end - slack and end <= self.week + slack):
                raise ValueError(
                    f"spans must be in order, apart, and within 0 to {self.week:g}, "
                    f"and ({start:g}, {end:g}) is not"
                )
            if start <= last_end + slack:
                start = joined.pop()[0] if joined else 0.0
            last_end = self.week if end >= self.week - slack else end
            joined.append((float(start), float(last_end)))
        object.__setattr__(self, "spans", tuple(joined))

    @property
    def always(self) -> bool:
        return self.spans == ((0, self.week),)

    def overlaps(self, other: "Hours") -> bool:
        return any(
            min(end, other_end) - max(start, other_start) > ROUNDING * self.week
            for start, end in self.spans
            for other_start, other_end in other.spans
        )


def time_to_finish(edges: Edges, week: float, now: float, work: float) -> float:
    """The clock time that `work` takes from `now`, with its pauses. Both engines run this.

    `edges` holds the start and end of each span, and then infinity. Work that ends as a span does
    is done then. Even work that takes no time waits for a span.
    """
    slack = ROUNDING * week
    monday, index = math.floor((now - slack) / week) * week, 0
    while True:
        start, end = max(monday + edges[index], now), monday + edges[index + 1]
        if start + work <= end + slack:
            return max(min(start + work, end) - now, 0.0)
        work -= max(end - start, 0.0)
        index += 2
        if edges[index] == math.inf:
            weekly = 0.0
            while index:
                index -= 2
                weekly += edges[index + 1] - edges[index]
            whole_weeks = max(work // weekly - 1, 0.0)
            work = min(work - whole_weeks * weekly, 2 * weekly)
            monday += (1 + whole_weeks) * week


def time_open(edges: Edges, week: float, start: float, end: float) -> float:
    """How much work can be done between two instants."""
    if not week:
        return end - start
    first, last = math.floor(start / week), math.floor(end / week)
    start, end, total, index = start - first * week, end - last * week, 0.0, 0
    while edges[index] != math.inf:
        opens, closes = edges[index], edges[index + 1]
        total += (last - first) * (closes - opens)
        total += min(max(end, opens), closes) - min(max(start, opens), closes)
        index += 2
    return total


def time_around(edges: Edges, week: float, closed: Edges, now: float, work: float) -> float:
    """`time_to_finish` with closed dates too, given as edges. A `week` of 0 is all open."""
    start, index = now, 0
    while True:
        while closed[index] != math.inf and closed[index + 1] <= start:
            index += 2
        delay = time_to_finish(edges, week, start, work) if week else work
        if start + delay <= closed[index] * (1 + SAME_INSTANT):
            return start - now + delay
        work = max(work - time_open(edges, week, start, max(closed[index], start)), 0.0)
        start = closed[index + 1]


def time_open_around(edges: Edges, week: float, closed: Edges, start: float, end: float) -> float:
    total, index = time_open(edges, week, start, end), 0
    while closed[index] < end:
        if closed[index + 1] > start:
            total -= time_open(edges, week, max(closed[index], start), min(closed[index + 1], end))
        index += 2
    return total
