"""A quote on the page: a box for each thing that it can name, or a file."""

from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any

from workbench.errors import InputError
from workbench.scenario import Scenario
from workbench.scenario.designs.catalogue import Entry, catalogue
from workbench.tables import read_number


def boxes(scenario: Scenario) -> list[Entry]:
    """Those that apply to this plant."""
    pallets = [scenario.pallets, *(each.pallet for each in scenario.transports)]
    applies = {"batch": any(each.max_batch > 1 for each in pallets), "storage": scenario.storage}
    return [each for each in catalogue(scenario) if applies.get(each.kind, True)]


def quote_in(
    scenario: Scenario, form: Mapping[str, str], files: Mapping[str, bytes]
) -> str | dict[str, Any]:
    """The name of its file, or else the counts that were typed."""
    typed = {each.name: line for each in boxes(scenario) if (line := _line(each.name, form))}
    if typed and files:
        raise InputError.at("", "Type the quote in or choose its file, but not both.")
    if not (typed or files):
        raise InputError.at("", "Type in the quote's counts, or choose its file.")
    return typed or PureWindowsPath(next(iter(files))).name


def _line(name: str, form: Mapping[str, str]) -> dict[str, float]:
    texts = {key: form.get(f"{key}:{name}", "").strip() for key in ("new", "price")}
    try:
        line = {key: read_number(text, ".") for key, text in texts.items() if text}
    except ValueError as error:
        raise InputError.at(name, str(error)) from None
    return line and {"new": 0} | line
