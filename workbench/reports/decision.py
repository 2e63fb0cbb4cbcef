"""What a report opens with: whether there is something to buy, and the figures to sign for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from workbench.reports.grid import Style
from workbench.results.format import Candidate
from workbench.results.phrases import at_batch, counted
from workbench.results.reading import Reading, measured, percent

COMMANDS = {
    "study": "Two-stage study",
    "design": "Design by queueing network",
    "evaluate": "Evaluation by queueing network",
    "simulate": "Simulation of one design",
    "audit": "Audit of the queueing network's assumptions",
    "tune": "Tuning in simulation",
    "sweep": "Sweep of one input",
    "fit": "Fit of measured times",
    "check": "Scenario check",
}
_NOTHING = "No recommendation"


@dataclass(frozen=True)
class Decision:
    """Only the tone `buy` is a recommendation."""

    tone: Literal["buy", "open", "stop", "plain"]
    status: str
    headline: str


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: float
    style: Style
    remark: str = ""


def title(reading: Reading) -> str:
    source = reading.data.get("source", {})
    return str(
        reading.scenario.get("name") or source.get("file") or "Flexible manufacturing system"
    )


def decide(reading: Reading) -> Decision:
    data, design = reading.data, reading.chosen
    if data["command"] == "sweep":
        return Decision("plain", "Not simulated", f"Cost against {data.get('vary')}")
    if data["command"] == "fit":
        return Decision("plain", "Input data", "Distributions for the measured times")
    if data["command"] == "check":
        return Decision("plain", "Input data", "The scenario has no mistakes")
    if "shortfall" in data:
        return Decision("stop", _NOTHING, "No design within the limits can meet demand")
    if design is None:
        return Decision("open", _NOTHING, "No design was found")
    if "tuning" in data and not data.get("tuned"):
        return Decision("stop", _NOTHING, "Tuning confirmed no design that meets demand")
    standing = reading.standing(design)
    if standing == "not confirmed":
        return Decision("open", _NOTHING, "The best design so far is not confirmed")
    if standing == "not simulated":
        return Decision("open", _NOTHING, "This design has not been checked by simulation")
    if data["command"] in ("simulate", "audit"):
        return _on_one_design(reading, design)
    if design["simulated"]["verdict"] == "meets":
        which = "the tuned design" if data.get("tuned") else f"candidate {design['rank']}"
        return Decision(
            "buy", "Recommended", f"Buy {which} for {reading.money(design['cost'])} a year"
        )
    if all(reading.standing(each) == "deadlocks" for each in reading.designs):
        return Decision("stop", _NOTHING, "Every candidate deadlocks")
    return Decision("stop", _NOTHING, "No candidate is shown to meet demand")


def _on_one_design(reading: Reading, design: Candidate) -> Decision:
    verdict = design["simulated"]["verdict"]
    found = ("is " if verdict == "marginal" else "") + reading.standing(design)
    if reading.settings.get("assume_cqn"):
        return Decision("open", _NOTHING, f"Under the CQN's assumptions, this design {found}")
    if verdict == "meets":
        return Decision("plain", "One design tested", f"In simulation this design {found}")
    tone: Literal["open", "stop"] = "open" if verdict == "marginal" else "stop"
    return Decision(tone, _NOTHING, f"In simulation this design {found}")


def key_figures(reading: Reading) -> list[KeyFigure]:
    data, design = reading.data, reading.chosen
    demand = KeyFigure("Demand", reading.demand, "exact", _per_period(reading))
    if "shortfall" in data:
        most = data["shortfall"]["most"]
        return [demand, KeyFigure("The most that could be made", most, "rate", "parts a period")]
    if design is None:
        return []
    figures = [KeyFigure("Cost a year", design["cost"], "money", reading.subject(design))]
    if run := measured(design):
        interval = (
            f"{interval_level(design)} interval {reading.rate(run['low'])} to"
            f" {reading.rate(run['high'])}"
        )
        figures.append(KeyFigure("Simulated throughput", run["throughput"], "rate", interval))
    elif reading.standing(design) != "deadlocks":
        predicted = design["analytic"]["throughput"]
        figures.append(KeyFigure("Predicted throughput", predicted, "rate", "by the CQN alone"))
    return [*figures, demand, *_saving(reading, design)]


def interval_level(design: Candidate) -> str:
    """From its third attempt on, the confirmation of a tuned design is stricter than was asked."""
    return f"{100 * design['simulated']['confidence']:g}\xa0%"


def _per_period(reading: Reading) -> str:
    period = reading.scenario.get("demand", {}).get("period")
    return f"parts a period of {period:,.10g}\xa0{reading.unit}" if period else "parts a period"


def _saving(reading: Reading, design: Candidate) -> Iterator[KeyFigure]:
    tuning = reading.data.get("tuning")
    if tuning and tuning["confirmed"] and (saving := tuning["saving"]) is not None:
        before = design["cost"] + saving
        share = f"{percent(saving / before, 1)} " if saving > 0 else ""
        remark = f"a year, {share}on candidate {tuning['baseline']}"
        yield KeyFigure("Saving from tuning", saving, "money", remark)


def grounds(reading: Reading) -> list[str]:
    """How far the decision can be trusted."""
    return [*_on_simulation(reading), *_on_search(reading), *_on_tuning(reading)]


def _on_simulation(reading: Reading) -> Iterator[str]:
    design = reading.chosen
    if design is None or "simulated" not in design:
        return
    if deadlock := design["simulated"]["deadlock"]:
        if deadlock["description"] not in reading.data["summary"]:
            yield f"{reading.name(design)} deadlocks. {deadlock['description']} {deadlock['cure']}"
    elif not (run := measured(design)):
        yield f"{reading.name(design)} has no simulated figures: no replication was finished."
    elif reading.standing(design) != "not confirmed":
        level = interval_level(design)
        yield (
            f"{reading.subject(design)}, judged at {level} confidence from"
            f" {counted(run['replications'], 'replication')}. The interval covers chance in the"
            " simulation, not errors in the inputs."
        )


def _on_search(reading: Reading) -> Iterator[str]:
    search = reading.data.get("search")
    if not search or not reading.data.get("candidates"):
        return
    if search["proven"]:
        yield (
            "Under the assumptions of the queueing network (CQN), candidate 1 is proven cheapest"
            f"{at_batch(reading.settings.get('batch'))}."
        )
    else:
        gap = f": one up to {percent(search['gap'], 2)} cheaper may exist" if search["gap"] else ""
        yield f"Candidate 1 is not proven the cheapest by the queueing network (CQN){gap}."
    if search["proven"] and not search["ranked"]:
        yield "The later candidates are the best found, and cheaper ones may lie between them."


def _on_tuning(reading: Reading) -> Iterator[str]:
    tuning = reading.data.get("tuning")
    if not tuning:
        return
    if stopped := tuning["stopped"]:
        how = "was interrupted" if stopped == "interrupted" else f"stopped at its {stopped}"
        yield f"Tuning {how}, so a longer run may find a better design."
    if tuning["baseline"] and not tuning["confirmed"]:
        yield (
            f"Candidate {tuning['baseline']} met demand in its first simulation. Tuning did not"
            " confirm that on fresh random numbers."
        )


def notes(reading: Reading) -> list[str]:
    design = reading.chosen
    own = design["simulated"]["notes"] if design and "simulated" in design else []
    return list(dict.fromkeys([*reading.data["notes"], *own]))
