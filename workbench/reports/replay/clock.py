"""The replay's time as people read it: the clock, the scrubber's scale and the speeds."""

import math
from dataclasses import dataclass

from workbench.reports.replay.tracks import TICKS, tick_of
from workbench.results.format import Replay
from workbench.results.hours import DAY, DAYS
from workbench.results.phrases import IN_HOURS, WEEK

HOUR = 3600  # seconds

SPEEDS = {
    "Real time": 1,
    "10 s a second": 10,
    "30 s a second": 30,
    "2 min a second": 120,
    "10 min a second": 600,
    "1 h a second": HOUR,
    "4 h a second": 4 * HOUR,
}
_PATIENCE = 240
"""Seconds. The first speed is the slowest that gets through the whole replay in this time."""


@dataclass(frozen=True)
class Clock:
    """It shows the time of week if the plant has hours, and else the time since the replay began.

    `start` and `length` are in seconds, and the `staffed` spans in ticks.
    """

    start: float
    length: float
    staffed: list[tuple[int, int]] | None

    @classmethod
    def of(cls, replay: Replay, unit: str) -> "Clock":
        start, length = (
            round(replay[key] * IN_HOURS[unit] * HOUR, 3) for key in ("start", "length")
        )
        if replay["staffed"] is None:
            return cls(0.0, length, None)
        spans = [(tick_of(a, replay), tick_of(b, replay)) for a, b in replay["staffed"]]
        return cls(start % (WEEK * HOUR), length, spans)

    @property
    def days(self) -> tuple[str, ...]:
        return () if self.staffed is None else DAYS

    @property
    def shows_seconds(self) -> bool:
        return self.length < HOUR

    @property
    def speed(self) -> int:
        enough = (speed for speed in SPEEDS.values() if speed * _PATIENCE >= self.length)
        return next(enough, max(SPEEDS.values()))

    def reading(self, tick: int) -> str:
        minutes, seconds = divmod(math.floor(self.start + self.length * tick / TICKS + 0.5), 60)
        hours, minutes = divmod(minutes, 60)
        rest = f":{minutes:02}" + (f":{seconds:02}" if self.shows_seconds else "")
        return f"{DAYS[hours // DAY % 7]} {hours % DAY:02}{rest}" if self.days else f"{hours}{rest}"

    def is_staffed(self, tick: int) -> bool:
        return any(a <= min(tick, TICKS - 1) < b for a, b in self.staffed or ())

    def scale(self) -> list[tuple[float, str]]:
        """Labels for the scrubber, each at its share of the way: the days, or else the quarters."""
        if not self.days:
            return [(quarter / 4, self.reading(TICKS * quarter // 4)) for quarter in range(4)]
        day = DAY * HOUR
        midnights = range(math.ceil(self.start / day), math.ceil((self.start + self.length) / day))
        labels = [((at * day - self.start) / self.length, DAYS[at % 7]) for at in midnights]
        return [(share, name) for share, name in labels if share < 0.9]  # the rest have no room
