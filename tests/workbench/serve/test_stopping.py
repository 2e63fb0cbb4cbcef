"""Starting the server, and stopping it with nothing left behind."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest
from click.testing import CliRunner
from joblib import cpu_count

import workbench
from tests.waiting import PATIENCE, until, until_ended
from tests.workbench.plants import cell, design
from tests.workbench.serve.served import ROOT, served
from workbench.cli import main
from workbench.serve.worker import Worker


def ask(address, form=None):
    with build_opener(ProxyHandler({})).open(address, form, PATIENCE) as reply:
        return reply.read().decode()


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize(("how", "status"), [("SIGTERM", 0), ("SIGKILL", -9)])
def test_stopping_in_the_middle_of_a_study_leaves_no_process(tmp_path, how, status):
    with served(tmp_path) as (server, address):
        ask(address + "plants/plant-12-types/runs", b"tune=on")
        own = psutil.Process(server.pid)
        listening = [c.laddr for c in own.net_connections() if c.status == psutil.CONN_LISTEN]
        assert listening == [("127.0.0.1", urlsplit(address).port)]

        def is_under_way():
            runs = ask(address + "runs")
            assert "data-active" in runs
            return "Simulating" in runs if cpu_count() == 1 else has_started_its_workers(own)

        until(is_under_way, pause=0.3)
        started = own.children(recursive=True)
        server.send_signal(getattr(signal, how))
        assert server.wait(60) == status
        until_ended(started, seconds=60)  # given much longer, the study would end by itself
        assert "Traceback" not in server.stderr.read()
    assert list(tmp_path.iterdir()) == []


def has_started_its_workers(server):
    with suppress(psutil.NoSuchProcess):
        return any("popen_loky" in str(each.cmdline()) for each in server.children(recursive=True))


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = CliRunner().invoke(main, ["serve", "--no-browser", f"--port={port}"])
    assert done.exit_code == 2
    assert f"Port {port} cannot be used" in done.stderr


def test_a_worker_reports_failures_and_starts_again_after_dying():
    worker, scenario = Worker(), workbench.load_scenario("example1")
    endless = {"design": design(8), "replications": 2, "periods": 1e6, "engine": "simpy", "jobs": 1}
    others = psutil.Process().children()
    try:
        doomed = worker.submit("simulate", workbench.load_scenario(cell()), **endless)
        skipped = worker.submit("check", scenario)
        worker.cancel(skipped)
        until(lambda: doomed.progress and doomed.progress.task.startswith("Simulating"))
        [process] = set(psutil.Process().children()) - set(others)
        process.kill()
        assert "ended unexpectedly" in doomed.outcome.result(PATIENCE).message
        assert skipped.outcome.result(PATIENCE) is None
        refused = worker.submit("design", scenario, top=0).outcome.result(PATIENCE)
        assert "Give a whole number" in refused.message
        assert worker.submit("check", scenario).outcome.result(PATIENCE)["loads"]
    finally:
        worker.hang_up()
        worker.wait()


def test_help_does_not_load_the_web_framework():
    code = "import sys, workbench.cli; sys.exit('flask' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
