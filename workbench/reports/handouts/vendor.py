"""The vendor's page: the equipment, the parts, the rates and what will be accepted.

Nothing of our money may reach it, nor the output that we expect beyond demand. So it takes only
named figures from the result, and never a sentence: a summary, a note or a question may hold a
price. Rows are never ordered or chosen by cost.
"""

from collections.abc import Iterator

from workbench.reports.handouts import plan
from workbench.reports.handouts.handout import Column, Handout, Listing, Part, Point, opening, short
from workbench.reports.handouts.routes import Keys, Routes
from workbench.reports.handouts.standing import each_period, standing_of, the_demand, unlisted_store
from workbench.reports.sections.decision import title
from workbench.results.delivery import asked
from workbench.results.format import Candidate, Purchase, StationDesign
from workbench.results.phrases import (
    counted,
    duration,
    joined,
    percent,
    quantity,
    rough_time,
)
from workbench.results.purchases import added, condensed, is_equipment, kept, plain_name
from workbench.results.view import ResultView

_PURPOSE = "Request for quotation"
_ROWS, _FEWEST_PARTS, _MOST_CASES = 34, 6, 3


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
    aim = "deliver our orders on time, an average of" if view.on_time else "make"
    headline = f"A system to {aim} {the_demand(view)}"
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
    rows = []
    for line in (line for line in lines if line not in rest):
        station = _station(design, line)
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
    note = "Time a part is the work at that type for the average good part of the mix."
    if store := unlisted_store(view, design):
        note = f"{store}. {note}"
    return Part("The equipment", listing=Listing(columns, rows).filled(), note=note)


def _station(design: Candidate, line: Purchase) -> StationDesign | None:
    stations = design["design"]["stations"] if line["kind"] in ("machine", "load_unload") else []
    return next((x for x in stations if x.get("equipment", x["name"]) == line["item"]), None)


def _keys_of(
    view: ResultView, design: Candidate, line: Purchase, station: StationDesign | None
) -> Keys:
    """The scenario's keys for a make, which inherits those of its role, and failures key by key."""
    scenario, base = view.scenario, {}
    if line["kind"] in ("agv", "conveyor"):
        base = scenario["transport"]
    elif line["kind"] == "load_unload":
        base = scenario["load_unload"]
    elif station:
        base = next(each for each in scenario["machine"] if each["name"] == station["name"])
    own: Keys = next((x for x in base.get("alternative", []) if x["name"] == line["item"]), {})
    return {**base, **own, "failures": base.get("failures", {}) | own.get("failures", {})}


def _details(
    view: ResultView, design: Candidate, line: Purchase, station: StationDesign | None, keys: Keys
) -> Iterator[str]:
    if station and station["machines"][1:]:
        yield f"in groups of {' + '.join(map(str, station['machines']))}"
    if "magazine" in keys:
        yield counted(keys["magazine"], "tool slot")
    if (failures := keys["failures"]).get("mtbf") and failures.get("mttr"):
        up, down = (rough_time(failures[key], view.unit) for key in ("mtbf", "mttr"))
        yield f"MTBF {up}, MTTR {down}" + (
            ", working or not" if failures.get("clock") == "calendar" else ""
        )
    if station and (buffers := list(_buffers(station, keys))):
        yield f"buffer {', '.join(buffers)}"
    if keys.get("hours", "always") not in ("always", ["always"]):
        yield f"works {_hours(keys)}"
    if station and station["name"] != line["item"] and "part" in view.scenario:
        yield f"stands for {short(station['name'], 24)} in the routes"
        yield from ["has times of its own"] if "workload" in keys else []
    for other, factor in keys.get("also_does", {}).items():
        yield f"also does the work of {short(other, 24)}, in {factor:g} of the time"
    if "attended" in keys and keys.get("crew", "none") != "none":
        yield f"needs a person for {view.time(keys['attended'])} a pallet"
    if line["kind"] in ("agv", "conveyor"):
        travel = design["analytic"]["stations"][-1]["workload"]
        yield f"{view.time(travel)} of moves for a pallet's round"
    if line["kind"] == "buffer":
        yield "the buffers above, all together"
    if line["kind"] in ("fixture", "tool"):
        kinds = [each for each in design["purchases"] if each["kind"] == line["kind"]]
        named = [f"{added(x):,} {x['item'].partition(' ')[2]}" for x in kinds if added(x)]
        yield joined(named) if len(named) <= 4 else f"{len(named):,} kinds: ask us for the list"


def _buffers(station: Keys, keys: Keys) -> Iterator[str]:
    """The places of each group. A design has them only where they are not the scenario's."""
    for key, side in (("input_buffer", "in"), ("output_buffer", "out")):
        usual = [keys.get(key, "unlimited")] * len(station["machines"])
        if set(places := station.get(key, usual)) != {"unlimited"}:
            yield f"{' + '.join(map(str, places))} {side}"


def _hours(keys: Keys) -> str:
    hours = keys.get("hours", "always")
    said = hours if isinstance(hours, str) else "; ".join(hours)
    return "whenever the system runs" if said == "always" else said


def _parts(view: ResultView, design: Candidate | None, room: int) -> Iterator[Part]:
    """Those with the largest volumes, if not all fit."""
    parts = [part for part in view.scenario.get("part", []) if part.get("mix", 1)]
    if not parts:
        yield Part("The parts", "We have planned for one average part, and have no list of parts.")
        return
    parts.sort(key=lambda part: -part.get("mix", 1))
    whole = sum(part.get("mix", 1) for part in parts)
    listed = parts[: room - 1] if parts[room:] else parts

    def row(name: str, mix: float, route: str) -> list[str]:
        return [name, percent(mix / whole, 1), view.rate(view.demand * mix / whole), route]

    routes = Routes(design, dict(_time_factors(view, design)) if design else {})
    rows = [row(x["name"], x.get("mix", 1), opening(routes.of(x), 300)) for x in listed]
    if rest := parts[len(listed) :]:
        mix = sum(part.get("mix", 1) for part in rest)
        rows.append(row(f"{len(rest):,} more parts", mix, "ask us for the full routings"))
    tall = 2 if 2 * len(rows) <= room else 1
    columns = [Column("Part", 12, True, tall), Column("Share", 5), Column("Rate", 5)]
    columns.append(Column(f"Route ({view.unit} a part)", 33, True, tall))
    note = f"A rate is in good parts {each_period(view)}."
    if "load_unload" in view.scenario:
        note += " Loading and unloading come on top of a route."
    yield Part("The parts", listing=Listing(columns, rows), note=note)


def _time_factors(view: ResultView, design: Candidate) -> Iterator[tuple[str, float]]:
    for line in design["purchases"]:
        if station := _station(design, line):
            yield station["name"], _keys_of(view, design, line, station).get("time_factor", 1.0)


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
    gaps = "" if "gaps" in orders else " They come at random."
    return f"An order is usually {size}, and due {notice} after its release.{gaps}"


def _acceptance(view: ResultView) -> Part:
    demand, mix = view.scenario["demand"], ", in the mix above" if "part" in view.scenario else ""
    rate = f"At least {the_demand(view, 'good parts')}{mix}."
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
