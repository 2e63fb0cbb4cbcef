"""Mistakes in prices and in what is owned, and the notes that they get."""

import math
from collections.abc import Iterator, Sequence

from workbench.scenario.checks.conflicts import Conflict
from workbench.scenario.keys.base import Key, Keys, described
from workbench.scenario.keys.money import Finance, Priced
from workbench.scenario.keys.values import shown
from workbench.scenario.resolved.defaults import Resolved, keeping
from workbench.scenario.resolved.quotes import is_priced, quote_of
from workbench.scenario.resolved.shop import Make, Transporter
from workbench.tables.cells import quoted
from workbench.tables.names import listing

_ROUNDING = 0.002  # an annuity that was rounded to the nearest hundred is the same annuity

_SIDE_BY_SIDE = "For two makes side by side, give each its own [[machine]], and one also_does."


def money_conflicts(plant: Resolved) -> Iterator[Conflict]:
    keys, finance = plant.keys, plant.keys.finance or Finance()
    needing: list[tuple[Key, Priced]] = [(("machine", n), m) for n, m in enumerate(keys.machine)]
    for key, table in [*needing, *([(("buffers",), keys.buffers)] if keys.buffers else [])]:
        if not is_priced(table):
            message = f"{_label(key, table)}.cost is missing. Give a yearly cost, a price, or both."
            yield Conflict((*key, "cost"), message, near=("cost", "price"))
    for key, own, merged in priced_tables(plant):
        lacking = [t for t in ("life", "rate") if t not in merged.given() | finance.given()]
        if own.price and lacking:
            message = (
                f"{_name(key, own)} has a price, which needs a {' and a '.join(lacking)} to become"
                f" a yearly cost. Give {' and '.join(f'finance.{term}' for term in lacking)}."
            )
            yield Conflict((*key, "price"), message, far=("finance", "life", "rate"))
        yield from _too_many_owned(key, own, merged)
    lacking = [term for term in ("rate", "life", "periods") if term not in finance.given()]
    if finance.today is not None and lacking:
        message = f"Payback and NPV need {' and '.join(f'finance.{t}' for t in lacking)} too."
        yield Conflict(("finance", "today"), message, far=("finance",))
    yield from _rivals_owned(plant)


def money_notes(plant: Resolved) -> Iterator[str]:
    finance, tables = plant.keys.finance, list(priced_tables(plant))
    for key, own, merged in tables:
        name, quote = _name(key, own), quote_of(merged, finance)
        if not quote.price and (terms := [t for t in ("life", "rate") if t in own.given()]):
            yield f"{name} has no price, so its {terms[0]} has no effect."
        if quote.price and own.price is None and "cost" in own.given():
            yield f"{name} has a cost but no price of its own, and inherits {shown(quote.price)}."
        spread = (quote.annuity, quote.price / quote.life)
        if quote.price and any(math.isclose(quote.running, s, rel_tol=_ROUNDING) for s in spread):
            yield (
                f"The cost of {name} looks like its price spread over its life. The two are added,"
                " so cost should hold only what it takes to run."
            )
    if finance and not any(merged.price for _, _, merged in tables):
        yield "Nothing has a price, so there is no capital: every cost is paid year by year."
    if finance and finance.growth and finance.today is None:
        yield "Without finance.today there is no payback, so only `fms plan` uses finance.growth."
    rivals: list[Sequence[Make | Transporter]] = [role.makes for role in plant.roles]
    for choices in [*rivals, [source.transporter for source in plant.transports]]:
        if untried := [each.name for each in choices if each not in keeping(choices)]:
            yield (
                f"What is owned is kept, so the search leaves out {listing(untried)}. To see"
                " whether replacing it would pay, run again with owned = 0 and compare."
            ) + (f" {_SIDE_BY_SIDE}" if isinstance(choices[0], Make) else "")


def priced_tables(plant: Resolved) -> Iterator[tuple[Key, Priced, Priced]]:
    """Each table that can have a price: its place, its own keys, and those with the inherited."""
    merged: dict[Key, Priced] = {source.key: source.merged for source in plant.makes}
    for source in plant.transports:
        merged |= {source.key: source.merged, (*source.key, "pallet"): source.pallet}
    for key, table in _tables(plant.keys, ()):
        if isinstance(table, Priced):
            yield key, table, merged.get(key, table)


def _tables(table: Keys, key: Key) -> Iterator[tuple[Key, Keys]]:
    yield key, table
    for name, value in table.given().items():
        if isinstance(value, Keys):
            yield from _tables(value, (*key, name))
        elif described(type(table))[name].is_list and name != "part":
            for at, each in enumerate(value):
                yield from _tables(each, (*key, name, at))


def _name(key: Key, table: Keys) -> str:
    return quoted(getattr(table, "name", None) or key[-1])


def _label(key: Key, table: Keys) -> str:
    return ".".join(filter(None, (str(key[0]), getattr(table, "name", ""))))


def _too_many_owned(key: Key, own: Priced, merged: Priced) -> Iterator[Conflict]:
    given, owned = merged.given(), own.given().get("owned", 0)
    limit = "places" if "places" in given else "max_count"
    name, most = _name(key, own), given.get(limit)
    if given.get("kind") == "conveyor" and owned > 1:
        yield Conflict((*key, "owned"), f"{name} is one conveyor, so owned can only be 1 or 0.")
    elif isinstance(most, int) and owned > most:
        message = f"{name} has {owned:,} owned, and its {limit} of {most:,} counts those too."
        yield Conflict((*key, "owned"), f"{message} Raise {limit}.", near=(limit,))
    elif key == ("storage",) and owned and not is_priced(own):
        message = "A store with no cost or price is not sized. Give its size as places instead."
        yield Conflict((*key, "owned"), message, near=("cost", "price"))


def _rivals_owned(plant: Resolved) -> Iterator[Conflict]:
    for source in plant.makes:
        if source.make is source.role.makes[0] and not keeping(source.role.makes):
            message = (
                f"More than one make of {quoted(source.role.name)} is owned, but a design has one"
                f" make of each type. {_SIDE_BY_SIDE}"
            )
            yield Conflict(source.key, message, far=("owned",))
    if plant.transports and not keeping([each.transporter for each in plant.transports]):
        message = (
            "No one transport has all the vehicles and pallets that are owned, and a design has"
            " only one. Give owned for the transport that stays, and for its pallets."
        )
        yield Conflict(("transport",), message, far=("owned",))
