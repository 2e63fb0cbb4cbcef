"""The next best option that a result has."""

from collections.abc import Iterator
from typing import NamedTuple

from workbench.reports.handouts.handout import opening, short
from workbench.reports.sections.steps import was_stopped
from workbench.results.format import Candidate, Purchase
from workbench.results.phrases import percent, rough_percent, some
from workbench.results.plan import against_at_once, years_of
from workbench.results.purchases import capital_of, condensed, so_many
from workbench.results.view import ResultView

_MAIN = ("machine", "load_unload", "agv", "conveyor", "crew")


class _Option(NamedTuple):
    """One that differs only in pallets or places `is_alike`, and is no real choice."""

    is_alike: bool
    cost: float
    said: str


def next_best(view: ResultView, design: Candidate) -> str:
    said = against_at_once(view) if years_of(view) else ""
    if "search" in view.data:
        options = [*_candidates(view, design), *_other_shifts(view, design)]
        said = min(options).said if options else _none_passed(view, design)
    elif not years_of(view):
        return "No other design was compared with this one."
    said = said or "No other plan was set against this one."
    if was_stopped(view, "search", "simulation", "tuning", "plan"):
        said += " The search was cut short, so there may be a better option than any here."
    return said


def _none_passed(view: ResultView, design: Candidate) -> str:
    said, tuning = f"No other design was shown to {view.aim.do}.", view.data.get("tuning")
    misses = tuning["near_misses"] if tuning and view.data.get("tuned") else []
    misses = [x for x in misses if not x["deadlock"] and x["equipment"] != design["equipment"]]
    if not (nearest := max(misses, key=lambda x: x.get("on_time", x["throughput"]), default=None)):
        return said
    saving, lack = design["cost"] - nearest["cost"], 1 - nearest["throughput"] / view.demand
    how = (
        f"fell about {rough_percent(lack)} short"
        if nearest["high"] < view.demand
        else "was too close to call"
    )
    if "on_time" in nearest and nearest["on_time_high"] < view.required:
        how = f"had about {percent(nearest['on_time'], 1)} of the orders on time"
    return (
        f"{said} The nearest has {opening(nearest['equipment'], 130)}. It would save"
        f" {view.money(saving)} a year, but {how}."
    )


def _candidates(view: ResultView, design: Candidate) -> Iterator[_Option]:
    """One that is cheaper than the chosen design has since failed a second simulation."""
    for other in view.data.get("candidates", []):
        if view.standing(other) != "meets demand" or other["cost"] < design["cost"]:
            continue
        if not (changes := _changes(design, other)):
            continue
        words = [
            f"{'add' if count > 0 else 'drop'} {so_many(line, abs(count))}"
            for line, count in changes
        ]
        dearer = _dearer(view, other["cost"], design)
        said = f"{some(words, 3)}. That also {view.aim.does}, for {dearer}"
        if capital := capital_of(other):
            said += f". Its capital is {view.money(capital)}"
        is_alike = not any(line["kind"] in _MAIN for line, _ in changes)
        yield _Option(is_alike, other["cost"], f"Against the list above, {said}.")


def _other_shifts(view: ResultView, design: Candidate) -> Iterator[_Option]:
    for rival in view.data["tuning"].get("rivals", []) if "tuning" in view.data else []:
        if rival["passed"] and rival["cost"] >= design["cost"]:
            said = (
                f"Work another shift pattern, {short(rival.get('pattern', ''), 60)}, with"
                f" {opening(rival['equipment'], 130)}. That costs"
                f" {_dearer(view, rival['cost'], design)}, and was tested less thoroughly."
            )
            yield _Option(False, rival["cost"], said)


def _dearer(view: ResultView, cost: float, design: Candidate) -> str:
    more = cost - design["cost"]
    said = f"{view.money(more)} a year more" if round(more, 2) else "the same a year"
    return f"{said} with the capital spread over its life" if capital_of(design) else said


def _changes(design: Candidate, other: Candidate) -> list[tuple[Purchase, int]]:
    """Either may have a line that the other lacks. Machines and people come first."""
    before, after = (
        {(line["kind"], line["item"]): line for line in condensed(each) if line["kind"] != "wip"}
        for each in (design, other)
    )
    changes = []
    for key, line in (before | after).items():
        old, new = (each[key]["count"] if key in each else 0 for each in (before, after))
        if new != old:
            named = line.copy()
            named["item"] = short(line["item"])
            changes.append((named, new - old))
    return sorted(changes, key=lambda change: change[0]["kind"] not in _MAIN)
