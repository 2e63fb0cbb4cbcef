"""Reading a design and checking it against a scenario."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from workbench.errors import InputError
from workbench.scenario.checks.between_keys import uncovered
from workbench.scenario.checks.conflicts import Conflict, report
from workbench.scenario.checks.notes import buffer_notes
from workbench.scenario.checks.single_keys import checked
from workbench.scenario.designs.count_list import CountList
from workbench.scenario.designs.crews import crew_conflicts, crew_notes, hired, working_crews
from workbench.scenario.designs.fixtures import fixture_conflicts, fixture_counts, fixture_notes
from workbench.scenario.designs.keys import DesignFile, DesignKeys, StationKeys
from workbench.scenario.designs.lines import is_count_list, is_sheet, read_sheet
from workbench.scenario.designs.shares import (
    equal_shares,
    share_conflicts,
    share_notes,
    shares_of,
    types_of,
)
from workbench.scenario.designs.stations import (
    chosen_make,
    station_conflicts,
    station_notes,
    to_station,
)
from workbench.scenario.document import Document
from workbench.scenario.files.toml_json import copied, inner, read_document
from workbench.scenario.keys import limits
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.values import shown
from workbench.scenario.load import Source
from workbench.scenario.resolved.choices import Shares
from workbench.scenario.resolved.naming import Lookup, RoleLookup
from workbench.scenario.resolved.shop import Transporter
from workbench.scenario.scenario import Scenario
from workbench.scenario.validation import refuse_later_format
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion


def load_design(source: Source, scenario: Scenario) -> DesignFile:
    """A design checked against a scenario, or an `InputError` that lists all its mistakes.

    `source` is a file or a dict, and holds a design, a list of counts or a whole saved result.
    """
    scenario = scenario.unrouted
    document, form = _document(source, scenario)
    ungrouped: Collection[str] = ()
    if form == "counts":
        counts = CountList(document, scenario)
        document, ungrouped = counts.as_design(), counts.ungrouped
    design = checked(DesignKeys, document, scenario.time_unit)
    if design is not None:
        report(share_conflicts(design, scenario), document)
        if not (scenario.choices and document.mistakes):
            shares = shares_of(design, scenario)
            return _read(design, document, form == "saved", ungrouped, scenario, shares)
    document.raise_mistakes()
    raise AssertionError("`checked` gives up only after reporting a mistake")


def with_prices_of(source: Source, scenario: Scenario) -> Scenario:
    """With the prices that a list of counts gives, and a note on each."""
    document, form = _document(source, scenario)
    return CountList(document, scenario.unrouted).repriced() if form == "counts" else scenario


def _read(
    design: DesignKeys,
    document: Document,
    is_saved: bool,
    ungrouped: Collection[str],
    offered: Scenario,
    shares: Shares | None,
) -> DesignFile:
    """With no `shares`, what depends on them is checked once they are known."""
    is_open, scenario = shares is None, offered
    if offered.choices:
        scenario = offered.buying(
            types_of(design, offered), shares or equal_shares(design, offered)
        )
    unsettled = [role.name for role in scenario.roles] if is_open else ungrouped
    report(_conflicts(design, scenario, is_saved, unsettled), document)
    document.raise_mistakes()
    notes = [*document.notes, *share_notes(design, scenario)]
    file = _to_design(design, scenario, ungrouped, notes)
    file = replace(file, questions=tuple(document.questions))
    later = partial(_read, design, document, is_saved, ungrouped, offered) if is_open else None
    return replace(file, scenario=scenario, with_shares=later) if offered.choices else file


def _document(
    source: Source, scenario: Scenario
) -> tuple[Document, Literal["design", "saved", "counts"]]:
    if isinstance(source, Mapping):
        document = Document(copied(source))
    elif is_sheet(Path(source)):
        return read_sheet(Path(source), scenario.currency, scenario.time_unit), "counts"
    else:
        document = read_document(Path(source))
    refuse_later_format(document)
    if "stations" in document.data:
        document.data.pop("format", None)
        return document, "design"
    if (key := _chosen_design(document)) is not None:
        unit = document.get(("scenario", "time_unit"))
        if unit not in (None, scenario.time_unit):
            message = (
                f"This result's times are in {shown(unit)} and the scenario's in"
                f' "{scenario.time_unit}". Copy its design to a file, and leave out the workloads.'
            )
            raise InputError.at(document.file, message)
        return inner(document, key), "saved"
    if "scenario" in document.data or "candidates" in document.data:
        raise InputError.at(document.file, "This result holds no single design. Give another file.")
    if isinstance(document.data.get("machine"), list):
        message = "This is a scenario, not a design. `fms design --output design.json` saves one."
        raise InputError.at(document.file, message)
    return document, "counts" if is_count_list(document) else "design"


def _chosen_design(result: Document) -> Key | None:
    """The tuned design, else the recommended candidate's, else the first's."""
    candidates = list(result.tables(("candidates",)))
    rank = result.data.get("recommended")
    recommended = [key for key, each in candidates if rank and each.get("rank") == rank]
    for holder in [("tuned",), *recommended, *(key for key, _ in candidates[:1]), ()]:
        if isinstance(result.get((*holder, "design")), dict):
            return (*holder, "design")
    return None


def _conflicts(
    design: DesignKeys, scenario: Scenario, is_saved: bool, unsettled: Collection[str]
) -> Iterator[Conflict]:
    """The steps of the `unsettled` roles cannot be placed yet."""
    filled = _stations_by_role(design, scenario)
    yield from _unmatched(design, scenario, filled)
    for role, (at, station) in filled.items():
        own = scenario.roles[role]
        own = replace(own, whole_steps=False) if own.name in unsettled else own
        yield from station_conflicts(("stations", at), station, own, is_saved)
    if (total := sum(sum(station.machines) for station in design.stations)) > limits.MACHINES:
        message = f"The design has {total:,} machines, past the limit of {limits.MACHINES:,}."
        yield Conflict(("stations",), message)
    yield from fixture_conflicts(design, scenario)
    chosen = _chosen_transport(design, scenario)
    if design.transport is not None and chosen is None:
        names = [each.name for each in scenario.transports]
        advice = f"Use one of {listing(names)}." if names else "Remove this key."
        message = f"The scenario has no transport {quoted(design.transport)}. {advice}"
        yield Conflict(("transport",), message)
        return
    fleet = None if chosen is None else scenario.transports[chosen]
    yield from _fleet_conflicts(design, fleet, scenario)
    yield from crew_conflicts(design, scenario, _working(design, scenario))
    if fleet and fleet.layout:
        for role, (at, station) in filled.items():
            if lack := uncovered(fleet.layout, scenario.roles[role], len(station.machines), []):
                yield Conflict(("stations", at, "machines"), lack, far=("transport",))


def _working(design: DesignKeys, scenario: Scenario) -> set[int]:
    makes = [
        scenario.roles[role].makes[chosen_make(station, scenario.roles[role]) or 0]
        for role, (_, station) in _stations_by_role(design, scenario).items()
    ]
    chosen = _chosen_transport(design, scenario)
    return working_crews(scenario, makes, None if chosen is None else scenario.transports[chosen])


def _stations_by_role(design: DesignKeys, scenario: Scenario) -> dict[int, tuple[int, StationKeys]]:
    lookup = RoleLookup(scenario.roles)
    filled: dict[int, tuple[int, StationKeys]] = {}
    for at, station in enumerate(design.stations):
        if (role := lookup.find(station.name)) is not None:
            filled.setdefault(role, (at, station))
    return filled


def _unmatched(
    design: DesignKeys, scenario: Scenario, filled: dict[int, tuple[int, StationKeys]]
) -> Iterator[Conflict]:
    """Stations that are unknown or repeated, and roles with no station."""
    lookup, matched = RoleLookup(scenario.roles), {at for at, _ in filled.values()}
    missing = [role.name for at, role in enumerate(scenario.roles) if at not in filled]
    for at, station in enumerate(design.stations):
        if at in matched:
            continue
        if lookup.find(station.name) is not None:
            message = f"{quoted(station.name)} is given twice. List all its groups in one entry."
        else:
            meant, advice = _meant(station.name, missing, scenario)
            missing = [name for name in missing if name != meant]
            message = f"The scenario has no machine type {quoted(station.name)}. {advice}"
        yield Conflict(("stations", at, "name"), message)
    for name in missing:
        message = f'The design has no station {quoted(name)}. Add one, with its "machines".'
        yield Conflict(("stations",), message, far=("name",))


def _meant(name: str, missing: list[str], scenario: Scenario) -> tuple[str | None, str]:
    for role in scenario.unrouted.roles:
        if Lookup([make.name for make in role.makes]).find(name) is not None:
            return role.name, f'Name the station {quoted(role.name)}, with this as its "equipment".'
    near = suggestion(name, missing) or suggestion(name, [each.name for each in scenario.machine])
    meant = next((each for each in missing if quoted(each) in near), None)
    return (
        meant,
        near.strip() or f"It has {listing(role.name for role in scenario.unrouted.roles)}.",
    )


def _chosen_transport(design: DesignKeys, scenario: Scenario) -> int | None:
    if design.transport is None:
        return 0 if scenario.transports else None
    return Lookup([each.name for each in scenario.transports]).find(design.transport)


def _fleet_conflicts(
    design: DesignKeys, fleet: Transporter | None, scenario: Scenario
) -> Iterator[Conflict]:
    rests_on = ("transport",)
    if fleet and fleet.kind == "agv" and not design.vehicles:
        message = f'{quoted(fleet.name)} is a fleet. Give "vehicles", 1 or more.'
        yield Conflict(("vehicles",), message, far=rests_on)
    if design.vehicles and (fleet is None or fleet.kind != "agv"):
        why = f"{quoted(fleet.name)} is a conveyor" if fleet else "The scenario has no transport"
        yield Conflict(
            ("vehicles",), f"{why}, so there are no vehicles. Remove them.", far=rests_on
        )
    most = (fleet.pallet if fleet else scenario.pallets).max_batch
    if design.batch > most:
        message = (
            f"The batch is {design.batch}, but a pallet holds at most {most}. Lower it, or raise"
            " max_batch in the scenario."
        )
        yield Conflict(("batch",), message, far=rests_on)


def _to_design(
    design: DesignKeys, scenario: Scenario, ungrouped: Collection[str], notes: list[str]
) -> DesignFile:
    filled, stations = _stations_by_role(design, scenario), []
    for at, role in enumerate(scenario.roles):
        given = filled[at][1]
        station = to_station(given, role, chosen_make(given, role) or 0)
        stations.append(replace(station, is_ungrouped=role.name in ungrouped))
        notes = [*notes, *station_notes(given, stations[-1], role)]
    inputs = any(size is not None for each in stations for size in each.input_buffers)
    outputs = any(size is not None for each in stations for size in each.output_buffers)
    notes += set(buffer_notes(inputs, outputs, bool(scenario.transports))) - set(scenario.notes)
    transport, vehicles = _chosen_transport(design, scenario), design.vehicles or 0
    fleet = None if transport is None else scenario.transports[transport]
    if fleet and vehicles and not fleet.min_count <= vehicles <= (fleet.max_count or math.inf):
        notes.append(
            f"The scenario's count limits do not allow {vehicles} of {quoted(fleet.name)}."
        )
    most = (fleet.pallet if fleet else scenario.pallets).max_count
    if most is not None and design.pallets > most:
        notes.append(f"The design has {design.pallets:,} pallets; the scenario allows {most:,}.")
    notes += crew_notes(design, scenario, _working(design, scenario))
    notes += fixture_notes(design, scenario)
    if design.storage is not None and scenario.storage_cost is None:
        if design.storage != scenario.storage_places:
            notes.append("The store has no cost, so the design's own size for it counts as free.")
    elif (design.storage or 0) > (scenario.storage_places or math.inf):
        notes.append(
            f"The scenario allows at most {scenario.storage_places:,} places in the store."
        )
    return DesignFile(
        design.batch,
        design.pallets,
        vehicles,
        transport,
        tuple(stations),
        tuple(notes),
        hired(design, scenario),
        design.storage,
        fixture_counts(design, scenario),
    )
