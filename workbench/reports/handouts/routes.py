"""A part's route as a vendor needs it: where the design sends each step, and how long it takes."""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

from workbench.reports.handouts.handout import short
from workbench.results.format import Candidate
from workbench.results.phrases import number, percent

Keys = Mapping[str, Any]


class Routes:
    """`factors` has the `time_factor` of each type that the design has, by its name."""

    def __init__(self, design: Candidate | None, factors: Mapping[str, float]) -> None:
        self._factors = {name.casefold(): factor for name, factor in factors.items()}
        self._chosen: dict[str, list[Keys]] = {}
        for plan in design.get("types", []) if design else []:
            for step in plan["steps"]:
                option = {"machine": plan["name"], "setup": 0.0, **step}
                self._chosen.setdefault(step["step"], []).append(option)

    def of(self, part: Keys) -> str:
        names = (f"{part['name']}.{at}" for at in count(1))
        loops = (
            [self._step(step, next(names)) for step in each["route"]]
            for each in part.get("clamping", [part])
        )
        return "; reclamp; ".join(" → ".join(filter(None, loop)) for loop in loops)

    def _step(self, step: Keys, name: str) -> str:
        """Its figures are in brackets, since a machine's name may end in a number."""
        if step.get("probability") == 0:
            return ""
        said = []
        for option in self._chosen.get(name) or self._as_written(step):
            figures = ", ".join(_figures({**step, **option}))
            share = f"{percent(option['share'])} " if option.get("share", 1) < 1 else ""
            share = "at need " if option.get("standby") else share
            said.append(share + short(option["machine"], 24) + (figures and f"\xa0({figures})"))
        return " or ".join(said)

    def _as_written(self, step: Keys) -> Iterator[Keys]:
        """Without the types that are not bought, where that leaves any."""
        options = [{**step, **each} for each in (step, *step.get("also", []))]
        bought = [each for each in options if each["machine"].casefold() in self._factors]
        for each in bought or options:
            factor = self._factors.get(each["machine"].casefold(), 1.0)
            yield each | {key: factor * each[key] for key in ("workload", "setup") if key in each}


def _figures(step: Keys) -> Iterator[str]:
    if "workload" in step:
        yield number(step["workload"])
    if step.get("setup"):
        yield f"set-up {number(step['setup'])} a lot"
    if step.get("probability", 1) < 1:
        yield f"for {100 * step['probability']:g}\xa0%"
    if step.get("scrap"):
        yield f"{100 * step['scrap']:.3g}\xa0% scrap"
