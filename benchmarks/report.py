"""Time and size of rendering a saved result, as a whole process.

    python benchmarks/report.py [RESULT.json ...]

The target for the page is under 5 s and 2 MB. Without arguments it first studies Example 1 and the
12-type plant, with tuning and audit, which takes a minute or two. Each time is the median of three,
beside a process that only imports matplotlib. Needs a Unix-like system, for the CPU times.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET_SECONDS, TARGET_MB = 5, 2
SCENARIOS = ("example1", "plant-12-types")
OUTPUTS = {"page": "report.html", "workbook": "report.xlsx"}


def timed(*arguments):
    """Wall and CPU seconds of a Python process."""
    walls, cpus = [], []
    for _ in range(3):
        start, before = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        walls.append(time.perf_counter() - start)
        cpus.append(sum(os.times()[2:4]) - before)
    return statistics.median(walls), statistics.median(cpus)


def studied(folder):
    import workbench

    for name in SCENARIOS:
        path = folder / f"{name}.json"
        workbench.study(name, tune=True, audit=True, engine="compiled", time_limit=40).save(path)
        yield path


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", nargs="*", type=Path)
    given, missed = parser.parse_args().results, False
    with tempfile.TemporaryDirectory() as folder:
        results = given or list(studied(Path(folder)))
        _, baseline = timed("-c", "import matplotlib.figure")
        print(f"{'':34}{'wall s':>8}{'CPU s':>8}{'MB':>7}{'x import':>10}")
        for result in results:
            for kind, name in OUTPUTS.items():
                output = Path(folder, name)
                wall, cpu = timed("-m", "workbench", "report", result, "--output", output)
                size, label = output.stat().st_size / 1e6, f"{result.stem}, {kind}"
                print(f"{label:34}{wall:8.2f}{cpu:8.2f}{size:7.2f}{cpu / baseline:10.1f}")
                missed |= wall > TARGET_SECONDS or size > TARGET_MB
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
