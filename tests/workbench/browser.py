"""Headless Chromium, for the tests that open a page."""

import shutil
from contextlib import contextmanager

import pytest

from tests.waiting import PATIENCE

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_DRAWN = """async width => {
    do await new Promise(requestAnimationFrame); while (innerWidth !== width);
}"""


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, _NAMES)), None)
    if path is None:
        pytest.skip("Chromium is not on PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=_FLAGS)
        yield browser
        browser.close()


def new_tab(browser, **options):
    context = browser.new_context(**options)
    context.set_default_timeout(1000 * PATIENCE)
    return context.new_page()


def resize(tab, width):
    """It returns once the page's scripts have heard of it, which is only at the next frame."""
    tab.set_viewport_size({"width": width, "height": 900})
    tab.evaluate(_DRAWN, width)
