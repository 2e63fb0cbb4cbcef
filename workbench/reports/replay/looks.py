"""How a pallet is drawn: in its part's colour and with its part's number, and hollow when done."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from workbench.reports.replay.tracks import OUTSIDE, Stay
from workbench.results.phrases import counted

_COLOURS = 10
"""As in replay.css. Further parts repeat them, and are told apart by their numbers."""

_MOST_PARTS = 60
"""The rarest of more parts than this share one look, or the key would outgrow the floor."""


class Look(NamedTuple):
    classes: str
    number: str = ""


NO_PALLET = Look("")
_OTHER = Look("pallet")


class Looks:
    """`key` has a look for each name of a part."""

    def __init__(self, parts: Sequence[str], tracks: Sequence[Sequence[Stay]]) -> None:
        seen = Counter(stay.part for track in tracks for stay in track if stay.spot != OUTSIDE)
        shown = sorted(part for part, _ in seen.most_common(_MOST_PARTS))
        self._of_part = {
            part: Look(f"pallet colour-{at % _COLOURS}", str(at + 1) if len(seen) > 1 else "")
            for at, part in enumerate(shown)
        }
        self.key = [(look, parts[part] or "Pallet") for part, look in self._of_part.items()]
        if others := len(seen) - len(shown):
            self.key.append((_OTHER, counted(others, "other part")))

    def of(self, stay: Stay) -> Look:
        if stay.spot == OUTSIDE:
            return _OTHER
        look = self._of_part.get(stay.part, _OTHER)
        return look._replace(classes=f"{look.classes} done") if stay.done else look
