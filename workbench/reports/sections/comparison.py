"""The designs side by side, each as its difference from the first candidate."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.reports.blocks import Block, Bullets, Grid, Medium, Plot, Row, labelled
from workbench.reports.sections.decision import decide, notes_on
from workbench.reports.sections.steps import engines
from workbench.results.cases import decided_by, deciding, spare
from workbench.results.delivery import asked, cannot_keep_up, delivered
from workbench.results.format import Candidate, SweepPoint
from workbench.results.labels import Label
from workbench.results.phrases import counted, joined, people_in, quantity, signed
from workbench.results.purchases import condensed
from workbench.results.view import REFINED, WEEKLY, ResultView, measured, on_left_out

_COST, _VERDICT = Label("Cost a year", "money"), Label("Verdict", "verdict")
_SIMULATED, _EQUIPMENT = Label("Simulated", "rate"), Label("Equipment", "prose")
_OUR_NOUNS = ("pallet", "buffer", "store", "tool", "fixture")  # purchases that we name ourselves
_SPARE, _ON_TIME = Label("To spare", "difference"), Label("On time", "share")
_TWO_MODELS = (
    " The queueing network (CQN) supposes exponential times, and the refined estimate allows for"
    " how much they really vary."
)


def comparison(view: ResultView) -> Iterator[Block]:
    if view.data.get("plan"):  # its own section has every year's design
        return
    yield Plot("candidates")
    if view.designs:
        yield from _tables(view)
    whose: dict[str, list[str]] = {}
    for design in view.designs:
        for note in notes_on(view, design) if design is not view.chosen else ():
            whose.setdefault(note, []).append(str(design["rank"]))
    notes = [f"Candidate {joined(ranks)}: {note}" for note, ranks in whose.items()]
    yield Bullets("Notes on the other designs", notes)
    yield Plot("pallets")


def _tables(view: ResultView) -> Iterator[Grid]:
    """The workbook lists each design's equipment, and the other media its difference."""
    designs = view.designs
    note = f"Throughputs are in parts a period, against a demand of {quantity(view.demand)}."
    if view.has_orders:
        note += " They are what a design makes flat out, with work always waiting."
    if view.required:
        note += f" Of the orders, {asked(view.required)} must be on time."
    if view.model is WEEKLY:
        note += (
            " The weekly estimate allows for crews and unmanned hours. The plain queueing network"
            " (CQN) sees neither, and is shown only for comparison."
        )
    note += on_estimates(view, designs)
    if "fixtures" in designs[0]:
        note += " Stage 1 allows for fixtures approximately, and the plain CQN not at all."
    if any(map(measured, designs)):
        note += f" Low and high bound the {view.confidence} interval."
        if not view.has_orders:
            note += (
                " A percentage is how much more or less the simulation makes than was predicted."
            )
    rows = [_figures(view, design) for design in designs]
    if len(designs) == 1:
        note = f"The equipment is {rows[0].pop(_EQUIPMENT)}. {note}"
        grid = _grid(view, designs, rows, note)
        yield replace(grid, title="The design against demand", media=Medium.ALL)
        return
    first = view.data["candidates"][0]
    yield replace(_grid(view, designs, rows, note), media=Medium.WORKBOOK)
    for row, design in zip(rows, designs, strict=True):
        if design is not first:
            extra = _extra_cost(view, design, first)
            row[_EQUIPMENT] = f"{extra} on candidate 1: {_changes(design, first)}"
    yield replace(_grid(view, designs, rows, note), media=Medium.VERBOSE | Medium.PAGE)
    if "quoted" not in view.data:  # or else that is what the brief report compares
        yield _at_a_glance(view, first)


def on_estimates(
    view: ResultView, designs: Sequence[Candidate | SweepPoint], briefly: bool = False
) -> str:
    """To follow a table with stage 1's figures."""
    said = _TWO_MODELS if any(map(view.has_refined, designs)) and not briefly else ""
    if view.model is REFINED and designs:
        said += " The refined estimate sized the plant, so the CQN's figure may be short of demand."
    return f"{said} {on_left_out(designs, view.model)}".rstrip()


