"""The page as headless Chromium shows it."""

import re

import pytest

from tests.workbench.browser import resize
from tests.workbench.reports.results import KINDS, NAMES, result

OVERFLOWING = """() => [...document.querySelectorAll(
        "html, section, .grid, td, dd, pre, figure, .station")]
    .filter(each => each.scrollWidth > each.clientWidth + 1)
    .map(each => each.tagName + " " + each.textContent.slice(0, 40))"""

CLIPPED = """() => [...document.querySelectorAll("svg text")].filter(text => {
    const box = text.getBoundingClientRect(), frame = text.closest("svg").getBoundingClientRect();
    return box.left < frame.left - 1 || box.right > frame.right + 1
        || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
}).map(text => text.textContent)"""


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_stands_alone_and_fits_the_screen(show, kind):
    tab = show(kind)
    for width in (400, 800):
        resize(tab, width)
        assert tab.evaluate(OVERFLOWING) == [], width
    assert tab.evaluate(CLIPPED) == []
    assert tab.locator("script").count() == ("replay" in result(kind).data)
    ids = tab.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
    assert len(ids) == len(set(ids))


def figure(text):
    return float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))


def column(tab, title, heading):
    grid = tab.locator(".grid", has=tab.get_by_role("heading", name=title))
    return [figure(text) for text in grid.locator(f'[data-label="{heading}"]').all_text_contents()]


def test_the_figures_are_those_of_the_result(show):
    tab, data = show("tuned"), result("tuned").data
    tuned, designs = data["tuned"], [data["tuned"], *data["candidates"]]
    run = tuned["simulated"]
    opening = [figure(text) for text in tab.locator("#decision .value").all_text_contents()]
    expected = [tuned["cost"], run["throughput"], data["demand"], data["tuning"]["saving"]]
    assert opening == pytest.approx(expected, abs=0.005)
    assert f"95\xa0% interval {run['low']:.2f} to {run['high']:.2f}" in tab.text_content(".figures")

    costs = [item["cost"] for item in tuned["purchases"]]
    assert column(tab, "What to buy", "Cost a year") == [*costs, sum(costs)]
    assert column(tab, "The designs compared", "Cost a year") == [each["cost"] for each in designs]
    for heading, stage, key, rounding in [
        ("CQN", "analytic", "throughput", 0.005),
        ("Simulated", "simulated", "throughput", 0.005),
        ("Low", "simulated", "low", 0.005),
        ("High", "simulated", "high", 0.005),
        ("Against CQN", "simulated", "difference", 0.05),
    ]:
        expected = pytest.approx([each[stage][key] for each in designs], abs=rounding)
        assert column(tab, "The designs compared", heading) == expected
    idle = [100 * station["idle"] for station in run["stations"]]
    assert column(tab, "Time in simulation", "Idle") == pytest.approx(idle, abs=0.05)


def test_names_stay_text(show):
    tab = show("awkward")
    assert tab.locator("b, body script").count() == 0
    assert tab.title().startswith("<script>alert(1)</script>")
    for place in (
        "#decision table",
        "#design svg",
        "#gantt svg",
        "#replay",
        "section:last-of-type",
    ):
        assert all(name in tab.text_content(place) for name in NAMES), place


def test_the_page_prints_on_a_few_sheets(show):
    sheets = len(re.findall(rb"/Type\s*/Page\b", show("realistic").pdf(format="A4")))
    assert 4 <= sheets <= 9
