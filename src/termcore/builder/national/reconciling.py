"""Compare the database's GDP with that of the tables, and account for any difference."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from attrs import frozen

from termcore.builder.national.flows import VALUE_ADDED
from termcore.builder.national.published import HOUSEHOLD_COLUMN, Published
from termcore.builder.report import Report, format_money

_ROUNDING = 1e-9
_WORTH_A_LOOK = 1e-3


@frozen
class Accounts:
    """GDP as the tables give it."""

    value_added: float
    product_tax: float
    expenditure: float

    @property
    def income(self) -> float:
        return self.value_added + self.product_tax


def sum_accounts(table: Published) -> Accounts:
    """Both sides of GDP, from the published numbers alone."""
    final = slice(HOUSEHOLD_COLUMN, None)
    duties = 0.0 if table.duties is None else table.duties.sum()
    by_user = table.tax_by_user if table.tax_matrix is None else table.tax_matrix.sum(0)
    by_commodity = table.tax_by_commodity if table.tax_matrix is None else None
    if by_commodity is not None and (table.prices != "basic" or by_user is None):
        tax = by_commodity.sum() + duties
    else:
        tax = (0.0 if by_user is None else by_user.sum()) + duties * table.duties_in_use
    spent = table.use[:, final].sum()
    if table.prices == "basic" and by_user is not None:
        spent += by_user[final].sum()
    # Imports by user add to final use and to imports alike, which leaves those of industries.
    rows = [table.other_imports, table.residents_abroad]
    matrix = table.import_matrix
    if table.covers == "domestic":
        rows.append(table.imports if matrix is None else matrix.sum(0))
    elif (imports := matrix if table.imports is None else table.imports) is not None:
        spent -= imports.sum()
    spent -= sum(row[:HOUSEHOLD_COLUMN].sum() for row in rows if row is not None)
    added = sum(table.arrays[name].sum() for name in VALUE_ADDED if name in table.arrays)
    return Accounts(float(added), float(tax), float(spent))


def reconcile_gdp(
    accounts: Accounts, steps: Mapping[str, float], published: float | None, report: Report
) -> None:
    """`steps` has the database's GDP after each of them."""
    income = accounts.income
    text = (
        f"The tables' GDP is {format_money(income)} by income (value added "
        f"{format_money(accounts.value_added)} and taxes on products "
        f"{format_money(accounts.product_tax)}), and {format_money(accounts.expenditure)} by "
        "expenditure."
    )
    changes = _list_changes([("", income), *steps.items()])
    report.built(
        f"{text} The database differs from the first by {'; '.join(changes)}."
        if changes
        else f"{text} The database has the first."
    )
    if abs(gap := accounts.expenditure - income) > _WORTH_A_LOOK * abs(income):
        report.odd(
            f"The tables' GDP by expenditure less that by income is {format_money(gap)}. Check "
            "that no row or column is left out or counted twice."
        )
    if published is None:
        return
    causes = _list_changes([("", published), ("the tables as read", income), *steps.items()])
    gap = [income, *steps.values()][-1] - published
    say = report.odd if abs(gap) > _WORTH_A_LOOK * abs(published) else report.built
    say(
        f"GDP differs from the published {format_money(published)} by {'; '.join(causes)}."
        if causes
        else f"GDP is the published {format_money(published)}."
    )


def _list_changes(levels: Sequence[tuple[str, float]]) -> list[str]:
    return [
        f"{'+' * (after > before)}{format_money(after - before)} from {cause}"
        for (_, before), (cause, after) in pairwise(levels)
        if abs(after - before) > _ROUNDING * abs(before)
    ]
