"""FMS Workbench: design a flexible manufacturing system, then check it by simulation.

Only the names in `__all__`, and the plots of `workbench.plots`, are public. They load on first
use, so that the command line starts at once.
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from workbench.version import __version__

if TYPE_CHECKING:
    from workbench.errors import InputError
    from workbench.fitting import fit
    from workbench.reports.result import Result, load_result
    from workbench.scenario import Scenario, load_scenario, write_starter
    from workbench.studies.checking import check
    from workbench.studies.planning import plan
    from workbench.studies.stage_one import design, evaluate
    from workbench.studies.sweeping import sweep
    from workbench.studies.two_stage import audit, simulate, stress, study, tune

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "__version__",
    "audit",
    "check",
    "design",
    "evaluate",
    "fit",
    "load_result",
    "load_scenario",
    "plan",
    "simulate",
    "stress",
    "study",
    "sweep",
    "tune",
    "write_starter",
]

_HOMES = {
    "errors": ("InputError",),
    "reports.result": ("Result", "load_result"),
    "scenario": ("Scenario", "load_scenario", "write_starter"),
    "fitting": ("fit",),
    "studies.checking": ("check",),
    "studies.planning": ("plan",),
    "studies.stage_one": ("design", "evaluate"),
    "studies.sweeping": ("sweep",),
    "studies.two_stage": ("audit", "simulate", "stress", "study", "tune"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            if module.startswith("studies.") and name != "fit":
                _refuse_namesake("analytic")
            if module in ("studies.two_stage", "studies.planning"):
                _refuse_namesake("simulation")
            return getattr(import_module(f"workbench.{module}"), name)
    raise AttributeError(f"module 'workbench' has no attribute {name!r}")


def _refuse_namesake(package: str) -> None:
    """Python looks beside the user's script first, where it may find their own simulation.py."""
    spec = find_spec(package)
    found = Path(spec.origin) if spec and spec.origin else None
    if found and found.resolve() != (Path(__file__).parents[1] / package / "__init__.py").resolve():
        from workbench.errors import InputError

        raise InputError.at(
            found.parent if found.name == "__init__.py" else found,
            f"Python loads this in place of FMS Workbench's own package `{package}`. Rename it,"
            f" say to my_{package}{'' if found.name == '__init__.py' else found.suffix}.",
        )


def __dir__() -> list[str]:
    return __all__
