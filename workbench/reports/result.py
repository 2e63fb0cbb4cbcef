"""The object that every study returns, and reading one back from a file."""

import copy
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from pydantic import TypeAdapter, ValidationError

from workbench.errors import InputError, Mistake
from workbench.reports.files import Audience, save
from workbench.results.format import FORMAT, Candidate, ResultData, chosen
from workbench.results.frames import table_of, tables
from workbench.tables import read_text

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """A command's findings. `data` has the keys of the saved JSON, which docs/results.md lists."""

    def __init__(self, data: ResultData) -> None:
        self.data = data

    @property
    def summary(self) -> str:
        """The answer, in a sentence or two."""
        return self.data["summary"]

    @property
    def candidates(self) -> list[Candidate]:
        return self.data.get("candidates", [])

    @property
    def chosen(self) -> Candidate | None:
        """The tuned design, else the recommended candidate, else the first. Mind its verdict."""
        return chosen(self.data)

    @property
    def table_names(self) -> list[str]:
        return list(tables(self.data))

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """One of `table_names` as a DataFrame; the command's main table by default."""
        import pandas as pd

        return pd.DataFrame(table_of(self.data, table))

    def to_dict(self) -> dict[str, Any]:
        return copy.deepcopy(dict(self.data))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        audience: Audience | None = None,
        table: str | None = None,
    ) -> None:
        """Write a .json, .csv, .xlsx or .html file, whole or not at all.

        With an `audience`, "board" or "vendor", it is the one printed page for them, as .html.
        A .csv file holds the main table, or the `table` of that name.
        """
        save(self.data, Path(path), audience, table)

    def __repr__(self) -> str:
        return f"<Result of {self.data['command']}: {self.summary}>"

    def _repr_html_(self) -> str:
        from workbench.reports.page import as_fragment

        return as_fragment(self.data)


def load_result(path: str | os.PathLike[str]) -> Result:
    """A result saved as .json, checked against the format."""
    text = read_text(Path(path))
    try:
        data = json.loads(text, parse_constant=lambda name: name)
    except json.JSONDecodeError as error:
        message = f"This is not JSON ({error.msg}). Give a result saved with --output NAME.json."
        raise InputError.at(f"{path}, line {error.lineno}", message) from error
    except (RecursionError, ValueError) as error:
        raise InputError.at(path, "This JSON cannot be read. Save the result again.") from error
    if not isinstance(data, dict) or "command" not in data:
        raise InputError.at(path, "This is not a result. Save one with --output NAME.json.")
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        message = f"This result has format {data['format']}, which needs a newer fms-workbench."
        raise InputError.at(path, f"{message} Upgrade it.")
    try:
        TypeAdapter(ResultData).validate_python(data, strict=True)
    except ValidationError as error:
        raise InputError(
            Mistake(
                f"{path}, {'.'.join(map(str, fault['loc']))}", f"{fault['msg']}. Save it again."
            )
            for fault in error.errors()[:5]
        ) from error
    return Result(cast(ResultData, data))
