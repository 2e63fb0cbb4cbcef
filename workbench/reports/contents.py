"""The one report of a result: its sections in order. Every renderer shows this and nothing else."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from workbench.reports.blocks import Block, Medium, finished
from workbench.reports.sections import (
    cases,
    comparison,
    decision,
    design,
    fits,
    fixtures,
    hours,
    inputs,
    investment,
    losses,
    machine_types,
    margins,
    omissions,
    orders,
    plan,
    quote,
    replay,
    studies,
    tools,
)
from workbench.results.format import OpenQuestion, ResultData
from workbench.results.view import ResultView

Section = Callable[[ResultView], Iterable[Block]]

SECTIONS: dict[str, Section] = {
    "The quote": quote.quote,
    "What to buy in which year": plan.plan,
    "Does it {aim.do}?": comparison.comparison,
    "Does the simulation agree with the past?": orders.past,
    "The orders": orders.delivery,
    "More than one future": cases.cases,
    "What if the inputs are wrong?": margins.margins,
    "What is not modelled": omissions.omissions,
    "See it run": replay.replay,
    "The design": design.chosen_design,
    "Which machines?": machine_types.choice,
    "Operations and tools": tools.plan,
    "Fixtures": fixtures.fixtures,
    "Scrap": losses.scrap,
    "Attendance": losses.attendance,
    "The week and the crews": hours.week_and_crews,
    "Which shift pattern?": hours.patterns,
    "The cost": studies.costs,
    "The investment": investment.investment,
    "Can the queueing network be trusted here?": studies.audit,
    "Tuning": studies.tuning,
    "The sweep": studies.sweep,
    "The load": studies.loads,
    "The fits": fits.fits,
    "Inside the simulation": design.simulation,
    "What this rests on": inputs.inputs,
}


@dataclass(frozen=True)
class Report:
    """`key_facts` stand with the decision. `sections` are the evidence, by heading."""

    view: ResultView
    title: str
    subtitle: str
    decision: decision.Decision
    summary: str
    key_facts: list[Block]
    sections: dict[str, list[Block]]

    @property
    def questions(self) -> list[OpenQuestion]:
        """They stand beside the decision in every medium."""
        return self.view.data.get("questions", [])

    @property
    def evidence(self) -> list[Block]:
        return [block for blocks in self.sections.values() for block in blocks]


def report_of(result: ResultData, medium: Medium) -> Report:
    """The report with the blocks that are meant for this medium and have something to show."""
    view = ResultView(result)

    def blocks(section: Section) -> list[Block]:
        meant = (block for block in section(view) if medium & block.media)
        return [done for block in meant if (done := finished(block, view))]

    return Report(
        view,
        decision.title(view),
        decision.subtitle(view),
        decision.decide(view),
        result["summary"],
        blocks(decision.key_facts),
        {
            heading.format(aim=view.aim): found
            for heading, section in SECTIONS.items()
            if (found := blocks(section))
        },
    )
