"""Calling the public functions in another process, one at a time, with progress and cancelling."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from workbench.results.format import ResultData
from workbench.scenario import Scenario
from workbench.serve import worker_process
from workbench.serve.worker_process import CANCEL, Call, Failure, Progress, send

_DIED = "The calculation ended unexpectedly, perhaps for lack of memory. Try it again."


@dataclass
class Job:
    """`outcome` is a result, a failure, or None if the job was cancelled before it began."""

    call: Call
    progress: Progress | None = None  # None until it begins
    cancelled: bool = False
    outcome: Future[ResultData | Failure | None] = field(init=False)


class Worker:
    """Its process starts with the first job, and again if it has died."""

    def __init__(self) -> None:
        self._queue = ThreadPoolExecutor(1)
        self._lock = threading.Lock()  # over the process, its input, and which job it is on
        self._process: subprocess.Popen[bytes] | None = None
        self._current: Job | None = None
        self._closed = False

    def submit(
        self,
        function: str,
        scenario: Scenario,
        files: Mapping[str, bytes] | None = None,
        **options: Any,
    ) -> Job:
        job = Job(Call(function, scenario, options, files or {}))
        job.outcome = self._queue.submit(self._run, job)
        return job

    def cancel(self, job: Job) -> None:
        """A job that has begun ends with the best that it has found so far."""
        with self._lock:
            job.cancelled = True
            if job is self._current:
                self._tell(CANCEL)

    def hang_up(self) -> None:
        """Tell the process to end, which it does when its input is closed."""
        with self._lock, suppress(OSError):
            self._closed = True
            if self._process and self._process.stdin:
                self._process.stdin.close()

    def wait(self) -> None:
        """After `hang_up`, return once the process has ended."""
        if self._process:
            try:
                self._process.wait(2 * worker_process.GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                worker_process.end_group(self._process.pid)
                self._process.wait()

    def _run(self, job: Job) -> ResultData | Failure | None:
        with self._lock:
            if job.cancelled or self._closed:
                return None
            if self._process is None or self._process.poll() is not None:
                self._process = _start()
            self._current, job.progress = job, Progress("Starting", None)
            self._tell(job.call)
        try:
            return _follow(self._process, job)
        finally:
            self._current = None

    def _tell(self, message: Call | str) -> None:
        assert self._process and self._process.stdin
        with suppress(OSError, ValueError):  # `_follow` finds out that it has ended
            send(message, self._process.stdin)


def _start() -> "subprocess.Popen[bytes]":
    """In a group of its own, so that Ctrl-C reaches only the server, which then ends it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {worker_process.__name__} import main; main()"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _follow(process: "subprocess.Popen[bytes]", job: Job) -> ResultData | Failure:
    assert process.stdout
    try:
        while isinstance(message := pickle.load(process.stdout), Progress):
            job.progress = message
    except (EOFError, pickle.UnpicklingError):
        process.wait()
        return Failure(_DIED)
    outcome: ResultData | Failure = message
    return outcome
