"""How far a result's design can be relied on, as both handouts must say."""

from typing import Literal, NamedTuple

from workbench.reports.sections.decision import decide
from workbench.results.delivery import delivered
from workbench.results.format import Candidate
from workbench.results.investment import earns
from workbench.results.phrases import counted, number, quantity
from workbench.results.plan import flaw
from workbench.results.view import ResultView, measured


class Standing(NamedTuple):
    """Only a `recommended` or `tested` design is shown to meet demand. Else `why` says why not.

    There is no `design` if none was found, or if the one at hand is known to fail.
    """

    kind: Literal["recommended", "tested", "unproven", "none"]
    design: Candidate | None = None
    why: str = ""

    @property
    def is_shown(self) -> bool:
        return self.kind in ("recommended", "tested")


_UNPROVEN = {
    "not simulated": "Its output is only an estimate, and has not been checked by simulation.",
    "not confirmed": "The study was stopped before its output was confirmed.",
    "not judged": "It was not simulated for long enough to tell whether it {does}.",
    "too close to call": "In simulation it is too close to call whether it {does}.",
}


def standing_of(view: ResultView) -> Standing:
    design, data = view.chosen, view.data
    if design is None:
        return Standing("none", why=_why_none(view))
    if why := flaw(view):
        return Standing("unproven", design, why)
    standing, long_runs = (
        view.standing(design),
        data["stress"]["verdict"] if "stress" in data else None,
    )
    if "deadlock" in (long_runs, design["simulated"]["verdict"] if "simulated" in design else None):
        return Standing("none", why="The design that was studied jams in simulation, and stops.")
    is_short = standing == "falls short" or (
        data["command"] == "evaluate" and not earns(view, design)
    )
    if is_short or long_runs == "short":
        return Standing("none", why="The design that was studied falls short of what is needed.")
    if view.settings.get("assume_cqn"):
        return Standing("unproven", design, "It was simulated only as a simplified shop.")
    if "past" in data and not data["past"]["agrees"]:
        return Standing("unproven", design, "Its simulation does not agree with our records.")
    if standing in _UNPROVEN:
        return Standing("unproven", design, _UNPROVEN[standing].format(does=view.aim.does))
    if "tuning" in data and not data.get("tuned"):
        return Standing("unproven", design, "It passed one simulation, but no second confirmed it.")
    if long_runs == "marginal":
        why = "It passed one simulation, but in longer ones it is too close to call."
        return Standing("unproven", design, why)
    return Standing("recommended" if decide(view).tone == "buy" else "tested", design)


def _why_none(view: ResultView) -> str:
    if view.data["command"] in ("check", "fit"):
        return "This run only examined the input data, and did not look for a design."
    if view.data["command"] == "sweep":
        return "This run compared a range of inputs, and did not choose one design."
    if not (shortfall := view.data.get("shortfall")):
        return f"The study ended without finding a design that {view.aim.does}."
    what = "the limit on lead time" if "lead_time" in shortfall else "the demand"
    return f"No design was found that meets {what} within the limits that were set."


def unlisted_store(view: ResultView, design: Candidate) -> str:
    """A store with no cost is on no bill, but the design needs it all the same."""
    places = design["design"].get("storage", view.scenario.get("storage", {}).get("places"))
    if not places or any(line["kind"] == "store" for line in design["purchases"]):
        return ""
    return f"It also needs a central store with {counted(places, 'pallet place')}"


def on_time(design: Candidate) -> float | None:
    """The share of orders that are on time in simulation, if the plant has orders."""
    found = delivered(measured(design))
    return found["on_time"] if found else None


def the_demand(view: ResultView, parts: str = "parts") -> str:
    """Such as "150 parts a week". A book's is its mean, whose decimals nobody asked for."""
    said = number if "lines" in view.scenario.get("orders", {}) else quantity
    return f"{said(view.demand)} {parts} {each_period(view)}"


def each_period(view: ResultView) -> str:
    """To follow a count of parts, for a reader who does not know what a period is."""
    if view.period == "1 week":
        return "a week"
    return f"in {view.period}" + ("" if has_hours(view) else " of working time")


def has_hours(view: ResultView) -> bool:
    """With them a period is time by the clock."""
    scenario = view.scenario
    tables = [*scenario["machine"], *scenario.get("crew", [])]
    tables += [scenario[key] for key in ("load_unload", "transport") if key in scenario]
    return any(
        "hours" in each for table in tables for each in (table, *table.get("alternative", []))
    )
