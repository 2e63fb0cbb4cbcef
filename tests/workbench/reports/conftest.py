"""A browser's tab, and a result's page in it."""

import pytest

from tests.workbench.browser import chromium, new_tab
from tests.workbench.reports.results import page


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield new_tab(browser, offline=True)


@pytest.fixture
def show(tab, tmp_path):
    """Opens a result's page. The test fails if that makes a request or a console message."""
    file, events = tmp_path / "report.html", []
    listeners = {
        "request": lambda request: events.append(request.url),
        "console": lambda message: events.append(message.text),
        "pageerror": lambda error: events.append(str(error)),
    }

    def opened(kind=None, html=None):
        file.write_text(html or page(kind), encoding="utf-8")
        tab.set_viewport_size({"width": 1280, "height": 720})  # whatever the last test left
        tab.goto(file.as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield opened
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert events == [file.as_uri()]
