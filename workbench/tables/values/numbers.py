"""Numbers as people write them: decimal commas, thousands marks, percentages, currency signs."""

import math
import re
import unicodedata
from collections.abc import Iterable

from workbench.tables.cells import Broken, CellError, Value, quoted

# Joins a column's texts, so that one search covers them all. No cell can hold it.
JOINER = "\0"

_CURRENCY = "$€£¥₹₩ "
_EXPONENT = r"(?:[eE][+-]?[0-9]{1,4})?"
_SIMPLE = {
    None: re.compile(r"[0-9]{1,30}"),
    ".": re.compile(r"[0-9]{1,30}(?:\.[0-9]+)?"),
    ",": re.compile(r"[0-9]{1,30}(?:,[0-9]+)?"),
}
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def _spelling(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands} '’][0-9]{{3}})+"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    whole = rf"(?:[0-9]+|{grouped}{indian})"
    return rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


def _clue(decimal: str, thousands: str) -> re.Pattern[str]:
    """Matches a whole cell that is a number with this decimal mark and could not have the other."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}\s'’]\d{{3}})"
    return re.compile(
        rf"\0[\s$€£¥(+\-−]{{0,4}}(?:"
        rf"(?![1-9]\d{{0,2}}[.,]\d{{3}}(?![\d.,eE]))\d*+[{decimal}]\d++{_EXPONENT}"
        rf"|{grouped}+[{decimal}]\d++"
        rf"|[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}}){{2}}"
        r")\s*+(?:[%$€£)\-]|s|sec|min|h)?\s*+(?=\0)"
    )


_SPELLINGS = {".": re.compile(_spelling(".", ",")), ",": re.compile(_spelling(",", "."))}
_CLUES = {".": _clue(".", ","), ",": _clue(",", ".")}


def decimal_clues(joined_texts: Iterable[str]) -> set[str]:
    """The decimal marks proved by some cell: 12,5 proves the comma, while 1,234 proves nothing."""
    found: set[str] = set()
    for joined in joined_texts:
        for mark in _CLUES.keys() - found:
            if ("," in joined or "." in joined) and _CLUES[mark].search(f"\0{joined}\0"):
                found.add(mark)
    return found


def settle_decimal(clues: set[str], separator: str | None, texts: Iterable[str]) -> str | None:
    """The mark that the clues agree on. With no clue, a comma-separated file has decimal points.

    That last rule does not cover `texts` with commas, which could have been quoted for either use.
    """
    if not clues and separator == "," and not any("," in text for text in texts):
        return "."
    return next(iter(clues)) if len(clues) == 1 else None


def read_number(value: Value, decimal: str | None = None) -> float:
    """A finite number; "30 %" is 0.3. `decimal` settles 1,234 and 1.234, and nothing else."""
    if isinstance(value, str):
        simple = simple_number(value, decimal)
        number = _parse(value, decimal) if simple is None else simple
    elif isinstance(value, Broken):
        raise CellError("a spreadsheet error", value.message)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number = float(value)
    else:
        raise CellError(
            "not a number",
            f"{quoted(value)} is not a number. Format the cell as General and type a number.",
        )
    if not math.isfinite(number):
        raise CellError("not a number", f"{quoted(value)} is too large. Write a smaller number.")
    return number


def simple_number(text: str, decimal: str | None) -> float | None:
    """The quick way for most cells: digits, with at most the decimal mark that is expected."""
    return float(text.replace(",", ".")) if _SIMPLE[decimal].fullmatch(text) else None


def plain_form(text: str) -> str:
    """Text with ASCII for its full-width digits, typographic minus signs and odd spaces."""
    if not text.isascii():
        # Only full-width forms and spaces are folded: NFKC would also turn 10² into 102.
        text = "".join(
            unicodedata.normalize("NFKC", c) if "！" <= c <= "～" or c.isspace() else c
            for c in text
        )
        text = text.replace("−", "-").replace("–", "-")
    return text.strip()


def _parse(text: str, decimal: str | None) -> float:
    digits = plain_form(text)
    percent = digits.endswith("%")
    sign, digits = _split_sign(digits.removesuffix("%").strip(_CURRENCY))
    marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]
    if not marks:
        raise CellError("not a number", f"{quoted(text)} is not a number. Write one such as 12.5.")
    if _TWO_READINGS.fullmatch(digits):
        if decimal is None:
            raise _ambiguous(text.strip(), digits)
        marks = [decimal]
    for thousands in (" ", "'", "’", "," if marks[0] == "." else "."):
        digits = digits.replace(thousands, "")
    number = sign * float(digits.replace(",", "."))
    return (number / 100 if percent else number) + 0.0


def _split_sign(text: str) -> tuple[int, str]:
    """The sign, which accountants write as brackets and some exports put last."""
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip(_CURRENCY)
    if text.startswith("-"):
        return -1, text[1:].strip(_CURRENCY)
    if text.endswith("-"):
        return -1, text[:-1].strip(_CURRENCY)
    return 1, text.removeprefix("+")


def _ambiguous(text: str, digits: str) -> CellError:
    whole = digits.replace(",", "").replace(".", "")
    # Any number of decimals but three has only one reading.
    fraction = digits.rstrip("0").rstrip(",.") if digits.endswith("0") else f"{digits}0"
    return CellError(
        "ambiguous number",
        f"{quoted(text)} is ambiguous: nothing shows whether {quoted(digits[-4])} marks thousands"
        f" or decimals. Write {whole} if thousands, or {fraction} if decimals.",
        ambiguous=True,
    )
