"""What the best design would cost without a machine type, or with only that type."""

from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple

import analytic
from analytic.choice.making_do import shares_after
from analytic.choices import Shares
from analytic.demands import Demands
from analytic.exact import GLANCE
from workbench.models.design import Design, from_network
from workbench.models.machine_types import all_at, on_offer, rivals_of, sole_steps, without
from workbench.models.requirements import peak_demands
from workbench.results import format as keys
from workbench.scenario import Scenario
from workbench.scenario.resolved.choices import as_shares, may_go_unbought
from workbench.studies.records.candidate import design_record
from workbench.studies.searches import Searches

_MOST_OPTIONS = 200
"""In all the steps. With more, a search of the shares for each type would take too long, and the
cheapest design only makes up for the type that it loses."""

_STEPS = 3 * GLANCE
"""For one search. A local one may spend a glance on its starts alone."""


class _Found(NamedTuple):
    """`unable` are the steps that are left with no type. `proven` is as in an `Outcome`."""

    design: Design | None = None
    proven: bool = True
    unable: tuple[str, ...] = ()


class _Question(NamedTuple):
    type: str
    kind: Literal["without", "only"]
    lacks: frozenset[str]


class OtherTypes:
    """Brief searches with fewer types. They may give up what is owned, or has a `min_count`."""

    def __init__(self, scenario: Scenario, demands: Demands, searches: Searches) -> None:
        self._scenario, self._searches = scenario, searches
        self._is_refined = not demands.usual.is_cqn and demands.usual.week is None
        self._kept = {each.name for each in scenario.machine if not may_go_unbought(each)}
        self._search = cache(self._search_afresh)
        self._found: dict[_Question, _Found] = {}
        self._known: list[Design] = []
        self.networks: list[analytic.Design] = []
        """What they found that the scenario allows."""

    def improved(self, outcome: analytic.Outcome) -> analytic.Outcome:
        """Run the searches. A design of theirs that is cheaper than the first takes its place."""
        while self._scenario.choices and outcome.designs and not self._searches.stopped:
            first = outcome.designs[0]
            self._known += [from_network(self._scenario, each) for each in outcome.designs]
            self._ask(first)
            best = min([first, *self.networks], key=lambda each: round(each.cost, 4))
            if best is first:
                break
            designs = (best, *outcome.designs)[: self._searches.searching.top]
            outcome = _led_by(replace(outcome, designs=designs))
        return outcome

    def enter(self, result: keys.ResultData) -> None:
        """Each answer has the cheapest design that any of the searches came across."""
        for question, found in self._found.items():
            name, kind, lacks = question
            fitting = (each for each in self._known if self._answers(each, question))
            best = min(fitting, key=lambda each: each.cost, default=None)
            record: keys.TypeCost = {
                "type": name,
                "kind": kind,
                "cost": None,
                "proven": found.proven,
            }
            if best:
                record["cost"], record["equipment"] = best.cost, best.equipment
                if given_up := [n for n in on_offer(self._scenario) if n in self._kept & lacks]:
                    record["gives_up"] = given_up
                else:
                    record["design"] = design_record(best)
            elif found.unable:
                record["unable"] = [*found.unable]
            result.setdefault("type_costs", []).append(record)

    def _answers(self, design: Design, question: _Question) -> bool:
        types = {role.name for role in design.scenario.roles}
        if types & question.lacks or self._kept - question.lacks - types:
            return False
        if question.kind == "without":
            return True
        return question.type in types and all_at(design.scenario, question.type) == design.shares

    def _ask(self, first: analytic.Design) -> None:
        scenario, self._found = self._scenario, {}
        routed = scenario.routed(first.shares)
        bought = {role.name for role in routed.roles}
        offered = [name for name in on_offer(scenario) if rivals_of(scenario, name)]
        for name in (each for each in offered if each in bought):
            question = _Question(name, "without", frozenset([name]))
            unable = tuple(sole_steps(scenario, name))
            self._found[question] = _Found(unable=unable) if unable else self._without(name, first)
        for name in offered:
            rivals = rivals_of(scenario, name)
            lacks = frozenset(each for each in rivals if not sole_steps(scenario, each))
            self._found[_Question(name, "only", lacks)] = self._only(name, lacks, routed)

    def _without(self, name: str, first: analytic.Design) -> _Found:
        lacks, found = frozenset([name]), _Found(proven=False)
        if sum(len(each.options) for each in self._scenario.choices) <= _MOST_OPTIONS:
            found = self._search(lacks, ())
        if found.design or found.proven or self._searches.stopped:
            return found
        narrowed = without(self._scenario, lacks)
        lost = [m.name for role in self._scenario.roles if role.name == name for m in role.makes]
        shares = shares_after(first, lost, peak_demands(narrowed, self._is_refined))
        return self._search(lacks, shares)._replace(proven=False) if shares else found

    def _only(self, name: str, lacks: frozenset[str], routed: Scenario) -> _Found:
        """It does every step that it can. The others keep their shares, where they may."""
        others = [c for c in self._scenario.choices if all(o.machine != name for o in c.options)]
        if unable := tuple(c.name for c in others if all(o.machine in lacks for o in c.options)):
            return _Found(unable=unable)
        narrowed = without(self._scenario, lacks)
        found = self._search(lacks, all_at(narrowed.routed(_restated(routed, narrowed)), name))
        is_open = any(len({o.machine for o in c.options} - lacks) > 1 for c in others)
        return found._replace(proven=found.proven and not is_open)

    def _search_afresh(self, lacks: frozenset[str], shares: Shares) -> _Found:
        """With these shares, or with any."""
        if self._searches.stopped:
            return _Found(proven=False)
        scenario = without(self._scenario, lacks).routed(shares)
        outcome = self._searches.cheapest(peak_demands(scenario, self._is_refined), steps=_STEPS)
        if not outcome.designs:
            return _Found(proven=outcome.proven)
        network = replace(outcome.designs[0], shares=shares or outcome.designs[0].shares)
        self._known.append(design := from_network(scenario, network))
        if not lacks & self._kept:
            self.networks.append(
                replace(network, shares=_restated(design.scenario, self._scenario))
            )
        is_priced = abs(design.cost - network.cost) < 1e-6
        return _Found(design, outcome.proven and is_priced and not scenario.demand.on_time)


def _restated(routed: Scenario, other: Scenario) -> Shares:
    """Its shares, among the options that the other has."""
    found = []
    for choice, shares, own in zip(routed.choices, routed.shares, other.choices, strict=True):
        theirs = {each.machine: share for each, share in zip(choice.options, shares, strict=True)}
        found.append(as_shares([theirs.get(option.machine, 0.0) for option in own.options]))
    return tuple(found)


def _led_by(outcome: analytic.Outcome) -> analytic.Outcome:
    """With its first design wherever that is now the cheapest."""
    first = outcome.designs[0]
    batches = (replace(b, design=first) if b.batch == first.batch else b for b in outcome.batches)
    others = (each for each in outcome.by_shifts if each.shifts != first.shifts)
    by_shifts = (first, *others) if outcome.by_shifts else ()
    return replace(outcome, batches=tuple(batches), by_shifts=by_shifts, ranked=False)
