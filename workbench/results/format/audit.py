"""The steps from the CQN to the full simulation."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from workbench.results.format.terms import Verdict
from workbench.results.labels import Label


class AuditStep(TypedDict):
    """`change` is from the step before. The first step is the CQN itself, with no verdict."""

    step: Annotated[str, Label("Step", "text")]
    throughput: Annotated[float, Label("Parts", "rate")]
    low: Annotated[float, Label("Low", "rate")]
    high: Annotated[float, Label("High", "rate")]
    change: Annotated[float, Label("Change", "change")]
    change_low: Annotated[float, Label("Change, low", "change")]
    change_high: Annotated[float, Label("Change, high", "change")]
    on_time: NotRequired[Annotated[float, Label("On time", "share")]]
    verdict: Annotated[Verdict | None, Label("Verdict", "verdict")]


class AuditFinding(TypedDict):
    """`skipped` are the features that this plant does not have."""

    rank: int
    cqn: Literal["safe", "pessimistic", "optimistic", "unclear"]
    check_passed: bool
    matters_most: str | None
    skipped: list[str]
    summary: str
