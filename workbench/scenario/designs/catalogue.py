"""All that a list of counts can name in a scenario. The names are those of the bill."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from workbench.scenario.keys.base import Key
from workbench.scenario.resolved.naming import Lookup, spells_load_unload
from workbench.scenario.resolved.quotes import NO_QUOTE, Quote
from workbench.scenario.scenario import Scenario
from workbench.tables.names import listing, suggestion

Kind = Literal["machines", "transport", "pallets", "batch", "people", "fixtures", "storage"]


class Entry(NamedTuple):
    """`at` numbers the role, crew or fixture, and `variant` its make, pattern or transport.

    `table` is where the scenario has its price.
    """

    name: str
    kind: Kind
    at: int = 0
    variant: int = 0
    quote: Quote = NO_QUOTE
    table: Key = ()
    aliases: tuple[str, ...] = ()


def catalogue(scenario: Scenario, transport: int = 0) -> list[Entry]:
    """The pallets are those that this transport carries."""
    return [*_equipment(scenario), *_carried(scenario, transport), *_others(scenario)]


def entry_named(name: str, entries: Sequence[Entry]) -> Entry | None:
    """A thing's own name comes before another's alias."""
    aliases = [(alias, each) for each in entries for alias in each.aliases]
    for named in ([(each.name, each) for each in entries], aliases):
        if (at := Lookup([known for known, _ in named]).find(name)) is not None:
            return named[at][1]
    stations = (each for each in entries if each.table == ("load_unload",))
    return next(stations, None) if spells_load_unload(name) else None


def nearest(name: str, entries: Sequence[Entry]) -> str:
    """A vendor's name is often ours among other words, such as "Mill, 5-axis"."""
    names = [each.name for each in entries]
    within = [each for each in names if each.casefold() in name.casefold()]
    meant = max(within, key=len, default=name)
    return suggestion(name, names) or suggestion(meant, names) or f" It has {listing(names)}."


def _equipment(scenario: Scenario) -> Iterator[Entry]:
    for at, role in enumerate(scenario.roles):
        table: Key = ("load_unload",) if role.is_load_unload else ("machine", at)
        for variant, make in enumerate(role.makes):
            yield Entry(make.name, "machines", at, variant, make.quote, _own(table, variant))
    fleets = [each for each in scenario.transports if each.kind == "agv"]
    for variant, each in enumerate(scenario.transports):
        table, aliases = _own(("transport",), variant), ("Vehicles",) if fleets == [each] else ()
        yield Entry(each.name, "transport", 0, variant, each.quote, table, aliases)


def _carried(scenario: Scenario, transport: int) -> Iterator[Entry]:
    pallet = scenario.transports[transport].pallet if scenario.transports else scenario.pallets
    table = (*_own(("transport",), transport), "pallet") if transport else ("pallet",)
    yield Entry("Pallets", "pallets", 0, 0, pallet.quote, table, ("Pallet",))
    yield Entry("Parts on a pallet", "batch", aliases=("Batch",))


def _others(scenario: Scenario) -> Iterator[Entry]:
    for at, crew in enumerate(scenario.crews):
        yield Entry(crew.name, "people", at)
        for variant, shift in enumerate(crew.shifts[1:], 1):
            yield Entry(f"{crew.name} ({shift.name})", "people", at, variant, aliases=(shift.name,))
    for at, each in enumerate(scenario.fixture):
        name, quote = f"Fixture {each.name}", scenario.quote(each)
        yield Entry(name, "fixtures", at, 0, quote, ("fixture", at), (each.name,))
    quote, aliases = scenario.quote(scenario.storage), ("Store place", "Storage")
    yield Entry("Store places", "storage", 0, 0, quote, ("storage",), aliases)


def _own(table: Key, variant: int) -> Key:
    return (*table, "alternative", variant - 1) if variant else table
