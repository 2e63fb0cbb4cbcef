"""The manual's commands and code run, print what it shows, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.workbench.plants import ONE_CORE
from workbench.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SET_UP = re.compile(r"python3 -m venv \.venv && \.venv/bin/pip install [^&]+&& \.venv/bin/")
SHARE = re.compile(r"(\d+\.\d) %")
STEP = re.compile(
    r"(?ms)^```(?P<language>\w+)\n(?P<text>.*?)^```"
    r"|[Oo]n the sheet \*\*(?P<sheet>\w+)\*\*.*?(?P<table>(?:^\|[^\n]*\n)+)"
)


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | ONE_CORE | {"PATH": path, "COLUMNS": "80", "PYTHONUTF8": "1"}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return " ".join(done.stdout.split())


def shows(printed, line):
    """Word for word, but a simulated share may be a point off: tuning settles its runs."""
    words = SHARE.split(" ".join(line.split()))
    pattern = SHARE.pattern.join(map(re.escape, words[::2]))
    return any(
        [*map(float, found.groups())] == pytest.approx([*map(float, words[1::2])], abs=1)
        for found in re.finditer(pattern, printed)
    )


def type_in(path, sheet_name, table):
    """Fill in a sheet as a reader would: each row of the table beside its name, or in a new row."""
    book = openpyxl.load_workbook(path)
    sheet = book[sheet_name]
    headings, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
    )
    names = [cell.value for cell in sheet["A"][: last_filled(sheet)]]
    columns = {cell.value: cell.column for cell in sheet[names.index(headings[0]) + 1]}
    for row in rows:
        if row[0] not in names:
            assert sheet_name != "Settings", f"The workbook has no setting {row[0]}"
            names.append(row[0])
        for heading, text in zip(headings, row, strict=True):
            value = float(text) if re.fullmatch(r"[\d.]+", text) else text or None
            sheet.cell(names.index(row[0]) + 1, columns[heading], value)
    book.save(path)


def last_filled(sheet):
    return max(cell.row for cell in sheet["A"] if cell.value)


@pytest.mark.skipif(not shutil.which("bash"), reason="the commands are written for a POSIX shell")
@pytest.mark.parametrize(
    "page",
    ["README.md", *(f"docs/{name}.md" for name in ("tutorial", "api", "choice", "quote", "plan"))],
)
def test_a_page_runs_from_start_to_end(page, tmp_path):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    printed, compared = "", 0
    for language, text, sheet, table in STEP.findall((ROOT / page).read_text(encoding="utf-8")):
        if sheet:
            type_in(tmp_path / "plant.xlsx", sheet, table)
        elif language == "toml" and (named := re.match(r"# (\w+\.toml)\n", text)):
            (tmp_path / named[1]).write_text(text)
        elif language == "python":
            printed = run([sys.executable, "-c", text], tmp_path)
        elif language == "sh" and "pytest" not in text:  # that line is what is running now
            printed = run(["bash", "-ec", SET_UP.sub("", text)], tmp_path)
        elif language == "text":
            for line in text.splitlines():
                assert line == "..." or shows(printed, line), f"{line}\n{printed}"
                compared += 1
    assert printed or compared


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")
    ):
        other = page.parent / target if target else page
        assert other.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", other.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_command_and_option_is_in_the_reference():
    reference = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name, command in main.commands.items():
        assert f"`fms {name}" in reference
        for flag in (flag for each in command.params for flag in each.opts if flag[0] == "-"):
            assert f"`{flag}" in reference


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    table = readme.partition("## Manual")[2]
    for page in (ROOT / "docs").glob("*.md"):
        assert f"(docs/{page.name})" in table
