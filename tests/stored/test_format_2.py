"""A factored database, and a result that holds a shock in slots, as they were first written."""

import shutil
from pathlib import Path

import pytest

import termcore

TOTALS = {
    "use": 27.674942588391595,
    "tax": 1.0616701501785335,
    "trade": 26.895238766689317,
    "trade_margins": 0.7797038217022756,
    "margin_supply": 0.7797038217022756,
    "make": 23.996298390315953,
    "invest": 6.29351079364954,
}
OF_THE_DENSE_TWIN = {
    "atrad[Com0, dom, Reg1, Reg2]": 10.0,
    "xtrad[Com0, dom, Reg1, Reg2]": -19.641146852678027,
    "xtrad[Com0, dom, Reg0, Reg2]": 4.628544985006067,
    "xgdpexp[Reg2]": -0.8110839577676332,
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.unpack_archive(Path(__file__).with_name("format-2.tar.xz"), folder, filter="data")
    return folder


def test_the_database(stored):
    database = termcore.load(stored / "route/database.nc")
    assert database.is_factored
    assert max(gap.relative for gap in termcore.check(database)) < 1e-12
    assert {name: database.total(name) for name in TOTALS} == pytest.approx(TOTALS, rel=1e-12)
    assert database.values("SUPPMAR")[1, 2, 3, 4] == pytest.approx(0.0018334929863156033, rel=1e-12)


def test_the_result(stored):
    result = termcore.load_result(stored / "route")
    found = {text: result[text].item() for text in OF_THE_DENSE_TWIN}
    assert found == pytest.approx(OF_THE_DENSE_TWIN, abs=1e-6)
    assert max(gap.relative for gap in termcore.check(result.database)) < 1e-6
