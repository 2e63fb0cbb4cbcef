"""A list of counts by name, such as a vendor's quote, in the keys of a design file.

What it leaves out is refused, or else taken from the scenario with a note.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from workbench.errors import Mistake
from workbench.results.phrases import counted, money
from workbench.scenario.designs.catalogue import Entry, Kind, catalogue, entry_named, nearest
from workbench.scenario.designs.crews import working_crews
from workbench.scenario.designs.lines import COUNTS, Line, lines_of
from workbench.scenario.document import Document
from workbench.scenario.keys.base import Key
from workbench.scenario.keys.plant import Question
from workbench.scenario.resolved.choices import may_go_unbought
from workbench.scenario.resolved.shop import Make, Transporter
from workbench.scenario.scenario import Scenario, as_document, build
from workbench.tables.cells import quoted
from workbench.tables.names import listing

_OF_STATIONS = ("groups", "workloads", "input_buffer", "output_buffer")


class _Counted(NamedTuple):
    """`number` includes those that are owned."""

    entry: Entry
    number: int
    place: str
    line: Line = Line()


class CountList:
    """It raises an `InputError` for the mistakes in its lines, and then for what it lacks."""

    def __init__(self, document: Document, scenario: Scenario) -> None:
        self._document, self._scenario = document, scenario
        self._counted: dict[tuple[Kind, int], _Counted] = {}
        self._priced: list[_Counted] = []  # with what is offered, but not counted
        entries = catalogue(scenario)
        lines = {name: line for name, line in lines_of(document) if line}
        named = ((entry_named(name, entries), line) for name, line in lines.items())
        fleets = (e.variant for e, line in named if e and e.kind == "transport" and _number(line))
        self._entries = catalogue(scenario, next(fleets, 0))
        for name, line in lines.items():
            self._enter(name, line)
        document.raise_mistakes()
        self._keep_what_is_there()
        document.mistakes += (Mistake(document.file, said) for said in self._lacking())
        document.raise_mistakes()

    @property
    def ungrouped(self) -> frozenset[str]:
        """The roles whose machines are yet to be grouped."""
        stations = (each for each in self._of("machines") if not each.line.groups)
        return frozenset(self._scenario.roles[each.entry.at].name for each in stations)

    def as_design(self) -> Document:
        """Until they are grouped, a role's machines stand in one group."""
        own = self._document
        design = Document({"stations": []}, own.file, questions=own.questions)
        design.notes = [*own.notes, *self._on_what_is_assumed()]
        for each in self._counted.values():
            for key, value in self._keys_for(each):
                if key in (("stations",), ("crews",)):
                    listed = design.data.setdefault(key[0], [])
                    design.places[*key, len(listed)] = each.place
                    listed.append(value)
                else:
                    design.put(key, value, each.place)
        return design

    def repriced(self) -> Scenario:
        """A price takes the place of the scenario's. It cannot take that of a yearly cost."""
        scenario, said = self._scenario, []
        changed = as_document(scenario)
        for entry, _, place, line in self._priced:
            if line.price is None or line.price == entry.quote.price:
                continue
            what = f"The quoted price of {quoted(entry.name)}, {self._money(line.price)},"
            if entry.quote.price:
                changed.put((*entry.table, "price"), line.price, place)
                was = self._money(entry.quote.price)
                said.append(f"{what} is used for every design, in place of the scenario's {was}.")
            elif entry.kind in ("people", "batch"):
                said.append(f"{what} is not used, since that is not bought.")
            else:
                said.append(
                    f"{what} is not used: the scenario has no price for it, so its yearly cost may"
                    " hold the purchase already. Give it a price there, and as its cost only what"
                    " it takes to run."
                )
        changed.notes += said
        return build(changed, ()) if said else scenario

    def _enter(self, name: str, line: Line) -> None:
        document, place = self._document, self._document.place((name,))
        if (entry := entry_named(name, self._entries)) is None:
            message = f"The scenario has no {quoted(name)}.{nearest(name, self._entries)}"
            document.mistakes.append(Mistake(place, message))
            return
        owned = entry.quote.owned
        count = _number(line) + (owned if line.in_all is None else 0)
        if problem := self._problem(entry, count, line):
            document.mistakes.append(Mistake(place, f"{quoted(name)} {problem}"))
        elif count or entry.kind == "storage":
            self._counted[entry.kind, entry.at] = _Counted(entry, count, place, line)
        self._priced.append(_Counted(entry, count, place, line))
        if owned and line.count:
            document.questions.append(_on_owned(name, line.count, owned, place))

    def _problem(self, entry: Entry, count: int, line: Line) -> str:
        if count and (other := self._counted.get((entry.kind, entry.at))):
            if other.entry == entry:
                return "is given twice. Add the two up on one line."
            return f"is an alternative to {quoted(other.entry.name)}. A design has one of the two."
        if count < entry.quote.owned:
            return f"has {count:,} in all, but {entry.quote.owned:,} are owned, and are kept."
        if entry.kind != "machines":
            misplaced = [key for key in _OF_STATIONS if key in line.given()]
            return f"is no machine type. Remove its {misplaced[0]}." if misplaced else ""
        if line.groups:
            total = sum(line.groups)
            said = f"has {count:,} in all, but its groups add up to {total:,}. List each group's."
            return said if total != count else ""
        if line.workloads or tuple in (type(line.input_buffer), type(line.output_buffer)):
            return 'has figures for each group. Give its "groups" too, or leave those out.'
        return ""

    def _keep_what_is_there(self) -> None:
        """What is owned, and a conveyor that has no alternative."""
        transports, kept = self._scenario.transports, []
        for entry in self._entries:
            is_sole = entry.kind == "transport" and [t.kind for t in transports] == ["conveyor"]
            if (entry.kind, entry.at) not in self._counted and (entry.quote.owned or is_sole):
                count = entry.quote.owned or 1
                self._counted[entry.kind, entry.at] = _Counted(entry, count, self._document.file)
                kept.append(f"{count:,} {entry.name}" + (" (owned)" if entry.quote.owned else ""))
        if kept:
            said = f"The design also has what its list does not name: {', '.join(kept)}."
            self._document.notes.append(said)

    def _lacking(self) -> Iterator[str]:
        scenario, fleet = self._scenario, self._fleet
        most = (fleet.pallet if fleet else scenario.pallets).max_batch
        needed: list[tuple[Kind, int]] = [
            ("machines", at)
            for at, role in enumerate(scenario.roles)
            if role.is_load_unload or not may_go_unbought(scenario.machine[at])
        ]
        needed += [("transport", 0)] if scenario.transports else []
        needed += [("pallets", 0)]
        needed += [("batch", 0)] if most > 1 else []
        needed += [("people", at) for at in sorted(working_crews(scenario, self._makes, fleet))]
        for slot in (each for each in needed if each not in self._counted):
            yield self._on_lack([each for each in self._entries if (each.kind, each.at) == slot])
        unserved = {
            tuple(sorted(option.role for option in choice.options)): choice
            for choice in reversed(scenario.choices)
            if not any(("machines", o.role) in (*self._counted, *needed) for o in choice.options)
        }
        for choice in unserved.values():
            types = listing(option.machine for option in choice.options)
            yield f"Nothing in the list can do step {quoted(choice.name)}. Add one of {types}."

    def _on_lack(self, entries: list[Entry]) -> str:
        (first, *others), quote = entries, entries[0].quote
        said = f"The list has no {quoted(first.name)}"
        if first.kind == "batch":
            return f"{said}, and a pallet can hold several. Add that line, with the number."
        said += f", nor {listing(each.name for each in others)}" if others else ""
        said += ", and the plant cannot run without. Add a line for it"
        if first.kind == "people":
            return f"{said}, with the people on duty at a time."
        each = self._money(quote.price) if quote.price else f"{self._money(quote.yearly)} a year"
        return f"{said}, even if the vendor has none. By the scenario, one costs {each}."

    def _on_what_is_assumed(self) -> Iterator[str]:
        scenario, places = self._scenario, "so it is taken to have"
        stations = zip(self._of("machines"), self._makes, strict=True)
        if any(
            getattr(each.line, key) is None and getattr(make, key)
            for each, make in stations
            for key in ("input_buffer", "output_buffer")
        ):
            yield f"The list leaves out buffer places, {places} the scenario's."
        if scenario.storage and not self._of("storage"):
            fixed = f"the scenario's {counted(scenario.storage_places, 'place')}"
            size = fixed if scenario.storage_cost is None else "a place for each pallet needing one"
            yield f"The list leaves out the store, {places} {size}."
        for entry in (each.entry for each in self._of("people") if not each.entry.variant):
            if scenario.crews[entry.at].shifts[1:]:
                other = next(e for e in self._entries if e[1:4] == ("people", entry.at, 1))
                yield (
                    f"{quoted(entry.name)} is taken to work its own hours. For another pattern,"
                    f" name it as in {quoted(other.name)}."
                )

    def _keys_for(self, each: _Counted) -> Iterator[tuple[Key, Any]]:
        scenario, (entry, count, _, line) = self._scenario, each
        match entry.kind:
            case "machines":
                given = {k: v for k, v in line.given().items() if k in _OF_STATIONS[1:]}
                names = {"name": scenario.roles[entry.at].name, "equipment": entry.name}
                yield ("stations",), names | given | {"machines": line.groups or count}
            case "transport":
                is_whole = scenario.transports[entry.variant].kind == "conveyor" and count == 1
                yield ("transport",), entry.name
                yield ("vehicles",), 0 if is_whole else count
            case "people":
                crew = scenario.crews[entry.at]
                names = {"name": crew.name, "alternative": crew.shifts[entry.variant].name}
                yield ("crews",), names | {"people": count}
            case "fixtures":
                yield ("fixtures", scenario.fixture[entry.at].name), count
            case kind:
                yield (kind,), count

    def _of(self, kind: Kind) -> list[_Counted]:
        return [each for each in self._counted.values() if each.entry.kind == kind]

    @property
    def _makes(self) -> list[Make]:
        entries = (each.entry for each in self._of("machines"))
        return [self._scenario.roles[each.at].makes[each.variant] for each in entries]

    @property
    def _fleet(self) -> Transporter | None:
        fleets = (self._scenario.transports[each.entry.variant] for each in self._of("transport"))
        return next(fleets, None)

    def _money(self, amount: float) -> str:
        return money(amount, self._scenario.currency)


def _number(line: Line) -> int:
    return sum(getattr(line, key) or 0 for key in COUNTS)


def _on_owned(name: str, count: int, owned: int, place: str) -> Question:
    key = json.dumps(name, ensure_ascii=False)
    new, in_all = (f"{key} = {{{each} = {count}}}" for each in ("new", "in_all"))
    message = (
        f"{quoted(name)} is read as {count:,} on top of the {owned:,} owned. If that is right,"
        f' write `{new}`, or head the column "New".'
    )
    if count >= owned:
        message += f' If it includes them, write `{in_all}`, or head the column "In all".'
    return Question(place=place, message=message)
