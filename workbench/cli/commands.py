"""Each command parses, calls one public function and renders."""

import atexit
import gc
from pathlib import Path
from typing import Any, Literal

import click

import workbench
from workbench.cli import options
from workbench.cli.interrupts import ending_on_ctrl_c
from workbench.version import __version__


class _Commands(click.Group):
    """Left to click, Ctrl-C would exit with 1, which means that there is no design."""

    def make_context(self, *arguments: Any, **more: Any) -> click.Context:
        with ending_on_ctrl_c():
            return super().make_context(*arguments, **more)

    def invoke(self, ctx: click.Context) -> Any:
        with ending_on_ctrl_c():
            return super().invoke(ctx)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fms")
def main() -> None:
    """Design a flexible manufacturing system, then check it by simulation.

    \b
    Try it:      fms study example1
    Your own:    fms init plant.xlsx
    On a page:   fms serve

    A SCENARIO is a .toml or .xlsx file, a saved result, or the name of a shipped example.
    """


def _run(function: str, arguments: dict[str, Any]) -> None:
    # Imports make many objects that live to the end. Sweeping them for garbage, now and at exit,
    # would take a fifth of a short command's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    from workbench.cli.running import run_study

    run_study(function, arguments)


@main.command()
@options.scenario
@click.option(
    "--tune/--no-tune",
    default=None,
    help="Then find the cheapest design that passes.  [default: if no candidate does, or with"
    " demand.on_time]",
)
@click.option("--audit", is_flag=True, help="Then show what each CQN assumption costs.")
@click.option("--stress", is_flag=True, help="Then show how far each input may be off.")
@options.searching
@options.running
@options.time_limit("search: 60; tuning: 600")
@options.output
def study(**arguments: Any) -> None:
    """Find the cheapest designs, simulate them and recommend one."""
    _run("study", arguments)


@main.command()
@options.scenario
@options.model
@options.searching
@options.time_limit("default: 60")
@options.output
def design(**arguments: Any) -> None:
    """Find the cheapest designs by calculation alone, without simulating."""
    _run("design", arguments)


@main.command()
@options.scenario
@options.design(required=True)
@click.option("--solver", type=click.Choice(["convolution", "mva"]), help="Both are exact.")
@options.output
def evaluate(**arguments: Any) -> None:
    """Give the CQN's and the refined figures for one design."""
    _run("evaluate", arguments)


@main.command()
@options.scenario
@options.design(required=True)
@click.option("--assume-cqn", is_flag=True, help="Simulate exactly what the CQN assumes.")
@options.running
@options.time_limit("default: none")
@options.output
def simulate(**arguments: Any) -> None:
    """Simulate one design, beside the CQN's figures."""
    _run("simulate", arguments)


@main.command()
@options.scenario
@options.design(required=False)
@options.searching
@options.running
@options.time_limit("search: 60")
@options.output
def audit(**arguments: Any) -> None:
    """Show what each assumption of the CQN costs."""
    _run("audit", arguments)


@main.command()
@options.scenario
@options.design(required=False)
@options.running
@options.time_limit("default: none")
@options.output
def stress(**arguments: Any) -> None:
    """Show how far each input may be off before a design falls short.

    Without --design it takes that of a saved result, or else runs `study --stress`.
    """
    _run("stress", arguments)


@main.command()
@options.scenario
@options.design(required=False)
@options.searching
@options.running
@options.time_limit("default: 600")
@options.output
def tune(**arguments: Any) -> None:
    """Find the cheapest design that passes in simulation, or check a quote.

    With --design, it also judges that design, and says what can be struck and what is missing.
    """
    _run("tune", arguments)


@main.command()
@options.scenario
@click.option("--years", type=int, metavar="N", help="How many to plan for.  [default: 5]")
@options.searching
@options.running
@options.time_limit("default: 600")
@options.output
def plan(**arguments: Any) -> None:
    """Say what to buy in which year, as demand grows.

    For example: fms plan extension --set finance.growth=0.08
    """
    _run("plan", arguments)


@main.command()
@options.scenario
@click.option("--vary", required=True, metavar="KEY=FROM:TO:STEP", help="The input to vary.")
@options.model
@options.searching
@options.time_limit("60 for each value")
@options.output
def sweep(**arguments: Any) -> None:
    """Find the best design along one input, such as demand.

    For example: fms sweep example1 --vary demand.parts=160:240:10
    """
    _run("sweep", arguments)


@main.command()
@options.scenario
@options.output
def check(**arguments: Any) -> None:
    """List a scenario's mistakes, or the load on each type."""
    _run("check", arguments)


