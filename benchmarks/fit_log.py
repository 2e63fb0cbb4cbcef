"""Time and peak memory of fitting a large shop log, beside pandas merely reading it.

    python benchmarks/fit_log.py [--rows 1000000]

The target is under 20 s and 1 GB for a million rows. Each case runs in a process of its own.
Needs a Unix-like system, for the `resource` module.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

TARGET_SECONDS, TARGET_MB = 20, 1_000
MACHINES = 20
STAMPS = {"start": "Start", "end": "End"}
STYLES = {
    "iso": (",", ".", "%Y-%m-%d %H:%M:%S.%f", "utf-8"),
    "german": (";", ",", "%d.%m.%Y %H:%M:%S", "cp1252"),
}
CASES = [
    ("durations", "iso", {"column": "Duration"}),
    ("stamps to the microsecond", "iso", STAMPS),
    ("day-first stamps, cp1252", "german", STAMPS),
    (
        "stamps, filtered, per part, by machine",
        "german",
        {**STAMPS, "per": "Quantity", "by": "Machine", "where": ["Type=D"]},
    ),
]


def write_log(path, rows, style):
    """An export of twelve columns and about 150 bytes a row."""
    import random

    separator, decimal, stamp, encoding = STYLES[style]
    draw, now = random.Random(1), datetime(2024, 1, 1)
    header = "Order Part Machine Operator Type Start End Duration Quantity Scrap Shift Remark"
    with path.open("w", encoding=encoding) as file:
        print(*header.split(), sep=separator, file=file)
        for row in range(rows):
            now += timedelta(seconds=draw.expovariate(1 / 30))
            quantity = draw.randint(1, 8)
            minutes = quantity * draw.lognormvariate(2, 0.4)
            cells = [
                f"WO-{row:08}",
                f"Gehäuse {draw.randrange(500)}",
                f"Machining centre {draw.randrange(MACHINES)}",
                f"ID{draw.randrange(80):04}",
                draw.choice("DDDDS"),
                now.strftime(stamp),
                (now + timedelta(minutes=minutes)).strftime(stamp),
                f"{minutes:.4f}".replace(".", decimal),
                *map(str, (quantity, 0, now.hour // 8 + 1)),
                "booked at the terminal",
            ]
            file.write(separator.join(cells) + "\n")


def cpu_and_memory():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time(), peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def fit(path, options):
    import workbench

    workbench.fit(path, **options)
    return cpu_and_memory()


def read_with_pandas(path, style):
    import pandas as pd

    separator, decimal, stamp, encoding = STYLES[style]
    frame = pd.read_csv(path, sep=separator, decimal=decimal, encoding=encoding)
    for name in STAMPS.values():
        pd.to_datetime(frame[name], format=stamp)
    return cpu_and_memory()


def in_own_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        paths = {style: Path(folder, f"{style}.csv") for style in STYLES}
        baseline = {}
        for style, path in paths.items():
            write_log(path, rows, style)
            baseline[style] = in_own_process(read_with_pandas, path, style)[0]
        print(f"{f'{rows:,} rows':40}{'file MB':>8}{'CPU s':>8}{'peak MB':>9}{'x pandas':>10}")
        for name, style, options in CASES:
            seconds, peak = in_own_process(fit, paths[style], options)
            size, ratio = paths[style].stat().st_size / 1e6, seconds / baseline[style]
            print(f"{name:40}{size:8.0f}{seconds:8.1f}{peak:9.0f}{ratio:10.1f}", flush=True)
            missed |= seconds > TARGET_SECONDS or peak > TARGET_MB
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
