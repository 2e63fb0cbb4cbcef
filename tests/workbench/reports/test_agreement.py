"""The terminal, the page and the workbook, each read back as a user sees it, say the same."""

import copy
import io
import re
from typing import Annotated, NotRequired
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from rich.cells import cell_len

import workbench
from tests.workbench.reports.results import KINDS, page, printed, result
from workbench.reports import contents
from workbench.reports.blocks import Grid
from workbench.reports.excel import as_workbook
from workbench.reports.page import as_page
from workbench.results import format as keys
from workbench.results.labels import Label, labels


def plain(text):
    return " ".join(str(text or "").replace("−", "-").replace("`", "").split())


def findings(html):
    """The page's sections, without the last, which repeats the inputs."""
    main = re.sub(r"(?s)<svg.*?</svg>", "", html[html.index("<main>") : html.index("</body>")])
    return ElementTree.fromstring(main).findall("section")[:-1]


def text_of(element):
    return plain("".join(element.itertext()))


def page_tables(html):
    """Each table's title, headings and rows. A row may go on with prose, which has no heading."""
    for section in findings(html):
        for grid in section.iterfind(".//table/.."):
            rows = [[text_of(cell) for cell in row.iter("td")] for row in grid.iter("tbody")]
            yield text_of(grid.find("h3")), [text_of(cell) for cell in grid.iter("th")], rows


def sheets(data):
    book = load_workbook(io.BytesIO(as_workbook(data)))
    return {sheet["A1"].value: list(sheet.values) for sheet in book}


def everywhere(data):
    """All the words of each of the three renderings."""
    cells = (cell for rows in sheets(data).values() for row in rows for cell in row)
    return [
        plain(printed(data)),
        " ".join(map(text_of, findings(as_page(data)))),
        " ".join(map(plain, cells)),
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_the_verbose_terminal_prints_each_row_and_sentence_of_the_page(kind):
    wide = printed(result(kind).data, width=1000)
    lines, tables = [plain(line) for line in wide.splitlines()], list(page_tables(page(kind)))
    assert len(tables) == sum(line.startswith("──") for line in lines) > 0
    for title, _, rows in tables:
        start = lines.index(title) + 3
        assert lines[start : start + len(rows)] == [plain(" ".join(row)) for row in rows]
    for section in findings(page(kind)):
        for sentence in map(text_of, section.iter("li")):
            assert sentence in plain(wide) or "--plots" in sentence


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("width", [60, 80])
def test_a_narrow_terminal_loses_no_figure(kind, width):
    data = result(kind).data
    narrow, figure = printed(data, width), re.compile(r"(?<!\S)[-+$]*\d[\d,.]*(?!\S)")
    assert set(figure.findall(printed(data, 1000))) <= set(figure.findall(narrow))
    assert max(cell_len(line) for line in narrow.splitlines() if "{" not in line) <= width


@pytest.mark.parametrize("kind", KINDS)
def test_the_brief_report_has_no_figure_of_its_own(kind):
    data, figure = result(kind).data, re.compile(r"\d[\d,.]*\d")
    brief, full = (set(figure.findall(printed(data, 1000, verbose))) for verbose in (False, True))
    assert brief <= full


def is_rounded(text, value):
    if not isinstance(value, int | float):
        return text == plain(value)
    digits = re.search(r"\d[\d,]*\.?(\d*)", text)
    figure = float(digits[0].replace(",", "")) * (-1 if text.startswith("-") else 1)
    return abs(figure - value * (100 if "%" in text else 1)) <= 0.5001 * 10 ** -len(digits[1])


@pytest.mark.parametrize("kind", KINDS)
def test_the_workbook_holds_each_table_of_the_page(kind):
    found = result(kind)
    book = sheets(found.data)
    for title, headings, rows in page_tables(page(kind)):
        names, *stored = book["Group by group" if title == "Time in simulation" else title][3:]
        names = [
            name.removesuffix(f" ({found.data.get('scenario', {}).get('currency')})")
            for name in names
        ]
        if names[:2] == ["Design", "Group"]:  # the workbook has the groups of every design
            own = f"Candidate {found.chosen['rank']}" if found.chosen["rank"] else "Tuned design"
            stored = [row for row in stored if row[0] == own]
        for row, values in zip(rows, stored, strict=True):
            for heading, text in zip(headings, row, strict=False):
                assert is_rounded(text, values[names.index(heading)]), (title, heading)


@pytest.mark.parametrize(
    ("verdict", "has_room"),
    [("meets", True), ("marginal", True), ("short", False), ("deadlock", False)],
)
def test_a_design_that_fails_has_no_room_to_grow(verdict, has_room):
    data = copy.deepcopy(result("study").data)
    data["candidates"][0]["simulated"]["verdict"] = verdict
    for words in everywhere(data):
        assert ("The next purchase is" in words) == has_room


def test_a_conveyor_has_no_utilisation():
    data = copy.deepcopy(result("conveyor").data)
    for stage in ("analytic", "simulated"):
        data["candidates"][0][stage]["stations"][-1]["utilization"] = 0.777
        data["candidates"][0][stage]["stations"][0]["utilization"] = 0.888
    for words in everywhere(data):
        assert re.search(r"88\.8 %|0\.888", words)
        assert not re.search(r"77\.7 %|0\.777\b", words)


@pytest.mark.parametrize(
    ("record_type", "record", "frame"),
    [
        (keys.Candidate, lambda design: design, "candidates"),
        (keys.Simulated, lambda design: design["simulated"], "candidates"),
        (keys.SimulatedStation, lambda design: design["simulated"]["stations"][0], "stations"),
        (keys.PartFlow, lambda design: design["simulated"]["parts"][0], "parts"),
    ],
)
def test_a_label_is_all_that_a_new_figure_needs(record_type, record, frame, monkeypatch, request):
    field = NotRequired[Annotated[int, Label("Scrapped", "count")]]
    monkeypatch.setitem(record_type.__annotations__, "scrapped", field)
    labels.cache_clear()
    request.addfinalizer(labels.cache_clear)
    data = copy.deepcopy(result("no transport").data)
    assert "Scrapped" not in printed(data)  # as in a result that was saved before the key existed
    record(data["candidates"][0])["scrapped"] = 987
    for words in everywhere(data):
        assert re.search(r"Scrapped.*987", words)
    assert workbench.Result(data).to_frame(frame).filter(like="scrapped").iloc[0, 0] == 987


def test_a_function_is_all_that_a_new_section_needs(monkeypatch):
    def crews(view):
        yield Grid("Crews: who/when?", [("Crew", "text"), ("Waits", "time")], [["Loaders", 4.25]])

    monkeypatch.setattr(contents, "SECTIONS", {"People": crews} | contents.SECTIONS)
    for words in everywhere(result("infeasible").data):
        assert re.search(r"Crews: who/when\?.*Waits \(min\).*Loaders 4\.25", words)
