"""A result's main table as CSV."""

import csv
import io

from workbench.results.format import ResultData
from workbench.results.frames import tables


def as_csv(result: ResultData) -> bytes:
    rows = next(iter(tables(result).values()))
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    for row in rows:
        writer.writerow({k: as_text(v) if isinstance(v, str) else v for k, v in row.items()})
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def as_text(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text
