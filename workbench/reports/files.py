"""Saving a result in the format that a file's name asks for, and saving its plots.

A writer is imported only when it is needed: matplotlib and openpyxl are slow to load.
"""

import csv
import io
import json
from pathlib import Path
from typing import Literal, get_args

from workbench.atomic import check_writable, write_atomically
from workbench.errors import InputError
from workbench.results.format import ResultData
from workbench.results.frames import table_of
from workbench.results.phrases import no_formula

SUFFIXES = (".json", ".csv", ".xlsx", ".html")

Audience = Literal["board", "vendor"]


def check_output(path: Path, audience: Audience | None = None) -> None:
    if audience not in (None, *get_args(Audience)):
        raise InputError.at("audience", f"{audience!r} is not one of board, vendor.")
    if audience and path.suffix.lower() != ".html":
        message = (
            f"The page for the {audience} must end in .html. Print it from a browser for a PDF."
        )
        raise InputError.at(path, message)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError.at(path, "The name must end in .json, .csv, .xlsx or .html.")
    check_writable(path)


def save(
    result: ResultData, path: Path, audience: Audience | None = None, table: str | None = None
) -> None:
    check_output(path, audience)
    if table is not None:
        if path.suffix.lower() != ".csv":
            raise InputError.at(path, "The file for one table must end in .csv.")
        write_atomically(path, _as_csv(result, table))
    elif audience:
        from workbench.reports.page import as_handout

        write_atomically(path, as_handout(result, audience).encode())
    else:
        write_atomically(path, _content(result, path.suffix.lower()))


def save_plots(result: ResultData, folder: Path) -> list[Path]:
    """Write each plot that the result has data for, as PNG and as SVG."""
    from workbench.plots.catalogue import charts

    written = []
    for name, chart in charts(result):
        for suffix, content in (("png", chart.as_png()), ("svg", chart.as_svg(name))):
            written.append(folder / f"{name}.{suffix}")
            write_atomically(written[-1], content)
    return written


def as_json(result: ResultData) -> str:
    return json.dumps(result, indent=1, allow_nan=False) + "\n"


def _as_csv(result: ResultData, table: str | None = None) -> bytes:
    rows = table_of(result, table)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    for row in rows:
        writer.writerow({k: no_formula(v) if isinstance(v, str) else v for k, v in row.items()})
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def _content(result: ResultData, suffix: str) -> bytes:
    if suffix == ".csv":
        return _as_csv(result)
    if suffix == ".xlsx":
        from workbench.reports.excel import as_workbook

        return as_workbook(result)
    if suffix == ".html":
        from workbench.reports.page import as_page

        return as_page(result).encode()
    return as_json(result).encode()
