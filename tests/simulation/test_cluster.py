"""A real Dask scheduler and workers, started here on loopback."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from simulation import ClusterError, RunLength, Settings, Workers, estimate, replicate
from simulation.parallel import cluster
from tests.simulation.plants import loop
from tests.waiting import PATIENCE, until

distributed = pytest.importorskip("distributed")
dask_worker = pytest.importorskip("distributed.cli.dask_worker")

PLANT = loop([2, 3], [1, 2], 4)
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LoopbackCluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)

        def has_written_its_address():
            assert self.scheduler.poll() is None
            return file.exists() and file.read_text().endswith("}")

        until(has_written_its_address)
        self.address = json.loads(file.read_text())["address"]

    def start_workers(self, count):
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        workers = [self._start("worker", self.address, *options) for _ in range(count)]
        with distributed.Client(self.address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=PATIENCE)
        return workers

    def _start(self, role, *options):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOCAL, *options]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment))
        return self.processes[-1]


@pytest.fixture
def dask(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", PATIENCE)
    running = LoopbackCluster(tmp_path)
    try:
        running.start_scheduler()
        yield running
    finally:
        for process in running.processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_numbers_even_when_a_worker_is_killed(dask, monkeypatch):
    first, second = dask.start_workers(2)
    settings = Settings(replications=16, periods=60, warmup=5)
    local = estimate([PLANT], 24, settings)

    def kill_midway(done, total):
        if done > total / 4:
            first.kill()

    with Workers(scheduler=dask.address) as workers:
        assert estimate([PLANT], 24, settings, workers) == local
        assert estimate([PLANT], 24, settings, workers, progress=kill_midway) == local
        assert first.wait(timeout=PATIENCE) != 0

        # Only the wait for new workers is cut: a scheduler that is slow to answer is not lost.
        await_workers = cluster.Cluster._await_workers
        monkeypatch.setattr(cluster.Cluster, "_await_workers", lambda own, _: await_workers(own, 1))
        runs = workers.run([(PLANT, RunLength(0, 200), n) for n in range(99)], 0, "simpy")
        next(runs)
        second.kill()
        with pytest.raises(ClusterError, match="has no workers"):
            list(runs)

        monkeypatch.setattr(cluster, "LOST_WORKERS_SECONDS", 1)
        dask.scheduler.kill()
        dask.scheduler.wait()
        with pytest.raises(ClusterError, match="was lost"):
            replicate([(PLANT, RunLength(0, 1), 0)], 0, "simpy", workers)


def test_a_scheduler_without_workers_is_refused_at_the_start(dask, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.2)
    with (
        pytest.raises(ClusterError, match="dask worker tcp://127") as refusal,
        Workers(None, dask.address),
    ):
        pass

    # The command that it gives, which is the manual's, starts a one-thread process for each core.
    options = str(refusal.value).partition(dask.address + " --")[2]
    assert f"--{options}" in (Path(__file__).parents[2] / "docs" / "cluster.md").read_text()
    asked = dask_worker.main.make_context("worker", f"--{options}".split()).params
    assert (asked["n_workers"], asked["nthreads"]) == ("-1", 1)


@pytest.mark.parametrize("listening", [False, True], ids=["refused", "silent"])
def test_an_unreachable_scheduler_is_a_clear_error(listening, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(ClusterError, match="No Dask scheduler answers"), Workers(None, address):
            pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ClusterError, match=r"\[cluster\]"), Workers(scheduler=""):
        pass
