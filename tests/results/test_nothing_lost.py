"""Saving a result over an earlier one, stopped at every step in every way."""

import os
import shutil
import sys
from itertools import count

import pytest

import termcore

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
FINISHED, STOPPED = 0, 9


def at_step(step, stop):
    steps = count()

    def watch(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (writes or event in ("os.rename", "os.mkdir", "shutil.rmtree")) and next(steps) == step:
            stop()

    sys.addaudithook(watch)


def kill(step):
    at_step(step, lambda: os._exit(STOPPED))


def interrupt(step):
    def press():
        raise KeyboardInterrupt

    at_step(step, press)


def fill_the_disk(step):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (4**step, 4**step))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("sabotage", [kill, interrupt, fill_the_disk])
def test_the_earlier_result_or_the_later_is_whole(economy, tmp_path, sabotage):
    termcore.simulate(database=economy, shocks={"phi": 1}, out=tmp_path / "first")
    (tmp_path / "first" / "notes.txt").write_text("mine")
    earlier = contents(tmp_path / "first")
    later = termcore.simulate(database=economy, shocks={"phi": 2}, out=tmp_path / "second")
    for step in count():
        out = shutil.copytree(tmp_path / "first", tmp_path / str(step) / "out")
        if not (child := os.fork()):
            status = 1
            try:
                sabotage(step)
                later.save(out)
                status = FINISHED
            except (KeyboardInterrupt, termcore.InputError):
                status = STOPPED
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (FINISHED, STOPPED), step
        if sabotage is kill and not out.exists():
            (out,) = out.parent.glob("out.earlier-*")
        if status == FINISHED or contents(out) != earlier:
            assert contents(out).keys() == earlier.keys()
            assert termcore.load_result(out)["phi"] == pytest.approx(2)
        if status == FINISHED:
            break
    assert step > 5
