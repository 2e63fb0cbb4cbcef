"""Running a command: its files checked first, then the work, the output and the exit status."""

import io
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import click
from rich.console import Console

import workbench
from sizing_core.interrupts import ctrl_c_as_event
from workbench.atomic import NO_ROOM, check_writable, unwritable
from workbench.cli.interrupts import INTERRUPTED
from workbench.cli.progress import progress_bar
from workbench.errors import EngineError, InputError, Mistake
from workbench.reports.files import Audience, as_json, check_output, save, save_plots
from workbench.reports.terminal import show, show_questions
from workbench.results.format import OpenQuestion, ResultData
from workbench.results.phrases import printable

NO_DESIGN, BAD_INPUT, ENGINES_DIFFER = 1, 2, 3

_CANCELLABLE = ("study", "design", "simulate", "audit", "stress", "tune", "sweep", "plan")


def run_study(function: str, arguments: dict[str, Any]) -> None:
    """Call the public function of this name with the options that were given."""
    print_json, outputs, plots = (arguments.pop(key) for key in ("as_json", "outputs", "plots"))
    verbose = arguments.pop("verbose")
    given = {name: value for name, value in arguments.items() if value not in (None, ())}
    with reporting_errors(), ExitStack() as until_delivered:
        inputs = [Path(given[key]) for key in ("path", "design", "scenario") if key in given]
        if "scenario" in given:
            scenario = workbench.load_scenario(given["scenario"], given.pop("overrides", ()))
            given["scenario"], inputs = scenario, [*inputs, *scenario.table_files]
        _check_targets(outputs, given.get("trace"), plots, inputs)
        if function in _CANCELLABLE:  # one Ctrl-C still saves the result, and two end the run
            ctrl_c = ctrl_c_as_event(second=lambda *_: sys.exit(INTERRUPTED))
            given["cancel"] = until_delivered.enter_context(ctrl_c)
        if "scenario" in given:
            with progress_bar() as progress:
                result = getattr(workbench, function)(**given, progress=progress).data
        else:
            result = getattr(workbench, function)(**given).data
        saved = given["path"] if function == "load_result" else None
        with _blaming(saved):
            _deliver(result, print_json, verbose, outputs, plots)
    status = 0 if function == "load_result" else _status(result)
    if status == INTERRUPTED:
        tell("Interrupted.")
    sys.exit(status)


def write_extract(
    saved: Path, audience: Audience | None, table: str | None, outputs: Sequence[Path]
) -> None:
    """The page for an audience, or one table."""
    with reporting_errors():
        name = f"{audience}.html" if audience else f"{table}.csv"
        outputs = outputs or [saved.parent / f"{saved.stem}-{name}"]
        for path in outputs:
            check_output(path, audience)
        _check_targets(outputs, None, None, [saved])
        result = workbench.load_result(saved)
        for path in outputs:
            with _blaming(saved):
                result.save(path, audience=audience, table=table)
            tell(f"Wrote {path}.{' Print it from a browser.' if audience else ''}")


def _deliver(
    result: ResultData, print_json: bool, verbose: bool, outputs: Sequence[Path], plots: Path | None
) -> None:
    # Files come first, in case the reader of a pipe has gone; their errors come last.
    written, mistakes = _write(result, outputs, plots)
    kept = _rescue(result) if mistakes else []
    try:
        with printing():
            if print_json:
                click.echo(as_json(result), nl=False)
            else:
                show(result, Console(file=_lenient(sys.stdout), highlight=False), verbose)
    except InputError as error:
        mistakes += error.mistakes
        kept = kept or _rescue(result)
    for line in written + kept:
        tell(line)
    if mistakes:
        raise InputError(mistakes)


@contextmanager
def _blaming(saved: Path | None) -> Iterator[None]:
    """A saved result can have all the right keys and still have been edited into nonsense."""
    try:
        yield
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
        if saved is None or isinstance(error, InputError):
            raise
        message = f"This result has been altered and cannot be shown ({error!r}). Save it again."
        raise InputError.at(saved, message) from error


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        for mistake in error.mistakes:
            tell(f"Error: {mistake}")
        sys.exit(BAD_INPUT)
    except EngineError as error:
        tell(f"Error: {error}")
        sys.exit(ENGINES_DIFFER)


@contextmanager
def printing() -> Iterator[None]:
    """Standard output may be a file, on a disk that is full."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or it fails again at exit
        raise unwritable("standard output", error) from error


def tell(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def tell_questions(questions: Sequence[OpenQuestion]) -> None:
    show_questions(questions, Console(file=_lenient(sys.stderr), highlight=False))


def _lenient(stream: Any) -> Any:
    """A name that the terminal's encoding lacks is spelt out, rather than ending the run."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return stream


def _check_targets(
    outputs: Sequence[Path], trace: Path | None, plots: Path | None, inputs: Sequence[Path]
) -> None:
    for path in outputs:
        check_output(path)
    if trace:
        check_writable(trace)
        if trace.resolve() in [path.resolve() for path in outputs]:
            raise InputError.at(trace, "This is both --trace and --output. Give two names.")
    for path in filter(None, [*outputs, trace]):
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError.at(path, "This file is an input of the run. Choose another name.")
    if plots:
        try:
            plots.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"This cannot be made a folder ({error.strerror}). Choose another name."
            raise InputError.at(plots, message) from error
        check_writable(plots / "plot.png")


def _write(
    result: ResultData, outputs: Sequence[Path], plots: Path | None
) -> tuple[list[str], list[Mistake]]:
    written: list[str] = []
    mistakes: list[Mistake] = []
    for path in outputs:
        try:
            save(result, path)
            written.append(f"Wrote {path}.")
        except InputError as error:
            mistakes += error.mistakes
    if plots:
        try:
            count = len(save_plots(result, plots))
            written.append(f"Wrote {count} files to {plots}." if count else "There is no plot.")
        except InputError as error:
            mistakes += error.mistakes
    return written, mistakes


def _rescue(result: ResultData) -> list[str]:
    """Keep a result whose file could not be written, as when it was opened during the run."""
    name = f"fms-{result['command']}-{secrets.token_hex(3)}.json"
    for folder in (Path.cwd, tempfile.gettempdir):
        with suppress(InputError, OSError):
            save(result, path := Path(folder(), name))
            return [f'The result is kept in {path}. Save it with: fms report "{path}" -o FILE']
    return []


def _status(result: ResultData) -> int:
    if _has_an_answer(result):
        return 0
    if "interrupted" in result.get("cut_short", {}).values():
        return INTERRUPTED
    return NO_DESIGN if {"tuning", "plan"} & result.keys() or not result.get("candidates") else 0


def _has_an_answer(result: ResultData) -> bool:
    """Whether the command found what it is for, however early it was stopped."""
    match result["command"]:
        case "study" | "tune" | "plan":
            return bool(result.get("tuned") or result["recommended"])
        case "design":
            return bool(result["candidates"])
        case "sweep":
            return any(point["cost"] is not None for point in result["points"])
        case "simulate":
            return result["candidates"][0]["simulated"]["verdict"] != "marginal"
        case "audit":
            return "audit" in result
        case "stress":
            return "margins" in result
    return True
