"""What the server remembers until it is stopped: the plants that were opened, and the runs."""

import threading
from dataclasses import dataclass, field
from typing import Any

from workbench.results.format import ResultData
from workbench.scenario import Scenario
from workbench.serve.form import Changes
from workbench.serve.plants import Files, Plant, shipped
from workbench.serve.worker import Job, Worker
from workbench.serve.worker_process import Failure

GLANCE_SECONDS = 1.0
"""For the first search after a change. If that is cut short, the page asks for a whole one."""


@dataclass
class Run:
    """A study of a plant with some changes. With no `job`, it is a result that was dropped in."""

    number: int
    plant: str
    changes: Changes
    options: dict[str, Any]
    job: Job | None = None
    saved: ResultData | None = None
    quote: str = ""  # where the one that it checks came from
    files: dict[str, bytes] = field(default_factory=dict)  # each is rendered once

    @property
    def is_over(self) -> bool:
        return self.job is None or self.job.outcome.done()

    @property
    def result(self) -> ResultData | None:
        return outcome if isinstance(outcome := self._outcome, dict) else None

    @property
    def failure(self) -> str | None:
        return outcome.message if isinstance(outcome := self._outcome, Failure) else None

    @property
    def _outcome(self) -> ResultData | Failure | None:
        return self.job.outcome.result() if self.job and self.is_over else self.saved


class Session:
    """Quick answers have a process of their own, so that they do not wait for a study."""

    def __init__(self) -> None:
        self.plants: dict[str, Plant] = dict(shipped())
        self.runs: dict[int, Run] = {}
        self._answers, self._studies = Worker(), Worker()
        self._asked: list[Job] = []
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Load stage 1's compiled code while the user is still choosing a plant."""
        if example := self.plants["example1"].scenario:
            self._answers.submit("design", example, top=1)

    def add(self, plant: Plant) -> str:
        with self._lock:
            name = f"upload-{len(self.plants) - len(shipped()) + 1}"
            self.plants[name] = plant
            if plant.result:
                number = len(self.runs) + 1
                self.runs[number] = Run(number, name, {}, {}, saved=plant.result)
        return name

    def ask(self, scenario: Scenario, whole: bool) -> tuple[Job, Job]:
        """The loads and the cheapest design. The question before, if still open, is given up."""
        seconds = None if whole else GLANCE_SECONDS
        model = "cqn" if scenario.has_hours or scenario.crews else "refined"  # those have one model
        with self._lock:
            for job in self._asked:
                self._answers.cancel(job)
            check = self._answers.submit("check", scenario)
            design = self._answers.submit(
                "design", scenario, model=model, top=1, time_limit=seconds
            )
            self._asked = [check, design]
        return check, design

    def start(self, plant: str, changes: Changes, options: dict[str, Any]) -> None:
        scenario = self.plants[plant].changed(changes)
        with self._lock:
            number, job = len(self.runs) + 1, self._studies.submit("study", scenario, **options)
            self.runs[number] = Run(number, plant, changes, options, job)

    def check_quote(
        self, plant: str, changes: Changes, quote: str | dict[str, Any], files: Files
    ) -> None:
        """The `quote` is counts by name, or the name of one of the `files`."""
        scenario = self.plants[plant].changed(changes)
        source = f"in {quote}" if isinstance(quote, str) else "as it was typed"
        with self._lock:
            number = len(self.runs) + 1
            job = self._studies.submit("tune", scenario, files, design=quote)
            self.runs[number] = Run(number, plant, changes, {}, job, quote=source)

    def cancel(self, run: Run) -> None:
        if run.job:
            self._studies.cancel(run.job)

    def close(self) -> None:
        for worker in (self._answers, self._studies):
            worker.hang_up()
        for worker in (self._answers, self._studies):
            worker.wait()
