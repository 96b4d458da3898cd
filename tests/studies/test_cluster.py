"""Studies on dask.distributed: a real scheduler and workers, all on the loopback interface."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from synthetic import synthetic_database

import termcore
from termcore import InputError, TermcoreError
from termcore.support.progress import listening

distributed = pytest.importorskip("distributed")
cluster = pytest.importorskip("termcore.studies.cluster")

QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
TINY = synthetic_database(sectors=3, regions=2, awkward=False)
VARY = {"SIGMADOMDOM": [1, 5], "SIGMAPRIM": [0.3, 0.7], "aprim": [1, 9], "pfimp": [-3, 3]}
STUDY = {"database": TINY, "shocks": {"aprim": 5}, "sensitivity": {"vary": VARY}}
SCRIPT = """
import termcore
table = termcore.sweep(database="tiny.nc", sweep={"vary": {"phi": [1, 2]}}, workers=1)
print(*table.loc["NatMacro[CPI]"].round(4))
"""


@pytest.fixture
def running(tmp_path):
    """A scheduler's address, and its process and those of its two workers."""
    with ExitStack() as stack:

        def start(program, *options):
            command = [sys.executable, "-m", f"distributed.cli.{program}", *QUIET, *options]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        scheduler = start("dask_scheduler", "--port", "0", "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().strip().endswith("}")):
            assert time.monotonic() < deadline, "The scheduler did not start."
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        options = address, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path
        workers = [start("dask_worker", *options) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_the_loss_of_a_worker_and_then_of_the_scheduler(running, tmp_path):
    address, scheduler, workers = running
    deliveries = tmp_path / "deliveries.txt"

    class Witness:
        """A plugin, which travels with the database and notes where it arrives."""

        def __reduce__(self):
            return arrived, ()

    def arrived():
        with deliveries.open("a") as notes:
            print(os.getpid(), file=notes)
        return SimpleNamespace(__name__="Witness")

    def killing(process, when):
        return listening(lambda task, _: task == when and process.kill())

    with killing(workers[0], "Solved 3 of 8 runs"):
        found = termcore.sensitivity(**STUDY, scheduler=address, plugins=[Witness()])
    assert [worker.poll() is None for worker in workers] == [False, True]
    assert not found.failures

    assert [deliveries.read_text().split().count(str(w.pid)) for w in workers] == [1, 1]
    with distributed.Client(address, set_as_default=False) as client:
        (left,) = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    assert not [name for name in left if "termcore" in name]

    lost = pytest.raises(TermcoreError, match=r"scheduler was lost.*ask again to resume")
    with killing(scheduler, "Solved 1 of 8 runs"), lost:
        termcore.sensitivity(**STUDY, scheduler=address, out=tmp_path / "out")
    here = termcore.sensitivity(**STUDY, workers=0, out=tmp_path / "out")
    assert 1 <= here.resumed < 8
    assert here.runs("xtot").identical(found.runs("xtot"))


def test_local_processes_serve_a_script_without_a_main_guard(tmp_path):
    termcore.save(TINY, tmp_path / "tiny.nc")
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "script.py"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (ran.stdout, ran.returncode) == ("1.0 2.0\n", 0), ran.stderr


def test_an_address_without_a_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECTION_SECONDS", 0.2)
    with socket.socket() as ours, pytest.raises(InputError, match="Cannot reach a scheduler"):
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        termcore.sensitivity(**STUDY, scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
