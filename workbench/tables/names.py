"""Names of columns, sheets and stations, matched as a person would match them."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from workbench.tables.cells import MAX_COLUMNS, quoted
from workbench.tables.values.units import stem

_SPACING = re.compile(r"[\s_\-\u200b\ufeff]+")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


@lru_cache(maxsize=2 * MAX_COLUMNS)
def name_key(name: str) -> str:
    """What is left of a name without case, spaces, underscores and hyphens."""
    return _SPACING.sub("", unicodedata.normalize("NFKC", name).casefold())


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the remark of a heading such as "Workload (min)" or "Mix %"."""
    if found := _BRACKETED.search(heading):
        return heading[: found.start()], found[1].strip()
    return (heading[:-1], "%") if heading.endswith("%") else (heading, "")


def matching(name: str, headings: Sequence[str]) -> list[int]:
    """The headings that `name` may mean. A heading's unit counts only to tell two apart."""
    key = name_key(name)
    whole = [at for at, heading in enumerate(headings) if name_key(heading) == key]
    return whole or [at for at, heading in enumerate(headings) if key in bare_keys(heading)]


def bare_keys(heading: str) -> set[str]:
    """The keys of a heading without its remark in brackets, and without any words of its unit."""
    return {name_key(split_heading(heading)[0]), name_key(stem(heading))} - {""}


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing if none is near."""
    by_key = {name_key(each): each for each in known}
    key = name_key(name)
    near = difflib.get_close_matches(key, by_key, n=1) or [k for k in by_key if key and key in k]
    return f" Did you mean {quoted(by_key[near[0]])}?" if near else ""


def listing(names: Iterable[str], most: int = 25) -> str:
    shown = list(names)
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(map(quoted, shown[:most])) + more
