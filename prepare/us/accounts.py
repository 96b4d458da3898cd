"""BEA's tables at basic prices: who uses each product, with what margins and taxes."""

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.frames import fit_frame, row_shares, scaled_rows
from prepare.us.published import YEAR, Published
from prepare.us.sectors import MODES, RETAIL, WHOLESALE, Sectors
from prepare.us.transport import mode_shares

HOUSEHOLDS, STOCKS, EXPORTS, IMPORTS = "F01000", "F03000", "F04000", "F05000"


@frozen
class Accounts:
    """Tables of product x user, where users are BEA's industries and final uses.

    Attributes:
        domestic: Use of domestic products at basic value, other than as margins.
        imported: Use of imports at c.i.f. value.
        duties: Duties on those imports.
        tax: Other taxes less subsidies on products.
        subsidies: The part of `tax` that is a net subsidy, which imports do not get.
        margins: One table for each margin.
        supply: Output at basic value, product x industry.
        stocks: Stock building of each domestic product.
        value_added: Wages, surplus and production tax of each industry.
    """

    domestic: pd.DataFrame
    imported: pd.DataFrame
    duties: pd.DataFrame
    tax: pd.DataFrame
    subsidies: pd.DataFrame
    margins: dict[str, pd.DataFrame]
    supply: pd.DataFrame
    stocks: pd.Series
    value_added: pd.DataFrame

    @property
    def product_shares(self) -> pd.DataFrame:
        """Each product's share of each industry's output: product x industry."""
        return self.supply / self.supply.sum()


def read_accounts(published: Published, sectors: Sectors) -> Accounts:
    def by_product(table: pd.DataFrame) -> pd.DataFrame:
        return table.groupby(sectors.product_of).sum().reindex(sectors.products.index, fill_value=0)

    use = by_product(published.matrix("use_producer_before_redef"))
    imports = by_product(published.matrix("import_before_redef"))
    supply = by_product(published.matrix("supply"))
    industries = list(sectors.industries.index)
    final = [code for code in use if code.startswith("F") and code not in (STOCKS, IMPORTS)]
    users = industries + final

    cells = _margin_cells(published)
    transport, wholesale, retail, bought = (
        by_product(cells[name].unstack(fill_value=0)).reindex(columns=users, fill_value=0)
        for name in ("Transportation", "Wholesale", "Retail", "PurchasersValue")
    )
    direct = use[users].copy()
    direct.loc[[WHOLESALE, RETAIL, *MODES.values()]] = bought
    # Carriage and insurance of imports by US firms is inside the c.i.f. value, so it is exported.
    direct[EXPORTS] -= supply["MADJ"]

    landed = _within_use(imports[users], direct)
    duties = landed.mul((supply["MDTY"] / (supply["MCIF"] + supply["MDTY"])).fillna(0), axis=0)
    domestic = direct - landed

    # Producers' values include the producers' own taxes; trade margins include the traders'.
    producers_tax = (use["T007"] - supply["T007"]).where(lambda tax: tax.abs() > 2, 0)
    trade = {WHOLESALE: wholesale, RETAIL: retail}
    on_stocks = by_product(cells["Wholesale"].unstack(fill_value=0))[STOCKS]
    traders_tax = _traders_taxes(trade, supply["TRADE"] - on_stocks, producers_tax[list(trade)])
    producers_tax[list(trade)] = 0
    at_source = _spread(producers_tax, domestic)
    modes = mode_shares(published, transport.sum(axis=1), -supply["TRANS"] - use[STOCKS])
    margins = {code: trade[code] - traders_tax[code] for code in trade}
    margins |= {code: transport.mul(modes[code], axis=0) for code in modes}
    return Accounts(
        domestic=domestic - at_source,
        imported=landed - duties,
        duties=duties,
        tax=at_source + sum(traders_tax.values()),
        subsidies=at_source.clip(upper=0),
        margins=margins,
        supply=supply[industries],
        stocks=use[STOCKS] - imports[STOCKS],
        value_added=_value_added(published).loc[industries],
    )


def _margin_cells(published: Published) -> pd.DataFrame:
    numbers = ("Transportation", "Wholesale", "Retail", "PurchasersValue")
    cells = published.table(f"national/detail_{YEAR}_margins_before_redef.csv.gz", *numbers)
    return cells.set_index(["CommodityCode", "IndustryCode"])[list(numbers)].fillna(0)


def _within_use(imports: pd.DataFrame, use: pd.DataFrame) -> pd.DataFrame:
    """Imports above a user's whole purchase go to the users who buy the domestic product."""
    kept = imports.clip(0, use.clip(lower=0)).where(use > 0, imports.clip(lower=0))
    room = (use - kept).clip(lower=0).assign(**{EXPORTS: 0.0})
    excess = (imports.clip(lower=0) - kept).sum(axis=1)
    return kept + scaled_rows(room, np.minimum(excess, room.sum(axis=1)))


def _spread(tax: pd.Series, base: pd.DataFrame) -> pd.DataFrame:
    """One rate for all of a product's users. Exports escape taxes, but not subsidies."""
    base = base.clip(lower=0)
    return scaled_rows(base.assign(**{EXPORTS: base[EXPORTS] * (tax < 0)}), tax)


def _traders_taxes(
    trade: dict[str, pd.DataFrame], untaxed: pd.Series, collected: pd.Series
) -> dict[str, pd.DataFrame]:
    """Sales and excise taxes inside each trade margin: known by product, and by kind of trader."""
    gross = pd.DataFrame({code: margin.sum(axis=1) for code, margin in trade.items()})
    taxable = gross - pd.DataFrame({code: margin[EXPORTS] for code, margin in trade.items()})
    by_product = (gross.sum(axis=1) - untaxed.clip(lower=0)).clip(0, taxable.sum(axis=1))
    by_product *= collected.sum() / by_product.sum()
    tax = fit_frame(row_shares(taxable), by_product, collected).clip(upper=taxable)
    return {code: _spread(tax[code], margin) for code, margin in trade.items()}


def _value_added(published: Published) -> pd.DataFrame:
    rows = {"V00100": "wages", "V00300": "surplus", "T00OTOP": "production_tax"}
    table = published.matrix("use_sut").loc[list(rows)].rename(rows).T
    # Public transit runs at a loss, which would otherwise cancel private operators' surplus.
    table["production_tax"] += table["surplus"].clip(upper=0)
    return table.assign(surplus=table["surplus"].clip(lower=0))
