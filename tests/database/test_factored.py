"""Checking, reading and aggregating a database of formulas, against its dense twin."""

import pickle

import numpy as np
import pytest
from factored_cases import factored_database, leave_no_memory, make_dense_twin, never_expanding
from synthetic import assert_same

import termcore
from termcore.algebra import Formula, where
from termcore.database import checks
from termcore.database.database import as_array
from termcore.database.holdings import are_equal
from termcore.database.sets import make_space
from termcore.errors import InputError


@pytest.fixture(scope="module")
def factored():
    return factored_database()


def spoil(database, name, change):
    """`change` is given the array, and one that is 1 in two of its cells and 0 elsewhere."""
    space, axes = make_space(database.sets), database.schema[name].axes
    first, last = np.arange(4) == 2, np.arange(5) >= 3
    marks = space.constant(1.0 * first, "COM") * space.constant(1.0 * last, "REG")
    return database.replace(
        **{name: Formula.of(change(as_array(database, name, space), marks), axes)}
    )


@pytest.mark.parametrize(
    ("name", "change", "fault"),
    [
        ("trade", lambda own, marks: own * (1 - 2 * marks), "may not be negative; other cells"),
        ("make", lambda own, marks: own / (1 - marks), "not a finite number"),
        ("tax", lambda own, marks: own + marks, "TAX is not zero at"),
        ("trade_margins", lambda own, marks: own + marks, "TRADMAR is not zero at"),
        ("use", lambda own, marks: where(marks > 0, 2 * own, own), "does not balance"),
    ],
)
def test_a_fault_is_found_in_the_same_cell_as_in_the_dense_twin(factored, name, change, fault):
    spoilt, messages = spoil(factored, name, change), []
    for database in (make_dense_twin(spoilt), spoilt):
        with never_expanding(), pytest.raises(InputError, match=fault) as raised:
            termcore.check(database)
        messages.append(str(raised.value).partition(fault)[0])
    assert messages[0] == messages[1]


def test_a_negative_factor_is_no_fault_if_no_cell_is_negative(factored):
    assert termcore.check(spoil(factored, "trade", lambda own, marks: (own - marks) + marks * 1.0))


def test_identities_are_summed_once_for_the_same_numbers(factored, monkeypatch):
    termcore.check(factored)
    measured, measure = [], checks._measure_gap
    monkeypatch.setattr(
        checks, "_measure_gap", lambda *a: measured.append(a[1].name) or measure(*a)
    )
    termcore.check(factored.replace(frisch=-3.0))
    assert measured == []
    with pytest.raises(InputError, match="does not balance"):
        termcore.check(factored.replace(land_income=0.0))
    assert measured == ["industry_costs"]


def test_parts_and_totals(factored):
    trade = factored["TRADE"]
    with never_expanding():
        part = factored.select("TRADE", COM="com1", ORG=["Reg3", "Reg0"])
        total = factored.total("TRADE", "REG COM", SRC="domestic")
    assert part.equals(trade.sel(COM=["Com1"], ORG=["Reg3", "Reg0"]))
    np.testing.assert_allclose(total, trade.sel(SRC="dom").sum("ORG").T)
    with pytest.raises(InputError, match=r"TRADE is over COM, SRC, ORG.* not IND"):
        factored.total("TRADE", "IND")


def test_the_command_shows_part_of_a_database(factored, command):
    termcore.save(factored, "factored.nc")
    with never_expanding():
        shown = command("show", "factored.nc", "SUPPMAR[Com2, Reg1, Reg4, Reg0]", "--csv")
    assert float(shown.split(",")[-1]) == pytest.approx(factored.values("SUPPMAR")[0, 1, 4, 0])
    assert "only --csv" in command("show", "factored.nc", "USE", "--amounts", status=2)


def test_what_cannot_fit_is_refused_with_its_size(factored, monkeypatch):
    leave_no_memory(monkeypatch)
    for ask in (
        lambda: factored["SUPPMAR"],
        lambda: factored.select("SUPPMAR", MAR=["Com2", "Com3"]),
    ):
        with pytest.raises(InputError, match=r"250 (cells|values) of SUPPMAR would need about"):
            ask()


@pytest.mark.parametrize(
    "groups",
    [
        {"regions": {"Both": ["Reg4", "Reg1"]}},
        {"sectors": {"Goods": ["Com0", "Com1", "Ind0", "Ind1"]}},
        {"sectors": {"Carriers": ["Com2", "Com3"]}, "regions": {"keep": [], "rest": "All"}},
    ],
)
def test_aggregation(factored, groups):
    expected = termcore.aggregate(make_dense_twin(factored), **groups)
    with never_expanding():
        merged = termcore.aggregate(factored, **groups)
        termcore.check(merged)
    assert_same(merged, expected, rtol=1e-12)


def test_a_pickle_leaves_out_kept_values(factored):
    supply = factored.held["margin_supply"]
    assert are_equal(copy := pickle.loads(pickle.dumps(supply)), supply)
    assert not any("kept" in vars(f) for f in copy.list_factors() if isinstance(f, Formula))
    assert not are_equal(factored_database(1).held["margin_supply"], supply)
