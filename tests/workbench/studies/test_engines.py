"""`--engine auto`: what runs where, and that it makes no difference."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import workbench
from analytic.fixtures import _flowing
from analytic.shifts.fluid import weekly_totals
from analytic.steps.annealing import _anneal
from simulation import replication
from simulation.kernel import driver
from simulation.parallel import workers
from simulation.statistics import experiment
from tests.workbench.plants import cell, design, gamma
from workbench.cli import main
from workbench.errors import EngineError
from workbench.studies import compiling, engines

STEADY = cell(gamma(0.3))


def figures(value):
    """A result without its record of the engines."""
    if isinstance(value, dict):
        return {
            k: figures(v) for k, v in value.items() if k not in ("engine", "engines", "cross_check")
        }
    return [figures(each) for each in value] if isinstance(value, list) else value


@pytest.fixture
def ran(monkeypatch):
    """The engine, seed and number of every replication."""
    seen = []

    def run(job, seed, engine, *rest):
        seen.append((engine, seed, job[2]))
        return replication.run(job, seed, engine, *rest)

    monkeypatch.setattr(workers, "run", run)
    return seen


def test_simpy_does_a_short_job_whole(ran):
    auto = workbench.study(STEADY, top=1, jobs=1).data
    assert {engine for engine, _, _ in ran} == {"simpy"}
    assert (auto["engines"], "cross_check" in auto) == ({"simulation": "simpy"}, False)
    assert figures(auto) == figures(workbench.study(STEADY, top=1, jobs=1, engine="compiled").data)


def test_a_long_job_runs_compiled_and_simpy_cross_checks_one_replication(ran):
    auto = workbench.simulate(STEADY, design(8), replications=200, seed=5, jobs=1).data
    assert [each for each in ran if each[0] == "simpy"] == [("simpy", 5, 0)]
    assert auto["engines"] == {"simulation": "compiled"}
    assert auto["candidates"][0]["simulated"]["engine"] == "compiled"
    assert auto["cross_check"]["share"] == 1
    page = " ".join(workbench.Result(auto)._repr_html_().split())
    assert "The compiled engine ran the simulation. SimPy cross-checked a replication of" in page


def test_a_job_that_outgrows_simpy_starts_again_with_the_same_numbers(ran, monkeypatch):
    """The first ten replications fit, and an exponential shop near demand needs many more."""
    monkeypatch.setattr(engines, "SIMPY_EVENTS", 2e5)
    auto = workbench.simulate(cell(), design(17), jobs=1).data
    assert ("simpy", 0, 9) in ran
    assert auto["engines"] == {"simulation": "compiled"}
    ran.clear()
    compiled = workbench.simulate(cell(), design(17), jobs=1, engine="compiled").data
    assert {engine for engine, _, _ in ran} == {"compiled"}
    assert figures(auto) == figures(compiled)


def test_the_tuned_design_is_the_same_on_any_engine_and_is_the_one_cross_checked(ran):
    auto, simpy, compiled = (
        workbench.tune(STEADY, top=1, jobs=1, engine=engine).data
        for engine in ("auto", "simpy", "compiled")
    )
    assert figures(auto) == figures(simpy) == figures(compiled)
    assert auto["engines"] == {"simulation": "compiled", "tuning": "compiled"}
    assert simpy["engines"] == {"simulation": "simpy", "tuning": "compiled"}
    assert auto["cross_check"] == simpy["cross_check"]
    assert auto["cross_check"]["seed"] != auto["seed"]  # that of the confirmation
    assert ("simpy", auto["cross_check"]["seed"], 0) in ran


def test_the_limit_on_effort_is_the_same_for_both_engines(monkeypatch):
    monkeypatch.setattr(experiment, "MOST_EVENTS", 1.5e5)
    simpy, compiled = (
        workbench.simulate(cell(), design(17), jobs=1, engine=engine).data
        for engine in ("simpy", "compiled")
    )
    assert "limit on effort" in simpy["candidates"][0]["simulated"]["notes"][0]
    assert figures(simpy) == figures(compiled)


def test_a_very_long_replication_is_cross_checked_in_short(monkeypatch):
    monkeypatch.setattr(engines, "CROSS_CHECK_EVENTS", 5000)
    check = workbench.simulate(STEADY, design(8), periods=2000, jobs=1).data["cross_check"]
    assert check["share"] < 0.01
    assert 2500 < check["operations"] <= 5000


def test_any_difference_in_the_cross_check_is_an_error(monkeypatch, tmp_path):
    def run(job, seed, engine, *rest):
        found = replication.run(job, seed, engine, *rest)
        return replace(found, throughput=found.throughput + 1e-12 * (engine == "compiled"))

    monkeypatch.setattr(workers, "run", run)
    with pytest.raises(EngineError, match="in throughput"):
        workbench.simulate(STEADY, design(8), replications=200, jobs=1)
    (path := tmp_path / "cell.json").write_text(json.dumps(STEADY))
    done = CliRunner().invoke(main, ["study", str(path), "--replications", "200", "--jobs", "1"])
    assert (done.exit_code, done.stdout) == (3, "")
    assert "SimPy and the compiled engine differ" in done.stderr


def loaded_and_compiled(code, **env):
    """How often a new process that runs the code loads the kernel from disk, and compiles it."""
    code += "\nprint(len(driver._run.stats.cache_hits), len(driver._run.stats.cache_misses))"
    command, root = [sys.executable, "-c", code], Path(__file__).parents[3]
    return [*map(int, subprocess.check_output(command, env=os.environ | env, cwd=root).split())]


def test_the_kernel_is_compiled_ahead_in_another_process_with_a_notice_and_only_once(tmp_path):
    """Both processes have an empty event loop, since the real one takes long to compile."""
    emptied = """
from simulation.kernel import driver, jit, pallet
pallet.run = jit.called(lambda shop, until, most_events: False)
"""
    code = f"""{emptied}
from workbench.cli import progress
from workbench.studies import compiling
compiling._KERNEL = {emptied!r} + compiling._KERNEL
compiler = compiling.Compiler()
with progress._on_first_compile(lambda: print(7)):
    compiler.start(jobs=2)
compiler._kernel.wait()
assert not driver.worth_compiling_ahead()
compiler.finish(lambda: False)
"""
    notice, *counts = loaded_and_compiled(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert (notice, counts) == (7, [1, 0])


@pytest.mark.parametrize(
    ("cores", "jobs", "processes"),
    [(8, 1, 0), (2, None, 1), (8, 2, 1), (3, None, 2)],
)
def test_a_third_core_compiles_what_only_some_plants_need(monkeypatch, cores, jobs, processes):
    """The code for the third runs here, where it is compiled already or soon will be needed."""
    launched = []
    monkeypatch.setattr(driver, "worth_compiling_ahead", lambda: True)
    monkeypatch.setattr(compiling, "cpu_count", lambda: cores)
    monkeypatch.setattr(compiling, "_launch", launched.append)
    compiling.Compiler().start(jobs)
    assert launched == [compiling._KERNEL, compiling._EXTRAS][:processes]
    if compiling._EXTRAS in launched:
        exec(compiling._EXTRAS)
        assert all(each.func.signatures for each in (weekly_totals, _anneal, _flowing))


def test_the_whole_kernel_is_loaded_from_disk_once_it_has_been_compiled():
    driver.compile_kernel()
    code = "from simulation.kernel import driver; driver.compile_kernel()"
    assert loaded_and_compiled(code) == [1, 0]
