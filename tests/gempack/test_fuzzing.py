"""Spoilt text and files are read or refused with an InputError, and nothing else happens."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
from command_files import command_file

import termcore
from termcore import InputError
from termcore.formats.har import Axis, Header, write_har
from termcore.gempack.translation import translate
from termcore.host.plugins import Plugins
from termcore.model.model import Model

BODY = """xset S # some # (Ind1, Ind3); xsubset S is subset of IND; xset T = IND - S;
xset R (Reg0-Reg1); swap xhoutot = fhou; swap xcap(S, DST) = gret(S, REG);
swap NatMacro 7 = houslack;
shock aprim(T, "Reg1") = 1 2*2; shock atot = file s.har header "GRID" slice "y";
shock acap(S, R) = select from file s.shk; tshock phi = uniform 1.5e0; ashock nhou 1-2 = 1 2;
subtotal aprim phi = A <cmf>; method = gragg; steps = 2 4; subintervals = 2; cpu = yes;
updated file INFILE = <cmf>.upd; verbal description = x;"""
SELECTIONS = [
    "xtot[Ind1|Ind2, *]",
    'xtrad("Com1", dom, Reg0)',
    "NatMacro[Real GDP]",
    "tuser[*,*,IND]",
]
ODD = [
    *"!;=()[]\"',*-#<>|\\/.\n\t é²٣\x1f",
    "",
    "0",
    "99999999999",
    "1e400",
    "nan",
    "()",
    '""',
    "x" * 300,
]
TIMES = [80, pytest.param(2000, marks=pytest.mark.slow)]


def spoilt(text, rng):
    """With a few words dropped, doubled, or replaced by other words or odd ones."""
    words = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at, new = rng.randrange(len(words)), rng.choice(rng.choice([words, ODD]))
        words[at : at + rng.choice([0, 1, 1, 3])] = [new]
    return "".join(words)


def is_refused(read, subject):
    try:
        read(subject)
    except InputError:
        return True
    return False


@pytest.fixture
def read(folder, small):
    axes = [Axis(name, small.sets[name].labels) for name in ("IND", "REG")] + [Axis("Y", ["y"])]
    write_har("s.har", [Header("GRID", np.ones((5, 3, 1)), axes=axes)])
    Path("s.shk").write_text("5 3 real row_order; 15*1")
    plugins = Plugins()
    return lambda body: translate(command_file(body), plugins, database=small)


@pytest.mark.parametrize("times", TIMES)
def test_command_files(read, times):
    assert not is_refused(read, BODY)
    rng = random.Random(times)
    assert times / 2 < sum(is_refused(read, spoilt(BODY, rng)) for _ in range(times)) < times


@pytest.mark.parametrize("times", TIMES)
def test_selections(small, times):
    model, rng = Model(Plugins().registry("2018", small), small), random.Random(times)

    def select(text):
        assert model.select(text, {"west": ["Reg0", "west"]})[1].size > 0

    texts = (spoilt(rng.choice(SELECTIONS), rng) for _ in range(10 * times))
    assert times < sum(is_refused(select, text) for text in texts) < 10 * times


@pytest.mark.parametrize("times", [25, pytest.param(500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["sjsub.sl4", "test.har"])
def test_whatever_is_read_from_a_spoilt_file_can_be_converted(shared, tmp_path, name, times):
    sound, rng, refusals = (shared / "gempack/samples" / name).read_bytes(), random.Random(0), 0
    for _ in range(times):
        raw = bytearray(sound)
        for _ in range(rng.randint(1, 4)):
            raw[rng.randrange(len(raw))] = rng.choice([0, 1, 32, 47, 255, rng.randrange(256)])
        (tmp_path / name).write_bytes(raw)
        out = tmp_path / rng.choice(["a.nc", "a.har", "a.xlsx"])
        refusals += is_refused(lambda path: termcore.convert(tmp_path / name, path), out)
    assert 0 < refusals < times
