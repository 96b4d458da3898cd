"""A factored database and its dense twin give the same answer to every shock."""

import numpy as np
import pytest
import xarray
from factored_cases import factored_database, leave_no_memory, make_dense_twin, never_expanding
from kernel_settings import generating_kernels

import termcore
from termcore.errors import InputError
from termcore.formats.scenario import Scenario
from termcore.model import slots
from termcore.model.model import Model
from termcore.results import data_of

ROUTE = "atrad[Com0, dom, Reg1, Reg2|Reg0]"


@pytest.fixture(scope="module")
def factored():
    return factored_database()


def solve_twins(database, **settings):
    expected = termcore.simulate(database=make_dense_twin(database), **settings)
    with never_expanding():
        return termcore.simulate(database=database, **settings), expected


def assert_same_results(found, expected, names=()):
    for name in names or expected:
        np.testing.assert_allclose(
            data_of(found).values(name), data_of(expected).values(name), 1e-6, 1e-6, err_msg=name
        )


def shock_everything(database, closure, pick):
    """A different small shock to some cells of each exogenous variable that has a flow."""
    base = data_of(termcore.simulate(database=make_dense_twin(database), closure=closure))
    draw, shocks = np.random.default_rng(0), {}
    for name, fixed in base.problem.exogenous.items():
        variable = base.model.registry.variables[name]
        flows = base.model.alive(variable).evaluate(variable.axes) != 0
        if len(cells := np.argwhere(fixed & flows)) and (fixed.all() or pick is pick_cell):
            labels = zip(base.model.whole(variable).labels, draw.choice(cells), strict=True)
            elements = pick([own[k] for own, k in labels], draw)
            text = f"{variable.title}[{', '.join(elements)}]" if elements else variable.title
            shocks[text] = draw.uniform(0.5, 1.0) * (1e-3 if variable.change else 1.0)
    return shocks


def pick_cell(labels, draw):
    return labels


def pick_slice(labels, draw):
    return [label if draw.random() < 0.5 else "*" for label in labels]


@pytest.mark.parametrize(
    ("closure", "pick"),
    [("short-run", pick_cell), ("long-run", pick_slice), ("long-run", lambda *_: [])],
)
def test_every_exogenous_variable(factored, closure, pick):
    shocks = shock_everything(factored, closure, pick)
    assert {"atrad", "atradmar", "asuppmar", "srctwist", "tuser", "aint_s"} <= {
        text.partition("[")[0] for text in shocks
    }
    assert_same_results(*solve_twins(factored, closure=closure, shocks=shocks))


def test_a_shock_to_a_route_is_held_in_slots_and_stored_so(factored, tmp_path):
    shocks = {"route": {ROUTE: 40}, "carrier": {"asuppmar[Com2, Reg1, *, Reg3]": 25}}
    scenario = Scenario(shocks=shocks)
    found, expected = solve_twins(factored, scenario=scenario)
    assert data_of(found).outcome.point["origin_technology"].shape == (2, 2, 2, 2)
    with never_expanding():
        found.save(tmp_path / "run")
        stored = termcore.load_result(tmp_path / "run")
        assert_same_results(stored, expected, ["atrad", "asuppmar", "xtrad", "xsuppmar"])
        np.testing.assert_allclose(stored.by_shock("xtrad"), expected.by_shock("xtrad"), atol=1e-5)
        assert "atrad[Com0, dom, Reg1, Reg2]" in str(stored.explain("puse[Com0, dom, Reg2]"))
        termcore.save(stored.database, tmp_path / "after.nc")
    np.testing.assert_allclose(
        termcore.load(tmp_path / "after.nc")["SUPPMAR"], expected.database["SUPPMAR"], 1e-6
    )


def test_tables_lists_and_overrides_among_slots(factored, tmp_path):
    rows = ["COM,ORG,REG,value", "Com1,Reg3,Reg0,5", "Com0,Reg0,Reg3,-4", "Com1,Reg0,Reg0,2"]
    (tmp_path / "routes.csv").write_text("\n".join(rows))
    labelled = xarray.DataArray([3.0, 6.0], {"ORG": ["Reg4", "Reg2"]})
    shocks = {
        "atrad[*, dom]": str(tmp_path / "routes.csv"),
        "atrad[Com2, dom, Reg3|Reg1, Reg1]": [1, 2],
        "atradmar[Com0]": labelled,
        "tuser[Com0, dom, Hou|Ind1, Reg2]": "+5 points",
    }
    scenario = Scenario(shocks={"all": shocks})
    overrides = {"atrad[Com1, dom, Reg3]": 1}
    found, expected = solve_twins(factored, scenario=scenario, shocks=overrides)
    assert found["atrad[Com0, dom, Reg0, Reg3]"] == pytest.approx(-4)
    assert found["atradmar[Com0, dom, Com2, Reg2, Reg0]"] == pytest.approx(6)
    assert_same_results(found, expected, ["atrad", "atradmar", "tuser", "xtot"])


def test_faults_name_real_elements(factored):
    with pytest.raises(InputError, match=r"atrad\[Com0, dom, Reg1, Reg2\] is shocked twice"):
        termcore.simulate(database=factored, shocks={ROUTE: 1, "atrad[*, *, *, Reg2|Reg3]": 2})
    with pytest.raises(InputError, match="It does not exist"):
        termcore.simulate(database=factored, shocks={"atrad[Com0, imp, Reg4]": 1})


def test_a_selection_that_cannot_fit_is_refused_with_its_size(factored, monkeypatch):
    shocker = data_of(termcore.simulate(database=factored)).shocker
    leave_no_memory(monkeypatch, 1000)
    with pytest.raises(InputError, match="apart 200 elements of atrad would need about"):
        shocker.changes([(ROUTE, 1)])


def test_a_sum_over_three_regions_is_split_by_slots(factored, monkeypatch):
    base = data_of(termcore.simulate(database=factored))
    scenario = Scenario(shocks={"carrier": {"asuppmar[Com2, Reg1, Reg2, Reg3]": 25}})
    shocker = base.shocker.fit_slots(scenario)
    point = {name: 1 + own for name, own in shocker.changes(scenario.each_shock()).items()}

    def find_sales():
        model = Model(base.model.registry, factored).with_slots(shocker.model.slots)
        formulas = model.formulas(point)
        sales = formulas["total_margin_sales"]
        return sales.evaluate("MAR REG", formulas.leaves(point)), model.space.planner.plan(
            sales.node
        )

    expected, _ = find_sales()
    with generating_kernels(compiles=False, fused=30):
        found, plan = find_sales()
    np.testing.assert_allclose(found, expected)
    assert np.ptp(found) > 0.001
    assert count_regions(plan) == 2

    monkeypatch.setattr(slots, "_MOST_TIED", 100)
    monkeypatch.setattr(slots, "MOST_SLOTS", 1)
    with pytest.raises(InputError, match="each step would compute all its 250 cells"):
        base.shocker.fit_slots(scenario)


def count_regions(node):
    """The most regional axes that any step of a plan spans."""
    return max([sum(axis.dense for axis in node.span), *map(count_regions, node.args)])
