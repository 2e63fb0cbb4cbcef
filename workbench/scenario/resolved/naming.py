"""Which machine, part or place a name means."""

import re
import unicodedata
from collections.abc import Sequence

from workbench.scenario.resolved.shop import STORAGE, Role
from workbench.tables import name_key

_LOAD_UNLOAD = {"lu", "lul", "loadunload", "loadingunloading", "loadandunload"}
_STORAGE = {"storage", "store", "centralstorage"}
_ENDS = re.compile(
    r"load|^(?:i/o|io|in|out|in/out|l|ul?|start|end)$|input|output|entry|entrance|exit|depot|dock"
    r"|receiv|shipping|source|sink|beladen|entladen|rüstplatz"
)
_NUMBERED = re.compile(r"(.*[^0-9])([0-9]{1,3})")


def folded(name: str) -> str:
    """Equal for names that differ only in case. No two things may share one."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Lookup:
    """Finds a name in any case, and failing that in any spacing, if only one fits."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact: dict[str, int] = {}
        self._loose: dict[str, int | None] = {}
        for at, name in enumerate(names):
            self._exact.setdefault(folded(name), at)
            self._loose[name_key(name)] = None if name_key(name) in self._loose else at

    def exactly(self, name: str) -> int | None:
        return self._exact.get(folded(name))

    def find(self, name: str) -> int | None:
        return self._exact.get(folded(name), self._loose.get(name_key(name)))


def spells_load_unload(name: str) -> bool:
    return re.sub(r"[/&+.]|stations?$", "", name_key(name)) in _LOAD_UNLOAD


def suggests_load_unload(name: str) -> bool:
    """Whether a place sounds like one where parts enter or leave."""
    return spells_load_unload(name.rstrip("0123456789 ")) or bool(_ENDS.search(folded(name)))


class RoleLookup(Lookup):
    """Also finds load/unload by its usual spellings, and the groups of a role."""

    def __init__(self, roles: Sequence[Role]) -> None:
        super().__init__([role.name for role in roles])
        self._roles = roles

    def find(self, name: str) -> int | None:
        found = super().find(name)
        if found is None and self._roles[-1].is_load_unload and spells_load_unload(name):
            return len(self._roles) - 1
        return found

    def place(self, name: str) -> tuple[str, int | None] | None:
        """What a layout's place stands for: a role, one of its groups, or the store."""
        numbered = _NUMBERED.fullmatch(name)
        if numbered and self.exactly(name) is None:
            role = self.find(numbered[1].rstrip(" #."))
            if role is not None:
                return self._roles[role].name, int(numbered[2])
        if (role := self.find(name)) is not None:
            return self._roles[role].name, None
        return STORAGE if name_key(name) in _STORAGE else None
