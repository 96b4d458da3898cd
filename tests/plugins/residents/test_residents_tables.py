"""A user's own accounts, for a country that has no estimates."""

import numpy as np
import pytest

from termcore import InputError

INCOMES = "region,item,value\n"
TAXES = "government,tax,region,value\n"


@pytest.fixture
def given(run, tmp_path):
    def given(shocks=None, aggregate=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        files = {name: str(tmp_path / f"{name}.csv") for name in tables}
        return run(shocks, residents=files, **{"aggregate": aggregate} if aggregate else {})

    return given


def count(result, selection):
    return result.amounts(selection)["base"].values.ravel()


def test_tables_replace_what_they_cover_and_the_nation_collects_the_rest(given):
    assumed = given()
    result = given(
        incomes=INCOMES + "Reg0,Retirement,3\nreg1,property,2.5\n",
        taxes=TAXES + "State,Sales,Reg0,0.1\nLocal,Income,Reg1,0.2\n",
    )
    pensions = count(assumed, "transfers[Retirement]")
    np.testing.assert_allclose(count(result, "transfers[Retirement]"), [3, *pensions[1:]])
    assert count(result, "property_income[Reg1]") == pytest.approx(2.5)
    assert count(result, "revenue[Local, Income, Reg1]") == pytest.approx(0.2)
    on_products = count(assumed, "revenue[Federal, Excise, Reg0]")
    assert count(result, "revenue[*, Sales|Excise, Reg0]").sum() == pytest.approx(on_products)


def test_commuters_take_their_pay_home(given):
    before = count(given(), "net_earnings")
    result = given(commuting="work,home,value\nReg0,Reg0,300\nReg0,Reg1,100\n")
    np.testing.assert_allclose(
        count(result, "net_earnings"), before + before[0] * np.array([-1, 1, 0]) / 4
    )


def test_rows_for_merged_regions_add_up(given):
    merged = {"regions": {"Both": ["Reg0", "Reg1"]}}
    result = given(aggregate=merged, incomes=INCOMES + "Reg0,Retirement,3\nReg1,Retirement,4\n")
    assert count(result, "transfers[Retirement, Both]") == pytest.approx(7)


def test_a_part_that_stands_for_a_whole_region_is_mentioned(given):
    merged = {"regions": {"Both": ["Reg0", "Reg1"]}}
    with pytest.warns(UserWarning, match="only some of the places in Both"):
        given(aggregate=merged, incomes=INCOMES + "Reg0,Retirement,3\n")


def test_a_type_that_has_no_pensions_does_not_feel_their_cut(given, economy):
    first, second = economy.sets["HOU"].labels
    table = f"item,class,value\nRetirement,{first},70\nRetirement,{second},0\n"
    result = given({"transfers[Retirement, Reg0]": -20}, classes=table)
    retired, working = result["whouhtot[Reg0]"].values.ravel()
    assert retired < 2 * working < 0


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"incomes": INCOMES + "Reg9,Property,1\n"}, "'Reg9' is not in the regions"),
        ({"incomes": INCOMES + "Reg0,Propertee,1\n"}, "Property"),
        ({"incomes": INCOMES + "Reg0,Property,-1\n"}, "not negative"),
        ({"incomes": INCOMES + "Reg0,Property,1\nREG0,Property,2\n"}, "has an earlier row"),
        ({"incomes": INCOMES + "Reg0,Retirement,3000000\n"}, "in the database's money"),
        ({"taxes": TAXES + "State,Income,Reg0,5000\n"}, "in the database's money"),
        ({"taxes": TAXES + "State,Sales,Reg0,5000\n"}, "in the database's money"),
        ({"taxes": TAXES + "State,Sales,Reg0,6%\n"}, "is a percentage"),
        ({"taxes": TAXES + "State..Local,Sales,Reg0,0.1\n"}, "more than one government"),
        ({"incomes": INCOMES + "Reg0,Property,1\nReg0 - First,Property,1\n"}, "an earlier row"),
        ({"taxes": "tax,region,value\nSales,Reg0,1\n"}, "no column 'government'"),
        ({"commuting": "work,home,value\nReg0,Reg1,5\n"}, "both live and work there"),
        ({"classes": "item,class,value\nHomes,Hou0,1\n"}, "no row for Homes and Hou1"),
    ],
)
def test_a_fault_is_named(given, tables, message):
    with pytest.raises(InputError, match=message):
        given(**tables)


def test_an_account_cannot_be_set_as_a_parameter(run):
    with pytest.raises(InputError, match="owner_share with the rest of its accounts"):
        run(parameters={"owner_share[Ind0, Reg0]": 0.5})
