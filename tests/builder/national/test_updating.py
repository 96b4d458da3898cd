import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from national_cases import (
    bought,
    built,
    imports,
    spending,
    spending_gdp,
    tidy_table,
    value_added,
    widest_gap,
)

from manual.tables.builder import measure_updating_errors
from termcore.builder import Report
from termcore.builder.national.updating import update_database
from termcore.errors import InputError
from termcore.formats.databases import write_database


@given(st.integers(0, 1000), st.floats(0.01, 100))
def test_a_target_for_gdp_alone_scales_everything_alike(seed, growth):
    database = tidy_table(seed)
    result = update_database(database, {"gdp": {"*": growth * spending_gdp(database)}}, Report())
    for name in ("basic", "margins", "tax", "make", "invest", "stocks", "wages", "duties"):
        np.testing.assert_allclose(result[name], growth * database[name], rtol=1e-9)


@given(st.integers(0, 1000), st.lists(st.floats(0.8, 1.4), min_size=4, max_size=4))
def test_targets_are_met_and_the_database_stays_balanced(seed, growth):
    database = tidy_table(seed)

    def measured(data):
        added = value_added(data)
        exported = bought(data).loc["Farm", "Exp"]
        return np.array([added.loc["Farm"], added[1:3].sum(), exported, imports(data).sum()])

    farm, energy, exports, imported = wanted = measured(database) * growth
    targets = {
        "value_added": {"Farm": farm, "Energy": energy},
        "exports": {"Farm": exports},
        "imports": {"*": imported},
    }
    result = update_database(database, targets, Report())
    np.testing.assert_allclose(measured(result), wanted, rtol=1e-11)
    assert widest_gap(result) < 1e-12


def test_rounding_between_gdp_and_its_parts_is_absorbed_but_a_contradiction_is_named():
    database, report = tidy_table(), Report()
    targets, gdp = spending(database), spending_gdp(database)
    result = update_database(database, {**targets, "gdp": {"*": gdp * (1 + 1e-6)}}, report)
    assert spending_gdp(result) == pytest.approx(gdp, rel=2e-6)
    assert "Rounding was removed" in str(report)
    with pytest.raises(InputError, match="contradict each other") as error:
        update_database(
            database, {**targets, "gdp": {"*": 1.1 * gdp}, "wages": {"Farm": 50}}, report
        )
    assert all(name in str(error.value) for name in ("gdp (", "households (", "imports ("))
    assert "wages" not in str(error.value)


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        ({"value_added": {"Energy": 90, "Coal": 60, "Power": 60}}, "contradict .* of Energy"),
        ({"value_added": {"Farm": 100}, "output": {"Farm": 50}}, "changes sign.* of Farm"),
        ({"exports": {"Coal": -5}}, "cannot scale exports of Coal"),
        ({"exports": {"Cole": 5}}, "Did you mean 'Coal'"),
        ({}, "has no target"),
    ],
)
def test_impossible_targets_are_refused_by_name(targets, words):
    with pytest.raises(InputError, match=words):
        update_database(tidy_table(), targets, Report())


def test_a_recipe_gives_growth_by_broad_sector_in_files(tmp_path):
    database = tidy_table()
    write_database(database, tmp_path / "national.nc")
    (tmp_path / "broad.csv").write_text("sector,broad\nTrade,Services\nTruck,Services\n")
    (tmp_path / "growth.csv").write_text("sector,value_added,exports\nServices,1.5,\n*,1.2,1.1\n")
    recipe = """
        [national]
        database = "national.nc"
        [national.update]
        year = 2030
        relative = true
        mapping = "broad.csv"
        value_added = "growth.csv"
        exports = "growth.csv"
        households = 1.25
    """
    result, _ = built(recipe, tmp_path)
    assert value_added(result)[3:].sum() == pytest.approx(1.5 * value_added(database)[3:].sum())
    growth = bought(result).sum("COM") / bought(database).sum("COM")
    np.testing.assert_allclose(growth.loc[["Hou", "Exp"]], [1.25, 1.1])
    assert result.about["year"] == "2030"


def test_the_us_updated_from_2017_is_nearer_to_the_real_2023_than_uniform_scaling(shared):
    uniform, by_value_added, by_output_too = np.array(list(measure_updating_errors().values()))
    assert (by_value_added[1:] < 0.8 * uniform[1:]).all()
    assert (by_output_too < 0.8 * uniform).all()
