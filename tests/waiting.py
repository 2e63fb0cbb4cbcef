"""Waiting for a condition, so that no test depends on how fast the machine is."""

import time

import psutil

PATIENCE = 300  # seconds. It only ends a test that hangs, and the first run on a machine compiles


def until(condition, pause=0.05, seconds=PATIENCE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(pause)
    return found


def until_ended(processes, seconds=PATIENCE):
    until(lambda: not any(map(_is_alive, processes)), seconds=seconds)


def _is_alive(process):
    """One that has ended and that nobody has collected does not count."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
