"""The margins in plain words."""

from collections.abc import Iterator, Sequence

from workbench.results import format as keys
from workbench.results.phrases import counted, joined, rough_percent
from workbench.scenario import Scenario
from workbench.studies.stress.break_even import BreakEven
from workbench.studies.stress.inputs import EQUAL_SHARES, MOST_PARTS, lacks_mix

NO_MARGINS = "There are no margins, since the design has no simulated throughput to start from."

_NAMED = 3


def of_margins(margins: Sequence[keys.Margin], stress: keys.Stress) -> str:
    found = [_clause(each, change) for each in margins if (change := each["change"]) is not None]
    said = ", or ".join(found[:_NAMED])
    if not found:
        said = "No single input was found to decide whether it meets demand."
    elif stress["verdict"] == "marginal":
        guess = "holds until" if stress["holds"] else "would meet demand if"
        said = f"It has no margin that simulation can show. At a best guess it {guess} {said}."
    elif stress["holds"]:
        said = f"It holds until {said}."
    else:
        said = f"It has no margin. It would just meet demand if {said}."
    if untested := stress["untested"]:
        said += f" That leaves out {counted(len(untested), 'input')} not yet tested."
    return said


def _clause(margin: keys.Margin, change: float) -> str:
    name, size = margin["name"], rough_percent(abs(change))
    if margin["input"].endswith((".parts", ".mix")):
        subject = name[0].lower() + name[1:]
        subject = subject if name == "Demand" else f"the {subject}"
        return f"{subject} is {size} {'higher' if change > 0 else 'lower'}"
    return f"the {name} is {size} {'longer' if change > 0 else 'shorter'}"


def notes(scenario: Scenario, points: Sequence[BreakEven]) -> Iterator[str]:
    if (parts := len(scenario.products)) > MOST_PARTS:
        yield (
            f"Of the {parts:,} parts' shares, the {MOST_PARTS} that move the machines' load most"
            " were stressed."
        )
    if parts > 1 and lacks_mix(scenario):
        yield f"No mix is given, so put --set '{EQUAL_SHARES}' before a --set of one part's mix."
    if locking := [point.way.input.name for point in points if point.deadlocks]:
        yield f"The design deadlocks just past these margins: {joined(locking)}."
