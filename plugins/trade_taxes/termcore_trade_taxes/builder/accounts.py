"""The countries' accounts (Table 1): what every source of data is first turned into."""

import numpy as np

from termcore import Database, InputError
from termcore.plugin import Data, FinalUser, Report, Schema, Values, normalise_shares, quotient
from termcore_trade_taxes.schema import DOM, IMP, find_positions

ACCOUNTS = Schema(
    (
        Data("use", "COM SRC USR REG", "Use at basic value; imports with freight and trade taxes"),
        Data("tax", "COM SRC USR REG", "Taxes on that use", signed=True),
        Data("bilateral", "COM ORG REG", "Trade across borders, at the exporter's basic price"),
        Data("export_taxes", "COM ORG REG", signed=True, default=lambda: 0.0),
        Data("import_taxes", "COM ORG REG", signed=True, default=lambda: 0.0),
        Data("freight", "COM MAR ORG REG", "International margins", default=lambda: 0.0),
        Data("carriers", "MAR REG", "Output of international margins", default=lambda: 0.0),
        Data("make", "COM IND REG", "Output, net of stock building"),
        Data("stocks", "IND REG", signed=True, default=lambda: 0.0),
        Data("wages", "IND OCC REG"),
        Data("capital_income", "IND REG"),
        Data("land_income", "IND REG", default=lambda: 0.0),
        Data("production_tax", "IND REG", signed=True),
        Data("population", "REG", default=lambda: 1.0),
        Data("import_elasticity", "COM", default=lambda: 2.0),
        Data("foreign_elasticity", "COM", default=lambda: 4.0),
        Data("factor_elasticity", "IND", default=lambda: 0.5),
        Data("expenditure_elasticity", "COM REG", default=lambda: 1.0),
    )
)
FACTORS = ("wages", "capital_income", "land_income")
_WIDEST_GAP = 0.01  # of a cell
_ROUNDING = 1e-7  # of the world's output: any cell may be out by this much


def value_duty_paid(accounts: Database) -> Values:
    """[COM, ORG, REG]"""
    values = accounts.values
    taxes = values("export_taxes") + values("import_taxes")
    return values("bilateral") + values("freight").sum(1) + taxes


def total_sales(accounts: Database) -> Values:
    """[COM, REG]: at home, abroad, and as international margins."""
    sold = accounts.values("use")[:, DOM].sum(1) + accounts.values("bilateral").sum(2)
    sold[find_positions(accounts.sets["COM"], accounts.sets["MAR"])] += accounts.values("carriers")
    return sold


def total_materials(accounts: Database) -> Values:
    """[IND, REG]: industries' purchases, with their taxes."""
    return (accounts.values("use") + accounts.values("tax"))[:, :, : FinalUser.HOUSEHOLDS].sum(
        (0, 1)
    )


def balance_accounts(accounts: Database, source: str, report: Report) -> Database:
    """The accounts without their rounding errors. Trade and its taxes stay as they are."""
    _require_usable(accounts, source)
    values, fit = accounts.values, _Fitter(accounts, source, report)

    use, tax = values("use").copy(), values("tax") * (values("use") > 0)
    scale = fit(use[:, IMP].sum(1), value_duty_paid(accounts).sum(1), "COM REG", "use of imports")
    use[:, IMP] *= scale[:, None]
    tax[:, IMP] *= scale[:, None]
    carried = values("freight").sum((0, 2, 3))
    scale = fit(values("carriers").sum(1), carried, "MAR", "supply of international margins")
    accounts = accounts.replace(use=use, tax=tax, carriers=values("carriers") * scale[:, None])

    scale = fit(values("make").sum(1), total_sales(accounts), "COM REG", "output")
    make = values("make") * scale[:, None]
    left = make.sum(0) + values("stocks") - total_materials(accounts)
    paid = values("wages").sum(1) + values("capital_income") + values("land_income")
    others = total_materials(accounts) + values("production_tax")
    fit(paid + others, make.sum(0) + values("stocks"), "IND REG", "costs")
    scale = quotient(left - values("production_tax"), paid).clip(0)
    factors = {n: values(n) * (scale[:, None] if n == "wages" else scale) for n in FACTORS}
    return accounts.replace(make=make, production_tax=left - paid * scale, **factors)


def investment(accounts: Database, purchases: Values) -> Values:
    """[COM, IND, REG] from investors' purchases [COM, REG], by shares in capital. (n11)"""
    by_output = normalise_shares(accounts.values("make").sum(0), 0)
    return purchases[:, None] * normalise_shares(accounts.values("capital_income"), 0, by_output)


class _Fitter:
    """Gives the factors that scale totals to their targets, if the gaps are small."""

    def __init__(self, accounts: Database, source: str, report: Report) -> None:
        self.sets, self.source, self.report = accounts.sets, source, report
        self.rounding = _ROUNDING * accounts.values("make").sum()

    def __call__(self, found: Values, wanted: Values, axes: str, what: str) -> Values:
        gap = np.abs(wanted - found)
        wide = (gap > _WIDEST_GAP * np.abs(wanted) + self.rounding) | ((found == 0) & (wanted > 0))
        if wide.any():
            at = tuple(np.argwhere(wide)[0])
            cell = ", ".join(self.sets[a].labels[k] for a, k in zip(axes.split(), at, strict=True))
            raise InputError(
                f"{self.source} does not balance: at [{cell}], the {what} should be "
                f"{wanted[at]:.8g} to match the other flows, not {found[at]:.8g}. Correct the "
                "data; only rounding errors are mended."
            )
        if gap.sum() > 1e-12 * wanted.sum():
            self.report.moved(f"Rounding errors in the {what}", gap.sum(), wanted.sum())
        return quotient(wanted, found)


def _require_usable(accounts: Database, source: str) -> None:
    for name, values in accounts.arrays.items():
        data = accounts.schema[name]
        if (bad := ~np.isfinite(values) | ((values < 0) & (not data.signed))).any():
            at = tuple(np.argwhere(bad)[0])
            cell = ", ".join(accounts.sets[a].labels[k] for a, k in zip(data.axes, at, strict=True))
            raise InputError(
                f"{source} gives {name}[{cell}] the value {values[at]:.8g}, which it cannot have. "
                "Correct the data."
            )
