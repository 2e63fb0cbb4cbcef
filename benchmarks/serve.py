"""How long a what-if takes on the local page, from the change of a field to the drawn answer.

    python benchmarks/serve.py [SCENARIO ...]

The target is under 0.3 s on Example 1, once warm. The time is the browser's own, and includes the
pause in which the page waits for more typing. Needs Playwright, and Chromium on the PATH.
"""

import argparse
import shutil
import statistics
import subprocess
import sys

from playwright.sync_api import sync_playwright

TARGET_SECONDS = 0.3
SCENARIOS = ("example1", "lights-out", "realistic", "plant-12-types")
DEMANDS = [percent / 100 for percent in range(80, 121, 2)]  # as shares of the scenario's
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

WHAT_IF = """share => new Promise(done => {
    const field = document.querySelector("[name='demand.parts']"), start = performance.now();
    new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000)));
    }).observe(document.getElementById("answer"), {childList: true});
    field.value = Math.round(share * field.dataset.was);
    field.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def what_ifs(tab, address):
    tab.goto(address)
    tab.wait_for_selector("#answer .value", timeout=300_000)
    return [tab.evaluate(WHAT_IF, share) for share in DEMANDS]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenarios", nargs="*", default=SCENARIOS, help="shipped ones")
    names, missed = parser.parse_args().scenarios, False
    command = [sys.executable, "-m", "workbench", "serve", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, **pipes) as server, sync_playwright() as driver:
        try:
            address = server.stdout.readline().split()[-1]
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
            tab = browser.new_page()
            print(f"{f'{len(DEMANDS)} demands':20}{'median s':>10}{'slowest s':>11}")
            for name in names:
                seconds = what_ifs(tab, f"{address}plants/{name}")
                print(f"{name:20}{statistics.median(seconds):10.2f}{max(seconds):11.2f}")
                missed |= name == "example1" and max(seconds) > TARGET_SECONDS
        finally:
            server.terminate()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
