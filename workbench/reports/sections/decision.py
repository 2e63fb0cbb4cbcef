"""What a report opens with: whether there is something to buy, and the figures to sign for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from workbench.reports.blocks import Block, Bullets, Figure, Figures, Grid, Medium, Row, labelled
from workbench.reports.sections.investment import key_figures, lacking
from workbench.reports.sections.margins import tightest
from workbench.reports.sections.steps import cut_short
from workbench.results import quote
from workbench.results.cases import decided_by, deciding, spare
from workbench.results.delivery import asked, cannot_keep_up, delivered, interval_of
from workbench.results.fixtures import predicted_shortage, simulated_shortage
from workbench.results.format import Candidate, Limit, Purchase, Search, Settled
from workbench.results.investment import sound_investment
from workbench.results.labels import Label, labels
from workbench.results.phrases import at_batch, counted, joined, percent, quantity, rounded
from workbench.results.plan import flaw, outlay, years_of
from workbench.results.purchases import added, capital_of, condensed, equipment_list
from workbench.results.view import CQN, WEEKLY, ResultView, measured

_COMMANDS = {
    "study": "Two-stage study",
    "design": "Design by {model}",
    "evaluate": "Evaluation by {model}",
    "simulate": "Simulation of one design",
    "audit": "Audit of the queueing network's assumptions",
    "tune": "Tuning in simulation",
    "stress": "Stress test of one design",
    "plan": "Plan by years",
    "sweep": "Sweep of one input",
    "fit": "Fit of measured times",
    "check": "Scenario check",
}
_NOTHING = "No recommendation"
_LABELS, _NEW = labels(Purchase), Label("To add", "count")


@dataclass(frozen=True)
class Decision:
    """Only the tone `buy` is a recommendation."""

    tone: Literal["buy", "open", "stop", "plain"]
    status: str
    headline: str


def title(view: ResultView) -> str:
    source = view.data.get("source", {})
    return str(view.scenario.get("name") or source.get("file") or "Flexible manufacturing system")


def subtitle(view: ResultView) -> str:
    said = _COMMANDS[view.data["command"]].format(model=view.model.name.removeprefix("the ")) + "."
    if view.scenario:
        said += f" Demand: {quantity(view.demand)} parts in a period of {view.period}."
    return said


def decide(view: ResultView) -> Decision:
    data, design = view.data, view.chosen
    if data["command"] == "sweep":
        return Decision("plain", "Not simulated", f"Cost against {data.get('vary')}")
    if data["command"] == "fit":
        return Decision("plain", "Input data", "Distributions for the measured times")
    if data["command"] == "check":
        return Decision("plain", "Input data", "The scenario has no mistakes")
    if "shortfall" in data:
        by = f", by {view.model.name}" if _is_untried(view) else ""
        what = "max_lead_time" if "lead_time" in data["shortfall"] else "demand"
        return Decision("stop", _NOTHING, f"No design within the limits can meet {what}{by}")
    if design is None:
        return Decision("open", _NOTHING, "No design was found")
    if years_of(view):
        return _on_a_plan(view)
    if "tuning" in data and not data.get("tuned"):
        return Decision("stop", _NOTHING, f"Tuning confirmed no design that {view.aim.does}")
    standing = view.standing(design)
    if standing == "not confirmed" and (rank := _passed_before_tuning(view)):
        headline = (
            f"Candidate {rank} {view.aim.did}, but tuning stopped before it confirmed a design"
        )
        return Decision("open", "Tuning unfinished", headline)
    if standing == "not confirmed":
        return Decision("open", _NOTHING, "The best design so far is not confirmed")
    if data["command"] in ("design", "evaluate"):
        return Decision("plain", "Not simulated", _by_stage_one(view, design))
    if standing == "not simulated":
        return Decision("open", _NOTHING, "This design has not been checked by simulation")
    if data["command"] in ("simulate", "audit", "stress"):
        return _on_one_design(view, design)
    if design["simulated"]["verdict"] == "meets":
        return Decision("buy", "Recommended", _to_buy(view, design))
    if all(view.standing(each) == "deadlocks" for each in view.designs):
        return Decision("stop", _NOTHING, "Every candidate deadlocks")
    return Decision("stop", _NOTHING, f"No candidate is shown to {view.aim.do}")


def _to_buy(view: ResultView, design: Candidate) -> str:
    if view.data.get("against"):
        return quote.headline(view)
    which = "the tuned design" if view.data.get("tuned") else f"candidate {design['rank']}"
    capital, cost = capital_of(design), view.money(design["cost"])
    if not equipment_list(design, added):
        return f"Buy nothing: what is owned {view.aim.does}, for {cost} a year"
    if not capital:
        return f"Buy {which} for {cost} a year"
    said = f"Buy {which} for {view.money(capital)} of capital"
    return _with_payback(view, said)


def _on_a_plan(view: ResultView) -> Decision:
    if why := flaw(view):
        return Decision("open", _NOTHING, why.removesuffix("."))
    totals = view.data["plan_totals"]
    if totals["capital"]:
        return Decision("buy", "Recommended", _with_payback(view, f"Invest {outlay(view)}"))
    said = f"Follow this plan, for a present cost of {view.money(totals['present_cost'])}"
    return Decision("buy", "Recommended", said)


def _with_payback(view: ResultView, said: str) -> str:
    if not (found := sound_investment(view)):
        return said
    if found["payback"] is None:
        return f"{said}, though it never pays back"
    return f"{said}, paid back in {found['payback']:.1f} years"


def _is_untried(view: ResultView) -> bool:
    """Whether stage 1 found no design, and no finished search in simulation has borne it out.

    Where nothing at all can be made, as when the tools do not fit, no estimate is in doubt.
    """
    tuning, shortfall = view.data.get("tuning"), view.data.get("shortfall")
    return bool(shortfall and shortfall["most"] and (not tuning or tuning["stopped"]))


def _passed_before_tuning(view: ResultView) -> int | None:
    """The candidate that met demand, if tuning was stopped with nothing confirmed in its place."""
    tuning = view.data.get("tuning")
    if not tuning or tuning["confirmed"] or not tuning["stopped"] or tuning.get("refuted"):
        return None
    return tuning["baseline"]


def _by_stage_one(view: ResultView, design: Candidate) -> str:
    if search := view.data.get("search"):
        found = "" if search["proven"] else " found"
        cost = view.money(design["cost"])
        return f"The cheapest design{found} by {view.model.name} costs {cost} a year"
    made = view.rate(design["analytic"]["throughput"])
    return f"By {view.model.name}, this design makes {made} {view.parts_a}"


def _on_one_design(view: ResultView, design: Candidate) -> Decision:
    verdict = design["simulated"]["verdict"]
    found = ("is " if verdict == "marginal" else "") + view.verdict(design)
    if cannot_keep_up(design["simulated"]):
        found = "cannot keep up with its orders"
    if view.settings.get("assume_cqn"):
        return Decision("open", _NOTHING, f"Under the CQN's assumptions, this design {found}")
    if "past" in view.data and not view.data["past"]["agrees"]:
        return Decision("open", _NOTHING, "The simulation does not agree with the past")
    if verdict == "meets":
        return Decision("plain", "One design tested", f"In simulation this design {found}")
    tone: Literal["open", "stop"] = "open" if verdict == "marginal" else "stop"
    return Decision(tone, _NOTHING, f"In simulation this design {found}")


def key_facts(view: ResultView) -> Iterator[Block]:
    data, design = view.data, view.chosen
    figures = list(_key_figures(view))
    yield Figures("", figures, Medium.PAGE)
    yield Figures("The key figures", figures, Medium.VERBOSE)
    at = 3 if design and delivered(measured(design)) else 2
    yield Figures("", [*figures[:at], *_interval(view), *figures[at:]], Medium.WORKBOOK)
    if design:
        yield _purchases(view, design, design["purchases"], Medium.WORKBOOK)
        yield _purchases(view, design, condensed(design), Medium.VERBOSE | Medium.PAGE)
    if shortfall := data.get("shortfall"):
        limits = (labelled(Limit, limit) for limit in shortfall["limits"])
        yield Grid.of("The limits in the way", limits, sheet="Limits", media=Medium.ALL)
    if design:
        yield from lacking(view, design)
    yield Bullets("How sure this is", [*_assurances(view), *_doubts(view)])
    yield Bullets("How sure this is", list(_doubts(view)), Medium.BRIEF)
    if tuning := data.get("tuning"):
        start = tuning["baseline"] or 1
        media = Medium.DETAIL if "quote" in data else Medium.ALL
        yield Bullets(f"What tuning changed from candidate {start}", tuning["changes"], media)
    own = [*_on_scarce_fixtures(view, design), *notes_on(view, design)] if design else []
    yield Bullets("Notes", list(dict.fromkeys([*data["notes"], *own])), Medium.ALL)


def _on_scarce_fixtures(view: ResultView, design: Candidate) -> Iterator[str]:
    run = measured(design)
    if shortage := simulated_shortage(design) if run else predicted_shortage(design, view):
        source = "In simulation" if run else f"By {view.model.name}, roughly"
        yield (
            f'Fixtures hold the output back, and "{shortage.fixture}" most. {source}'
            f" {shortage.idle_pallets:,.1f} of the {design['design']['pallets']:,} pallets stand"
            " idle for want of one, on average."
        )


def _key_figures(view: ResultView) -> Iterator[Figure]:
    if not view.scenario:
        return
    design, demand = view.chosen, Figure("Demand", "exact", rounded(view.demand), view.parts_a)
    if shortfall := view.data.get("shortfall"):
        yield demand._replace(value=shortfall.get("demand", view.demand))
        if "lead_time" in shortfall:
            yield Figure(
                "The shortest lead time found", "number", shortfall["lead_time"], view.unit
            )
        else:
            yield Figure("The most that could be made", "rate", shortfall["most"], view.parts_a)
        return
    if design is None:
        return
    yield Figure("Cost a year", "money", design["cost"], view.subject(design))
    yield from key_figures(view, design)
    if run := measured(design):
        interval = f"{_level(design)} interval {view.rate(run['low'])} to {view.rate(run['high'])}"
        if found := delivered(run):
            wanted = f"; {asked(found['required'])} asked" if found["required"] else ""
            yield Figure("Orders on time", "share", found["on_time"], interval_of(run) + wanted)
        heading = "Throughput flat out" if "delivery" in run else "Simulated throughput"
        yield Figure(heading, "rate", run["throughput"], interval)
    elif view.standing(design) != "deadlocks":
        predicted, by = view.predicted(design)["throughput"], f"by {view.model.name} alone"
        if view.model is not CQN and (names := design["analytic"].get("left_out")):
            by += f", which leaves out {joined(names)}"
        yield Figure("Predicted throughput", "rate", predicted, by)
    yield demand
    if case := deciding(run or view.predicted(design)):
        heading = "To spare" if spare(case) >= 0 else "Short by"
        yield Figure(
            heading, "share", abs(spare(case)), f"in the tightest case: {decided_by(case)}"
        )
    yield from tightest(view)
    tuning = view.data.get("tuning")
    if view.data.get("against"):
        saved = quote.saving(view, "cost")
        heading = "Saved on the quote" if saved >= 0 else "Added to the quote"
        yield Figure(heading, "money", abs(saved), "a year")
    elif tuning and tuning["confirmed"] and (saving := tuning["saving"]) is not None:
        share = f"{percent(saving / (design['cost'] + saving), 1)} " if saving > 0 else ""
        remark = f"a year, {share}on candidate {tuning['baseline']}"
        yield Figure("Saving from tuning", "money", saving, remark)


def _interval(view: ResultView) -> Iterator[Figure]:
    """In cells of their own, for a formula to use."""
    if view.chosen and (run := measured(view.chosen)):
        yield Figure("Interval, low", "rate", run["low"], view.parts_a)
        yield Figure("Interval, high", "rate", run["high"], view.parts_a)


def _level(design: Candidate) -> str:
    """From its second attempt on, the confirmation of a tuned design is stricter than was asked."""
    return f"{100 * design['simulated']['confidence']:g}\xa0%"


def _purchases(view: ResultView, design: Candidate, items: list[Purchase], media: Medium) -> Grid:
    buy, total = decide(view).tone == "buy", {"item": "Total", "cost": design["cost"]}
    said = []
    if any("capital" in line for line in items):
        total["capital"] = design["capital"]
        said.append("The cost a year holds the annuity of the capital, so the two are not added.")
    rows: list[Row] = [labelled(Purchase, item) for item in [*items, total]]
    if any("owned" in line for line in items):
        for row, line in zip(rows, items, strict=False):
            row[_NEW] = added(line)
        first = [_LABELS["item"], _NEW]
        rows = [dict.fromkeys(first) | row for row in rows]
        if media != Medium.WORKBOOK:  # there, the sum of the two is kept for formulas
            rows = [{k: v for k, v in row.items() if k != _LABELS["count"]} for row in rows]
        said.append("What is owned is kept, and costs only what it takes to run.")
        said.append("The cost of each is that of a new one.")
    if len(items) < len(design["purchases"]):
        said.append("Where fixtures or tools share a row, the cost of each is their mean.")
    return Grid.of(
        f"What to buy{' now' if years_of(view) else ''}"
        if buy
        else f"Equipment. {view.subject(design)}",
        rows,
        " ".join(said),
        total=True,
        sheet="Purchase list" if buy else "Equipment",
        media=media,
    )


def _assurances(view: ResultView) -> Iterator[str]:
    design, search = view.chosen, view.data.get("search")
    if design and (run := measured(design)) and view.standing(design) != "not confirmed":
        yield (
            f"{view.subject(design)}, judged at {_level(design)} confidence from"
            f" {counted(run['replications'], 'replication')}. The interval covers chance in the"
            " simulation, not errors in the inputs."
        )
    if search and search["proven"] and view.data.get("candidates"):
        batch = at_batch(view.settings.get("batch"))
        yield (
            f"It is proven that no design{batch} has the capacity for less than candidate 1 costs."
            f" That proof does not show that candidate 1 {view.aim.does}; only a simulation does."
            if _is_by_capacity(view, search)
            else f"Under the assumptions of {view.model.in_full}, candidate 1 is proven"
            f" cheapest{batch}."
        )
    if search and (count := search.get("left_out")):
        yield (
            f"Of the cheapest designs, {count:,} {'is' if count == 1 else 'are'} left out as no"
            " different in kind from a candidate. `fms design` lists them all."
        )
    if search and (names := search.get("at_limit")):
        yield f"Candidate 1 is at the max_count of {joined(names)}."
    tuning = view.data.get("tuning")
    settled = tuning.get("settled") if tuning and not tuning["stopped"] else None
    if design and settled and not _is_open(settled):
        yield _how_settled(view, settled, design["cost"])


def _doubts(view: ResultView) -> Iterator[str]:
    """What was cut short or is not proven. Even the briefest report says so."""
    design, search, tuning = view.chosen, view.data.get("search"), view.data.get("tuning")
    yield from cut_short(view)
    if _is_untried(view):
        is_near = "the most that could be made is near demand"
        if "lead_time" in view.data["shortfall"]:
            is_near = "the shortest lead time is near the limit"
        yield (
            f"A shop can do better than {view.model.name} predicts. If {is_near}, `fms tune` may"
            " still find a design in simulation."
        )
    if design and "simulated" in design and view.standing(design) == "not simulated":
        yield f"{view.name(design)} has no simulated figures: no replication was finished."
    if search and (candidates := view.data.get("candidates")):
        if not search["proven"]:
            yield _not_proven(view, search)
        elif not search["ranked"] and len(candidates) > 1 and "left_out" not in search:
            yield "The later candidates are the best found, and cheaper ones may lie between them."
    if not tuning:
        return
    if stopped := tuning["stopped"]:
        lift = " A --time-limit over 800 s raises that limit." if stopped == "effort limit" else ""
        yield f"Tuning {_ended(stopped)}, so a longer run may find a better design.{lift}"
    elif design and (settled := tuning.get("settled")) and _is_open(settled):
        yield _how_settled(view, settled, design["cost"])
    if rank := _passed_before_tuning(view):
        yield (
            f"Candidate {rank} {view.aim.did} in its first simulation, so a study with no tuning"
            " would recommend it. Tuning asks for a second one, on fresh random numbers."
        )
    elif tuning["baseline"] and not tuning["confirmed"]:
        yield (
            f"Candidate {tuning['baseline']} {view.aim.did} in its first simulation. Tuning did"
            " not confirm that on fresh random numbers."
        )


def _is_by_capacity(view: ResultView, search: Search) -> bool:
    """A file of an earlier release does not say what its bound rests on."""
    return search["bound"] == "capacity" if "bound" in search else view.model is WEEKLY


def _is_open(settled: Settled) -> bool:
    return not settled["exhausted"] or settled["doubtful"] > 0


def _how_settled(view: ResultView, settled: Settled, cost: float) -> str:
    ended = (
        "Tuning ended when no change or exchange that it tried gave a cheaper design."
        if settled["exhausted"]
        else "Tuning had used its effort with some changes untried; a finer --precision gives more."
    )
    if not settled["doubtful"]:
        return f"{ended} Every cheaper design that it tried fell clearly short."
    return (
        f"{ended} Its runs could neither pass nor rule out"
        f" {counted(settled['doubtful'], 'cheaper design')}, which would save at most"
        f" {view.money(settled['at_stake'])} a year ({100 * settled['at_stake'] / cost:.1f} %)."
    )


def _not_proven(view: ResultView, search: Search) -> str:
    why = {
        None: "",  # an older file
        "time limit": ": the search stopped at its time limit",
        "interrupted": ": the search was interrupted",
        "heuristic": f": {search['method']} is a heuristic",
        "bisection": ": bisection is a heuristic",
        "effort": ": the plant is too large for every other design to be ruled out",
        "hours": ": it is the best of a local search",
        "refined": ": it is the best of a local search",
        "fixtures": ": its fixtures are sized approximately",
        "store": ": only some makes need the store, so the search left out its cost",
        "orders": ": what it takes to be on time is only estimated",
        "shares": ": not every choice of machines was ruled out",
        "steps": ": not every way to assign the steps was ruled out",
    }[search.get("doubt", search["stopped"])]
    lead, bound = "No", "costs less than"
    if _is_by_capacity(view, search):
        lead, bound = "What is proven is that no", "has the capacity for less than"
    return (
        f"Candidate 1 is not proven the cheapest by {view.model.in_full}{why}. {lead}"
        f" design{at_batch(view.settings.get('batch'))} {bound}"
        f" {view.money(search['lower_bound'] or 0)}, a gap of {100 * (search['gap'] or 0):.3g} %."
    )


def _ended(stopped: str) -> str:
    return "was interrupted" if stopped == "interrupted" else f"stopped at its {stopped}"


def notes_on(view: ResultView, design: Candidate) -> list[str]:
    """What its simulation warns of, and why it deadlocks, unless the summary says so already."""
    if not (run := design.get("simulated")):
        return []
    lock = run["deadlock"]
    notes = [*run["notes"], *([f"{lock['description']} {lock['cure']}"] if lock else [])]
    return [note for note in notes if note not in view.data["summary"]]
