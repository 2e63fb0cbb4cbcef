"""A checked scenario: the file's keys, and the shop that the two stages work from."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from pydantic import PrivateAttr

from workbench.scenario.checks.hours import has_hours
from workbench.scenario.checks.money import priced_tables
from workbench.scenario.checks.notes import notes_on
from workbench.scenario.document import Document
from workbench.scenario.keys.base import given_keys
from workbench.scenario.keys.hours import WEEK
from workbench.scenario.keys.money import Priced
from workbench.scenario.keys.plant import Question, ScenarioKeys
from workbench.scenario.keys.rules import Queues, Release, Routing
from workbench.scenario.orders.demand import mark_own
from workbench.scenario.resolved.choices import Choice, Shares, as_shares
from workbench.scenario.resolved.defaults import Resolved, case_keys, resolve, routed
from workbench.scenario.resolved.equipment import finite
from workbench.scenario.resolved.orders import Book, Stream, book_of, stream_of
from workbench.scenario.resolved.quotes import Quote, is_priced, quote_of
from workbench.scenario.resolved.shop import Crew, Fixture, Pallets, Product, Role, Transporter
from workbench.scenario.resolved.transport import pallets
from workbench.scenario.validation import validated
from workbench.tables.values.durations import SECONDS

_ROUTINGS_KEPT = 256


class Scenario(ScenarioKeys):
    """A plant to design. Get one from `load_scenario`, and change it with `with_overrides`."""

    _reading_notes: tuple[str, ...] = PrivateAttr(())
    _table_files: tuple[Path, ...] = PrivateAttr(())
    _saved_result: dict[str, Any] | None = PrivateAttr(None)
    _routing: "tuple[Scenario, Shares] | None" = PrivateAttr(None)

    @property
    def roles(self) -> tuple[Role, ...]:
        """The machine types in file order, then load/unload if there is one."""
        return self._resolved.roles

    @property
    def transports(self) -> tuple[Transporter, ...]:
        """The transport, then its alternatives. Empty when moves take no time."""
        return tuple(source.transporter for source in self._resolved.transports)

    @property
    def pallets(self) -> Pallets:
        """`[pallet]` with its defaults. Each of `transports` has its own, which then holds."""
        return pallets(self.pallet, self.finance)

    @property
    def products(self) -> tuple[Product, ...]:
        """The part mix. Empty when every part visits every group once."""
        return self._resolved.products

    @property
    def choices(self) -> tuple[Choice, ...]:
        """The steps that several types can do. Their options index the roles of `unrouted`."""
        return self._resolved.choices

    @property
    def routing(self) -> Routing:
        return (self.rules.routing if self.rules else None) or "balanced"

    @property
    def release(self) -> Release:
        return (self.rules.release if self.rules else None) or "due"

    @property
    def queues(self) -> Queues:
        return (self.rules.queues if self.rules else None) or "fifo"

    @property
    def stream(self) -> Stream | None:
        return stream_of(self, self.products)

    @cached_property
    def book(self) -> Book | None:
        """Scaled to `demand.parts` and the mix, and with its notice times `notice_factor`."""
        return self.unrouted.book if self._routing else book_of(self, self.products)

    @property
    def shares(self) -> Shares:
        """Those of a scenario that is `routed`. Empty for any other."""
        return self._routing[1] if self._routing else ()

    @property
    def unrouted(self) -> "Scenario":
        """With all its machine types, and each step's options in equal shares."""
        return self._routing[0] if self._routing else self

    def routed(self, shares: Shares) -> "Scenario":
        """As a design with these shares has it: with fixed routes, and only the types bought.

        Its keys are still those of the whole scenario.
        """
        if shares == self.shares:
            return self
        return self.unrouted._routed(shares) if shares else self.unrouted

    def routed_like(self, other: "Scenario") -> "Scenario":
        """With the other's shares, step by step and type by type, unless it has its own."""
        if self.shares or not other.shares:
            return self
        theirs = {
            (choice.name, option.machine): share
            for choice, shares in zip(other.choices, other.shares, strict=False)
            for option, share in zip(choice.options, shares, strict=True)
        }
        found = ([theirs.get((c.name, o.machine), 0.0) for o in c.options] for c in self.choices)
        return self.buying({role.name for role in other.roles}, tuple(map(as_shares, found)))

    def buying(self, types: Collection[str], shares: Shares) -> "Scenario":
        """`routed`, but with these machine types even if they have no work."""
        routed = self.routed(shares)
        if not (idle := set(types) - {role.name for role in routed.roles}):
            return routed
        machines = (
            m.model_copy(update={"min_count": 1}) if m.name in idle else m for m in self.machine
        )
        keys: dict[str, Any] = self.given() | {"machine": tuple(machines)}
        return Scenario.model_construct(**keys).routed(shares)

    @cached_property
    def _routed(self) -> Callable[[Shares], "Scenario"]:
        @lru_cache(_ROUTINGS_KEPT)
        def view(shares: Shares) -> Scenario:
            scenario = Scenario.model_construct(**self.given())
            scenario._reading_notes, scenario._routing = self._reading_notes, (self, shares)
            return scenario

        return view

    @cached_property
    def cases(self) -> tuple["Scenario", ...]:
        """This scenario, and then each demand case as a scenario with that case's name."""
        if self._routing:
            return (self, *(case.routed(self.shares) for case in self.unrouted.cases[1:]))
        others = (case_keys(self._resolved, case) for case in self.demand.case)
        return (self, *(Scenario.model_construct(**keys.given()) for keys in others))

    @cached_property
    def alone(self) -> "Scenario":
        """With its own demand only: no other cases, and no limit on lead time."""
        if self._routing:
            return self.unrouted.alone.routed(self.shares)
        demand = self.demand.model_copy(update={"case": (), "max_lead_time": None})
        keys: dict[str, Any] = self._resolved.keys.given() | {"demand": demand}
        return Scenario.model_construct(**keys)

    def grown(self, factor: float) -> "Scenario":
        """Unrouted, and with so many times its demand in every case."""

        def more(parts: float | None) -> dict[str, float | None]:
            return {"parts": parts and float(f"{factor * parts:.12g}")}

        cases = tuple(case.model_copy(update=more(case.parts)) for case in self.demand.case)
        demand = self.demand.model_copy(update={**more(self.demand.parts), "case": cases})
        keys: dict[str, Any] = self.given() | {"demand": demand}
        return Scenario.model_construct(**keys)

    @property
    def has_cases(self) -> bool:
        """Whether more is asked of a design than one throughput."""
        return bool(self.demand.case or self.demand.max_lead_time)

    @property
    def storage_places(self) -> int:
        return (self.storage.places if self.storage else None) or 0

    @property
    def storage_cost(self) -> float | None:
        """The yearly cost of a place in the store, or None if its size is fixed."""
        return self.quote(self.storage).yearly if is_priced(self.storage) else None

    @property
    def crews(self) -> tuple[Crew, ...]:
        return self._resolved.crews

    @property
    def fixtures(self) -> tuple[Fixture, ...]:
        """The kinds that are listed, and that a part which is made needs."""
        return self._resolved.fixtures

    @property
    def has_hours(self) -> bool:
        """Whether anything may be closed for part of the week. The period is then clock time."""
        return has_hours(self._resolved)

    @property
    def week(self) -> float:
        """The length of a week, in the scenario's unit."""
        return 60 * WEEK / SECONDS[self.time_unit]

    @property
    def buffer_cost(self) -> float | None:
        """The yearly cost of a buffer place, or None if places have no price."""
        return self.buffer_quote.yearly if self.buffers else None

    @cached_property
    def buffer_quote(self) -> Quote:
        return self.quote(self.buffers)

    @cached_property
    def has_prices(self) -> bool:
        """Whether there is capital to report."""
        tables = priced_tables(self._resolved)
        return bool(self.finance) or any(own.price is not None for _, own, _ in tables)

    def quote(self, table: Priced | None) -> Quote:
        """What a table's cost and price come to, on this scenario's terms."""
        return quote_of(table, self.finance) if table else Quote()

    @property
    def repairers(self) -> int | None:
        return finite(self.maintenance.repairers) if self.maintenance else None

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences for the user: what was assumed, and which keys have no effect."""
        return tuple(dict.fromkeys([*self._reading_notes, *notes_on(self.unrouted._resolved)]))

    @property
    def questions(self) -> tuple[Question, ...]:
        """What was read in one way and could mean another, each with the line that settles it."""
        return self.question

    @property
    def simulation_only(self) -> list[str]:
        """What the keys that are given describe and the queueing network does not feel."""
        unfelt = sorted(
            (about.order, about.simulation_only)
            for about, value in given_keys(self)
            if about.simulation_only
            and getattr(value, "distribution", value)
            not in ("exponential", about.otherwise.strip("`"))
        )
        return list(dict.fromkeys(phrase for _, phrase in unfelt))

    @property
    def table_files(self) -> tuple[Path, ...]:
        """The routings, layouts and samples that were read from files of their own."""
        return self._table_files

    @property
    def saved_result(self) -> dict[str, Any] | None:
        """The saved result that this scenario was loaded from, if it was."""
        return self._saved_result

    def to_dict(self) -> dict[str, Any]:
        """The keys as JSON-ready data that needs no other file and loads to an equal scenario."""
        always = {"format", "name", "time_unit", "currency"}
        given = self.model_dump(mode="json", exclude_defaults=True)
        return self.model_dump(mode="json", include=always) | given

    def with_overrides(self, overrides: Iterable[str]) -> "Scenario":
        """A checked copy with changes such as "demand.parts=240"."""
        return build(as_document(self), overrides)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return False
        return self.shares == other.shares and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.name, self.demand.parts, self.demand.period))

    @cached_property
    def _resolved(self) -> Resolved:
        return routed(self.unrouted._resolved, self.shares) if self._routing else resolve(self)


def as_document(scenario: Scenario) -> Document:
    """To be changed, and built again."""
    document = Document(scenario.to_dict(), notes=list(scenario._reading_notes))
    mark_own(document)
    return document


def build(document: Document, overrides: Iterable[str]) -> Scenario:
    scenario = validated(Scenario, document, overrides)
    # As a key they go wherever the figures go: to a changed copy, a saved result, a new file.
    if asked := tuple(dict.fromkeys([*scenario.question, *document.questions])):
        scenario = scenario.model_copy(update={"question": asked})
    scenario._reading_notes = tuple(document.notes)
    scenario._table_files = tuple(document.table_files)
    return scenario
