"""From the transport's keys to its fleets and conveyors, with their pallets and travel times."""

from dataclasses import dataclass

from workbench.scenario.keys.base import Key
from workbench.scenario.keys.distribution import plain
from workbench.scenario.keys.hours import spans_of
from workbench.scenario.keys.money import Finance
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.keys.resources import Pallet
from workbench.scenario.keys.transport import Layout, TransportAlternative, TransportKeys
from workbench.scenario.resolved.equipment import breakdowns, finite, inherit, scaled
from workbench.scenario.resolved.naming import RoleLookup
from workbench.scenario.resolved.quotes import quote_of
from workbench.scenario.resolved.shop import STORAGE, Pallets, Role, Transporter, Travel
from workbench.tables.values.durations import SECONDS
from workbench.tables.values.units import METRES, read_speed


@dataclass(frozen=True)
class TransportSource:
    """A fleet or a conveyor, where it is written, its own keys, and those with the inherited."""

    key: Key
    own: TransportKeys
    merged: TransportKeys
    transporter: Transporter
    pallet: Pallet


def transports_of(keys: ScenarioKeys, roles: tuple[Role, ...]) -> tuple[TransportSource, ...]:
    base = keys.transport
    if base is None:
        return ()
    fleet = _transporter(base, keys.pallet, roles, keys)
    sources = [TransportSource(("transport",), base, base, fleet, keys.pallet)]
    for at, own in enumerate(base.alternative):
        merged, pallet = inherit(base, own, _replaced_by(own)), inherit(keys.pallet, own.pallet)
        fleet, key = _transporter(merged, pallet, roles, keys), ("transport", "alternative", at)
        sources.append(TransportSource(key, own, merged, fleet, pallet))
    return tuple(sources)


def pallets(pallet: Pallet, finance: Finance | None) -> Pallets:
    quote, most = quote_of(pallet, finance), finite(pallet.max_count)
    return Pallets(quote.yearly, pallet.wip_cost or 0.0, pallet.max_batch or 1, most, quote)


def _replaced_by(alternative: TransportAlternative) -> tuple[str, ...]:
    """A workload and a layout stand in for each other, so giving one drops the other."""
    if alternative.workload is not None:
        return ("layout",)
    return ("workload",) if alternative.layout else ()


def _transporter(
    keys: TransportKeys, pallet: Pallet, roles: tuple[Role, ...], plant: ScenarioKeys
) -> Transporter:
    factor = keys.time_factor or 1.0
    work = () if keys.workload is None else scaled(factor, keys.workload)
    pace = _pace(keys, plant.time_unit) / factor
    carried, is_fleet = pallets(pallet, plant.finance), keys.kind != "conveyor"
    quote = quote_of(keys, plant.finance)
    workloads = work if isinstance(work, tuple) else (work,) * carried.max_batch
    return Transporter(
        name=keys.name or ("AGV" if is_fleet else "Conveyor"),
        kind=keys.kind or "agv",
        cost=quote.yearly,
        workloads=workloads[: carried.max_batch],
        min_count=max(keys.min_count or 1, quote.owned) if is_fleet else 1,
        max_count=finite(keys.max_count) if is_fleet else None,
        available=keys.available or plant.demand.period,
        time=plain(keys.time),
        failures=breakdowns(keys.failures) if is_fleet else None,
        layout=travel(keys.layout, pace, roles) if keys.layout else None,
        handling=factor * (keys.handling or 0.0) if keys.layout else 0.0,
        dispatch=(keys.dispatch if is_fleet and keys.layout else None) or "fifo",
        pallet=carried,
        hours=spans_of(keys.hours),
        quote=quote,
    )


def _pace(keys: TransportKeys, time_unit: str) -> float:
    """How much of a layout's unit is covered in one of the scenario's."""
    unit = keys.layout.unit if keys.layout else None
    if unit in SECONDS:
        return SECONDS[time_unit] / SECONDS[unit]
    if not isinstance(keys.speed, str):
        return keys.speed or 1.0
    amount, own = read_speed(keys.speed)
    assert own.length and own.time
    lengths = METRES[own.length] / METRES[unit or own.length]
    return amount * lengths * SECONDS[time_unit] / SECONDS[own.time]


def travel(layout: Layout, speed: float, roles: tuple[Role, ...]) -> Travel:
    lookup = RoleLookup(roles)
    positions: dict[tuple[str, int | None], int] = {}
    for at, name in enumerate(layout.places):
        if (place := lookup.place(name)) is not None:
            positions.setdefault(place, at)
    home = (roles[-1] if roles[-1].is_load_unload else roles[0]).name
    positions.setdefault(STORAGE, positions.get((home, 1), positions.get((home, None), 0)))
    times = tuple(tuple(entry / speed for entry in row) for row in layout.matrix)
    return Travel(layout.places, times, positions)
