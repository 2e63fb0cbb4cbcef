import copy
import os
import re
import subprocess
import sys

import pytest

from tests.workbench.reports.results import KINDS, NAMES, page, printed, result
from workbench.reports.page import as_fragment, as_page

HEADLINES = {
    "unconfirmed": "Candidate 1 met demand, but tuning stopped before it confirmed a design",
    "none tuned": "Tuning confirmed no design that meets demand",
    "no time": "This design has not been checked by simulation",
    "realistic": "No candidate is shown to meet demand",
    "deadlock": "In simulation this design deadlocks",
    "infeasible": "No design within the limits can meet demand, by the queueing network",
    "assumed": "Under the CQN&#39;s assumptions, this design is not judged",
}


@pytest.mark.parametrize("kind", HEADLINES)
def test_without_a_confirmed_design_the_page_recommends_nothing(kind):
    html = page(kind)
    assert f"<h1>{HEADLINES[kind]}</h1>" in html
    assert ("Tuning unfinished" if kind == "unconfirmed" else "No recommendation") in html
    for words in ("Recommended", "Buy ", "What to buy", "Saving from", 'class="marked"'):
        assert words not in html


@pytest.mark.parametrize("kind", ["design", "evaluate"])
def test_a_command_that_simulates_nothing_neither_recommends_nor_rejects(kind):
    html = page(kind)
    assert '<p class="status">Not simulated</p>' in html
    for words in ("ecommend", "Buy ", "What to buy", "Saving from", 'class="marked"'):
        assert words not in html


@pytest.mark.parametrize(
    ("kind", "which"), [("study", "candidate 1"), ("tuned", "the tuned design")]
)
def test_a_design_that_passed_is_recommended(kind, which):
    assert f"<h1>Buy {which} for ${result(kind).chosen['cost']:,.0f} a year</h1>" in page(kind)


@pytest.mark.parametrize(
    ("kind", "figures"),
    [
        ("study", "candidates pallets design time-shares costs audit gantt warmup"),
        ("tuned", "candidates pallets design time-shares costs tuning gantt warmup"),
        ("batches", "candidates pallets design time-shares costs batches"),
        ("no time", "candidates pallets design time-shares costs audit"),
        ("sweep", "sweep"),
        ("check", "loads"),
        ("infeasible", ""),
    ],
)
def test_sections_with_no_data_are_left_out(kind, figures):
    assert re.findall(r'<figure id="(.*?)"', page(kind)) == figures.split()


def test_what_does_not_fit_is_said_to_be_left_out():
    assert page("fit").count("<figure") == 12
    assert "The 12 groups with the most times are plotted" in page("fit")
    assert "These are 30 of 100 rows; the workbook has them all" in result("many")._repr_html_()


def test_a_recommended_candidate_far_down_the_list_is_shown():
    data = copy.deepcopy(result("many").data)
    data.update(command="study", recommended=77)
    data["candidates"][76]["simulated"] = result("study").chosen["simulated"]
    for html in (as_page(data), as_fragment(data)):
        assert re.search(r'class="marked">\s*<tr>\s*<td[^>]*>(Candidate )?77<', html)


def test_commands_are_set_as_code():
    assert "<code>fms study</code>" in page("design")


def test_characters_that_cannot_be_shown_are_spelt_out():
    data = copy.deepcopy(result("design").data)
    data["scenario"]["name"] = data["candidates"][0]["purchases"][0]["item"] = "a\x00\x1b\ud800b"
    html = as_page(data).encode().decode()
    assert r"a\x00\x1b\ud800b" in html
    assert not re.search("[\x00\x1b]", html)


def test_another_process_makes_the_same_files_without_the_engines(tmp_path):
    found = result("realistic")
    for name in ("result.json", "here.xlsx"):
        found.save(tmp_path / name)
    script = """
import sys, workbench
saved = workbench.load_result("result.json")
saved._repr_html_()
saved.save("there.xlsx")
assert "matplotlib" not in sys.modules
saved.save("there.html")
heavy = {"analytic", "simulation", "numba", "pandas", "scipy", "matplotlib.pyplot"}
assert not heavy & set(sys.modules), heavy & set(sys.modules)
"""
    environment = {**os.environ, "PYTHONHASHSEED": "7"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "there.html").read_bytes() == page("realistic").encode()
    assert (tmp_path / "there.xlsx").read_bytes() == (tmp_path / "here.xlsx").read_bytes()


def test_the_page_of_a_large_plant_can_be_mailed():
    assert len(page("large").encode()) < 2e6


@pytest.mark.parametrize("kind", KINDS)
def test_a_notebook_shows_the_summary_and_the_tables_of_the_terminal(kind):
    html = as_fragment(result(kind).data)
    assert result(kind).summary.split()[0] in html
    assert html.count("<table>") == printed(result(kind).data, 1000, verbose=False).count("\n─") > 0


def test_a_notebook_shows_names_as_text():
    html = result("awkward")._repr_html_()
    assert "&lt;b&gt;Mill&lt;/b&gt;" in html
    assert "<b>" not in html
    assert all(name in html for name in NAMES[1:])
    assert "mathjax_ignore" in html
