"""Euler, midpoint and Gragg: their orders, and GEMPACK's own extrapolation and subtotals."""

import numpy as np
import pytest
from plugin_cases import declaring, plugin
from synthetic import synthetic_database

import termcore
from termcore import Database, Set
from termcore.formats.har import read_har
from termcore.formats.sl4 import read_solution
from termcore.plugin import (
    Data,
    condition,
    equation,
    exp,
    initial,
    log,
    mean,
    shifter,
    unknown,
    updates,
)
from termcore.results import data_of
from termcore.results.contributions import contributions
from termcore.solve.stepping import Steps

ORDERS = [
    ("euler", [4], 1),
    ("midpoint", [4], 2),
    ("gragg", [4], 2),
    ("euler", [2, 4], 2),
    ("gragg", [2, 4], 4),
]


@pytest.mark.parametrize(
    ("method", "counts", "order"), [*ORDERS, ("euler", [4, 8, 12], 3), ("gragg", [2, 4, 6], 6)]
)
def test_orders_on_an_equation_with_a_known_solution(method, counts, order):
    def error(subintervals):
        steps, asked = Steps(method, counts, subintervals), []

        def rate(state, done):
            asked.append(done)
            return {"y": state["y"] * (1 + done)}

        end = steps.follow({"y": np.ones(())}, rate)
        assert len(asked) == steps.solves
        return abs(end["y"] - np.exp(1.5))

    assert np.log2(error(8) / error(16)) == pytest.approx(order, abs=0.15)


@pytest.fixture(scope="module")
def error_of():
    """With money wages fixed no price index feeds back, so steps and levels have one limit."""
    settings = {
        "database": synthetic_database(sectors=3, regions=2, margins=1, awkward=False),
        "swaps": ["flab = plab"],
        "shocks": {"aprim[Ind1]": 15, "fpexp": -10, "delPTXRATE[Ind0]": 0.05},
    }
    exact = termcore.simulate(**settings, tolerance=1e-12)

    def error_of(method, steps):
        result = termcore.simulate(**settings, method=method, steps=steps)
        return float(abs(result.database["TRADE"] / exact.database["TRADE"] - 1).max())

    return error_of


@pytest.mark.parametrize(("method", "counts", "order"), ORDERS)
def test_term_converges_to_its_exact_solution_at_the_right_order(error_of, method, counts, order):
    coarse, fine = (error_of(method, [k * count for count in counts]) for k in (1, 2))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.35)


def stylized_johansen():
    """Two goods and two factors, Cobb-Douglas throughout, with the first good as numeraire."""

    @equation("SECT", term="p_XH")
    def sj_consumption(sj_income, sj_price):
        return sj_income / sj_price

    @equation("SECT USER", term="p_XC")
    def sj_input_use(sj_price, sj_output):
        return (sj_price * sj_output).relabel(SECT="USER") / sj_price

    @equation("PRIMARY USER", term="p_XF")
    def sj_factor_use(sj_price, sj_output, sj_rental):
        return (sj_price * sj_output).relabel(SECT="USER") / sj_rental

    @equation("SECT USER", term="p_DVCOMIN")
    def sj_input_value(sj_price, sj_input_use):
        return sj_price * sj_input_use

    @equation("PRIMARY USER", term="p_DVFACIN")
    def sj_factor_value(sj_rental, sj_factor_use):
        return sj_rental * sj_factor_use

    @equation("SECT", term="p_DVHOUS")
    def sj_spending(sj_price, sj_consumption):
        return sj_price * sj_consumption

    @condition("USER")
    def sj_zero_profit(sj_price, sj_rental, sj_inputs, sj_factors):
        logs = (sj_inputs * log(sj_price)).sum("SECT") + (sj_factors * log(sj_rental)).sum(
            "PRIMARY"
        )
        cost = exp(logs / (sj_inputs.sum("SECT") + sj_factors.sum("PRIMARY")))
        return sj_price.relabel(SECT="USER"), cost

    @condition("SECT")
    def sj_goods_clear(sj_output, sj_input_use, sj_consumption, sj_inputs, sj_purchases):
        sold = (sj_inputs * sj_input_use).sum("USER") + sj_purchases * sj_consumption
        return sj_output, sold / (sj_inputs.sum("USER") + sj_purchases)

    @condition("PRIMARY")
    def sj_factors_clear(sj_endowment, sj_factor_use, sj_factors):
        return sj_endowment, mean(sj_factor_use, sj_factors, "USER")

    @condition()
    def sj_numeraire(sj_price):
        return sj_price.at(SECT="s1"), 1.0

    declarations = [
        *(value for name, value in locals().items() if name.startswith("sj_")),
        unknown("sj_income", "", "", term="p_Y"),
        unknown("sj_price", "SECT", "", term="p_PC"),
        unknown("sj_rental", "PRIMARY", "", term="p_PF"),
        unknown("sj_output", "SECT", "", term="p_XCOM"),
        shifter("sj_endowment", "PRIMARY", "", term="p_XFAC"),
        updates("sj_inputs")(lambda sj_inputs, sj_input_value: sj_inputs * sj_input_value),
        updates("sj_factors")(lambda sj_factors, sj_factor_value: sj_factors * sj_factor_value),
        updates("sj_purchases")(lambda sj_purchases, sj_spending: sj_purchases * sj_spending),
    ]
    arrays = {"sj_inputs": "SECT USER", "sj_factors": "PRIMARY USER", "sj_purchases": "SECT"}
    return plugin(
        "johansen",
        termcore_schema=lambda: [Data(name, axes, "") for name, axes in arrays.items()],
        termcore_equations=lambda: declarations,
    )


