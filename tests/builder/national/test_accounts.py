"""Accounts that TERM has no cell for, GDP against the tables', and the review of the result."""

import numpy as np
import pandas as pd
import pytest
from published_cases import (
    ADDED,
    CODES,
    GDP,
    OUTPUT,
    SUPPLY,
    USE,
    WAGE_SHARE,
    assert_same,
    build,
    publish,
)

from termcore import InputError
from termcore.builder.national.flows import gdp, purchases

pytestmark = pytest.mark.usefixtures("plain")
ONE_ROW = {"wages": None, "capital_income": None, "value_added": "B1G"}
TRAVEL = {"residents_abroad": "P33", "non_residents": "P34"}


def with_rows(table, **rows):
    return pd.concat([table, pd.DataFrame(rows).T])


def totals(database):
    """Households, exports and imports."""
    spent = purchases(database.arrays).sum((0, 1))
    return spent[-4], spent[-1], database.arrays["basic"][:, 1].sum()


def odd(built):
    return " ".join(note.text for note in built.report.notes if note.kind == "odd")


def symmetric():
    """At producers' prices, with margins as purchases by households."""
    table = USE.assign(P7=-SUPPLY["P7"], D212=-SUPPLY["D21X31"])
    table.loc[CODES, "P3_S14"] -= SUPPLY["OTTM"]
    return table


def domestic():
    """At basic prices, with imports and taxes by user."""
    use = symmetric().drop(columns=["P7", "D212"])
    foreign = use.loc["C10"] * 340 / use.loc["C10"].sum()
    use.loc["C10"] -= foreign
    use.loc[CODES, "P3_S14"] += OUTPUT - use.loc[CODES].sum(axis=1)
    return with_rows(use, P7=0.75 * foreign, TAX=0.25 * foreign)


DOMESTIC = {"prices": "basic", "covers": "domestic", "imports": "P7", "product_tax": "TAX"}


def test_the_report_gives_both_sides_of_gdp_and_nothing_looks_odd():
    built = build(gdp=GDP)
    assert "1,192 by income (value added 1,112 and taxes on products 80), and 1,192 by" in str(
        built.report
    )
    assert "GDP is the published 1,192." in str(built.report)
    assert odd(built) == ""


def test_a_gap_from_the_published_gdp_is_accounted_for_in_the_unit_of_the_database():
    use = 1000 * USE
    use.loc["C10", "P3_S14"] += 500
    publish(use, 1000 * SUPPLY)
    built = build(scale=0.001, gdp=1200)
    moved = gdp(built.national.arrays) - GDP
    assert 0 < moved < 0.5
    assert f"1,200 by -8 from the tables as read; +{moved:.3g} from closing the gaps" in odd(built)
    assert "scaled away (C10 0.5)" in str(built.report)


def test_scale_leaves_jobs_alone():
    publish(with_rows(USE, EMP=pd.Series(7.0, CODES)))
    assert build({"jobs": "EMP"}, scale=0.01).national.arrays["jobs"] == pytest.approx(7)


def test_an_imbalance_names_the_lines_left_out():
    with pytest.raises(InputError, match=r"out of balance.*leaves out the columns P52 \(10\)"):
        build({"stocks": None})


def test_one_row_of_value_added(plain):
    publish(with_rows(USE, B1G=ADDED))
    shares = WAGE_SHARE.drop("P85").to_dict() | {"*": WAGE_SHARE["P85"]}
    assert_same(build(ONE_ROW, wage_share=shares).national, plain)
    assert_same(build(ONE_ROW | {"wages": "D1"}).national, plain)
    with pytest.raises(InputError, match="wage_share omits D35, G47"):
        build(ONE_ROW, wage_share={"A01..C10": 0.5})
    with pytest.raises(InputError, match="give either the row `wages`, or"):
        build(ONE_ROW)
    all_wages = build({"wages": "B1G", "capital_income": []})
    assert "no capital income at all" in odd(all_wages)
    assert "invest in step with output" in str(all_wages.report)
    assert "B1G adds to 1,112, but" in odd(build({"capital_income": []}, tolerance=1))


@pytest.mark.parametrize("prices", ["producers", "basic"])
def test_columns_of_duties_in_a_symmetric_table(prices):
    publish(symmetric())
    built = build({"prices": prices, "imports": "-P7", "duties": "-D212"}, None)
    flows = built.national.arrays
    assert (gdp(flows), flows["basic"][:, 1].sum(), flows["tax"].sum()) == pytest.approx(
        (GDP, 299, 80)
    )
    assert odd(built) == ""
    assert "looks like `duties`" in odd(
        build({"prices": prices, "imports": ["-P7", "-D212"]}, None)
    )
    with pytest.raises(InputError, match="put a minus before the label"):
        build({"prices": prices, "imports": "-P7", "duties": "D212"}, None)


