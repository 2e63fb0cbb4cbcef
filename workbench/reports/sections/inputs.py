"""What a result rests on: the scenario and the settings, as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from workbench.reports.blocks import Block, Bullets, Grid, Medium, Row, Value
from workbench.results.labels import Label, Style
from workbench.results.phrases import counted, duration
from workbench.results.view import REFINED, WEEKLY, ResultView
from workbench.scenario.keys.base import About, Keys, described, table_under
from workbench.scenario.keys.machines import Machine
from workbench.scenario.keys.parts import Also, Clamping, Part, Step
from workbench.scenario.keys.plant import Demand, ScenarioKeys

_EQUIPMENT = {"machine": "", "load_unload": "Load/unload", "transport": "Transport"}
_ELSEWHERE = {"format", "alternative", "case", "layout", "route", "clamping"}
_SETTING_NAMES = {"assume_cqn": "CQN's assumptions"}
_MOST_LISTED = 200
_MOST_PLACES = 10  # of a layout on the page

_Keys = Mapping[str, Any]
_Section = tuple[str, _Keys, type[Keys]]


def inputs(view: ResultView) -> Iterator[Block]:
    """The page has the inputs in words, and the workbook key by key."""
    for grid in (plant(view), equipment(view), products(view)):
        yield replace(grid, media=Medium.PAGE)
    for grid in (keys_and_values(view), routes(view)):
        yield replace(grid, media=Medium.WORKBOOK)
    for at, grid in enumerate(layouts(view), 1):
        grid = replace(grid, sheet=f"Layout {at}" if at > 1 else "Layout", media=Medium.WORKBOOK)
        if len(grid.rows) <= _MOST_PLACES:
            yield replace(grid, media=Medium.PAGE | Medium.WORKBOOK)
        else:
            yield grid
            yield Bullets(
                grid.title, ["Too large for this page. The workbook has it."], Medium.PAGE
            )
    yield Bullets("Assumptions", assumptions(view), Medium.PAGE | Medium.WORKBOOK)
    yield replace(run(view), media=Medium.PAGE)


def equipment(view: ResultView) -> Grid:
    rows: list[list[Value]] = []
    for name, keys, role, model in _makes(view.scenario):
        work = keys.get("workload")
        rest = {k: v for k, v in keys.items() if k not in ("name", "cost", "workload", "time")}
        more = _phrases(rest, model, view)
        times = _distribution(keys.get("time", {"distribution": "exponential"}))
        if role:
            more = f"in place of {role}, and like it unless stated" + (more and f"; {more}")
            times = times if "time" in keys else ""
        listed = " / ".join(f"{each:g}" for each in work) if isinstance(work, list) else work
        rows.append([name, keys.get("cost"), listed, times, more])
    is_priced = any(keys.get("price") for _, keys, _, _ in _makes(view.scenario))
    columns: list[tuple[str, Style]] = [
        ("Equipment", "text"),
        ("Running cost a year" if is_priced else "Each, a year", "money"),
        (f"Work ({view.unit})", "exact"),
        ("Times", "text"),
        ("More", "prose"),
    ]
    note = "The annuity of a price comes on top of the running cost." if is_priced else ""
    return Grid("Equipment on offer", columns, rows, note)


def plant(view: ResultView) -> Grid:
    rows = [
        [name, _phrases(keys, model, view)]
        for name, keys, model in _sections(view.scenario)
        if keys
    ]
    return Grid("The plant", [("Input", "text"), ("Value", "text")], rows)


def products(view: ResultView) -> Grid:
    parts = view.scenario.get("part", [])
    whole = sum(part.get("mix", 1) for part in parts)
    rows = [
        [
            part["name"],
            part.get("mix", 1) / whole,
            ". Then ".join(_clamping(each, view) for each in part.get("clamping", [part])),
        ]
        for part in parts
    ]
    return Grid("Parts and routes", [("Part", "text"), ("Mix", "share"), ("Route", "prose")], rows)


def _clamping(keys: _Keys, view: ResultView) -> str:
    own = _phrases({key: keys[key] for key in described(Clamping) if key in keys}, Clamping, view)
    return (own and f"{own}: ") + " → ".join(_step(step, view) for step in keys["route"])


def _step(step: _Keys, view: ResultView) -> str:
    rest = {k: v for k, v in step.items() if k not in ("machine", "workload", "time", "also")}
    common = {k: rest.pop(k) for k in [*rest] if "also" in step and k not in described(Also)}
    shape, own = _distribution(step.get("time", {})), _phrases(rest, Step, view)
    more = "; ".join(filter(None, [shape, own]))
    work = f" {view.time(step['workload'])}" if "workload" in step else ""
    others = "".join(f" or {_step(each, view)}" for each in step.get("also", ()))
    others += f" (at any of them: {_phrases(common, Step, view)})" if common else ""
    return f"{step['machine']}{work}" + (more and f" ({more})") + others


def routes(view: ResultView) -> Grid:
    rows: list[Row] = []
    for part in view.scenario.get("part", []):
        clampings = enumerate(part.get("clamping", [part]), 1)
        steps = ((number, {**each, **step}) for number, each in clampings for step in each["route"])
        for at, (number, step) in enumerate(steps, 1):
            rows.append({Label("Part", "text"): part["name"], Label("Step", "count"): at})
            rows[-1][Label("Clamping", "count")] = number if "clamping" in part else None
            for key, about in {**described(Step), **described(Clamping)}.items():
                if key in _ELSEWHERE:
                    continue
                value: Any = step.get(key)
                value = _distribution(value or {}) if key == "time" else value
                value = [_step(each, view) for each in value] if key == "also" and value else value
                value = "; ".join(value) if isinstance(value, list) else value
                unit = f" ({view.unit})" if about.kind == "time" else ""
                style: Style = "text" if about.kind in (None, "text", "names") else "exact"
                rows[-1][Label(about.label.capitalize() + unit, style)] = value
    return Grid.of("Routes", rows)


def layouts(view: ResultView) -> Iterator[Grid]:
    first = view.scenario.get("transport", {})
    for name, keys, _, _ in _makes({"transport": first} if first else {}):
        if layout := keys.get("layout"):
            unit = layout.get("unit", "" if "speed" in {**first, **keys} else view.unit)
            what = "Travel times" if unit in ("s", "min", "h") else "Distances"
            what += unit and f" ({unit})"
            columns: list[tuple[str, Style]] = [(place, "exact") for place in layout["places"]]
            rows = [[at, *row] for at, row in zip(layout["places"], layout["matrix"], strict=True)]
            yield Grid(f"{what} for {name}", [("From, to", "text"), *columns], rows)


def run(view: ResultView) -> Grid:
    rows = [
        [_SETTING_NAMES.get(key) or key.replace("_", " ").capitalize(), value]
        for key, value in _settings(view)
    ]
    return Grid("This run", [("Setting", "text"), ("Value", "text")], rows)


def keys_and_values(view: ResultView) -> Grid:
    """Every key of the scenario but the routes and layouts, and then the settings."""
    scenario = view.scenario
    top = {k: v for k, v in scenario.items() if not isinstance(v, dict | list)}
    sections: list[_Section] = [("Scenario", top, ScenarioKeys)]
    sections += [(name, keys, model) for name, keys, _, model in _makes(scenario)]
    sections += [(part["name"], part, Part) for part in scenario.get("part", [])]
    rows = [
        [section, key, value, _unit(about, view)]
        for section, keys, model in [*sections, *_sections(scenario)]
        for key, value, about in _flattened(keys, model)
        if key != "name" or section == "Scenario"
    ]
    rows += [["This run", key, value, None] for key, value in _settings(view)]
    columns: list[tuple[str, Style]] = [("Section", "text"), ("Key", "text"), ("Value", "exact")]
    return Grid("Inputs", [*columns, ("Unit", "text")], rows)


def keys_of(view: ResultView, role: str, make: str | None) -> dict[str, Any]:
    """The scenario's keys for a role, with those of the alternative `make` laid over them."""
    found: dict[str, Any] = {}
    for name, keys, parent, _ in _makes(view.scenario):
        if (name, parent) in ((role, None), (make, role)):
            found |= keys
    return found