def test_extrapolation_and_subtotals_reproduce_gempacks(shared, tmp_path):
    path = shared / "gempack/samples/sjsub.sl4"
    data, model = read_har(path)["LEVB"].values.ravel()[-10:], stylized_johansen()
    host = synthetic_database(sectors=2, regions=1, margins=1, awkward=False)
    goods = Set(["s1", "s2"])
    database = Database(
        host.own_sets | {"SECT": goods, "USER": goods, "PRIMARY": Set(["labor", "capital"])},
        {
            **host.arrays,
            "sj_inputs": data[:4].reshape(2, 2).T,
            "sj_factors": data[4:8].reshape(2, 2).T,
            "sj_purchases": data[8:],
        },
        host.schema.extended(model.termcore_schema()),
    )
    (tmp_path / "sj.cmf").write_text(
        """exogenous xcap xlnd fhou p_XFAC; rest endogenous;
        method = euler; steps = 1 2 4;
        shock p_XFAC = 10 20;
        subtotal p_XFAC("labor") = Effect of labor supply change;
        subtotal p_XFAC("capital") = Effect of capital supply change;"""
    )
    termcore.simulate(tmp_path / "sj.cmf", database=database, plugins=[model], out=tmp_path / "out")
    result = termcore.load_result(tmp_path / "out", plugins=[model])
    solution = read_solution(path)
    assert len(solution.variables) == 11
    for parts in contributions(data_of(result), list(solution)):
        theirs = solution[name := parts.entry.title]
        np.testing.assert_allclose(result[name], theirs.values, atol=2e-5, err_msg=name)
        assert parts.selection.labels[0] == tuple(theirs.subtotals)
        expected = list(theirs.subtotals.values())
        np.testing.assert_allclose(parts.values, expected, atol=2e-5, err_msg=name)


def test_subtotals_may_overlap_and_cut_a_uniform_shock():
    subtotals = {
        "one": ["aprim[Ind1]"],
        "others": ["aprim[Ind0|Ind2]", "phi"],
        "all": ["aprim", "phi"],
    }
    result = termcore.simulate(
        database=synthetic_database(sectors=3, regions=2, margins=1, awkward=False),
        shocks={"aprim": -5, "phi": 10},
        subtotals=subtotals,
        method="gragg",
        steps=1,
        subintervals=2,
    )
    for name in ("pdom", "delPTX"):
        one, others, whole = result.by_shock(name).transpose("shock", ...).values
        np.testing.assert_allclose(one + others, result[name], atol=1e-7)
        np.testing.assert_allclose(whole, result[name], atol=1e-7)
        assert abs(one).max() > 1e-4


def test_an_initial_value_must_move_with_something_known():
    @initial(moves_with="capitol")
    def old_capital(capital_income):
        return capital_income

    with pytest.raises(termcore.InputError, match=r"unknown 'capitol'\. Did you mean 'capital'"):
        termcore.simulate(database=synthetic_database(), plugins=[declaring("old", old_capital)])


def test_steps_can_be_stored_when_a_swap_fixes_an_input_that_is_not_shocked(economy, tmp_path):
    result = termcore.simulate(
        database=economy,
        closure="long-run",
        swaps=["labslack = NatMacro[AggEmploy]"],
        shocks={"aprim": -1},
        method="euler",
        steps=[2],
        out=tmp_path / "out",
    )
    stored = termcore.load_result(tmp_path / "out")
    np.testing.assert_allclose(stored["xint"], result["xint"])
