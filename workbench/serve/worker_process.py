"""The process in which studies run, and the messages that it exchanges with the server.

It ends when its input closes. That happens however the server ends, so it cannot be left behind.
"""

import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Mapping
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

import workbench
from workbench.errors import EngineError, InputError
from workbench.results.format import ResultData
from workbench.scenario import Scenario
from workbench.tables.files.uploads import only_these

CANCEL = "cancel"

GRACE_SECONDS = 2.0
"""For a cancelled study to close its own workers. Compiling cannot be cancelled, and is cut off."""


class Call(NamedTuple):
    """The name of a public function, its arguments, and the only files that it may read."""

    function: str
    scenario: Scenario
    options: dict[str, Any]
    files: Mapping[str, bytes]


class Progress(NamedTuple):
    task: str
    share: float | None


class Failure(NamedTuple):
    message: str


_Calls = SimpleQueue[tuple[Call, threading.Event] | None]


def send(message: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def main() -> None:
    requests, replies = _take_pipes()
    calls: _Calls = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    while waiting := calls.get():
        _reply(_answer(*waiting, replies), replies)


def end_group(leader: int) -> None:
    """End a worker, and any processes that its study has started."""
    with suppress(OSError):
        getattr(os, "killpg", os.kill)(leader, signal.SIGTERM)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Away from standard input and output, where libraries and child processes could use them."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(requests: IO[bytes], calls: _Calls) -> None:
    cancel = threading.Event()
    try:
        while True:
            if isinstance(message := pickle.load(requests), Call):
                calls.put((message, cancel := threading.Event()))
            else:
                cancel.set()
    finally:  # the input has closed. The error that says so ends with this process
        cancel.set()
        calls.put(None)
        time.sleep(GRACE_SECONDS)
        end_group(os.getpid())
        os._exit(1)


def _answer(call: Call, cancel: threading.Event, replies: IO[bytes]) -> ResultData | Failure:
    options = call.options | {"progress": lambda *told: _reply(Progress(*told), replies)}
    if call.function != "check":  # which is over at once
        options["cancel"] = cancel
    try:
        with only_these(call.files):
            result: workbench.Result = getattr(workbench, call.function)(call.scenario, **options)
    except (InputError, EngineError) as error:
        return Failure(str(error))
    except Exception as error:  # the page must hear of it, and the next study can still run
        traceback.print_exc(file=sys.stderr)
        return Failure(f"The calculation failed: {error} The window of `fms serve` has details.")
    return result.data


def _reply(message: object, replies: IO[bytes]) -> None:
    with suppress(OSError):  # the server has gone, and `_listen` is about to end this process
        send(message, replies)
