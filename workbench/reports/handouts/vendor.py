"""The vendor's page: the equipment, the parts, the rates and what will be accepted.

Nothing of our money may reach it, nor the output that we expect beyond demand. So it takes only
named figures from the result, and never a sentence: a summary, a note or a question may hold a
price. Rows are never ordered or chosen by cost.
"""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from workbench.reports.handouts import plan
from workbench.reports.handouts.handout import Column, Handout, Listing, Part, Point, opening, short
from workbench.reports.handouts.standing import each_period, standing_of, unlisted_store
from workbench.reports.sections.decision import title
from workbench.results.delivery import asked
from workbench.results.format import Candidate, Purchase, StationDesign
from workbench.results.phrases import (
    counted,
    duration,
    joined,
    number,
    percent,
    quantity,
    rough_time,
)
from workbench.results.purchases import added, condensed, is_equipment, kept, plain_name
from workbench.results.view import ResultView
from workbench.scenario.resolved.naming import folded

_PURPOSE = "Request for quotation"
_ROWS, _FEWEST_PARTS, _MOST_CASES = 34, 6, 3

_Keys = Mapping[str, Any]


def for_vendor(view: ResultView) -> Handout:
    standing, name = standing_of(view), short(title(view), 70)
    footer = "Times are means, and are our planning figures. Tell us where yours differ."
    if not view.scenario:
        headline = "There is nothing to quote for yet"
        return Handout(name, _PURPOSE, "stop", "Draft", headline, standing.why, [], [], "")
    design = standing.design
    later, room = plan.for_the_vendor(view), _ROWS - plan.lines_taken(view)
    equipment = [_equipment(view, design, room)] if design else []
    used = sum(len(x.listing.rows) * x.listing.columns[0].lines for x in equipment if x.listing)
    parts = [*equipment, *later, *_parts(view, design, room - used), *_conditions(view, design)]
    parts.append(_acceptance(view))
    headline = f"A system to make {quantity(view.demand)} parts {each_period(view)}"
    headline += " on average, on time" if view.on_time else ""
    if standing.is_shown:
        lead = "Please quote for the equipment below, and confirm that it will pass the acceptance."
        if design and not any(added(line) for line in design["purchases"] if is_equipment(line)):
            lead = "There is nothing to supply: we have all the equipment below."
        lead += " Some of our data is still to be confirmed." if view.data.get("questions") else ""
        return Handout(name, _PURPOSE, "plain", "For quotation", headline, lead, [], parts, footer)
    lead = "We have no design to recommend yet, so no equipment is listed."
    if design:
        lead = "We have no design to recommend yet. This equipment is not shown to reach the rate."
    return Handout(
        name, _PURPOSE, "open", "Draft: not to order from", headline, lead, [], parts, footer
    )


def _equipment(view: ResultView, design: Candidate, room: int) -> Part:
    lines, most = list(filter(is_equipment, condensed(design))), room - _FEWEST_PARTS
    machines = [line for line in lines if line["kind"] == "machine"]
    rest = machines[len(machines) - (len(lines) - most) - 1 :] if lines[most:] else []
    stations = {each.get("equipment", each["name"]): each for each in design["design"]["stations"]}
    rows = []
    for line in (line for line in lines if line not in rest):
        station = stations.get(line["item"]) if line["kind"] in ("machine", "load_unload") else None
        keys = _keys_of(view, design, line, station)
        work = view.time(sum(station["workloads"])) if station else ""
        counts = (f"{count(line):,}" if count(line) else "" for count in (added, kept))
        details = "; ".join(_details(view, design, line, station, keys))
        rows.append([plain_name(line, design), *counts, work, details])
    if rest:
        counts = (f"{n:,}" if (n := sum(map(count, rest))) else "" for count in (added, kept))
        rows.append([f"{len(rest)} more machine types", *counts, "", "ask us for the full list"])
    tall = 2 if 2 * len(rows) <= most else 1
    columns = [Column("Item", 14, True, tall), Column("Supply", 4), Column("We have", 5)]
    columns += [Column("Time a part", 7), Column("We assume", 25, True, tall)]
    note = "Time a part is the work at that type for the average part of the mix."
    if store := unlisted_store(view, design):
        note = f"{store}. {note}"
    return Part("The equipment", listing=Listing(columns, rows).filled(), note=note)


