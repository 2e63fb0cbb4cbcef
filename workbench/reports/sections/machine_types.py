"""A choice of machines: why each type is there, what it saves, and what runs where."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.reports.blocks import Block, Grid, Medium, Row
from workbench.results import format as keys
from workbench.results.labels import Label
from workbench.results.phrases import counted, joined, percent, some
from workbench.results.view import ResultView, measured

_NAMED = 3
_AT_A_GLANCE = 10
_ON_THE_PAGE = 200

_FAR = 0.1
"""A simulated share that is so far from the plan is worth telling, and is no matter of chance."""


def choice(view: ResultView) -> Iterator[Block]:
    if not (design := view.chosen) or not (types := design.get("types")):
        return
    rows: list[Row] = [
        {
            Label("Machine type", "text"): each["name"],
            Label("Number", "count"): each["machines"],
            Label("Why", "prose"): _why(view, design, each),
        }
        for each in types
    ]
    title, note = "What each machine type earns its place by", f"{view.subject(design)}."
    yield Grid.of(title, rows, note, sheet="Machine types", media=Medium.ALL)
    yield _with_fewer_types(view)
    grid = _where(view, design)
    yield replace(grid, media=Medium.WORKBOOK)
    yield replace(grid.first(_ON_THE_PAGE), media=Medium.VERBOSE | Medium.PAGE)
    if len(grid.rows) <= _AT_A_GLANCE:
        yield replace(grid, media=Medium.BRIEF)


def _why(view: ResultView, design: keys.Candidate, plan: keys.TypePlan) -> str:
    if not plan["machines"]:
        return "Not bought."
    said = [f"Only it can do {some(plan['sole'], _NAMED)}."] if plan["sole"] else []
    if plan["owned"]:
        said.append(f"{plan['owned']:,} {'is' if plan['owned'] == 1 else 'are'} owned.")
    elif not (plan["optional"] or plan["sole"]):
        said.append("It must be bought, as its min_count is not 0.")
    said += [_takes(plan), _stands_by(plan), _took(design, plan)]
    if design is view.data["candidates"][0] and (other := _without(view, plan["name"])):
        saved, most = other[0] - design["cost"], "" if other[1] else "at most "
        if saved >= 0.5:
            said.append(f"It saves {most}{view.money(saved)} a year.")
        elif saved <= -0.5:
            said.append(f"Doing without it would save {view.money(-saved)} a year.")
    return " ".join(filter(None, said))


def _takes(plan: keys.TypePlan) -> str:
    if not (steps := [each for each in plan["steps"] if not each["standby"]]):
        return "" if plan["sole"] or plan["steps"] else "It gets no work."
    quickest = [each["step"] for each in steps if each["quickest"]]
    if steps[_NAMED:]:
        taken = counted(len(steps), "step") + " that other types could do"
        best_at = f", and is the quickest at {len(quickest)}" if quickest else ""
        return f"It works on {taken}{best_at}."
    whole_first = sorted(steps, key=lambda each: not _is_whole(each["share"]))
    taken = joined([_part_of(each["step"], each["share"]) for each in whole_first])
    if len(quickest) == len(steps):
        return f"It takes {taken}, at which it is the quickest."
    best_at = f", and is the quickest at {joined(quickest)}" if quickest else ""
    return f"It takes {taken}{best_at}."


def _stands_by(plan: keys.TypePlan) -> str:
    steps = [each["step"] for each in plan["steps"] if each["standby"]]
    return f"It stands by for {some(steps, _NAMED)}." if steps else ""


def _took(design: keys.Candidate, plan: keys.TypePlan) -> str:
    seen = _simulated_shares(design)
    far = [
        _part_of(each["step"], share)
        for each in plan["steps"]
        if (share := seen.get(each["step"], {}).get(plan["name"])) is not None
        and abs(share - each["share"]) > _FAR
    ]
    return f"In simulation it took {some(far, _NAMED)}." if far else ""


def _simulated_shares(design: keys.Candidate) -> dict[str, dict[str, float]]:
    return run.get("shares", {}) if (run := measured(design)) else {}


def _is_whole(share: float) -> bool:
    return percent(share) == percent(1)


def _part_of(step: str, share: float) -> str:
    return f"{'all' if _is_whole(share) else percent(share)} of {step}"


def _without(view: ResultView, name: str) -> tuple[float, bool] | None:
    """The cost of the cheapest design without it, and whether none costs less."""
    for each in view.data.get("type_costs", []):
        if (each["type"], each["kind"]) == (name, "without") and each["cost"] is not None:
            return each["cost"], each["proven"]
    return None


def _with_fewer_types(view: ResultView) -> Grid:
    """Where a type cannot do all the steps, that is said once for all such types."""
    first, rows, unable = view.data["candidates"][0]["cost"], [], []
    found = view.data.get("type_costs", [])
    for each in found:
        if each["kind"] == "only" and "unable" in each:
            unable.append(each["type"])
            continue
        cost, proof = each["cost"], "proven" if each["proven"] else "best found"
        extra = None if cost is None else cost - first
        row: Row = {
            Label("Design", "text"): f"{each['kind'].capitalize()} {each['type']}",
            Label("Cost a year", "money"): cost,
            Label("Against no. 1", "money"): extra,
            Label("Search", "text"): None if cost is None else proof,
            Label("Equipment", "prose"): _equipment(each),
        }
        rows.append(row)
    note = f"By {view.model.name}, and not simulated."
    if any(each["kind"] == "only" and "unable" not in each for each in found):
        note += " “Only” gives a type every step that it can do, and keeps others where it must."
    if unable:
        which = f"one of {some(unable, _NAMED)}" if unable[1:] else unable[0]
        note += f" With only {which}, some steps could not be done."
    if not all(each["proven"] for each in found):
        note += " What is not proven comes from a brief search, so a cheaper design may exist."
    title = "The cheapest design without a type, or with only that type"
    return Grid.of(title, rows, note, sheet="Fewer types", media=Medium.ALL)


def _equipment(found: keys.TypeCost) -> str:
    if "unable" in found:
        return f"No other type can do {some(found['unable'], _NAMED)}"
    if "equipment" not in found:
        return "No design is within the limits" if found["proven"] else "None was found"
    if given_up := found.get("gives_up"):
        return f"{found['equipment']}. It gives up {joined(given_up)}, which the scenario keeps"
    return found["equipment"]


def _where(view: ResultView, design: keys.Candidate) -> Grid:
    seen = _simulated_shares(design)
    order = {step: at for at, step in enumerate(design["design"].get("shares", {}))}
    sent = [(step, plan["name"]) for plan in design["types"] for step in plan["steps"]]
    rows: list[Row] = [
        {
            Label("Step", "text"): step["step"],
            Label("Machine type", "text"): name,
            Label("Time", "time"): step["workload"],
            Label("Planned", "share"): step["share"],
            Label("Simulated", "share"): seen.get(step["step"], {}).get(name),
        }
        for step, name in sorted(sent, key=lambda pair: order[pair[0]["step"]])
    ]
    note = "These are the steps that have a choice, and the share of their pallets at each type."
    note += " Only those that are split are measured." if seen else ""
    if seen and view.scenario.get("rules", {}).get("routing") != "planned":
        note += (
            " In simulation a pallet goes to whichever of these types should finish it soonest, so"
            " the shares can be far from the plan. The simulated figures hold for a shop that is"
            ' run that way. To follow the plan instead, set rules.routing = "planned".'
        )
    if any(step["standby"] for step, _ in sent):
        note += " A type with 0.1 % stands by: it takes a pallet whenever it would finish it first."
    return Grid.of("Which parts run where", rows, note, sheet="Shares")