def _figures(view: ResultView, design: Candidate) -> Row:
    run, judged = measured(design), any("simulated" in each for each in view.designs)
    estimates, found = view.estimates(design), delivered(run)
    is_due = bool(view.on_time)  # then it is the share's interval that decides
    row: Row = {
        Label("Design", "text"): view.name(design)
        + (" (refined)" if view.is_refined(design) else ""),
        _COST: design["cost"],
        Label("Plain CQN", "rate"): design["analytic"].get("plain_cqn"),
        **{Label(model.heading, "rate"): made for model, made in estimates.items()},
        _SIMULATED: run["throughput"] if run else None,
        Label("Low", "rate"): run["low"] if run and not is_due else None,
        Label("High", "rate"): run["high"] if run and not is_due else None,
        **{
            Label(f"Against {model.short}", "difference"): run and run["throughput"] / made - 1
            for model, made in estimates.items()
            if not view.has_orders
        },
        _ON_TIME: found["on_time"] if found else None,
        Label("On time, low", "share"): found["low"] if found and is_due else None,
        Label("On time, high", "share"): found["high"] if found and is_due else None,
        _VERDICT: _verdict(view, design) if judged else None,
        _EQUIPMENT: design["equipment"],
    }
    if case := deciding(run or design.get("refined_figures") or design["analytic"]):
        row |= {Label("Tightest case", "text"): decided_by(case), _SPARE: spare(case)}
    return row | labelled(Candidate, design)


def _verdict(view: ResultView, design: Candidate) -> str:
    return "cannot keep up" if cannot_keep_up(measured(design)) else view.verdict(design)


def _at_a_glance(view: ResultView, first: Candidate) -> Grid:
    """A line for each design, from the first candidate to the tuned design."""
    designs = [*view.data["candidates"], *filter(None, [view.data.get("tuned")])]
    made = [*(Label(model.heading, "rate") for model in view.estimates(first)), _SIMULATED]
    if view.has_orders and any(map(measured, designs)):
        made = [_SIMULATED, _ON_TIME]
    made = [_SPARE] if "usual" in first["analytic"] else made
    rows = []
    for design in designs:
        figures = _figures(view, design)
        number = f"{design['rank'] or 'Tuned'}{'*' if view.is_refined(design) else ''}"
        row: Row = {Label("No.", "text"): number}
        row |= {label: figures[label] for label in (_COST, *made, _VERDICT)}
        if design is not first:
            row[_COST] = _extra_cost(view, design, first)
            row[Label("Against no. 1", "text")] = _changes(design, first)
        rows.append(row)
    note = f"No. 1 is {first['equipment']}."
    if any(map(view.is_refined, designs)):
        note += " * is the cheapest by the refined estimate."
    if _SPARE in made:
        source = "in simulation" if any(map(measured, designs)) else f"by {view.model.name}"
        note += f" What is to spare is that of the tightest case, {source}."
    elif _ON_TIME in made:
        note += " The simulated throughput is in parts a period, flat out."
    else:
        note += " Throughputs are in parts a period"
        note += "." if view.model is WEEKLY else ", and CQN is the queueing network."
        note += on_estimates(view, designs, briefly=True)
    return replace(_grid(view, designs, rows, note), media=Medium.BRIEF)


def _grid(view: ResultView, designs: list[Candidate], rows: list[Row], note: str) -> Grid:
    marked = designs.index(view.chosen) if view.chosen and decide(view).tone == "buy" else None
    note = " ".join([note, *engines(view)])
    return Grid.of("The designs compared", rows, note, marked=marked, sheet="Candidates")


def _extra_cost(view: ResultView, design: Candidate, first: Candidate) -> str:
    extra = design["cost"] - first["cost"]
    return ("−" if extra < 0 else "+") + view.money(abs(extra))


def _changes(design: Candidate, first: Candidate) -> str:
    """Such as "+1 Drill, −11 pallets". The parts in process follow from the pallets."""
    more: Counter[tuple[str, str]] = Counter()
    for sign, each in ((1, design), (-1, first)):
        for item in condensed(each):
            count = 0 if item["kind"] == "crew" else item["count"]
            more[item["kind"], item["item"]] += sign * count
        for crew in each["design"].get("crews", []):  # whatever pattern they are on
            more["crew", crew["name"]] += sign * crew["people"]
    said = []
    for (kind, name), count in sorted(more.items(), key=lambda pair: pair[0][0] in _OUR_NOUNS):
        if count and kind != "wip":
            amount = abs(count)
            words = counted(amount, name.lower()) if kind in _OUR_NOUNS else f"{amount:,} {name}"
            said.append(signed(people_in(amount, name) if kind == "crew" else words, count))
    had = {each["name"]: len(each["machines"]) for each in first["design"]["stations"]}
    for own in design["design"]["stations"]:
        if (groups := len(own["machines"])) != had.get(own["name"], 1):
            said.append(f"{own.get('equipment', own['name'])} in {counted(groups, 'group')}")
    if (batch := design["design"]["batch"]) != first["design"]["batch"]:
        said.append(f"batch size {batch}")
    if (pattern := design.get("pattern")) and pattern != first.get("pattern"):
        said.append(pattern)
    if not said and design["design"].get("shares") != first["design"].get("shares"):
        said.append("other shares")
    return ", ".join(said) or "the same purchases"
