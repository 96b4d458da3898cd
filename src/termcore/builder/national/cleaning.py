"""Rules that turn a published table into flows that the model can use.

Each rule changes both sides of the accounts together, so none changes GDP or opens a gap.
"""

from collections.abc import Mapping

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.flows import FACTORS, fit_final_detail, purchases, sales
from termcore.builder.national.notes import report_move
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.sets import DOM, EXPORTS, HOUSEHOLDS, IMP, INDUSTRIES, find_margin_goods
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing

Flows = dict[str, Values]
Sets = Mapping[str, Set]


def clean(database: Database, report: Report, inventories: Values | None = None) -> Database:
    """A national database without negative flows, re-exports or stray margins and taxes.

    Args:
        database: The raw table, which may hold all of those.
        report: Where each change is written.
        inventories: Stock building by COM and SRC at basic value, if MAKE still includes it.
    """
    if bad := [name for name, values in database.arrays.items() if not np.isfinite(values).all()]:
        raise InputError(f"The national table has missing or infinite values in {listing(bad)}.")
    flows = {name: values.copy() for name, values in database.arrays.items()}
    flows["inventories"] = np.zeros(flows["basic"].shape[:2])
    if inventories is not None:
        flows["inventories"] += inventories
    for rule in RULES:
        rule(flows, database.sets, report)
    del flows["inventories"]
    return fit_final_detail(database.replace(**flows))


def _take_negatives(values: Values) -> Values:
    """Set the negative cells to zero, and give what they held."""
    negative = np.minimum(values, 0)
    values -= negative
    return negative


def _remove_re_exports(flows: Flows, sets: Sets, report: Report) -> None:
    re_exports = flows["basic"][:, IMP, EXPORTS].copy()
    flows["basic"][:, IMP, EXPORTS] = 0
    for name in ("margins", "tax"):
        flows[name][:, DOM, EXPORTS] += flows[name][:, IMP, EXPORTS]
        flows[name][:, IMP, EXPORTS] = 0
    report_move(
        report, "Re-exports were removed from exports and imports", re_exports, [sets["COM"]]
    )


def _move_negative_output(flows: Flows, sets: Sets, report: Report) -> None:
    negative = _take_negatives(flows["make"])
    flows["basic"][:, DOM, INDUSTRIES] -= negative
    rule = "Negative output became a purchase by the same industry"
    report_move(report, rule, negative, [sets["COM"], sets["IND"]])


def _move_negative_margins(flows: Flows, sets: Sets, report: Report) -> None:
    negative = _take_negatives(flows["margins"]).sum(1)
    flows["basic"][find_margin_goods(sets), DOM] += negative.sum(0).T
    rule = "Negative margins were taken off the user's direct purchases of the margin service"
    report_move(report, rule, negative, [sets["COM"], sets["USR"], sets["MAR"]])


def _move_negative_imports(flows: Flows, sets: Sets, report: Report) -> None:
    basic = flows["basic"]
    negative = _take_negatives(basic[:, IMP])
    basic[:, DOM] += negative
    basic[:, DOM, EXPORTS] -= negative.sum(1)
    rule = "Negative imports became exports, out of the user's domestic purchases"
    report_move(report, rule, negative, [sets["COM"], sets["USR"]])


def _record_by_products(flows: Flows, sets: Sets, report: Report) -> None:
    negative = _take_negatives(flows["basic"][:, DOM, INDUSTRIES])
    flows["make"] -= negative
    rule = "An industry's negative purchases became its by-products"
    report_move(report, rule, negative, [sets["COM"], sets["IND"]])


def _net_negative_final_use(flows: Flows, sets: Sets, report: Report) -> None:
    """Such cells are sales of second-hand goods, mostly to other final users."""
    final = flows["basic"][:, DOM, HOUSEHOLDS:]
    before = final.copy()
    negative = _take_negatives(final)
    sold = -negative.sum(1)
    for buyers in (final[:, :EXPORTS], final[:, EXPORTS:]):
        netted = np.minimum(sold, buyers.sum(1))
        buyers *= 1 - quotient(netted, buyers.sum(1))[:, None]
        sold -= netted
    flows["inventories"][:, DOM] -= sold
    # Dealers still earned their margins on what was netted: buyers now pay them directly.
    margins = flows["margins"][:, DOM, HOUSEHOLDS:]
    freed = margins * (1 - quotient(final, before, 1.0))[..., None]
    margins -= freed
    final[find_margin_goods(sets)] += freed.sum(0).T
    rule = "Negative final use was netted against other use at home, then exports, then stocks"
    report_move(report, rule, negative, [sets["COM"], sets["FINDEM"]])


