"""A table's cells, packed so that a million rows take about the room of their file.

As lists of texts, such a log needs over 1 GB in place of 0.5. pandas is no way out: scenarios use
this reader too, and importing pandas would slow every command.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import cast

from workbench.tables.cells import Value, tidy
from workbench.tables.values.numbers import JOINER

BLOCK_ROWS = 500

_Block = str | Sequence[Value]


class Store:
    """Blocks of rows, held by column. A block of text is one string, not an object a cell."""

    def __init__(self, width: int) -> None:
        self.lines = array("q")
        self._columns: list[list[_Block]] = [[] for _ in range(width)]

    def add_block(self, lines: Sequence[int], rows: Sequence[Sequence[Value]], text: bool) -> None:
        """Add rows of the table's width: `BLOCK_ROWS` of them, unless they are the last."""
        self.lines.extend(lines)
        for blocks, values in zip(self._columns, zip(*rows, strict=True), strict=True):
            blocks.append(JOINER.join(cast(Sequence[str], values)) if text else values)

    def values(self, column: int) -> Iterator[Value]:
        return chain.from_iterable(map(_tidied, self._columns[column]))

    def value(self, row: int, column: int) -> Value:
        block, at = divmod(row, BLOCK_ROWS)
        return tidy(_unpacked(self._columns[column][block])[at])

    def joined_texts(self, column: int) -> Iterator[str]:
        for block in self._columns[column]:
            if isinstance(block, str):
                yield block
            else:
                yield JOINER.join(value for value in block if isinstance(value, str))

    def fingerprints(self) -> Iterator[int]:
        """A hash of each row. Among a million rows, two differing ones clash with odds of 3e-8."""
        for blocks in zip(*self._columns, strict=True):
            # Python hashes -1.0 like -2.0, so a workbook's values are hashed as text.
            texts = (_unpacked(b) if isinstance(b, str) else map(repr, b) for b in blocks)
            yield from map(hash, zip(*texts, strict=True))


def _unpacked(block: _Block) -> Sequence[Value]:
    return block.split(JOINER) if isinstance(block, str) else block


def _tidied(block: _Block) -> Sequence[Value]:
    if isinstance(block, str) and block.isascii():
        return [text.strip() or None for text in block.split(JOINER)]
    return [tidy(value) for value in _unpacked(block)]
