"""The scenarios that come with the package."""

from pathlib import Path

from workbench.scenario.resolved.naming import folded

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped_names() -> list[str]:
    """The names that `load_scenario` and `write_starter` know, the examples first."""
    return list(_paths())


def shipped_path(name: str) -> Path | None:
    """The file of "example1" or "A1-100-loose", which may be written as in a checkout."""
    wanted = folded(name).replace("\\", "/").removesuffix(".toml")
    wanted = wanted.removeprefix("scenarios/").removeprefix("experiments/")
    return next((path for known, path in _paths().items() if folded(known) == wanted), None)


def _paths() -> dict[str, Path]:
    checkout = _PACKAGE.parent / "scenarios"
    in_checkout = (_PACKAGE.parent / "pyproject.toml").is_file() and checkout.is_dir()
    folder = checkout if in_checkout else _PACKAGE / "shipped"
    files = sorted(folder.rglob("*.toml"), key=lambda path: (len(path.parts), path.stem))
    return {path.stem: path for path in files}
