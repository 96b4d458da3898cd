"""Two towns that each export what their workers make, and whose people buy only imports."""

import numpy as np
import pytest
from scipy.optimize import fsolve

import termcore
from termcore import Database, Set

DEMAND, MIGRATION, COMMUTING, WAGE_CURVE = 4.0, 2.0, 3.0, 0.5
PARAMETERS = {
    "migration_elasticity": MIGRATION,
    "commuting_elasticity": COMMUTING,
    "wage_curve_elasticity": WAGE_CURVE / 5,
    "unemployment_response": 5,
    "federal_progression": 1,
}
FREE_EMPLOYMENT = {"closure": "long-run", "swaps": ["NatMacro[AggEmploy] = labslack"]}


@pytest.fixture(scope="module")
def towns():
    own = 100 * np.eye(2)
    use, trade = np.zeros((2, 2, 6, 2)), np.zeros((2, 2, 2, 2))
    use[:, 0, -1], use[:, 1, 2] = own, own
    for k in range(2):
        trade[k, :, k, k] = 100
    arrays = dict.fromkeys(["tax", "invest", "stocks", "land_income", "production_tax", "CAP"], 0.0)
    arrays |= dict.fromkeys(["trade_margins", "margin_supply", "margin_elasticity"], 0.0)
    arrays |= dict.fromkeys(["SLAB", "P015", "SGDD", "SCET", "XPEL", "POP", "SIGMAPRIM"], 1.0)
    arrays |= {"use": use, "trade": trade, "make": own[:, :, None] * np.eye(2), "FRISCH": -1.0}
    arrays |= {"wages": own[:, None], "jobs": own, "EXP_ELAST": DEMAND}
    goods = Set(["Nails", "Pins"])
    sets = {"COM": goods, "IND": goods, "OCC": Set(["All"]), "REG": Set(["A", "B"]), "MAR": Set([])}
    return Database(sets, arrays)


@pytest.fixture
def solve(towns, tmp_path):
    """`commuters` is the share of each town's workers who live in the other."""

    def solve(commuters, rise, **settings):
        stay = 1 - commuters
        flows = f"work,home,value\nA,A,{stay}\nA,B,{commuters}\nB,A,{commuters}\nB,B,{stay}\n"
        items = ("Property", "Retirement", "IncomeSupport", "Unemployment")
        nothing = "".join(f"{town},{item},0\n" for town in "AB" for item in items)
        tables = {"commuting": flows, "incomes": "region,item,value\n" + nothing}
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return termcore.simulate(
            database=towns,
            plugins=["residents"],
            residents={name: str(tmp_path / f"{name}.csv") for name in tables},
            parameters=PARAMETERS,
            shocks={"fqexp_d[Nails]": rise},
            **settings,
        )

    return solve


def gap(result, name):
    return (result[f"{name}[A]"] - result[f"{name}[B]"]).item()


@pytest.mark.parametrize("commuters", [0.0, 0.2])
def test_in_the_short_run_commuters_spread_the_pressure_on_wages(solve, commuters):
    result, apart = solve(commuters, 1, method="johansen"), 1 - 2 * commuters
    jobs = 1 / (1 + DEMAND * WAGE_CURVE * apart**2)
    assert gap(result, "xlab_io") == pytest.approx(jobs, rel=1e-5)
    assert gap(result, "employed_residents") == pytest.approx(apart * jobs, rel=1e-5)
    pay = jobs * (1 + WAGE_CURVE * apart**2)
    assert gap(result, "personal_income") == pytest.approx(apart * pay, rel=1e-5)
    assert gap(result, "residents") == 0


@pytest.mark.parametrize("commuters", [0.0, 0.2, 0.5])
def test_in_the_long_run_workers_come_by_moving_and_by_commuting(solve, commuters):
    result, apart = solve(commuters, 1, method="johansen", **FREE_EMPLOYMENT), 1 - 2 * commuters
    supply = MIGRATION * apart**2 + COMMUTING * (1 - apart**2)
    wage = 1 / (DEMAND + supply)
    assert gap(result, "avewage") == pytest.approx(wage, rel=1e-5)
    assert gap(result, "xlab_io") == pytest.approx(supply * wage, rel=1e-5)
    assert gap(result, "residents") == pytest.approx(MIGRATION * apart * wage, abs=1e-6)


def test_a_large_shock_matches_the_same_model_in_levels(solve):
    usual = np.array([[0.8, 0.2], [0.2, 0.8]])  # [work, home]

    def settle(wages):
        choice = usual * wages[:, None] ** COMMUTING
        choice /= choice.sum(0)
        appeal = (wages @ choice) ** MIGRATION
        people = 2 * appeal / appeal.sum()
        return people, choice @ people

    wages = fsolve(lambda w: settle(w)[1] - [1.6, 1] * w**-DEMAND, np.ones(2), xtol=1e-13)
    result = solve(0.2, 60, **FREE_EMPLOYMENT)
    for name, level in zip(
        ("avewage", "residents", "xlab_io"), (wages, *settle(wages)), strict=True
    ):
        np.testing.assert_allclose(result[name], 100 * (level - 1), atol=1e-5)