def test_imports_as_a_row_under_each_product():
    publish(symmetric())
    keys = {"prices": "producers", "imports": "-P7", "duties": "-D212"}
    expected = build(keys, None).national
    publish(with_rows(symmetric().drop(columns="P7"), P7=SUPPLY["P7"]))
    assert_same(build(keys | {"imports": "P7"}, None).national, expected)


def test_rows_of_purchases_abroad_and_by_visitors(plain):
    publish(with_rows(USE, P33={"P3_S14": 20}, P34={"P3_S14": -35, "P6": 35}))
    built = build(TRAVEL)
    assert totals(built.national) == pytest.approx((853 + 20 - 35, 217 + 35, 299 + 20))
    assert gdp(built.national.arrays) == pytest.approx(GDP)
    change = purchases(built.national.arrays) - purchases(plain.arrays)
    assert change[CODES.index("L68")] == pytest.approx(0, abs=1e-9)
    assert "Non-residents' purchases (35) moved from households to exports" in str(built.report)

    change = purchases(build(TRAVEL, travel_mix={"P85": 0.6}).national.arrays) - purchases(
        plain.arrays
    )
    assert (change[-1, 0, -1], change[-1, 1, -4]) == pytest.approx((21, 12))
    with pytest.raises(
        InputError, match="exceed what households buy from producers at home of G47"
    ):
        build(TRAVEL, travel_mix={"G47": 1})
    assert "P33 of use.csv (20) is not read. Name it as `residents_abroad`" in odd(build())


def test_columns_of_purchases_abroad_and_by_visitors_and_imports_without_a_commodity(plain):
    use, supply = USE.assign(DPABR=0.0, NONRES=0.0), SUPPLY.copy()
    use.loc["P85", ["P3_S14", "DPABR", "NONRES"]] += [-9, 25, 9]
    supply.loc["P85", "P7"] += 25
    use.loc["B2A3G", "C10"] -= 6
    publish(with_rows(use, OTHER={"C10": 6}), supply)
    keys = {"residents_abroad": "DPABR", "non_residents": "NONRES", "other_imports": "OTHER"}
    built = build(keys, gdp=GDP - 6)
    assert totals(built.national) == pytest.approx((853 + 25 - 9, 217 + 9, 299 + 25 + 6))
    assert 25 < built.national.arrays["basic"][-1, 1, -4] < 26.5
    assert "GDP is the published 1,186." in str(built.report)
    assert "and 1,186 by expenditure" in str(built.report)


def test_taxes_on_stocks_stay_in_gdp():
    publish(table := domestic())
    assert table.loc["TAX", "P52"] > 0.5
    built = build(DOMESTIC, None)
    assert built.national.arrays["tax"].sum() == pytest.approx(85)
    assert gdp(built.national.arrays) == pytest.approx(ADDED.sum() + 85)
    assert "Taxes on stocks became taxes on investment" in str(built.report)


def test_imports_by_user_spare_dwellings_and_local_goods_and_show_their_outcome():
    publish(domestic())
    built = build(DOMESTIC, None, {"trade": {"local": ["P85"]}})
    imported = built.national.arrays["basic"][:, 1].sum(1)
    assert np.flatnonzero(imported).tolist() == [0, 1, 2]
    assert "So imports, and their part of use at home, are: C10 " in str(built.report)
    mixed = build(DOMESTIC, None, import_mix={"L68": 0.2})
    assert mixed.national.arrays["basic"][4, 1].sum() > 40
    assert "seldom imported, but imports supply much of L68" in odd(mixed)


def test_a_sector_left_out_of_both_axes_is_noticed():
    idle = with_rows(USE, T={"P3_S14": 5}).assign(T=0.0)
    idle.loc["D1", "T"] = 5
    publish(idle)
    assert "T is a row and a column of use.csv, but is not read" in odd(build())


@pytest.mark.parametrize(
    ("shares", "finding"),
    [
        ({"*": 0.1}, "Wages are 10% of factor income"),
        ({"*": 0.5, "C10": 1}, "supply is unlimited even in the short run in C10."),
        ({"*": 0.5, "C10": 0, "L68": 0}, "cannot change in the short run in C10."),
    ],
)
def test_odd_factor_payments_are_pointed_out(shares, finding):
    publish(with_rows(USE, B1G=ADDED))
    assert finding in odd(build(ONE_ROW, wage_share=shares))


def test_odd_final_demand_is_pointed_out():
    found = odd(build({"households": ["P3_S14", "P3_S13"], "government": []}))
    assert "Government's spending is 0% of GDP" in found
