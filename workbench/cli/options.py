"""The options that several commands share. Left out, each takes the Python API's default."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path, readable=False)


def _all_of(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _choice(flag: str, choices: str, text: str) -> Decorator:
    return click.option(flag, type=click.Choice(choices.split(), case_sensitive=False), help=text)


def _number(flag: str, kind: type, metavar: str, text: str) -> Decorator:
    return click.option(flag, type=kind, metavar=metavar, help=text)


overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change an input, as in demand.parts=240 or machine.Mill.cost=55000. Repeatable.",
)

scenario = _all_of(click.argument("scenario"), overrides)


def design(required: bool) -> Decorator:
    text = "Counts by name in TOML or a sheet, a design file, or a saved result."
    return click.option("--design", required=required, type=PATH, metavar="FILE", help=text)


searching = _all_of(
    _choice("--method", "bnb opt h1 hc", "bnb (default) and opt are exact; h1 and hc heuristic."),
    _number("--top", int, "K", "How many candidates to find.  [default: 5]"),
    _number("--batch", int, "Q", "Try this batch size only."),
    _choice("--batch-search", "all bisect", "Try every batch size (default), or bisect."),
)


model = _choice(
    "--model", "cqn refined", "Which sizes the plant. refined allows for variability.  [cqn]"
)


def time_limit(default: str) -> Decorator:
    return _number(
        "--time-limit", float, "S", f"Give the best so far after S seconds.  [{default}]"
    )


running = _all_of(
    _number("--seed", int, "N", "The same seed gives the same result.  [default: 0]"),
    _number("--jobs", int, "N", "Processes to simulate in.  [default: one per core]"),
    _choice("--engine", "auto simpy compiled", "All give the same numbers.  [default: auto]"),
    click.option("--scheduler", metavar="ADDRESS", help="Simulate on this Dask cluster."),
    _number("--confidence", float, "P", "Of every interval and verdict.  [default: 0.95]"),
    _number("--precision", float, "P", "Half-width to reach, as a share of demand.  [0.005]"),
    _number("--replications", int, "N", "Fix the number of runs.  [default: automatic]"),
    _number("--periods", float, "N", "Fix the length of a run.  [default: automatic]"),
    _number("--warmup", float, "N", "Fix the warm-up, in periods.  [default: automatic]"),
    click.option("--trace", type=PATH, metavar="FILE", help="Write one run's event log as CSV."),
)

output = _all_of(
    click.option("--verbose", "-v", is_flag=True, help="Print every table, not just the answer."),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    click.option(
        "--output",
        "-o",
        "outputs",
        multiple=True,
        type=PATH,
        metavar="FILE",
        help="Save as .json, .csv, .xlsx or .html. Repeatable.",
    ),
    click.option("--plots", type=PATH, metavar="DIR", help="Save the figures as PNG and SVG."),
)