def _keys_of(
    view: ResultView, design: Candidate, line: Purchase, station: StationDesign | None
) -> _Keys:
    """The scenario's keys for a make, which inherits those of its role, and failures key by key."""
    scenario, base = view.scenario, {}
    if line["kind"] in ("agv", "conveyor"):
        base = scenario["transport"]
    elif line["kind"] == "load_unload":
        base = scenario["load_unload"]
    elif station:
        base = next(each for each in scenario["machine"] if each["name"] == station["name"])
    own: _Keys = next((x for x in base.get("alternative", []) if x["name"] == line["item"]), {})
    return {**base, **own, "failures": base.get("failures", {}) | own.get("failures", {})}


def _details(
    view: ResultView, design: Candidate, line: Purchase, station: StationDesign | None, keys: _Keys
) -> Iterator[str]:
    if station and station["machines"][1:]:
        yield f"in groups of {' + '.join(map(str, station['machines']))}"
    if "magazine" in keys:
        yield counted(keys["magazine"], "tool slot")
    if (failures := keys["failures"]).get("mtbf") and failures.get("mttr"):
        up, down = (rough_time(failures[key], view.unit) for key in ("mtbf", "mttr"))
        yield f"MTBF {up}, MTTR {down}"
    if station and (buffers := list(_buffers(station, keys))):
        yield f"buffer {', '.join(buffers)}"
    if "attended" in keys:
        yield f"{view.time(keys['attended'])} attended"
    if "hours" in keys:
        yield f"works {_hours(keys)}"
    if line["kind"] in ("agv", "conveyor"):
        travel = design["analytic"]["stations"][-1]["workload"]
        yield f"{view.time(travel)} of moves for a pallet's round"
    if line["kind"] == "buffer":
        yield "the buffers above, all together"
    if line["kind"] in ("fixture", "tool"):
        kinds = [each for each in design["purchases"] if each["kind"] == line["kind"]]
        named = [f"{added(x):,} {x['item'].partition(' ')[2]}" for x in kinds if added(x)]
        yield joined(named) if len(named) <= 4 else f"{len(named):,} kinds: ask us for the list"


def _buffers(station: _Keys, keys: _Keys) -> Iterator[str]:
    """The places of each group. A design has them only where they are not the scenario's."""
    for key, side in (("input_buffer", "in"), ("output_buffer", "out")):
        usual = [keys.get(key, "unlimited")] * len(station["machines"])
        if set(places := station.get(key, usual)) != {"unlimited"}:
            yield f"{' + '.join(map(str, places))} {side}"


def _hours(keys: _Keys) -> str:
    hours = keys.get("hours", "always")
    return hours if isinstance(hours, str) else "; ".join(hours)


def _parts(view: ResultView, design: Candidate | None, room: int) -> Iterator[Part]:
    """Those with the largest volumes, if not all fit."""
    parts = [part for part in view.scenario.get("part", []) if part.get("mix", 1)]
    if not parts:
        yield Part("The parts", "The plan is for one average part, and has no list of parts.")
        return
    parts.sort(key=lambda part: -part.get("mix", 1))
    whole = sum(part.get("mix", 1) for part in parts)
    listed = parts[: room - 1] if parts[room:] else parts

    def row(name: str, mix: float, route: str) -> list[str]:
        return [name, percent(mix / whole, 1), view.rate(view.demand * mix / whole), route]

    sent = _sent(design)
    rows = [row(x["name"], x.get("mix", 1), opening(_route(x, sent), 300)) for x in listed]
    if rest := parts[len(listed) :]:
        mix = sum(part.get("mix", 1) for part in rest)
        rows.append(row(f"{len(rest):,} more parts", mix, "ask us for the full routings"))
    tall = 2 if 2 * len(rows) <= room else 1
    columns = [Column("Part", 12, True, tall), Column("Share", 5), Column("Rate", 5)]
    columns.append(Column(f"Route ({view.unit} a part)", 33, True, tall))
    note = f"A rate is in parts {each_period(view)}. Loading and unloading come on top of a route."
    yield Part("The parts", listing=Listing(columns, rows), note=note)


def _sent(design: Candidate | None) -> dict[str, dict[str, float]]:
    """For each step with a choice, the types that the design uses and their times."""
    sent: dict[str, dict[str, float]] = {}
    for each in design.get("types", []) if design else []:
        for step in each["steps"]:
            sent.setdefault(step["step"], {})[each["name"]] = step["workload"]
    return sent


