"""The margins in plain words."""

from collections.abc import Iterator, Sequence

from workbench.results import format as keys
from workbench.results.delivery import Aim
from workbench.results.phrases import counted, joined, margin_of, rough_percent
from workbench.scenario import Scenario
from workbench.studies.stress.break_even import BreakEven
from workbench.studies.stress.inputs import EQUAL_SHARES, MOST_PARTS, MOST_STEPS, lacks_mix

NO_MARGINS = "There are no margins, since the design has no simulated throughput to start from."

_NAMED = 3


def of_margins(margins: Sequence[keys.Margin], stress: keys.Stress, aim: Aim) -> str:
    verb, lead = ("is", "holds until") if stress["holds"] else ("were", f"would just {aim.do} if")
    asked = ("demand.parts", keys.NOTICE) if "on_time" in stress else ()
    found = [
        _clause(each, verb, each["change"])
        for at, each in enumerate(margins)
        if each["change"] is not None and (at < _NAMED or each["input"] in asked)
    ]
    said = f"{lead} {', or '.join(found)}."
    if not found:
        said = f"No single input was found that decides whether it {aim.does}."
    elif stress["verdict"] == "marginal":
        said = f"It has no margin that simulation can show. At a best guess it {said}"
    else:
        said = f"It {said}" if stress["holds"] else f"It has no margin. It {said}"
    if untested := stress["untested"]:
        said += f" The test was cut short, and leaves out {counted(len(untested), 'input')}."
    return said


def _clause(margin: keys.Margin, verb: str, change: float) -> str:
    subject, words = f"the {margin['name']}", ("shorter", "longer")
    if margin["input"].startswith("demand."):
        subject, words = f"d{margin['name'][1:]}", ("lower", "higher")
    elif margin["input"].endswith(".mix"):
        subject, words = f"the s{margin['name'][1:]}", ("smaller", "larger")
    elif margin["input"] == keys.NOTICE:
        subject = "the orders' notice"
    elif margin["input"].endswith(".scrap"):
        words = ("lower", "higher")
    size = ("" if margin["checked"] else "an estimated ") + rough_percent(abs(change))
    return f"{subject} {verb} {size} {words[change > 0]}"


def notes(scenario: Scenario, points: Sequence[BreakEven]) -> Iterator[str]:
    if (parts := len(scenario.products)) > MOST_PARTS:
        yield (
            f"Of the {parts:,} parts' shares, the {MOST_PARTS} that move the machines' load most"
            " were stressed."
        )
    steps = [step for part in scenario.part for step in part.steps.values()]
    for key, most in (("scrap", "waste most work"), ("attended", "take most of a person's time")):
        if (given := sum(bool(getattr(step, key)) for step in steps)) > MOST_STEPS:
            yield (
                f"Of the {given:,} steps that give {key}, that was stressed at the {MOST_STEPS}"
                f" that {most}, one at a time."
            )
    if parts > 1 and lacks_mix(scenario):
        yield f"No mix is given, so put --set '{EQUAL_SHARES}' before a --set of one part's mix."
    held_back = [
        f"{point.way.input.name} ({margin_of(point.way.change(point.reach))})"
        for point in points
        if not point.span and point.reach < point.way.length
    ]
    if held_back:
        yield (
            "The scenario's own limits, such as workload bounds, let these be tested only so far,"
            f" and one may decide further on: {joined(held_back)}."
        )
    if locking := [point.way.input.name for point in points if point.deadlocks]:
        yield f"The design deadlocks just past these margins: {joined(locking)}."
