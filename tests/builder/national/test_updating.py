import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from national_cases import (
    BEA,
    bought,
    built,
    imports,
    output,
    spending_gdp,
    tidy_table,
    value_added,
    widest_gap,
)

from termcore.builder import Report
from termcore.builder.national.updating import update_database
from termcore.errors import InputError
from termcore.formats.databases import write_database

FINAL = {"households": "Hou", "investment": "Inv", "government": "Gov", "exports": "Exp"}


def spending(database):
    """Every component of GDP, as targets."""
    totals = {kind: bought(database).sel(USR=user).sum() for kind, user in FINAL.items()}
    totals |= {"imports": imports(database).sum(), "stocks": database["stocks"].sum()}
    return {kind: {"*": float(total)} for kind, total in totals.items()}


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
    old, real = (built(BEA.replace("YEAR", y), shared / "us/national")[0] for y in ("2017", "2023"))
    totals = spending(real) | {"gdp": {"*": spending_gdp(real)}}
    del totals["stocks"]
    by_value_added = totals | {"value_added": value_added(real).to_series().to_dict()}
    by_output_too = by_value_added | {"output": output(real).to_series().to_dict()}

    def errors(targets):
        """Per cent of value in the wrong cell: intermediate use, final use, industry output."""
        estimate = update_database(old, targets, Report())
        pairs = [(bought(d)[:, :-4], bought(d)[:, -4:], output(d)) for d in (estimate, real)]
        return [float(100 * abs(a - b).sum() / b.sum()) for a, b in zip(*pairs, strict=True)]

    # The figures of docs/reference/national-tables.md.
    assert errors({"gdp": totals["gdp"]}) == pytest.approx([22.6, 8.5, 7.8], abs=0.06)
    assert errors(by_value_added) == pytest.approx([22.7, 6.5, 5.5], abs=0.06)
    assert errors(by_output_too) == pytest.approx([17.1, 6.0, 0], abs=0.06)
