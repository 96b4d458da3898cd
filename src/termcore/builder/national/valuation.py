"""From tables at any prices to basic values, margins and taxes, by source."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.flows import (
    DEFAULT_ELASTICITIES,
    costs,
    fit_final_detail,
    make_national_database,
)
from termcore.builder.national.imports import split_by_source
from termcore.builder.national.margins import assume_margins, extract_published_margins
from termcore.builder.national.notes import describe_largest
from termcore.builder.national.published import AT_HOME, HOUSEHOLD_COLUMN, STOCKS, Published
from termcore.builder.national.selection import read_fractions
from termcore.builder.national.settings import MarginAssumptions
from termcore.builder.national.travel import add_unclassified_imports, export_visitors_purchases
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.sets import DOM, IMP, INVESTMENT, add_derived_sets
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, warn_user


def make_raw_database(
    table: Published, assumed: MarginAssumptions, report: Report
) -> tuple[Database, Values]:
    """The raw national database and its stock building, ready for `clean`."""
    commodities, use = table.sets["COM"], table.use
    _refuse_what_would_be_ignored(table, assumed)
    _mention_outranked(table)
    if table.prices != "basic":
        tax = _estimate_product_tax(table, use, report)
        use = use - tax
    if table.prices == "purchasers":
        margins, services = extract_published_margins(table, use, assumed, report)
        basic = split_by_source(table, use - margins.sum(-1), np.zeros(len(use)), report)
    else:
        as_margin = read_fractions(assumed.shares, commodities, "[national.margins] shares")
        basic = split_by_source(table, use, as_margin, report)
        if table.margin_matrices or table.margin_columns:
            margins, services = _extract_margins(table, basic, assumed, report)
        else:
            users = add_derived_sets(table.sets)["USR"]
            margins, services = assume_margins(basic, commodities, users, assumed, report)
        basic[services, DOM] -= margins.sum(0).T
    duties = np.zeros_like(use)
    if table.duties is not None:
        duties[:, AT_HOME] = table.duties[:, None] * normalise_shares(
            np.maximum(basic[:, IMP, AT_HOME], 0)
        )
    if table.duties_in_use:
        basic[:, IMP] -= duties
    if table.prices == "basic":
        within = None if table.duties_in_use else duties
        tax = _estimate_product_tax(table, basic.sum(1) + margins.sum(-1), report, within)

    origin = normalise_shares(np.maximum(basic, 0), 1, otherwise=np.array([[1.0], [0.0]]))
    taxes = origin * tax[:, None]
    taxes[:, IMP] += duties
    inventories = basic[..., STOCKS].copy()
    inventories[services, DOM] += margins[:, STOCKS].sum(0)
    _move_tax_on_stocks(taxes, basic, report)
    arrays: dict[str, Values] = {
        "basic": basic[..., :STOCKS],
        "margins": (origin[..., None] * margins[:, None])[:, :, :STOCKS],
        "tax": taxes[..., :STOCKS],
        "make": np.zeros(()) if table.make is None else table.make,
        **({} if table.duties is None else {"duties": duties.sum(1)}),
        **table.arrays,
    }
    add_unclassified_imports(table, arrays, report)
    export_visitors_purchases(table, arrays, report)
    margin_set = Set(commodities.labels[k] for k in services)
    database = make_national_database({**table.sets, "MAR": margin_set}, arrays)
    if table.make is None:
        database = database.replace(make=np.diag(costs(database.arrays)))
    _report_outcomes(table, database, report)
    defaults = ", ".join(f"{name} {value:g}" for name, value in DEFAULT_ELASTICITIES.items())
    report.assumed(f"Unless [parameters] sets them: {defaults}.")
    return database, inventories


def _move_tax_on_stocks(taxes: Values, basic: Values, report: Report) -> None:
    """TERM's stocks bear no tax. Left with capital formation, it stays in GDP on both sides."""
    if not (amount := taxes[..., STOCKS].sum()):
        return
    for column, name in (
        (INVESTMENT - 1, "investment"),
        (HOUSEHOLD_COLUMN, "households' spending"),
    ):
        if (bought := np.maximum(basic[..., column], 0)).any():
            taxes[..., column] += amount * bought / bought.sum()
            report.moved(f"Taxes on stocks became taxes on {name}", amount)
            return
    report.moved("Taxes on stocks were dropped", amount)


