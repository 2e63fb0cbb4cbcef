"""A result as plots and reports read it: its units, its designs, and what they are called."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from workbench.results import phrases
from workbench.results.delivery import MEET_DEMAND, Aim, aim_of
from workbench.results.format import Analytic, Candidate, ResultData, Simulated, SweepPoint, chosen

VERDICTS = {
    "meets": "meets demand",
    "short": "falls short",
    "marginal": "too close to call",
    "deadlock": "deadlocks",
}


class Model(NamedTuple):
    """What gave stage 1's figures, as a heading, within one, in a sentence, and at length."""

    heading: str
    short: str
    name: str
    in_full: str


CQN = Model("CQN", "CQN", "the queueing network", "the queueing network (CQN)")
WEEKLY = Model("Weekly estimate", "estimate", "the weekly estimate", "the weekly estimate")
REFINED = Model("Refined", "refined", "the refined estimate", "the refined estimate")
_ESTIMATES = {"weekly estimate": WEEKLY, "refined estimate": REFINED}


def on_left_out(designs: Iterable[Candidate | SweepPoint], model: Model) -> str:
    """What must stand beside their refined or weekly figures. It is empty if nothing need."""
    figures = (each["analytic"] for each in designs if "analytic" in each)
    names = [*dict.fromkeys(name for each in figures for name in each.get("left_out", []))]
    estimate = WEEKLY if model is WEEKLY else REFINED
    return f"{estimate.name.capitalize()} leaves out {phrases.joined(names)}." if names else ""


def measured(candidate: Candidate) -> Simulated | None:
    """The simulated figures, unless a deadlock or the clock left nothing to measure."""
    simulated = candidate.get("simulated")
    if simulated and simulated["replications"] and simulated["verdict"] != "deadlock":
        return simulated
    return None


@dataclass(frozen=True)
class ResultView:
    data: ResultData

    @property
    def scenario(self) -> dict[str, Any]:
        return self.data.get("scenario", {})

    @property
    def settings(self) -> dict[str, Any]:
        return self.data.get("settings", {})

    @property
    def demand(self) -> float:
        return self.data.get("demand", 0.0)

    @property
    def on_time(self) -> float | None:
        """The share that is asked of the orders that can be on time."""
        share: float | None = self.scenario.get("demand", {}).get("on_time")
        return None if self.settings.get("assume_cqn") else share

    @property
    def required(self) -> float:
        """That, as a share of all orders."""
        hopeless = self.data["hopeless"]["share"] if "hopeless" in self.data else 0.0
        return (self.on_time or 0.0) * (1 - hopeless)

    @property
    def has_orders(self) -> bool:
        return "orders" in self.scenario and not self.settings.get("assume_cqn")

    @property
    def aim(self) -> Aim:
        return aim_of(self.has_orders, self.on_time)

    @property
    def currency(self) -> str:
        return str(self.scenario.get("currency", ""))

    @property
    def unit(self) -> str:
        return str((self.scenario or self.data.get("source", {})).get("time_unit", "min"))

    @property
    def period(self) -> str:
        return phrases.duration(self.scenario["demand"]["period"], self.unit)

    @property
    def parts_a(self) -> str:
        return phrases.parts_a(self.scenario["demand"]["period"], self.unit)

    @property
    def confidence(self) -> str:
        return f"{100 * self.settings.get('confidence', 0.95):g}\xa0%"

    @property
    def chosen(self) -> Candidate | None:
        return chosen(self.data)

    @property
    def designs(self) -> list[Candidate]:
        """The tuned design, if there is one, and then the candidates."""
        tuned = self.data.get("tuned")
        return [*([tuned] if tuned else []), *self.data.get("candidates", [])]

    @property
    def model(self) -> Model:
        """The one that sized the plant, or that judges a design that was given."""
        return _ESTIMATES.get(self.data.get("model", ""), CQN)

    def predicted(self, design: Candidate | SweepPoint) -> Analytic:
        """The design's figures by `model`."""
        return design["refined_figures"] if self.model is REFINED else design["analytic"]

    def has_refined(self, design: Candidate | SweepPoint) -> bool:
        """A file of an earlier release has no such figure, and with hours it is the weekly one."""
        return "refined" in design.get("analytic", {}) and self.model is not WEEKLY

    def estimates(self, design: Candidate | SweepPoint) -> dict[Model, float]:
        """Its throughput by each model."""
        figures = design["analytic"]
        found = {WEEKLY if self.model is WEEKLY else CQN: figures["throughput"]}
        if self.has_refined(design):
            found[REFINED] = figures["refined"]
        return found

    def is_refined(self, candidate: Candidate) -> bool:
        """Whether it is the refined estimate's design, among those of the CQN."""
        return "refined_figures" in candidate and self.model is CQN

    def leading(self, most: int) -> list[Candidate]:
        """The first designs, and the recommended and the refined one wherever they stand."""
        rank, designs = self.data.get("recommended"), enumerate(self.designs)
        return [d for at, d in designs if at < most or d["rank"] == rank or self.is_refined(d)]

    def name(self, candidate: Candidate) -> str:
        if candidate is self.data.get("tuned"):
            return "Tuned design"
        if candidate is self.data.get("quoted"):
            return "The quote"
        if self.data.get("plan"):
            return "First year's design"
        return f"Candidate {candidate['rank']}" if "search" in self.data else "Given design"

    def standing(self, candidate: Candidate) -> str:
        """The verdict in words. A design is said to meet demand only where that was shown."""
        simulated, tuning = candidate.get("simulated"), self.data.get("tuning")
        if simulated and simulated["verdict"] == "deadlock":
            return VERDICTS["deadlock"]
        if candidate is self.data.get("tuned") and tuning and not tuning["confirmed"]:
            return "not confirmed"
        if not simulated or not simulated["replications"]:
            return "not simulated"
        if simulated["verdict"] == "marginal" and not simulated["low"]:  # there is no interval
            return "not judged"
        return VERDICTS[simulated["verdict"]]

    def verdict(self, candidate: Candidate) -> str:
        """Its `standing`, in the words for what is asked of this plant."""
        standing = self.standing(candidate)
        return self.aim.does if standing == MEET_DEMAND.does else standing

    def subject(self, candidate: Candidate) -> str:
        """Which design a plot or a table is about, and how it stands."""
        assumed = " under the CQN's assumptions" if self.settings.get("assume_cqn") else ""
        return f"{self.name(candidate)}: {self.verdict(candidate)}{assumed}"

    def rate(self, throughput: float) -> str:
        return phrases.rate(throughput, self.demand)

    def money(self, amount: float) -> str:
        return phrases.money(amount, self.currency)

    def time(self, duration: float) -> str:
        return f"{phrases.number(duration)}\xa0{self.unit}"

    def priced(self, label: str) -> str:
        return f"{label} ({self.currency})" if self.currency else label
