"""The bundled database of every county. The manual compares it with the states."""

import numpy as np
import pytest
from factored_cases import never_expanding
from termcore_residents.calibration import add_accounts
from termcore_residents.schema import ARRAYS
from termcore_residents.settings import Residents

import termcore
from termcore.database import Database, require_sound
from termcore.database.standard import STANDARD

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def counties():
    return termcore.load("us-counties")


def test_it_balances_and_adds_up_to_the_nation(counties):
    with never_expanding():
        require_sound(counties, 1e-10)
    states = termcore.load("us-2023")
    for name, by in (("use", "COM SRC USR"), ("invest", "COM IND"), ("trade", "COM SRC")):
        np.testing.assert_allclose(counties.total(name, by), states.total(name, by), 1e-9)


def test_imported_vehicles_come_only_from_ports(counties):
    landed = counties.total("trade", "ORG", COM="Vehicles", SRC="imp")
    assert 50 < np.count_nonzero(landed) < 300


def test_residents_get_their_accounts_without_expanding_it(counties):
    declared = Database(counties.sets, counties.held, STANDARD.extended(ARRAYS), counties.about)
    with never_expanding():
        commuting = add_accounts(declared, Residents())["commuting"]
    manhattan = commuting.sel(ORG="36061")
    assert manhattan.sel(REG="36061") < 0.6 * manhattan.sum()