def _report_outcomes(table: Published, database: Database, report: Report) -> None:
    """What the rules for missing matrices came to."""
    flows, sets = database.arrays, database.sets
    used = flows["basic"].sum((1, 2))
    for what, paid, is_known in (
        ("product taxes", flows["tax"].sum((1, 2)), table.tax_matrix is not None),
        ("margins", flows["margins"].sum((1, 2, 3)), bool(table.margin_matrices)),
    ):
        if paid.any() and not is_known:
            largest = describe_largest(paid, sets["COM"], used)
            report.assumed(f"So {what}, and their rates on basic value, are: {largest}.")
    if "invest" not in table.arrays:
        invested = fit_final_detail(database).arrays["invest"].sum(0)
        measure = "capital income" if flows["capital_income"].any() else "output"
        report.assumed(
            f"There is no investment matrix: industries invest in step with {measure}. "
            f"That gives {describe_largest(invested, sets['IND'])}."
        )


def _refuse_what_would_be_ignored(table: Published, assumed: MarginAssumptions) -> None:
    known = bool(table.margin_matrices or table.margin_columns)
    if known and (assumed.goods or assumed.shares):
        raise InputError(
            "The tables give margins, so remove `goods` and `shares` of [national.margins]."
        )
    if assumed.retail and (table.margin_matrices or not table.margin_columns):
        raise InputError("[national.margins] retail applies only to a supply table's `margins`.")
    if table.travel_mix and table.residents_abroad is None and table.non_residents is None:
        raise InputError("[national] travel_mix needs a row `residents_abroad` or `non_residents`.")
    if table.prices == "purchasers" and table.covers == "domestic":
        raise InputError('A table at purchasers\' prices must have covers = "total".')


def _mention_outranked(table: Published) -> None:
    """Where two tables say the same thing, only the more detailed is read."""
    by_user, by_commodity = table.tax_by_user is not None, table.tax_by_commodity is not None
    for idle, better, both in (
        ("`product_tax`", "tax_matrix", table.tax_matrix is not None and (by_user or by_commodity)),
        (
            "the use table's `product_tax`",
            "the supply table's",
            table.tax_matrix is None and by_user and by_commodity and table.prices != "basic",
        ),
        (
            "the row `imports`",
            "import_matrix",
            table.covers == "domestic"
            and table.import_matrix is not None
            and table.imports is not None,
        ),
        ("`margins`", "margin_matrix", table.margin_matrices and table.margin_columns),
    ):
        if both:
            warn_user(f"In [national], {idle} has no effect, as {better} takes its place.")


def _extract_margins(
    table: Published, basic: Values, assumed: MarginAssumptions, report: Report
) -> tuple[Values, list[int]]:
    """Published margins, where the use table shows them as purchases of the services."""
    goods = np.maximum(basic.sum(1), 0)
    on_goods = sum((np.maximum(column, 0) for column in table.margin_columns), np.zeros(len(goods)))
    delivered = goods * (1 + quotient(on_goods, goods[:, :STOCKS].sum(1)))[:, None]
    margins, services = extract_published_margins(table, delivered, assumed, report)
    if not table.margin_matrices:  # no user can pay more margin than it buys of the service
        bought = np.maximum(basic[services, DOM], 0).T
        margins = margins * np.minimum(quotient(bought, margins.sum(0)), 1)
    return margins, services


def _estimate_product_tax(
    table: Published, base: Values, report: Report, duties: Values | None = None
) -> Values:
    """Taxes less subsidies on products, by commodity and user, less any `duties` within them."""
    within = np.zeros_like(base) if duties is None else duties
    if table.tax_matrix is not None:
        return table.tax_matrix - within
    base = np.maximum(base, 0)
    by_commodity, by_user = table.tax_by_commodity, table.tax_by_user
    if by_commodity is not None and (by_user is None or table.prices != "basic"):
        if table.prices == "basic":
            raise InputError("A use table at basic prices needs its own row `product_tax`.")
        report.assumed("There is no tax matrix: all users at home pay the same tax rate on a good.")
        at_home = np.zeros_like(base)
        at_home[:, AT_HOME] = base[:, AT_HOME]
        return normalise_shares(at_home, otherwise=normalise_shares(base)) * by_commodity[:, None]
    if by_user is None:
        report.assumed("There are no product taxes; any that producers pay are in production tax.")
        return -within
    rest = by_user - within.sum(0)
    tax = np.zeros_like(base)
    if by_commodity is None:
        report.assumed("Product taxes are known only by user: it pays one rate on all it buys.")
    else:
        report.assumed(
            "There is no tax matrix: each good has one tax rate, plus one for each user."
        )
        tax[:, AT_HOME] = normalise_shares(base[:, AT_HOME]) * by_commodity[:, None]
    return tax + normalise_shares(base, 0, otherwise=1 / len(base)) * (rest - tax.sum(0))
