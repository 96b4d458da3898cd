import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from national_cases import (
    DOCUMENTED,
    SECTORS,
    bought,
    built,
    imports,
    output,
    tidy_table,
    widest_gap,
)

from termcore.builder import Report
from termcore.builder.national import split_sector
from termcore.builder.national.diagonal import diagonalise_make
from termcore.database import Set, require_sound
from termcore.database.aggregation import aggregate
from termcore.errors import InputError
from termcore.formats.databases import write_database

PARTS = Set(["A", "B", "C"])


def assert_adds_back(split, original, sector):
    groups = {label: list(PARTS.labels) if label == sector else [label] for label in SECTORS}
    merged = aggregate(split, sectors=groups)
    for name, values in original.arrays.items():
        np.testing.assert_allclose(merged.values(name), values, rtol=1e-11, err_msg=name)


@given(
    st.integers(0, 1000),
    st.sampled_from(SECTORS),
    st.lists(st.floats(1, 2), min_size=3, max_size=3),
    st.booleans(),
)
def test_a_split_balances_has_its_weights_and_adds_back(seed, sector, weights, known):
    database = tidy_table(seed)
    fixed = {
        "costs": {"Coal": {"A": 1}, "Farm": {"B": 0}, "land_income": {"C": 0.5}},
        "sales": {"Power": {"B": 0.9}, "imports": {"C": 1}, "margins": {"A": 0.2}},
    }
    split = split_sector(database, sector, PARTS, weights, **(fixed if known else {}))
    require_sound(split, 1e-12)
    sizes = output(split).sel(IND=["A", "B", "C"])
    np.testing.assert_allclose(sizes / sizes.sum(), np.array(weights) / sum(weights))
    assert_adds_back(split, database, sector)


def test_known_cells_are_fixed():
    database = tidy_table()
    costs = {"Coal": {"A": 1}, "Farm": {"B": 0}, "wages": {"C": 0.4}}
    sales = {"Farm": {"B": 1}, "imports": {"C": 1}}
    split = split_sector(database, "power", PARTS, [1, 1, 1], costs=costs, sales=sales)
    before, after = bought(database), bought(split)
    assert after.loc["Coal", "A"] == pytest.approx(float(before.loc["Coal", "Power"]))
    assert after.loc["Coal", "B"] == after.loc["Farm", "B"] == 0
    np.testing.assert_allclose(split["wages"].loc["C"], 0.4 * database["wages"].loc["Power"])
    assert split["basic"].loc["B", "dom", "Farm"] == database["basic"].loc["Power", "dom", "Farm"]
    assert imports(split).loc["C"] == pytest.approx(float(imports(database).loc["Power"]))
    assert split.sets["COM"].groups == {"Energy": ("Coal", "A", "B", "C"), "Power": ("A", "B", "C")}


def test_a_part_may_have_no_weight():
    database = tidy_table()
    split = split_sector(database, "Power", PARTS, [1, 0, 2], costs={"Coal": {"A": 1}})
    assert output(split).loc["B"] == 0
    assert widest_gap(split) < 1e-12


@pytest.mark.parametrize(
    ("sector", "weights", "known", "words"),
    [
        ("Powr", [1, 1, 1], {}, "Did you mean 'Power'"),
        ("Power", [1, -1, 1], {}, "none negative"),
        ("Power", [1, 1], {}, "one weight for each of A, B, C"),
        ("Power", [1, 1, 1], {"costs": {"wage": {"A": 1}}}, "Did you mean 'wages'"),
        ("Power", [1, 1, 1], {"costs": {"Coal": {"D": 1}}}, "'D' is not in the parts of Power"),
        ("Power", [1, 1, 1], {"costs": {"Coal": {"A": 0.7, "B": 0.7}}}, "add to 1.4"),
        ("Power", [1e-3, 1, 1], {"costs": {"Coal": {"A": 1}}}, "do not fit the output of A"),
    ],
)
def test_an_impossible_split_is_refused(sector, weights, known, words):
    with pytest.raises(InputError, match=words):
        split_sector(tidy_table(), sector, PARTS, weights, **known)


def test_a_recipe_splits_a_prepared_file_and_divides_its_households(tmp_path):
    database = tidy_table()
    write_database(database, tmp_path / "national.nc")
    (tmp_path / "types.csv").write_text("good,Poor,Rich\nFarm,1,1\nPower,1,3\n")
    recipe = """
        [national]
        database = "national.nc"
        household_types = "types.csv"
        [national.split.Power]
        parts = { A = 1, B = 1, C = 2 }
        titles = { a = "Coal power" }
        costs.Coal = { A = 1 }
    """
    split, report = built(recipe, tmp_path)
    assert bought(split).loc["Coal", "C"] == 0
    assert split.sets["IND"].find("coal power") == (2,)
    poor, rich = split["household_purchases"].loc["B"].values
    assert rich == pytest.approx(3 * poor)
    assert "Household types share Coal, Trade, Truck as" in report


def test_the_documented_split(tmp_path):
    write_database(tidy_table(), tmp_path / "national.nc")
    split, _ = built('[national]\ndatabase = "national.nc"\n' + DOCUMENTED[1], tmp_path)
    at_home = bought(split).loc[["CoalPower", "Hydro", "Grid"], "Hou"]
    assert at_home.loc["Grid"] == pytest.approx(float(at_home.sum()) / 2)
    assert bought(split).loc["Coal", "Grid"] == bought(split).loc["Farm", "Hydro"] == 0


@given(st.integers(0, 1000))
def test_a_diagonal_make_keeps_output_and_final_use_and_has_industry_technology(seed):
    database = tidy_table(seed)
    diagonal = diagonalise_make(database, Report())
    require_sound(diagonal, 1e-12)
    make = database.values("make")
    np.testing.assert_allclose(diagonal.values("make"), np.diag(make.sum(1)))
    np.testing.assert_allclose(bought(diagonal)[:, 5:], bought(database)[:, 5:])
    per_unit = bought(database).values[:, :5] / make.sum(0)
    np.testing.assert_allclose(bought(diagonal)[:, :5], per_unit @ make.T)
