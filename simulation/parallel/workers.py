"""Who runs the replications: this process, local processes, or a Dask cluster."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self, cast

from simulation.model.checks import check_count
from simulation.parallel.chunks import pack
from simulation.parallel.errors import ClusterError, WorkerDied
from simulation.replication import Job, ShouldStop, Stopped, effort, run
from simulation.results import Run

if TYPE_CHECKING:
    from simulation.parallel.cluster import Cluster
    from simulation.parallel.processes import Processes

    Pool = Processes | Cluster  # each gives a ticket for every chunk of jobs submitted

# Rough costs in seconds. They decide only where and in what chunks jobs run, never a result.
_PER_EVENT = {"simpy": 4e-6, "compiled": 8e-8}
_PER_RUN = 1e-3
_WORTH_STARTING = 1.0
_WORTH_SENDING = 0.004
_LONGEST_CHUNK = 0.2
_POLL = 0.1

_TRIES = 3  # a chunk that is lost this often is likely to be what ends its worker


class Workers:
    """`jobs` local processes, one per core by default, or the Dask scheduler at an address.

    Use it in a `with` block. Processes start only once there is enough work to pay for them.
    The numbers are the same wherever they are computed.
    """

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        check_count("jobs", jobs, 1)
        self.jobs, self.scheduler = jobs, scheduler
        self._pool: Pool | None = None
        self._seconds_asked = 0.0

    def __enter__(self) -> Self:
        if self.scheduler is not None:  # a wrong address should fail before any long work
            self._open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start_early(self) -> None:
        """Before long work on the compiled engine: local processes get ready in the meantime."""
        if self.jobs != 1 and self.scheduler is None:
            self._seconds_asked = _WORTH_STARTING
            if (pool := cast("Processes", self._open())).size > 1:
                pool.start(preload=True)

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.close()

    def run(
        self,
        jobs: Sequence[Job],
        seed: int,
        engine: str,
        deadline: float | None = None,
        should_stop: ShouldStop = lambda: False,
    ) -> Iterator[tuple[int, Run]]:
        """(index, run) of each job as it ends, until the deadline or `should_stop()`."""

        def over() -> bool:
            return should_stop() or (deadline is not None and time.monotonic() >= deadline)

        if over():
            return
        seconds = [effort(job[0], job[1]) * _PER_EVENT[engine] + _PER_RUN for job in jobs]
        stays_here = any(plant.has_own_rule for plant, _, _ in jobs)  # a function may not travel
        if not stays_here and (pool := self._pool_for(seconds)):
            pool.prepare(engine)
            yield from _farm_out(pool, jobs, _chunks(seconds, pool.size), seed, engine, over)
            return
        with suppress(Stopped):
            for index, job in enumerate(jobs):
                yield index, run(job, seed, engine, over)

    def _pool_for(self, seconds: list[float]) -> Pool | None:
        if self.scheduler is not None:
            return self._open()
        if self.jobs == 1 or len(seconds) < 2 or sum(seconds) < _WORTH_SENDING:
            return None
        self._seconds_asked += sum(seconds)
        if self._seconds_asked < _WORTH_STARTING:
            return None
        pool = self._open()
        return pool if pool.size > 1 else None

    def _open(self) -> Pool:
        # Imported here because joblib and Dask are slow to load, and Dask is optional.
        if self._pool is None and self.scheduler is not None:
            from simulation.parallel.cluster import Cluster

            self._pool = Cluster(self.scheduler)
        elif self._pool is None:
            from simulation.parallel.processes import Processes

            self._pool = Processes(self.jobs)
        return self._pool


def _chunks(seconds: list[float], workers: int) -> list[range]:
    """Consecutive jobs in chunks that shrink towards the end, so that workers finish together."""
    firsts, room, left = [], 0.0, sum(seconds)
    for index, cost in enumerate(seconds):
        if cost > room:
            firsts.append(index)
            room = min(max(left / (3 * workers), _WORTH_SENDING), _LONGEST_CHUNK)
        room, left = room - cost, left - cost
    return [range(*bounds) for bounds in pairwise([*firsts, len(seconds)])]


def _farm_out(
    pool: Pool,
    jobs: Sequence[Job],
    chunks: list[range],
    seed: int,
    engine: str,
    over: ShouldStop,
) -> Iterator[tuple[int, Run]]:
    unsent = chunks[::-1]
    pending: dict[Any, range] = {}
    losses: Counter[range] = Counter()
    try:
        while (unsent or pending) and not over():
            try:
                while unsent and len(pending) < 2 * pool.size:
                    ticket = pool.submit(pack((jobs[index] for index in unsent[-1]), seed, engine))
                    pending[ticket] = unsent.pop()
                answered = pool.collect(list(pending), _POLL)
            except WorkerDied as death:  # a job's numbers follow from the job and the seed alone
                unsent += reversed(pending.values())
                losses.update(list(pending.values()) or unsent[-1:])
                pending.clear()
                if max(losses.values()) == _TRIES:
                    raise ClusterError(
                        f"A worker process died {_TRIES} times over the same replications, perhaps"
                        " for lack of memory. Try again with fewer jobs."
                    ) from death
                continue
            for ticket, runs in answered:
                yield from zip(pending.pop(ticket), runs, strict=True)
    finally:
        if pending:
            pool.abandon(list(pending))
