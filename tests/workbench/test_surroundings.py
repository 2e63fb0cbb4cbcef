"""What a user's computer may hold: files of the same name, files in use, an older processor."""

import errno
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from packaging.requirements import Requirement

import workbench
from workbench.cli import main

ROOT = Path(__file__).parents[2]


def python(folder, *arguments):
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["simulation.py", "analytic.py", "simulation/__init__.py"])
def test_a_namesake_of_a_package_is_named_and_not_run(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("raise SystemExit('it ran')")
    done = python(tmp_path, "-m", "workbench", "study", "example1")
    assert done.returncode == 2
    assert f"{tmp_path / Path(name).parts[0]}: Python loads this in place of" in done.stderr


def test_a_script_named_simulation_is_told_to_rename_itself(tmp_path):
    (tmp_path / "simulation.py").write_text("import workbench\nworkbench.study('example1')")
    assert python(tmp_path, "simulation.py").stderr.endswith("say to my_simulation.py.\n")


def test_a_namesake_that_is_not_in_the_way_does_no_harm(tmp_path):
    (tmp_path / "analytic").mkdir()  # a plain folder loses to an installed package
    assert python(tmp_path, "-m", "workbench", "check", "example1").returncode == 0
    (tmp_path / "simulation.py").write_text("from workbench import fit, load_result, load_scenario")
    assert python(tmp_path, "simulation.py").returncode == 0


def lock(monkeypatch, path, method):
    """Windows refuses to write or replace a file that Excel has open, and `os.access` is blind."""
    real = getattr(Path, method)

    def guarded(self, *arguments, **options):
        if path in (self, *arguments) and not {"r", "rb"} & {*arguments, options.get("mode")}:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(self, *arguments, **options)

    path.write_text("old")
    monkeypatch.setattr(Path, method, guarded)


def test_an_open_file_is_refused_before_the_run(tmp_path, monkeypatch):
    lock(monkeypatch, tmp_path / "plan.xlsx", "open")
    done = CliRunner().invoke(main, ["design", "example1", f"--output={tmp_path}/plan.xlsx"])
    assert (done.exit_code, done.stdout) == (2, "")
    assert "close it if it is open" in done.stderr


def test_a_file_opened_during_the_run_loses_no_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lock(monkeypatch, tmp_path / "plan.xlsx", "replace")
    done = CliRunner().invoke(main, ["design", "example1", "--output=plan.xlsx"])
    assert (done.exit_code, (tmp_path / "plan.xlsx").read_text()) == (2, "old")
    kept = re.search(r'fms report "(.*)"', done.stderr)[1]
    assert workbench.load_result(kept).candidates[0]["cost"] == 627_200


def test_nor_does_a_trace(tmp_path, monkeypatch):
    lock(monkeypatch, trace := tmp_path / "trace.csv", "replace")
    quick = {"replications": 2, "periods": 1, "warmup": 0, "jobs": 1, "engine": "simpy"}
    result = workbench.simulate("example1", workbench.design("example1"), trace=trace, **quick)
    assert result.candidates[0]["simulated"]["throughput"] > 0
    assert any(note.startswith("There is no trace") for note in result.data["notes"])


@pytest.mark.parametrize(
    ("system", "processor", "newest_allowed"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_an_intel_mac_gets_a_numba_with_a_wheel(system, processor, newest_allowed):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    machine = {"sys_platform": system, "platform_machine": processor}
    needs = [
        each.specifier
        for each in map(Requirement, listed)
        if each.name == "numba" and (each.marker is None or each.marker.evaluate(machine))
    ]
    allowed = [all(version in need for need in needs) for version in ("0.62.1", "0.63.0")]
    assert allowed == [True, newest_allowed]
