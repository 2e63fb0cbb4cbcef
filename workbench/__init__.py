"""FMS Workbench: design a flexible manufacturing system, then check it by simulation.

Only the names in `__all__`, and the plots of `workbench.plots`, are public. They load on first
use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbench.version import __version__

if TYPE_CHECKING:
    from workbench.errors import InputError
    from workbench.reports.result import Result, load_result
    from workbench.scenario import Scenario, load_scenario, write_starter
    from workbench.studies.log_fit import fit
    from workbench.studies.stage_one import check, design, evaluate
    from workbench.studies.sweeping import sweep
    from workbench.studies.two_stage import audit, simulate, study, tune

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
    "simulate",
    "study",
    "sweep",
    "tune",
    "write_starter",
]

_HOMES = {
    "errors": ("InputError",),
    "reports.result": ("Result", "load_result"),
    "scenario": ("Scenario", "load_scenario", "write_starter"),
    "studies.log_fit": ("fit",),
    "studies.stage_one": ("check", "design", "evaluate"),
    "studies.sweeping": ("sweep",),
    "studies.two_stage": ("audit", "simulate", "study", "tune"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"workbench.{module}"), name)
    raise AttributeError(f"module 'workbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
