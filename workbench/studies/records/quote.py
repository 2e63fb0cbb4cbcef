"""A quote against the tuned design, in the keys of a result."""

from collections.abc import Iterator

from sizing_core.requirements import Metric, Requirement
from workbench.models.changes import changes
from workbench.models.design import Design
from workbench.models.findings import findings
from workbench.models.quote import broken_limits
from workbench.models.requirements import requirements_of
from workbench.results import format as keys
from workbench.results import quote as wording
from workbench.results.view import ResultView
from workbench.scenario import Scenario
from workbench.studies.records.candidate import candidate_record
from workbench.studies.records.simulated import (
    enter_simulated_cases,
    enter_simulated_shares,
    simulated_record,
)
from workbench.tuning.tuner import Tuning, Winner

_WORDS = {Metric.THROUGHPUT: "output", Metric.ON_TIME: "the share of orders on time"}


def open_quote(quote: Design, batch: int | None, result: keys.ResultData) -> None:
    """What is known of it before any simulation."""
    result["quoted"], result["against"] = candidate_record(quote, 0), []
    result["quote"] = {"spare": [], "changes": [], "broken_limits": broken_limits(quote, batch)}


def enter_quote(quote: Design, tuning: Tuning, scenario: Scenario, result: keys.ResultData) -> None:
    """After the tuning itself. Only a confirmed design is said to be needed."""
    quoted, judged = result["quoted"], tuning.quoted
    needed = tuning.winner if tuning.confirmed else None
    if needed:
        result["quote"]["changes"] = changes(quote, needed.design)
        judged = judged if result["quote"]["changes"] else needed  # a later attempt passed it
    if judged:
        run = simulated_record(judged.estimates[0], quoted["analytic"], judged.settings)
        enter_simulated_shares(quote, judged.estimates[0], run)
        enter_simulated_cases(quote, judged.estimates, run)
        quoted["simulated"] = run
    result["quote"]["spare"] = [
        {
            "requirement": _name(each, scenario),
            "quoted": _spare(judged, each),
            "needed": _spare(needed, each),
        }
        for each in requirements_of(scenario)
    ]
    if needed and (tuned := result["tuned"]):
        result["against"] = list(_against(quoted, tuned))
        result["summary"] = "What is needed: " + result["summary"].replace("Buy", "buy", 1)
    result["summary"] = f"{wording.findings(ResultView(result))} {result['summary']}"


def _name(required: Requirement, scenario: Scenario) -> str:
    what = _WORDS.get(required.metric, required.metric.value)
    return f'{what} in "{scenario.cases[required.case].name}"' if required.case else what


def _spare(judged: Winner | None, required: Requirement) -> float | None:
    if judged is None:
        return None
    for found in findings(judged.design.scenario, judged.estimates):
        is_meant = found.requirement._replace(limit=required.limit) == required
        if is_meant and found.estimate.replications and not found.estimate.deadlock:
            return found.cover - 1
    return None


def _against(quoted: keys.Candidate, tuned: keys.Candidate) -> Iterator[keys.QuoteLine]:
    """By name, since either may have a machine type or a make that the other lacks."""
    offered, needed = (
        {(line["kind"], line["item"]): line for line in each["purchases"]}
        for each in (quoted, tuned)
    )
    every = offered | needed
    kinds = [*dict.fromkeys(kind for kind, _ in every)]
    for key, line in sorted(every.items(), key=lambda each: kinds.index(each[0][0])):
        none = keys.Purchase(item=key[1], kind=key[0], count=0, unit_cost=0.0, cost=0.0)
        was, now = offered.get(key, none), needed.get(key, none)
        row: keys.QuoteLine = {
            "item": line["item"],
            "kind": line["kind"],
            "quoted": was["count"],
            "needed": now["count"],
            "cost": was["cost"] - now["cost"],
            "capital": was.get("capital", 0.0) - now.get("capital", 0.0),
        }
        if "owned" in line:
            row["owned"] = line["owned"]
        if "price" in line:
            row["price"] = line["price"]
        yield row