def _makes(scenario: _Keys) -> Iterator[tuple[str, _Keys, str | None, type[Keys]]]:
    """Each piece of equipment's name and keys, and the role if it is an alternative."""
    for section, default in _EQUIPMENT.items():
        for _, keys, model in _tables(scenario, section, ScenarioKeys):
            yield (name := keys.get("name", default)), keys, None, model
            for other, own, inner in _tables(keys, "alternative", model):
                yield other, own, name, inner


def _sections(scenario: _Keys) -> Iterator[_Section]:
    """The tables that are neither equipment nor parts, each followed by its alternatives."""
    for key in (each for each in scenario if each not in (*_EQUIPMENT, "part", "question")):
        for name, keys, model in _tables(scenario, key, ScenarioKeys):
            yield name, keys, model
            yield from _tables(keys, "alternative", model)
            yield from _tables(keys, "case", model)


def _tables(keys: _Keys, key: str, model: type[Keys]) -> Iterator[_Section]:
    if key in keys and (inner := table_under(model, key)):
        for table in keys[key] if isinstance(keys[key], list) else [keys[key]]:
            yield table.get("name", key.capitalize()), table, inner


def _settings(view: ResultView) -> Iterator[tuple[str, Value]]:
    data = view.data
    yield "command", data["command"]
    yield "version", f"FMS Workbench {data['version']}"
    if "seed" in data:
        yield "seed", str(data["seed"])  # as a number, a long one would lose digits
    for key, value in {**view.settings, **data.get("source", {})}.items():
        if isinstance(value, bool):
            yield key, "yes" if value else "no"
        elif value not in (None, []):
            yield key, "; ".join(value) if isinstance(value, list) else value


