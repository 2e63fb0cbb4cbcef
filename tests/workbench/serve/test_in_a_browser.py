"""A user's whole way through the local page, in headless Chromium."""

import json
import re

import openpyxl
import pytest

import workbench
from tests.workbench.browser import chromium, new_tab, resize
from tests.workbench.plants import ONE_CORE, cell
from tests.workbench.serve.served import cells, fms, served

NAME = "<img src=x onerror=alert(1)> & Söhne"
DEMAND = "Demand · Parts to make"

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const name in files) dataTransfer.items.add(new File([files[name]], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""

OVERFLOWING = """() => [...document.querySelectorAll("html, section, .grid, td, label, .run")]
    .filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.textContent)"""

BROKEN_FIGURES = """() => [...document.querySelectorAll("td:not(.text)")].filter(cell => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getClientRects().length > 1;
}).map(cell => cell.textContent)"""


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    with chromium() as browser, served(tmp_path_factory.mktemp("server"), ONE_CORE) as (_, address):
        yield browser, address


@pytest.fixture
def tab(opened):
    """At the start page. The test fails on a console message, or a request to anywhere else."""
    browser, address = opened
    page, trouble = new_tab(browser), []
    context = page.context
    context.on("console", lambda message: trouble.append(message.text))
    context.on("weberror", lambda error: trouble.append(str(error.error)))
    context.on("request", lambda sent: sent.url.startswith(address) or trouble.append(sent.url))
    page.goto(address)
    yield page
    context.close()
    assert trouble == []


def answer(tab):
    """The final one. On a slow machine, the best so far comes before it."""
    return tab.text_content("#answer[aria-busy=false] > :not([data-searching]) .headline")


def upload(tab, path=None, dropped=None):
    """It returns once the next page has run its script, which comes after its text is there."""
    with tab.expect_event("load"):
        if dropped:
            tab.evaluate(DROP, dropped)
        else:
            tab.set_input_files("[type=file]", path)


def follow(tab, link):
    with tab.expect_event("load"):
        link.click()


def download(tab, link, folder):
    with tab.expect_download() as pending:
        link.click()
    pending.value.save_as(path := folder / pending.value.suggested_filename)
    return path


def fits_the_screen(tab):
    for width in (400, 1400):
        resize(tab, width)
        assert tab.evaluate(OVERFLOWING) == [], width


def test_from_a_workbook_with_a_mistake_to_the_downloads(tab, tmp_path):
    plant = download(tab, tab.get_by_role("link", name="starter workbook"), tmp_path)
    book = openpyxl.load_workbook(plant)
    machines = book["Machines"]
    assert [machines[cell].value for cell in ("A7", "E5", "E7")] == ["Lathe", "cost", 45000]
    machines["A7"], machines["E7"] = NAME, "lots"
    book.save(plant)
    upload(tab, plant)
    said = tab.text_content(".mistakes li")
    assert said.startswith('plant.xlsx, sheet "Machines", cell E7 "lots" is not a number.')

    machines["E7"] = 45000
    book.save(plant)
    upload(tab, plant)
    before = answer(tab)
    loads = tab.locator('[data-label="Kept busy"]').all_text_contents()
    assert loads[:2] == [f"{120 * minutes / 960:.2f}" for minutes in (18, 12)]

    tab.get_by_label(DEMAND).fill("-1")
    tab.wait_for_selector("[aria-invalid=true]")
    assert "must be more than 0" in tab.text_content("#answer")
    tab.get_by_label(DEMAND).fill("170")
    quick = answer(tab)
    tab.reload()
    assert (answer(tab), tab.get_by_label(DEMAND).input_value()) == (quick, "170")
    assert quick != before

    tab.locator(".entry", has=tab.get_by_label("Mill · Cv")).get_by_text("More").click()
    tab.get_by_label("Mill · Cv").fill(
        "10"
    )  # so erratic that the study lasts until it is cancelled
    tab.get_by_label("Audit").check()
    tab.get_by_role("button", name="Run the study").click()
    tab.locator("#run-1").get_by_text(re.compile("Simulating|Tuning")).wait_for()
    tab.get_by_role("button", name="Cancel").click()
    tab.locator("#run-1").get_by_text("It was cancelled").wait_for()
    link = tab.locator("#run-1").get_by_role("link", name="result")
    stopped = workbench.load_result(download(tab, link, tmp_path))
    assert "interrupted" in stopped.data["cut_short"].values()
    assert stopped.candidates

    tab.get_by_role("button", name="Undo all").click()
    assert answer(tab) == before
    tab.get_by_label(DEMAND).fill("170")
    tab.get_by_label("Audit").uncheck()
    tab.get_by_label("Tune").uncheck()
    tab.get_by_role("button", name="Run the study").click()
    run = tab.locator("#run-2")
    page, sheets, result = (
        download(tab, run.get_by_role("link", name=name), tmp_path)
        for name in ("page", "workbook", "result")
    )
    outputs = [f"--output=cli{path.suffix}" for path in (page, sheets, result)]
    with fms("study", plant, "--set=demand.parts=170", "--jobs=1", *outputs, cwd=tmp_path) as cli:
        printed = " ".join(cli.stdout.read().split())
    expected = json.loads((tmp_path / "cli.json").read_text())
    assert json.loads(result.read_text()) == expected
    assert page.read_bytes() == (tmp_path / "cli.html").read_bytes()
    assert cells(sheets) == cells(tmp_path / "cli.xlsx")
    assert run.locator(".headline").text_content() in printed
    assert f"${expected['refined']['cost']:,.0f} a year" in quick

    inputs = download(tab, tab.get_by_role("link", name="these inputs"), tmp_path)
    assert workbench.load_scenario(inputs).to_dict() == expected["scenario"]
    with tab.expect_popup() as popup:
        run.get_by_role("link", name="Read the report").click()
    popup.value.wait_for_load_state()
    assert popup.value.text_content("h1") == run.locator(".headline").text_content()
    assert NAME in tab.text_content("#inputs")
    assert NAME in tab.text_content("#answer")
    fits_the_screen(tab)

    follow(tab, tab.get_by_role("button", name="Show"))
    inputs = tab.locator(".grid", has_text="The inputs that differ")
    assert inputs.locator(".marked").text_content().split() == ["Mill", "·", "Cv", "10", "0.3"]
    assert NAME in tab.text_content(".comparison")
    fits_the_screen(tab)


def test_an_answer_with_prices_fits_beside_the_inputs(tab):
    follow(tab, tab.get_by_role("link", name="Extending the milling cell"))
    answer(tab)
    assert tab.locator('[data-label="Capital"]').count()
    for width in (400, 800, 900, 961, 1241, 1280, 1400):
        resize(tab, width)
        assert tab.evaluate(OVERFLOWING) + tab.evaluate(BROKEN_FIGURES) == [], width


def test_a_table_is_dropped_after_its_scenario(tab):
    scenario = """
        parts = 'C:\\Exports\\Routes.csv'
        demand = {parts = 48, period = 960}
        machine = [{name = "Mill", cost = 1000}]
    """
    upload(tab, dropped={"cell.toml": scenario})
    assert "Drop that file on the page too" in tab.text_content(".mistakes")
    upload(tab, dropped={"routes.csv": "part,machine,workload\nA,Mill,30\n"})
    assert "$2,000 a year" in answer(tab)  # 48 × 30 / 960 is a mill and a half


def test_a_slow_search_gives_way_to_the_next_change(tab):
    follow(tab, tab.get_by_role("link", name="Plant with 20 machine types"))
    demand = tab.get_by_label(DEMAND)
    demand.fill("1500")  # a search of many seconds
    tab.wait_for_selector("[aria-busy=false] [data-searching]")
    demand.fill("1")
    tab.wait_for_selector("[aria-busy=false] > :not([data-searching])", timeout=30_000)
    assert tab.locator("#answer .value").all_text_contents()[-1] == "1"


def test_a_quote_is_dropped_and_checked(tab):
    plant = json.dumps(cell("constant"))
    upload(tab, dropped={"cell.json": plant})
    tab.click("#quote summary")
    sheet = "Item,Count\nMill,1\nDrill,1\nAGV,1\nPallets,4\n"
    tab.evaluate(DROP.replace("document.body", "quote"), {"offer.csv": sheet})
    tab.click("text=Check the quote")
    assert "It lacks 1 Mill" in tab.text_content(".run:has(.headline):has-text('in offer.csv')")
    assert tab.evaluate(OVERFLOWING) == []