def _route(part: _Keys, sent: Mapping[str, Mapping[str, float]]) -> str:
    names = (f"{part['name']}.{number}" for number in itertools.count(1))
    loops = (
        " → ".join(_step(step, sent.get(next(names))) for step in each["route"])
        for each in part.get("clamping", [part])
    )
    return "; reclamp; ".join(loops)


def _step(step: _Keys, times: Mapping[str, float] | None) -> str:
    """At the types that have these `times`, or else as it is written."""
    options = [step, *({**step, **each} for each in step.get("also", []))]
    if times:
        written = {folded(each["machine"]): each for each in options}
        options = [_at(name, time, written.get(folded(name), step)) for name, time in times.items()]
    return " or ".join(map(_option, options))


def _at(machine: str, time: float, like: _Keys) -> _Keys:
    """Whatever factor lies between the two times holds for the set-up too."""
    factor = time / like["workload"] if like.get("workload") else 1
    return {**like, "machine": machine, "workload": time, "setup": factor * like.get("setup", 0)}


def _option(step: _Keys) -> str:
    """Its figures are in brackets, since a machine's name may end in a number."""
    own = [number(step["workload"])] if "workload" in step else []
    own += [f"set-up {number(step['setup'])} a lot"] if step.get("setup") else []
    if step.get("probability", 1) < 1:
        own.append(f"for {100 * step['probability']:g}\xa0%")
    own += [f"{100 * step['scrap']:.3g}\xa0% scrap"] if step.get("scrap") else []
    return short(step["machine"], 24) + (f"\xa0({', '.join(own)})" if own else "")


def _conditions(view: ResultView, design: Candidate | None) -> Iterator[Part]:
    crews, said = {each["name"]: each for each in view.scenario.get("crew", [])}, []
    for hired in design["design"].get("crews", []) if design else []:
        base = crews[hired["name"]]
        own = [x for x in base.get("alternative", []) if x["name"] == hired.get("alternative")]
        hours = _hours({**base, **(own[0] if own else {})})
        said.append(f"{short(hired['name'])}: {hired['people']:,} at a time, {hours}.")
    if isinstance(repairers := view.scenario.get("maintenance", {}).get("repairers"), int):
        said.append(f"We assume {counted(repairers, 'repair')} at a time.")
    if said:
        yield Part("Our people", opening(" ".join(said), 300))


def _orders(view: ResultView) -> str:
    orders = view.scenario["orders"]
    if "lines" in orders:
        return "They do not come evenly: ask us for the order book."
    size = f"{orders['size']:,} parts" if "size" in orders else "one pallet load"
    notice = duration(orders["notice"] * orders.get("notice_factor", 1), view.unit)
    return f"An order is usually {size}, and due {notice} after its release."


def _acceptance(view: ResultView) -> Part:
    demand, mix = view.scenario["demand"], ", in the mix above" if "part" in view.scenario else ""
    rate = f"At least {quantity(view.demand)} good parts {each_period(view)}{mix}."
    points = [Point("Output.", rate)]
    if share := demand.get("on_time"):
        due = (
            f"At least {asked(view.required or share)} of our orders done when due. {_orders(view)}"
        )
        points.insert(0, Point("Delivery.", due))
    if limit := demand.get("max_lead_time"):
        points.append(Point("Lead time.", f"At most {duration(limit, view.unit)} on average."))
    cases = demand.get("case", [])
    for case in cases[:_MOST_CASES]:
        given = case.get("mix", {})
        whole = sum(given.values()) if len(given) == len(view.scenario.get("part", [])) else 1
        shares = [f"{percent(weight / whole)} {short(part, 24)}" for part, weight in given.items()]
        other = f", with the mix changed to {opening(joined(shares), 80)}" if shares else ""
        parts = f"{quantity(case.get('parts', view.demand))} parts {each_period(view)}"
        points.append(Point(f"{short(case['name'])}.", f"Also {parts}{other}."))
    note = "Each is a mean in steady running, over a trial whose length is to be agreed."
    if "lines" in view.scenario.get("orders", {}):
        note = "Delivery is over the whole book, and output is a mean. The trial is to be agreed."
    if more := len(cases[_MOST_CASES:]):
        note += f" Ask us for {counted(more, 'more case')}."
    return Part("Acceptance", points=points, note=note)
