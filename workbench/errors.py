"""What went wrong: where it is, and how to put it right."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Mistake:
    """One fault in the input. `place` reads like "plant.toml, line 7"; `message` gives the fix."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class EngineError(RuntimeError):
    """The two engines disagree, so no figure can be trusted. The command line exits with 3."""


class InputError(ValueError):
    """A file or an option cannot be used. The command line exits with status 2."""

    def __init__(self, mistakes: Iterable[Mistake]) -> None:
        self.mistakes = tuple(mistakes)
        super().__init__(self.mistakes)

    @classmethod
    def at(cls, place: object, message: str) -> "InputError":
        return cls([Mistake(str(place), message)])

    def __str__(self) -> str:
        return "\n".join(str(mistake) for mistake in self.mistakes)