def _described(keys: _Keys, model: type[Keys]) -> Iterator[tuple[str, Any, About]]:
    """A result from a later version may have keys that this one does not know."""
    for key, value in keys.items():
        if key == "lines":
            value = f"{value.strip().count(chr(10)):,} orders, listed in the saved JSON"
        if key not in _ELSEWHERE:
            yield key, value, described(model).get(key) or About("", label=key)


def _flattened(
    keys: _Keys, model: type[Keys], prefix: str = ""
) -> Iterator[tuple[str, Value, About]]:
    for key, value, about in _described(keys, model):
        if about.kind == "shares":
            yield from ((f"{prefix}{key}.{part}", share, about) for part, share in value.items())
        elif isinstance(value, dict):
            yield from _flattened(value, about.table or Keys, f"{prefix}{key}.")
        elif isinstance(value, list) and len(value) > _MOST_LISTED:
            yield prefix + key, f"{len(value):,} values, listed in the saved JSON", about
        elif isinstance(value, list):
            yield from ((f"{prefix}{key} {at}", each, about) for at, each in enumerate(value, 1))
        else:
            yield prefix + key, _in_words(value) if isinstance(value, bool) else value, about


def _in_words(value: str | bool) -> str:
    return value if isinstance(value, str) else "yes" if value else "no"


def _unit(about: About, view: ResultView) -> str | None:
    if about.kind == "cost":
        return f"{view.currency} a year".strip()
    if about.kind == "money":
        return view.currency or None
    return view.unit if about.kind in ("time", "times") else about.unit or None


def _phrases(keys: _Keys, model: type[Keys], view: ResultView) -> str:
    return "; ".join(
        f"{about.label} {_phrase(value, about, view)}"
        for key, value, about in _described(keys, model)
        if key != "name"
    )


def _phrase(value: Any, about: About, view: ResultView) -> str:
    if about == described(Machine)["also_does"]:
        taken = (f"{name} in {factor:,.6g} times the time" for name, factor in value.items())
        return f"the work of {', and of '.join(taken)}"
    if about.kind == "shares":
        return "(" + ", ".join(f"{part} {share:,.6g}" for part, share in value.items()) + ")"
    if isinstance(value, dict):
        shape = "distribution" in value
        return f"({_distribution(value) if shape else _phrases(value, about.table or Keys, view)})"
    if isinstance(value, list):
        return ", ".join(_phrase(each, about, view) for each in value)
    if isinstance(value, str | bool):
        return _in_words(value)
    if about.kind == "cost":
        return f"{view.money(value)} a year"
    if about.kind == "money":
        return view.money(value)
    if about.unit == "years":
        return counted(value, "year")
    if about.label == described(Demand)["period"].label:
        return duration(value, view.unit)
    return f"{value:,.6g}" + (f"\xa0{view.unit}" if about.kind in ("time", "times") else "")


def _distribution(time: _Keys) -> str:
    words = []
    for key, value in time.items():
        if isinstance(value, list):
            words.append(counted(len(value), "value"))
        else:
            words.append(value if isinstance(value, str) else f"{key}\xa0{value:g}")
    return ", ".join(words)


def assumptions(view: ResultView) -> list[str]:
    scenario = view.scenario
    if not scenario or view.data["command"] == "check":
        return []
    said = [
        "Costs are per year, and hold only the items listed. Demand is steady, and a new part is"
        " at hand whenever a pallet is free.",
        "The closed queueing network (CQN) assumes exponential times, one average part, unlimited"
        " buffers and moves of one mean length. Breakdowns only reduce the time available.",
    ]
    if any(map(view.has_refined, view.designs)) or any(
        map(view.has_refined, view.data.get("points", []))
    ):
        said.append(
            "The refined estimate scales each of the CQN's queues by how much the times, the parts"
            " and the breakdowns make it vary. It is an approximation, and leaves out blocking"
            " at full buffers, the wait for a repairer and nearest-first dispatch."
        )
    if view.model is REFINED:
        said.append("“Proven” covers only a lower bound on the cost, from capacity alone.")
    elif view.model is WEEKLY:
        said.append(
            "The weekly estimate adds the crews and the hours to the CQN, by following the pallets"
            " through one week as a steady flow. It is an approximation, and may be too high or too"
            " low. “Proven” covers only a lower bound on the cost, from capacity alone."
        )
    elif "search" in view.data or "points" in view.data:
        said.append(
            "“Proven” holds within the CQN. It rests on the conjecture that a locally best work"
            " split is the best of all."
        )
    if any("fixtures" in design for design in view.designs):
        said.append(
            "Orders come at random by the mix, and a free pallet takes the oldest open one whose"
            " fixture is free. Until then it stands aside, and takes no place in a buffer or the"
            " store. Stage 1 allows for fixtures only approximately."
        )
    if not any("simulated" in design for design in view.designs):
        return said
    if view.settings.get("assume_cqn"):
        return [
            *said,
            "The simulation ran under those same assumptions, not the shop as described.",
        ]
    timing = "with every week the same" if view.model is WEEKLY else "without a break"
    said.append(f"The simulation runs the shop as the inputs describe it, {timing}.")
    return said
