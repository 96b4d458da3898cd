"""What an economist would query in a national database. The limits are our own, and wide."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.flows import gdp, purchases
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.labels import Flags
from termcore.database.sets import EXPORTS, GOVERNMENT, HOUSEHOLDS, IMP, INVESTMENT
from termcore.database.shares import quotient
from termcore.errors import listing

_SIZEABLE = 0.01  # of GDP: smaller sectors are often odd, and do no harm
_USUAL_SHARES = {  # of GDP
    "Households' spending": (HOUSEHOLDS, 0.15, 1.1),
    "Investment": (INVESTMENT, 0.05, 0.6),
    "Government's spending": (GOVERNMENT, 0.02, 0.45),
    "The value of exports": (EXPORTS, 0.01, 2.5),
}
_USUAL_WAGE_SHARE = (0.25, 0.85)


def review_national(database: Database, local: Flags, dwellings: Flags, report: Report) -> None:
    """Point out what looks odd. `local` and `dwellings` flag commodities."""
    _review_totals(database, report)
    flows, commodities = database.arrays, database.sets["COM"]
    sizeable = _SIZEABLE * gdp(flows)
    basic = flows["basic"][..., :EXPORTS].sum(2)
    imported = quotient(basic[:, IMP], basic.sum(1))
    text = "Dwellings and local goods are seldom imported, but imports supply much of"
    _point_out(report, text, commodities, (local | dwellings) & (imported > 0.05), imported)
    used = flows["basic"].sum((1, 2))
    for what, paid, low, high in (
        ("Taxes less subsidies on products", flows["tax"].sum((1, 2)), -0.5, 2),
        ("Margins", flows["margins"].sum((1, 2, 3)), 0, 3),
    ):
        rate = quotient(paid, used)
        odd = ((rate < low) | (rate > high)) & (np.abs(paid) > 0.1 * sizeable)
        _point_out(report, f"{what} are extreme beside the basic value of", commodities, odd, rate)

    industries, wages = database.sets["IND"], flows["wages"].sum(1)
    capital = flows["capital_income"] + flows["land_income"]
    large = wages + capital > sizeable
    if capital.any():
        text = "With no capital or land, supply is unlimited even in the short run in"
        _point_out(report, text, industries, large & (capital == 0))
    if wages.any():
        lets_dwellings = flows["make"][dwellings].sum(0) > flows["make"].sum(0) / 2
        text = "With no wages, output cannot change in the short run in"
        _point_out(report, text, industries, large & (wages == 0) & ~lets_dwellings)
    subsidy = quotient(-flows["production_tax"], wages + capital)
    text = "Subsidies on production exceed the wages and capital income of"
    _point_out(
        report, text, industries, (wages + capital > 0.1 * sizeable) & (subsidy > 1), subsidy
    )
    invested = quotient(flows["invest"].sum(0), capital)
    text = "Investment is many times the capital income of"
    _point_out(report, text, industries, large & (invested > 5), invested)


def _review_totals(database: Database, report: Report) -> None:
    flows = database.arrays
    wages, capital = flows["wages"].sum(), (flows["capital_income"] + flows["land_income"]).sum()
    low, high = _USUAL_WAGE_SHARE
    if not (wages and capital):
        report.odd(
            f"There is no {'capital income' if wages else 'wage bill'} at all. If the table has "
            "one row of value added, name it as `value_added`, and split it with [national] "
            "wage_share."
        )
    elif not low <= (share := wages / (wages + capital)) <= high:
        hint = " The earnings of the self-employed may be in capital income." * bool(share < low)
        report.odd(f"Wages are {share:.0%} of factor income, which is unusual.{hint}")
    spent = quotient(purchases(flows).sum((0, 1)), gdp(flows))
    for what, (user, low, high) in _USUAL_SHARES.items():
        if not low <= spent[user] <= high:
            report.odd(f"{what} is {spent[user]:.0%} of GDP, which is unusual.")
    if not flows["basic"][:, IMP].any():
        report.odd("There are no imports.")


def _point_out(
    report: Report, text: str, sectors: Set, which: Flags, ratios: Values | None = None
) -> None:
    if named := [
        sectors.labels[k] + ("" if ratios is None else f" ({ratios[k]:.0%})")
        for k in np.flatnonzero(which)
    ]:
        report.odd(f"{text} {listing(named)}.")
