"""Replications on an existing Dask cluster."""

import asyncio
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from simulation.parallel.chunks import run_chunk
from simulation.parallel.errors import ClusterError
from simulation.results import Run

CONNECT_SECONDS = 3.0
FIRST_WORKER_SECONDS = 4.0
LOST_WORKERS_SECONDS = 15.0  # long enough for Dask to restart a worker that died


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError as error:
            raise ClusterError(
                "A scheduler needs Dask, which is not installed. In a checkout of FMS Workbench, "
                'run: pip install ".[cluster]"'
            ) from error
        if not address.strip():
            raise ClusterError("The scheduler's address is empty. It looks like tcp://host:8786.")
        self._dask: Any = distributed
        self._address = address
        self._client = self._connect()
        self.size = 0
        try:
            self._await_workers(FIRST_WORKER_SECONDS)
        except BaseException:
            self.close()
            raise

    def prepare(self, engine: str) -> None:
        self._await_workers(LOST_WORKERS_SECONDS)

    def submit(self, chunk: bytes) -> Any:
        try:
            return self._client.submit(run_chunk, chunk, pure=False)
        except Exception as error:
            raise self._lost() from error

    def collect(self, tickets: list[Any], timeout: float) -> list[tuple[Any, list[Run]]]:
        # `distributed.wait` works only for the default client, a role left to the caller's own.
        deadline = time.monotonic() + timeout
        while not any(ticket.done() for ticket in tickets) and time.monotonic() < deadline:
            time.sleep(0.002)
        try:
            done = [(ticket, ticket.result()) for ticket in tickets if ticket.done()]
        except Exception as error:
            if self._client.status != "running" or self._client.scheduler_comm is None:
                raise self._lost() from error
            raise ClusterError(
                f"A replication failed on the cluster at {self._address} "
                f"({type(error).__name__}: {error}). Check that the scheduler is still running, "
                "and that it and every worker have this version of FMS Workbench."
            ) from error
        if not done:
            self._await_workers(LOST_WORKERS_SECONDS)
        return done

    def abandon(self, tickets: list[Any]) -> None:
        for ticket in tickets:
            ticket.release()

    def close(self) -> None:
        # If the scheduler is gone, closing cuts short a reconnection, whose traceback Dask logs.
        logger = logging.getLogger("distributed.client")
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            with suppress(OSError):
                self._client.close(timeout=CONNECT_SECONDS)
        finally:
            logger.setLevel(level)

    def _connect(self) -> Any:
        try:
            with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
                thread.submit(asyncio.run, self._knock()).result()
            return self._dask.Client(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise ClusterError(
                f"No Dask scheduler answers at {self._address!r}. Check the address, which looks "
                "like tcp://host:8786, and that `dask scheduler` is running there."
            ) from error

    async def _knock(self) -> None:
        """Dask's client would wait for ever on a port that is open but says nothing."""
        security = self._dask.Security().get_connection_args("client")
        async with (
            asyncio.timeout(CONNECT_SECONDS),
            self._dask.rpc(self._address, connection_args=security) as peer,
        ):
            if (await peer.identity())["type"] != "Scheduler":
                raise ConnectionError("this is not a scheduler")

    def _await_workers(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not (threads := self._threads()):
            if time.monotonic() >= deadline:
                raise ClusterError(
                    f"The Dask scheduler at {self._address} has no workers. Start some with: "
                    f"dask worker {self._address} --nworkers=-1 --nthreads 1"
                )
            time.sleep(0.1)
        self.size = threads

    def _threads(self) -> int:
        client = self._client
        try:
            counts = client.sync(client.scheduler.ncores, callback_timeout=LOST_WORKERS_SECONDS)
        except Exception as error:
            raise self._lost() from error
        return int(sum(counts.values()))

    def _lost(self) -> ClusterError:
        return ClusterError(
            f"The connection to the Dask scheduler at {self._address} was lost. "
            "Start it again, or run without a scheduler."
        )