@main.command()
@click.argument("path", metavar="FILE", type=options.PATH)
@click.option("--column", metavar="COL", help="The column of durations.")
@click.option("--start", metavar="COL", help="The column of start stamps.")
@click.option("--end", metavar="COL", help="The column of end stamps.")
@click.option("--per", metavar="COL", help="Divide each time by this number of parts.")
@click.option("--by", metavar="COL", help="Fit each value of this column apart.")
@click.option("--where", multiple=True, metavar="COL=VALUE", help="Keep these rows. Repeatable.")
@click.option("--state", metavar="COL", help="In a log of states: their column or item.")
@click.option("--machine", metavar="COL", help="In a log of states: the machine's column.")
@click.option("--failures", is_flag=True, help="Each row is a stop: give MTBF and MTTR.")
@click.option("--working-hours", type=float, metavar="H", help="A week's, for --failures.")
@click.option("--time-unit", type=click.Choice(["s", "min", "h"]), help="[default: min]")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--decimal", metavar="MARK", help="The decimal mark, where the file leaves doubt.")
@click.option("--date-order", metavar="ORDER", help="dmy, mdy or ymd, where it leaves doubt.")
@options.output
def fit(**arguments: Any) -> None:
    """Fit distributions to the times in a log, or failures to its stops."""
    _run("fit", arguments)


@main.command()
@click.argument("path", metavar="RESULT", type=options.PATH)
@click.option(
    "--for",
    "audience",
    type=click.Choice(["board", "vendor"]),
    help="Write one printed page for them. The vendor's has no prices or costs.",
)
@click.option("--table", metavar="NAME", help="Write one table as CSV, such as orders or months.")
@options.output
def report(
    audience: Literal["board", "vendor"] | None, table: str | None, **arguments: Any
) -> None:
    """Render a result saved as .json, by default as a page beside it."""
    if audience and table:
        raise click.UsageError("--for writes a page, and --table a CSV file. Leave one out.")
    if audience or table:
        if any(arguments[name] for name in ("plots", "as_json", "verbose")):
            what = "--for writes one page" if audience else "--table writes one table"
            raise click.UsageError(f"{what}. Leave out --plots, --json and --verbose.")
        from workbench.cli.running import write_extract

        write_extract(arguments["path"], audience, table, arguments["outputs"])
        return
    if not any(arguments[name] for name in ("outputs", "plots", "as_json")):
        path = arguments["path"]
        arguments["outputs"] = (path.parent / f"{path.stem}.html",)
    _run("load_result", arguments)


@main.command()
@click.argument("path", type=options.PATH)
@click.option(
    "--from",
    "exports",
    type=options.PATH,
    metavar="FILE",
    multiple=True,
    help="A routing export. Give it again for an order book.",
)
@click.option("--example", metavar="NAME", help="Start from a shipped scenario, such as realistic.")
@options.overrides
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def init(path: Path, exports: tuple[Path, ...], **arguments: Any) -> None:
    """Write a starter scenario as .toml or .xlsx.

    With --from, it has that table's parts and machine types, and needs only demand and costs.
    """
    from workbench.cli.running import reporting_errors, tell, tell_questions

    if exports[2:]:
        raise click.UsageError("Give --from twice at most: for the routings and for the orders.")
    arguments |= dict(zip(("routings", "orders"), exports, strict=False))
    with reporting_errors():
        notes = workbench.write_starter(path, **arguments)
    for note in notes:
        tell(f"Note: {note}")
    what = ("your figures", "the demand and the costs", "the costs and the other blanks")[
        len(exports)
    ]
    tell(f"Wrote {path}. Fill in {what}, then run `fms check` and `fms study` on it.")
    tell_questions([{"place": each.place, "message": each.message} for each in notes.questions])


@main.command()
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(port: int | None, no_browser: bool) -> None:
    """Do it all on a page in your browser, on this computer only."""
    from workbench.cli.running import reporting_errors, tell
    from workbench.serve.server import LocalServer

    with reporting_errors(), LocalServer(port or 0) as server:
        click.echo(f"FMS Workbench is at {server.address}")
        tell("Keep this window open while you work. To stop, close it or press Ctrl-C.")
        server.run(open_browser=not no_browser)


@main.command()
def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    import json

    from workbench.cli.running import printing, reporting_errors
    from workbench.scenario import json_schema

    with reporting_errors(), printing():
        click.echo(json.dumps(json_schema(), indent=2))
