"""What could go wrong with a design, from all that its result has measured and has not."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from workbench.reports.handouts.handout import Point, short
from workbench.reports.handouts.standing import Standing, on_time
from workbench.results.cases import deciding, spare
from workbench.results.delivery import delivered
from workbench.results.format import NOTICE, WANTED, Candidate, Margin
from workbench.results.investment import bearable_fall, sound_investment
from workbench.results.omissions import BREAKDOWNS, not_described, not_modelled
from workbench.results.phrases import counted, joined, percent, rough_percent
from workbench.results.plan import total_capital, years_of
from workbench.results.view import ResultView, measured

NO_SPARE = 0.0005
"""Less output to spare than this share is none: no run is so precise."""

_CERTAIN = -1.0
"""The room of what has gone wrong already."""

_UNKNOWN = WANTED
"""What was not measured ranks after a margin that is too tight, and before one that is enough."""

_LONGEST_REMEDY = 45  # letters. A part of one could mislead, so a longer one gets only its cost

_NO_STRESS = "How far the cycle times may be off was not measured."

_LOSSES = {
    "breakdowns": "Breakdowns",
    "buffers": "Full queues",
    "crews": "Waits for people",
    "fixtures": "Waits for fixtures",
    "travel": "Long moves",
}


class Risk(NamedTuple):
    """`room` is the share by which an input may be off before it strikes. Less is worse."""

    room: float
    point: Point


def largest_risks(view: ResultView, standing: Standing, design: Candidate) -> list[Point]:
    """There are always three: demand, times, and what is left out."""
    doubt = f"It may not {view.aim.do}."
    risks = [
        *([] if standing.is_shown else [_risk(_CERTAIN, doubt, standing.why)]),
        *_of_money(view, design),
        *_of_questions(view),
        _of_demand(view, design),
        _of_omissions(view, design),
        _of_times(view, design),
        *_of_margins(view),
        *_of_audit(view, design),
    ]
    return [risk.point for risk in sorted(risks, key=lambda risk: risk.room)[:3]]


def to_spare(view: ResultView, design: Candidate) -> float:
    """The share by which its output is above what is needed, in the tightest case."""
    figures = measured(design) or view.predicted(design)
    case = deciding(figures)
    if case:
        return spare(case)
    room = figures["throughput"] / view.demand - 1
    found = delivered(measured(design))
    return (
        min(room, found["on_time"] / found["required"] - 1) if found and found["required"] else room
    )


def not_measured(view: ResultView, told: list[Point]) -> str:
    """What must be said even if it is not among the three."""
    stress = view.data.get("stress")
    said = [_left_out(view), *([] if stress else [_NO_STRESS])]
    said += ["The stress test was cut short."] if stress and stress["untested"] else []
    return " ".join(each for each in said if not any(each in risk.text for risk in told))


def _left_out(view: ResultView) -> str:
    """It begins with what is most weighty."""
    absent, beyond = not_described(view), not_modelled(view)
    return f"The figures do not allow for {joined([*absent[:4], *beyond[:3]])}, among other things."


def _risk(room: float, lead: str, *text: str) -> Risk:
    return Risk(room, Point(lead, " ".join(filter(None, text))))


def _of_money(view: ResultView, design: Candidate) -> Iterator[Risk]:
    if not (found := sound_investment(view)) or not total_capital(view, design):
        return
    baseline = found.get("baseline")
    if found["npv"] < 0:
        rate = f"{100 * view.scenario['finance']['rate']:g}\xa0%"
        said = f"After interest at {rate} it is {view.money(-found['npv'])} worse than carrying on."
        yield _risk(_CERTAIN, "It does not earn its cost.", said)
    elif baseline and not baseline["can_make"]:
        said = (
            "It supposes that what we own can make nothing alone. If it can, the payback is later."
        )
        yield _risk(_UNKNOWN, "The saving may be too high.", said)


def _of_questions(view: ResultView) -> Iterator[Risk]:
    if asked := view.data.get("questions"):
        said = (
            f"There {'are' if asked[1:] else 'is'} {counted(len(asked), 'open question')}, below."
        )
        yield _risk(0.0, "The data may have been misread.", said, "The effect was not measured.")


def _of_demand(view: ResultView, design: Candidate) -> Risk:
    if years_of(view)[1:]:
        growth = f"{100 * view.scenario['finance']['growth']:g}\xa0%"
        said = (
            f"The plan supposes {growth} more each year. If it comes faster, each step is due"
            " sooner. If slower, they can wait, but we gain less from what is bought."
        )
        return _risk(0.0, "Demand may grow otherwise.", said)
    margin = _tightest(view, lambda key: key.startswith("demand."))
    room = abs(margin["change"] or 0.0) if margin else to_spare(view, design)
    said = "No output to spare for more orders has been shown."
    if not margin and on_time(design) is not None:  # it makes what is ordered, and no more
        room, said = 0.0, "How many more orders it could deliver on time was not measured."
    elif room >= NO_SPARE:
        it = "It" if measured(design) else "By estimate it"
        said = f"{it} falls short if demand is more than {rough_percent(room)} above the plan."
    lower = ""
    if fall := bearable_fall(view):
        lower = f"With {rough_percent(fall)} less demand, it only just earns its interest."
    remedy = _remedy(view, margin) if margin else ""
    return _risk(min(room, fall or math.inf), "Demand may differ.", said, remedy, lower)


def _of_times(view: ResultView, design: Candidate) -> Risk:
    lead = "The work may take longer."
    if not (margin := _tightest(view, lambda key: key.endswith((".time_factor", ".workload")))):
        return _risk(min(_UNKNOWN, max(to_spare(view, design), 0.0)), lead, _NO_STRESS)
    name = short(margin["name"].removesuffix(" time").removesuffix(" travel"))
    return _of_margin(view, margin, lead, f"the time at {name} is", "longer", "shorter")


def _of_margins(view: ResultView) -> Iterator[Risk]:
    """The tightest of each kind, since three cycle times are one risk."""
    if margin := _tightest(view, lambda key: key.endswith((".mtbf", ".mttr"))):
        name, lead = short(margin["name"][: -len(" MTBF")]), "Breakdowns may be worse."
        what = f"the time between breakdowns of {name} is"
        what = f"repairs of {name} are" if margin["input"].endswith(".mttr") else what
        yield _of_margin(view, margin, lead, what, "longer", "shorter")
    if margin := _tightest(view, lambda key: key.endswith(".mix")):
        what = f"the share of {short(margin['name'].removeprefix('Share of '))} is"
        yield _of_margin(view, margin, "The mix of parts may shift.", what, "larger", "smaller")
    if margin := _tightest(view, lambda key: key == NOTICE):
        lead = "Customers may give less notice."
        yield _of_margin(view, margin, lead, "the notice is", "longer", "shorter")
    known = (".time_factor", ".workload", ".mtbf", ".mttr", ".mix", NOTICE)
    if margin := _tightest(
        view, lambda key: not (key.startswith("demand.") or key.endswith(known))
    ):
        lead = f"{short(margin['name'])} may differ."
        yield _of_margin(view, margin, lead, "it is", "higher", "lower")


def _tightest(view: ResultView, is_kind: Callable[[str], bool]) -> Margin | None:
    """Unless the design holds, a margin is the change that it would need, and no risk."""
    if "stress" not in view.data or not view.data["stress"]["holds"]:
        return None
    ours = [each for each in view.data["margins"] if is_kind(each["input"])]
    return min(ours, key=_room, default=None)


def _room(margin: Margin) -> float:
    return abs(margin["tested_to"] if margin["change"] is None else margin["change"])


def _of_margin(view: ResultView, margin: Margin, lead: str, what: str, up: str, down: str) -> Risk:
    if (change := margin["change"]) is None:
        return _risk(math.inf, lead, "No change that was tried made it fall short.")
    about = "" if margin.get("checked") else "about "
    size = f"{about}{rough_percent(abs(change))} {up if change > 0 else down}"
    return _risk(abs(change), lead, f"It falls short if {what} {size}.", _remedy(view, margin))


def _remedy(view: ResultView, margin: Margin) -> str:
    if not (bought := margin.get("purchase")) or not bought["adds"]:
        return ""
    what = f" ({bought['adds']})" if len(bought["adds"]) <= _LONGEST_REMEDY else ""
    cost = view.money(bought["extra_cost"])
    return f"Room for {percent(WANTED)} would cost {cost} a year more{what}."


def _of_audit(view: ResultView, design: Candidate) -> Iterator[Risk]:
    """The largest loss of output. It strikes once it has grown by what there is to spare."""
    steps = view.data.get("audit", [])
    losses = [each for each in steps if each["step"] in _LOSSES and each["change_high"] < 0]
    if _tightest(view, lambda key: key.endswith(".mtbf")):  # which measures that one directly
        losses = [each for each in losses if each["step"] != "breakdowns"]
    if not (worst := min(losses, key=lambda each: each["change"], default=None)):
        return
    share = -worst["change"] / (worst["throughput"] - worst["change"])
    is_ours = design["rank"] == view.data["audit_finding"]["rank"] and not view.data.get("tuned")
    whose = "the output" if is_ours else "a similar design's output"
    said = f"They take {rough_percent(share)} of {whose}. That is allowed for, but no more."
    room = max(to_spare(view, design), 0.0) / share
    yield _risk(room, f"{_LOSSES[worst['step']]} may cost more.", said)


def _of_omissions(view: ResultView, design: Candidate) -> Risk:
    """Every machine breaks down. With that left out, all that covers it is what is to spare."""
    room = max(to_spare(view, design), 0.0) if BREAKDOWNS in not_described(view) else _UNKNOWN
    said = "Their effect was not measured."
    return _risk(min(room, _UNKNOWN), "Some losses are not counted.", _left_out(view), said)
