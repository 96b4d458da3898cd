import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from national_cases import raw_table, spending_gdp, tidy_table, value_added, widest_gap

from termcore.builder import Report
from termcore.builder.national import balance, clean
from termcore.database import require_sound
from termcore.errors import InputError

seeds = st.integers(0, 10**6)


def changed(database, name, cell, value):
    values = database.values(name).copy()
    values[cell] = value
    return database.replace(**{name: values})


@settings(max_examples=60)
@given(seeds)
def test_the_rules_remove_every_fault_without_opening_a_gap_or_changing_gdp(seed):
    raw, inventories = raw_table(seed, untidy=True)
    cleaned = clean(raw, Report(), inventories)
    require_sound(cleaned, 1e-11)
    assert spending_gdp(cleaned) == pytest.approx(float(value_added(raw).sum() + raw["tax"].sum()))
    no_flow = cleaned.values("basic") == 0
    assert no_flow[:, 1, -1].all()
    assert not cleaned.values("tax")[no_flow].any()
    assert not cleaned.values("margins")[no_flow].any()


def test_a_sound_database_is_left_alone_and_nothing_is_reported():
    database, report = tidy_table(), Report()
    again = balance(clean(database, report), report)
    assert report.notes == []
    for name, values in database.arrays.items():
        np.testing.assert_allclose(again.values(name), values, rtol=1e-12)


@pytest.mark.parametrize(
    ("name", "cell", "value", "words"),
    [
        ("basic", (1, 0, 2), -7, "by-products (Coal/Power -7)"),
        ("basic", (1, 1, 2), -7, "Negative imports became exports"),
        ("basic", (1, 1, -1), 7, "Re-exports were removed from exports and imports (Coal 7)"),
        ("basic", (0, 0, -3), -7, "then stocks (Farm/Inv -7)"),
        ("capital_income", 2, -7, "production subsidy (Power -7)"),
        ("make", (0, 1), -7, "Negative output"),
        ("margins", (0, 0, 1, 1), -7, "(Farm/Coal/Truck -7)"),
    ],
)
def test_each_change_is_reported_with_its_cell_and_size(name, cell, value, words):
    report = Report()
    clean(changed(tidy_table(), name, cell, value), report)
    assert [note.amount for note in report.notes if words in note.text] == [7]


def test_a_loss_becomes_a_subsidy():
    database = changed(tidy_table(), "capital_income", 2, -7)
    cleaned = clean(database, Report())
    assert cleaned.values("capital_income")[2] == 0
    assert cleaned.values("production_tax")[2] == database.values("production_tax")[2] - 7


@given(seeds, st.sampled_from([1e-6, 1, 1e9]))
def test_rounding_is_scaled_away_in_any_unit_and_rates_stay(seed, unit):
    database, random = tidy_table(seed), np.random.default_rng(seed)
    flows = [n for n in database.arrays if database.schema[n].weights is None]
    noisy = database.replace(
        **{n: unit * database.values(n) * random.normal(1, 1e-3, database[n].shape) for n in flows}
    )
    balanced = balance(noisy, Report())
    assert widest_gap(noisy) > 1e-5
    assert widest_gap(balanced) < 1e-12
    np.testing.assert_allclose(balanced["basic"], noisy["basic"], rtol=0.01)
    np.testing.assert_allclose(balanced["tax"] * noisy["basic"], noisy["tax"] * balanced["basic"])


def test_a_gap_too_large_for_rounding_is_refused_by_label_unless_tolerated():
    database = changed(tidy_table(), "wages", 2, 0)
    with pytest.raises(InputError, match=r"Power has costs .* but output"):
        balance(database, Report())
    assert widest_gap(balance(database, Report(), tolerance=0.9)) < 1e-12


def test_tolerated_sales_that_nobody_makes_become_zero_and_not_tiny():
    balanced = balance(changed(tidy_table(), "make", 0, 0), Report(), tolerance=10)
    assert not balanced.values("basic")[0, 0].any()
    assert widest_gap(balanced) < 1e-12


def test_missing_values_are_refused():
    with pytest.raises(InputError, match="missing or infinite values in wages"):
        clean(changed(tidy_table(), "wages", 0, np.nan), Report())