def _import_unmade_goods(flows: Flows, sets: Sets, report: Report) -> None:
    """Only use that stocks pay for is moved; any other is a gap, which `balance` judges."""
    unmade = ~flows["make"].any(1) & (flows["inventories"][:, DOM] < 0)
    used = flows["basic"][:, DOM].sum(1) * unmade
    for name in ("basic", "margins", "tax"):
        flows[name][unmade, IMP, :EXPORTS] += flows[name][unmade, DOM, :EXPORTS]
        flows[name][unmade, DOM, :EXPORTS] = 0
    flows["basic"][unmade, DOM, EXPORTS] = 0
    rule = "Goods that come only out of stocks, with no producer, were treated as imports"
    report_move(report, rule, used, [sets["COM"]])


def _move_stocks(flows: Flows, sets: Sets, report: Report) -> None:
    make, inventories = flows["make"], flows["inventories"]
    output = make.sum(1)
    # Where everything went into stocks, rounding must not leave output without a buyer.
    all_stocked = (sales(flows, sets) == 0) & np.isclose(inventories[:, DOM], output, rtol=0.01)
    built = np.where(all_stocked, output, np.minimum(inventories[:, DOM], output))
    stocked = make * quotient(built, output)[:, None]
    make -= stocked
    flows["stocks"] += stocked.sum(0)
    domestic = "Stock building was moved from MAKE to the industries that make each good"
    imported = "Stocks of imports were removed from stocks and imports"
    report_move(report, domestic, built, [sets["COM"]])
    report_move(report, imported, inventories[:, IMP], [sets["COM"]])


def _subsidise_losses(flows: Flows, sets: Sets, report: Report) -> None:
    for name in FACTORS:
        negative = _take_negatives(flows[name]).reshape(len(sets["IND"]), -1).sum(1)
        flows["production_tax"] += negative
        rule = f"Negative {name.replace('_', ' ')} became zero, the loss a production subsidy"
        report_move(report, rule, negative, [sets["IND"]])


def _spread_stray_margins(flows: Flows, sets: Sets, report: Report) -> None:
    basic, margins = flows["basic"], flows["margins"]
    stray = margins * (basic == 0)[..., None]
    margins[basic == 0] = 0
    by_user, kept = stray.sum((0, 1)), margins.sum((0, 1))
    margins *= 1 + quotient(by_user, kept)
    basic[find_margin_goods(sets), DOM] += (by_user * (kept == 0)).T
    rule = "Margins on zero flows were spread over the user's other flows"
    report_move(report, rule, stray.sum((1, 3)), [sets["COM"], sets["USR"]])


def _equalise_margin_rates(flows: Flows, sets: Sets, report: Report) -> None:
    common = flows["margins"].sum(1, keepdims=True) * normalise_shares(flows["basic"], 1)[..., None]
    shift = (common - flows["margins"])[:, IMP].sum((1, 2))
    flows["margins"] = common
    shift[np.abs(shift) <= 1e-9 * common.sum((1, 2, 3))] = 0
    rule = "Margins were moved to imports, to give them the rate of the domestic good"
    report_move(report, rule, shift, [sets["COM"]])


def _spread_stray_taxes(flows: Flows, sets: Sets, report: Report) -> None:
    basic, tax = flows["basic"], flows["tax"]
    stray = tax * ((basic == 0) | (purchases(flows) <= 0))
    tax -= stray
    by_user = stray.sum((0, 1))
    flows["production_tax"] += by_user[INDUSTRIES]
    bought = purchases(flows)[..., HOUSEHOLDS:]
    tax[..., HOUSEHOLDS:] += bought * quotient(by_user[HOUSEHOLDS:], bought.sum((0, 1)))
    if "duties" in flows:
        flows["duties"] *= basic[:, IMP].any(1)
    rule = (
        "Taxes on zero flows, and subsidies above a flow's value, became an industry's "
        "production tax or were spread over a final user's other flows"
    )
    report_move(report, rule, stray.sum(1), [sets["COM"], sets["USR"]])


# The order matters: a rule may leave a negative cell for a later one.
RULES = (
    _remove_re_exports,
    _move_negative_output,
    _move_negative_margins,
    _move_negative_imports,
    _record_by_products,
    _net_negative_final_use,
    _import_unmade_goods,
    _move_stocks,
    _subsidise_losses,
    _spread_stray_margins,
    _equalise_margin_rates,
    _spread_stray_taxes,
)
