"""From a document to a checked scenario, or to one error that lists every mistake."""

from collections.abc import Iterable
from itertools import chain
from typing import TypeVar

from workbench.errors import InputError
from workbench.scenario.checks.between_keys import contradictions
from workbench.scenario.checks.cases import case_conflicts
from workbench.scenario.checks.conflicts import report
from workbench.scenario.checks.orders import ask_about_days
from workbench.scenario.checks.single_keys import checked
from workbench.scenario.checks.size import past_limits
from workbench.scenario.document import Document
from workbench.scenario.keys import limits
from workbench.scenario.keys.plant import ScenarioKeys
from workbench.scenario.orders.demand import mark_own
from workbench.scenario.overrides import apply_override
from workbench.scenario.references import inline_references
from workbench.scenario.resolved.defaults import resolve

S = TypeVar("S", bound=ScenarioKeys)


def validated(model: type[S], document: Document, overrides: Iterable[str]) -> S:
    refuse_later_format(document)
    document.data.pop("$schema", None)  # for editors, in a JSON file
    mark_own(document)
    changes = [overrides] if isinstance(overrides, str) else overrides
    # To reach a part is to read its table, so whatever says how to read that comes first.
    for override in sorted(changes, key=lambda each: each.lstrip().startswith("part.")):
        apply_override(override, document)
    inline_references(document)
    _check_percentages(document)
    scenario = checked(model, document, document.time_unit)
    if scenario is not None:
        plant = resolve(scenario)
        ask_about_days(scenario, document)
        report(chain(contradictions(plant), past_limits(plant), case_conflicts(plant)), document)
    document.raise_mistakes()
    assert scenario is not None  # `checked` gives up only after reporting a mistake
    return scenario


def refuse_later_format(document: Document) -> None:
    written = document.data.get("format")
    if isinstance(written, int | float) and limits.FORMAT < written < limits.LARGEST:
        raise InputError.at(
            document.place(("format",)),
            f"This is format {written:g}, and this version reads format {limits.FORMAT}. Upgrade"
            " fms-workbench to open it.",
        )


def _check_percentages(document: Document) -> None:
    """Beside "30 %", a plain 70 would be read as 7,000 %."""
    shares = [((*key, "mix"), part.get("mix")) for key, part in document.tables(("part",))]
    if any(isinstance(share, str) and "%" in share for _, share in shares):
        for key, share in shares:
            if isinstance(share, int | float) and share >= 1:
                document.fault(key, "has no % sign, while others do. Write them all alike.")
