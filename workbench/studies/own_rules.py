"""Rules of the user's own, as Python functions."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from workbench.errors import InputError
from workbench.results import format as keys
from workbench.results.phrases import joined
from workbench.scenario import Scenario
from workbench.studies.running import Running

Rules: TypeAlias = Mapping[str, Callable[[Sequence[Any], float], Any]]

_NAMES = ("queues", "release")


def checked_rules(rules: object, scenario: Scenario, assume_cqn: bool, running: Running) -> Rules:
    if rules is None:
        return {}
    if not isinstance(rules, Mapping):
        raise InputError.at("rules", 'Give a dict, such as {"queues": my_function}.')
    for name, rule in rules.items():
        if name not in _NAMES:
            raise InputError.at("rules", f"{name!r} is not one of queues, release.")
        if not callable(rule):
            fix = f'For a rule that is built in, use overrides=["rules.{name}=fifo"].'
            raise InputError.at(f"rules, {name}", f"{rule!r:.40} is not a function. {fix}")
    if "release" in rules and not scenario.orders:
        message = "It chooses among orders, and the scenario has none. Add [orders]."
        raise InputError.at("rules, release", message)
    if rules and assume_cqn:
        raise InputError.at("rules", "The CQN has no such rules. Leave out assume_cqn.")
    if rules and running.engine == "compiled":
        raise InputError.at("rules", "Only SimPy can run a function. Leave out engine.")
    if rules and running.scheduler:
        raise InputError.at("rules", "A function runs only in this process. Leave out scheduler.")
    return dict(rules)


def enter_rules(rules: Rules, result: keys.ResultData) -> None:
    if not rules:
        return
    names = {what: getattr(rule, "__name__", type(rule).__name__) for what, rule in rules.items()}
    result["settings"]["rules"] = names
    said = joined([f"{what} ({name})" for what, name in names.items()])
    result["summary"] += (
        f" It ran on SimPy, with your own rule for {said}. A saved result keeps only its name."
    )
