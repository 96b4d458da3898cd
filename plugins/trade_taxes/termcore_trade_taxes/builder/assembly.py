"""Sharing each country's accounts among its regions, so that they add back exactly."""

import numpy as np

from termcore import Database
from termcore.plugin import FinalUser, Schema, Values, normalise_shares, quotient
from termcore_trade_taxes.builder.accounts import FACTORS, investment
from termcore_trade_taxes.builder.home_trade import HomeMarket, export_shares
from termcore_trade_taxes.builder.margins import Margins
from termcore_trade_taxes.builder.regions import Regions
from termcore_trade_taxes.schema import DOM, IMP, find_positions

# No source gives these, so they are the usual values of TERM.
ASSUMED = {
    "occupation_elasticity": 0.35,
    "margin_elasticity": 0.2,
    "transformation_elasticity": 0.5,
    "frisch": -2.0,
}


def assemble_database(
    accounts: Database, margins: Margins, regions: Regions, schema: Schema
) -> Database:
    """The TERM database of all the regions."""
    arrays = _Splitter(accounts, margins, regions).arrays() | _list_parameters(accounts, regions)
    arrays["population"] = accounts.values("population")[regions.country]
    arrays["population"] = arrays["population"] * regions.shares("population")
    arrays["same_country"] = np.equal.outer(regions.country, regions.country) * 1.0
    sets = accounts.own_sets | {"MAR": margins.names, "REG": regions.names()}
    return Database(sets, ASSUMED | arrays, schema, accounts.about)


def _list_parameters(accounts: Database, regions: Regions) -> dict[str, Values]:
    """Regions of one country are as close substitutes as foreign countries are."""
    foreign = accounts.values("foreign_elasticity")
    return {
        **{name: accounts.values(name) for name in ("import_elasticity", "factor_elasticity")},
        **dict.fromkeys(("foreign_elasticity", "origin_elasticity", "export_elasticity"), foreign),
        "expenditure_elasticity": accounts.values("expenditure_elasticity")[
            :, None, regions.country
        ],
    }


