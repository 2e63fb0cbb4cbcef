"""Whole commands as a user runs them: wall time, and the memory of all their processes together.

python -m benchmarks.study_time
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import psutil


def gamma(cv):
    return ["--set", f'*.time={{distribution="gamma", cv={cv}}}']


COMMANDS = {
    "study example1": ["study", "example1"],
    "tune example1, cv 0.25": ["tune", "example1", *gamma(0.25)],
    "tune example1, cv 1.5": ["tune", "example1", *gamma(1.5)],
    "tune realistic": ["tune", "realistic"],
    "tune example1, exponential": ["tune", "example1", "--set", "*.time=exponential"],
}


def measure(arguments):
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        command = [sys.executable, "-m", "workbench", *arguments, "--json"]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
        seconds = time.perf_counter() - start
        output.seek(0)
        return json.load(output), seconds, peak / 2**20


def main():
    measure(["study", "example1", "--top", "1", "--engine", "compiled"])  # fills the caches
    for name, arguments in COMMANDS.items():
        result, seconds, megabytes = measure(arguments)
        best = result.get("tuned") or result["candidates"][0]
        found = f"{best['cost']:,.0f}, {best['simulated']['verdict']}"
        print(f"{name:28}{seconds:6.1f} s{megabytes:6.0f} MB   {found}", flush=True)


if __name__ == "__main__":
    main()
