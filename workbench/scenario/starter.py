"""Writing a first scenario file for the user to fill in."""

import os
import re
from itertools import takewhile
from pathlib import Path

from workbench.atomic import check_writable, write_atomically
from workbench.errors import InputError
from workbench.scenario.load import load_scenario
from workbench.scenario.references import is_present
from workbench.scenario.shipped import shipped_names, shipped_path
from workbench.scenario.toml_writer import as_toml
from workbench.tables.cells import quoted
from workbench.tables.names import listing, suggestion

_STARTER = Path(__file__).with_name("starter.toml")
_NAMES_A_TABLE = re.compile(r"""(?m)^[^#\n]*\b(?:parts|layout|file)\s*=\s*["']""")


def write_starter(
    path: str | os.PathLike[str], example: str | None = None, force: bool = False
) -> None:
    """Write a .toml or .xlsx scenario that runs unchanged and needs no other file.

    With `example` it is that shipped scenario. A file that exists is replaced only with `force`.
    """
    target, source = Path(path), _STARTER if example is None else _example(example)
    if target.suffix.lower() not in (".toml", ".xlsx"):
        raise InputError.at(target, "The name must end in .toml or .xlsx, such as plant.xlsx.")
    check_writable(target)
    if is_present(target) and not force:
        raise InputError.at(target, "This file exists. Choose another name, or add --force.")
    if target.suffix.lower() == ".toml":
        write_atomically(target, _self_contained(source).encode())
    else:
        from workbench.scenario.workbook_writer import as_workbook  # loads openpyxl

        write_atomically(target, as_workbook(load_scenario(source)))


def _example(name: str) -> Path:
    if path := shipped_path(name):
        return path
    names = shipped_names()
    advice = f"{suggestion(name, names)} There are {listing(names, 8)}."
    raise InputError.at("--example", f"There is no shipped scenario {quoted(name)}.{advice}")


def _self_contained(source: Path) -> str:
    """The file as it is, or, if it names tables, its opening comment and all its data."""
    text = source.read_text(encoding="utf-8")
    if not _NAMES_A_TABLE.search(text):
        return text
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines(keepends=True))
    return "".join(comment) + as_toml(load_scenario(source))
