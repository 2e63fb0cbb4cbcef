"""Saving a result in the format that a file's name asks for."""

import json
from pathlib import Path

from workbench.atomic import check_writable, write_atomically
from workbench.errors import InputError
from workbench.results.format import ResultData

SUFFIXES = (".json", ".csv", ".xlsx", ".html")


def check_output(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError.at(path, "The name must end in .json, .csv, .xlsx or .html.")
    check_writable(path)


def save(result: ResultData, path: Path) -> None:
    check_output(path)
    write_atomically(path, _content(result, path.suffix.lower()))


def as_json(result: ResultData) -> str:
    return json.dumps(result, indent=1, allow_nan=False) + "\n"


def _content(result: ResultData, suffix: str) -> bytes:
    # Each writer is imported when it is needed: matplotlib and openpyxl are slow to load.
    if suffix == ".csv":
        from workbench.reports.delimited import as_csv

        return as_csv(result)
    if suffix == ".xlsx":
        from workbench.reports.workbook import as_workbook

        return as_workbook(result)
    if suffix == ".html":
        from workbench.reports.page import as_page

        return as_page(result).encode()
    return as_json(result).encode()
