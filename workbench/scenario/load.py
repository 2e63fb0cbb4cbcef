"""Loading a scenario from wherever it is kept."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from workbench.errors import InputError
from workbench.scenario.document import Document
from workbench.scenario.files.toml_json import copied, inner, read_document
from workbench.scenario.references import is_present
from workbench.scenario.scenario import Scenario, build
from workbench.scenario.shipped import shipped_names, shipped_path
from workbench.scenario.validation import refuse_later_format
from workbench.scenario.workbook.reader import read_workbook
from workbench.tables import is_workbook
from workbench.tables.names import suggestion

Source: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def load_scenario(source: Source, overrides: Iterable[str] = ()) -> Scenario:
    """A checked scenario, or an `InputError` that lists all its mistakes.

    `source` is a .toml, .xlsx or .json file, a saved result, the name of a shipped scenario, or a
    dict. `overrides` are changes such as "demand.parts=240".
    """
    document = _document(source)
    if isinstance(document.data.get("scenario"), dict):
        refuse_later_format(document)
        saved = copied(document.data)  # overrides change the document
        scenario = build(inner(document, ("scenario",)), overrides)
        scenario._saved_result = saved
        return scenario
    if "stations" in document.data and "machine" not in document.data:
        message = "This is a design, not a scenario. Give it with --design, after the scenario."
        raise InputError.at(document.file, message)
    return build(document, overrides)


def _document(source: Source) -> Document:
    if isinstance(source, Mapping):
        return Document(copied(source))
    path = _located(os.fspath(source))
    if path.suffix.lower() in (".csv", ".tsv"):
        message = "A scenario is a .toml, .xlsx or .json file. `fms init plant.xlsx` starts one."
        raise InputError.at(path, message)
    return read_workbook(path) if is_workbook(path) else read_document(path)


def _located(name: str) -> Path:
    """The file of that name, else the shipped scenario. A folder does not hide one."""
    path = Path(name)
    if is_present(path) and not path.is_dir():
        return path
    # A missing "example1.toml" may be the user's own copy, so it must not become ours.
    if (not path.suffix or path.parts[0] == "scenarios") and (shipped := shipped_path(name)):
        return shipped
    if is_present(path):
        return path
    if not path.suffix:
        near = suggestion(name, shipped_names())
        raise InputError.at(name, f"There is no such file, and no such shipped scenario.{near}")
    ours = f' For the shipped scenario, write "{path.stem}".' if shipped_path(path.stem) else ""
    raise InputError.at(name, f"There is no such file. Check its name and folder.{ours}")