class _Splitter:
    """A country's technology holds in all its regions."""

    def __init__(self, accounts: Database, margins: Margins, regions: Regions) -> None:
        self.accounts, self.margins, self.regions = accounts, margins, regions
        self.margin_goods = find_positions(accounts.sets["COM"], margins.names)
        self.modes = find_positions(margins.names, accounts.sets["MAR"])
        products = normalise_shares(self._own(accounts.values("make")), 0)
        by_products = np.einsum("cir,cr->ir", products, regions.shares("output"))
        self.industry_shares = np.where(products.any(0), by_products, regions.shares("population"))

    def arrays(self) -> dict[str, Values]:
        arrays = {
            name: self._own(self.accounts.values(name))
            * (self.industry_shares[:, None] if name == "wages" else self.industry_shares)
            for name in (*FACTORS, "production_tax", "make", "stocks")
        }
        margins, goods = self.margins, self.margins.goods[:, None, None, None]
        delivered = margins.direct * (1 + goods * margins.rates.sum(0))
        purchases = (delivered + margins.tax)[:, :, FinalUser.INVESTMENT].sum(1)
        invest = self._own(investment(self.accounts, purchases))
        arrays["invest"] = invest * self.industry_shares

        users = self._share_users(quotient(arrays["invest"].sum(1), invest.sum(1)))[:, None]
        direct = self._own(margins.direct) * users
        arrays |= {"use": self._own(delivered) * users, "tax": self._own(margins.tax) * users}
        margin_use = goods * np.einsum("csur,mur->csmr", direct, self._own(margins.rates))  # (r24)
        return arrays | self._assemble_trade(arrays["make"].sum(1), direct.sum(2), margin_use)

    def _own(self, national: Values) -> Values:
        """For each region, its country's values."""
        return national[..., self.regions.country]

    def _share_users(self, investors: Values) -> Values:
        """[COM, USR, REG] (r6)"""
        shares = np.zeros((len(investors), len(self.accounts.sets["USR"]), investors.shape[1]))
        shares[:, : FinalUser.HOUSEHOLDS] = self.industry_shares
        shares[:, FinalUser.HOUSEHOLDS] = self.regions.shares("households")
        shares[:, FinalUser.INVESTMENT] = investors
        shares[:, FinalUser.GOVERNMENT] = self.regions.shares("government")
        return shares

    def _assemble_trade(self, output: Values, use: Values, margin_use: Values) -> dict[str, Values]:
        regions, values = self.regions, self.accounts.values
        carrying = [self.margin_goods[mode] for mode in self.modes]
        exports = values("bilateral").sum(2)
        exports[carrying] += values("carriers")
        sellers = np.hstack(
            [
                export_shares(pattern, output[:, span], total)
                for pattern, span, total in zip(
                    regions.patterns, regions.spans, exports.T, strict=True
                )
            ]
        )
        buyers = np.hstack([normalise_shares(use[:, IMP, span]) for span in regions.spans])
        arrays = self._ship_across_borders(sellers[:, :, None] * buyers[:, None])
        carriers = self._own(values("carriers")) * sellers[carrying]
        arrays["freight_supply"] = np.zeros(arrays["freight"].shape[1:])
        arrays["freight_supply"][self.modes] = (
            arrays["freight"].sum((0, 3))[self.modes, :, None] * normalise_shares(carriers)[:, None]
        )
        at_home = (output - self._own(exports) * sellers).clip(0)
        return arrays | self._ship_within_borders(arrays["trade"], at_home, use[:, DOM], margin_use)

    def _ship_across_borders(self, routes: Values) -> dict[str, Values]:
        """Quadrants 2 to 4: a flow is shared among its sellers and buyers. (r15, r17 to r23)"""

        def share_array(name: str) -> Values:
            return self._own(self.accounts.values(name))[..., self.regions.country, :]

        trade = np.zeros((len(routes), 2, *routes.shape[1:]))
        trade[:, IMP] = share_array("bilateral") * routes
        freight = np.zeros((len(routes), len(self.margins.names), *routes.shape[1:]))
        freight[:, self.modes] = share_array("freight") * routes[:, None]
        taxes = {name: share_array(name) * routes for name in ("export_taxes", "import_taxes")}
        return {"trade": trade, "freight": freight, **taxes}

    def _ship_within_borders(
        self, trade: Values, supply: Values, use: Values, margin_use: Values
    ) -> dict[str, Values]:
        """Fills in the domestic slice of `trade`, and gives the margins on all of it."""
        count, labels = trade.shape[-1], self.accounts.sets["COM"].labels
        used = np.zeros((*margin_use.shape[:3], count, count))
        supplied = np.zeros((len(self.margin_goods), count, count, count))
        for pattern, own in zip(self.regions.patterns, self.regions.spans, strict=True):
            markets = [
                HomeMarket(f"trade in {label}", pattern, good, supply[good, own], use[good, own])
                for good, label in enumerate(labels)
            ]
            for market in markets:
                if market.good not in self.margin_goods:
                    trade[market.good, DOM, own, own] = market.flows()
            for margin, good in enumerate(self.margin_goods):
                weights = trade[self.margins.goods][..., own]
                if self.margins.by_distance[margin]:
                    weights[:, DOM, own] *= np.sqrt(pattern.distance)  # (r28)
                needed = margin_use[self.margins.goods, :, margin, None, own]
                on_routes = normalise_shares(weights, 2) * needed
                used[self.margins.goods, :, margin, :, own] = on_routes
                trade[good, DOM, own, own], supplied[margin, :, own, own] = markets[
                    good
                ].flows_and_margins(on_routes.sum((0, 1)), own)
        return {"trade_margins": used, "margin_supply": supplied}
