"""How a study went, in words: what ran on which engine, and what was cut short."""

from collections.abc import Iterator, Mapping

from workbench.results.format import Step
from workbench.results.phrases import joined
from workbench.results.view import ResultView

_ENGINES = {"simpy": "SimPy", "compiled": "The compiled engine"}
_STEPS = {
    "search": "the search",
    "sweep": "the sweep",
    "simulation": "the simulation",
    "tuning": "the tuning",
    "plan": "the plan",
    "audit": "the audit",
    "stress": "the stress test",
    "cross_check": "the cross-check in SimPy",
    "baseline": "the baseline's runs",
    "evidence": "the runs for the plots",
}


def engines(view: ResultView) -> Iterator[str]:
    for engine, name in _ENGINES.items():
        if steps := _steps_with(engine, view.data.get("engines", {})):
            yield f"{name} ran {steps}."
    if (check := view.data.get("cross_check")) and (design := view.chosen):
        which = "a replication" if check["share"] == 1 else "a shortened replication"
        whose = view.name(design).lower()
        whose = whose if whose.startswith("candidate") else f"the {whose}"
        yield f"SimPy cross-checked {which} of {whose}, with the same figures."


def cut_short(view: ResultView) -> Iterator[str]:
    cut = view.data.get("cut_short", {})
    if steps := _steps_with("time limit", cut):
        yield f"The time limit cut short {steps}, so another run may give another result."
    if steps := _steps_with("interrupted", cut):
        yield f"An interruption cut short {steps}. This is what had been found by then."


def was_stopped(view: ResultView, *steps: Step) -> bool:
    """Whether any of them ended early. A file of an earlier release has no `cut_short`."""
    search, tuning = view.data.get("search"), view.data.get("tuning")
    own = {"search": search and search["stopped"], "tuning": tuning and tuning["stopped"]}
    return any(step in view.data.get("cut_short", {}) or own.get(step) for step in steps)


def _steps_with(value: str, steps: Mapping[Step, str]) -> str:
    names = [_STEPS[step] for step, own in steps.items() if own == value]
    return joined(names) if names else ""
