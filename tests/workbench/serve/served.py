"""`fms serve` as a user starts it, and the processes that it has started."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[3]
PATIENCE = 300  # seconds. The first run on a machine compiles


def fms(*arguments, **options):
    command = [sys.executable, "-m", "workbench", *map(str, arguments)]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True, **options)


@contextmanager
def served(folder):
    """The server's process, and the address that it printed."""
    with fms("serve", "--no-browser", cwd=folder, stderr=subprocess.PIPE) as server:
        try:
            yield server, server.stdout.readline().split()[-1]
        finally:
            server.terminate()


def is_alive(process):
    """One that has ended and that nobody has collected does not count."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
