"""Whether the pages for the board and for a vendor print on one sheet, for every shipped plant.

    python benchmarks/handouts.py [SCENARIO ...]

Each plant is designed and not simulated, which gives a full page whatever the verdict would be.
With --study it is studied and stressed too. Needs Playwright, and Chromium on the PATH.
"""

import argparse
import re
import shutil
import sys

from playwright.sync_api import sync_playwright

import workbench
from workbench.reports.page import as_handout
from workbench.scenario.shipped import shipped_names

FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


def printed(tab, result, audience):
    """The most sheets that it takes on either paper, and the size of its type."""
    tab.set_content(as_handout(result.data, audience))
    files = (tab.pdf(format=paper) for paper in ("A4", "Letter"))
    sheets = max(len(re.findall(rb"/Type\s*/Page\b", each)) for each in files)
    return sheets, tab.evaluate("document.documentElement.style.fontSize")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenarios", nargs="*", default=shipped_names())
    parser.add_argument("--study", action="store_true")
    given, missed = parser.parse_args(), False
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        tab = browser.new_page(offline=True)
        print(f"{'Sheets and type':24}{'board':>12}{'vendor':>12}")
        for name in given.scenarios:
            if given.study:
                result = workbench.study(name, stress=True, time_limit=20, jobs=1)
            else:
                result = workbench.design(name, top=1, time_limit=2)
            found = [printed(tab, result, audience) for audience in ("board", "vendor")]
            print(f"{name:24}" + "".join(f"{sheets:5}{size:>7}" for sheets, size in found))
            missed |= any(sheets != 1 for sheets, _ in found)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
