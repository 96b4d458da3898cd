"""Sharing each country's accounts among its regions, so that they add back exactly."""

import numpy as np

from termcore import Database
from termcore.plugin import FinalUser, Schema, Values, normalise_shares, quotient
from termcore_trade_taxes.builder.accounts import FACTORS, investment, value_duty_paid
from termcore_trade_taxes.builder.countries import Country, import_at_ports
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
    if any(pattern.jobs is not None for pattern in regions.patterns):
        jobs = [0 * p.output if p.jobs is None else p.jobs for p in regions.patterns]
        arrays["jobs"] = _place_jobs(np.hstack(jobs), arrays["make"])
    sets = accounts.own_sets | {"MAR": margins.names, "REG": regions.names()}
    return Database(sets, ASSUMED | arrays, schema, accounts.about)


def _place_jobs(by_product: Values, make: Values) -> Values:
    """[IND, REG]: a product's jobs belong to the industries that make it."""
    return np.einsum("cir,cr->ir", normalise_shares(make, 1), by_product)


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
        users = np.repeat(users, 2, 1)
        for k, (pattern, own) in enumerate(
            zip(self.regions.patterns, self.regions.spans, strict=True)
        ):
            if pattern.ports and not pattern.ports.settings.inland:
                imports = value_duty_paid(self.accounts)[:, :, k]
                users[..., own] = import_at_ports(
                    pattern, imports, (delivered + margins.tax)[..., k], users[:, DOM, :, own]
                )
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
        spans = self.regions.spans
        countries = [
            Country.of(
                self.accounts,
                self.margins,
                k,
                pattern,
                output[:, own],
                use[..., own],
                margin_use[..., own],
            )
            for k, (pattern, own) in enumerate(zip(self.regions.patterns, spans, strict=True))
        ]
        sellers = np.concatenate([country.exports.share_partners() for country in countries], 2)
        buyers = np.concatenate([country.imports.share_partners() for country in countries], 2)
        owner = self.regions.country
        arrays = self._ship_across_borders(sellers[:, owner].swapaxes(1, 2) * buyers[:, owner])
        carrying = [self.margin_goods[mode] for mode in self.modes]
        carriers = np.hstack([country.exports.overall[carrying] for country in countries])
        arrays["freight_supply"] = np.zeros(arrays["freight"].shape[1:])
        arrays["freight_supply"][self.modes] = (
            arrays["freight"].sum((0, 3))[self.modes, :, None]
            * self._own(self._choose_carriers())[:, owner]
            * carriers[:, None]
        )

        trade, count = arrays["trade"], len(owner)
        used = np.zeros((*margin_use.shape[:3], count, count))
        supplied = np.zeros((len(self.margin_goods), count, count, count))
        for country, own in zip(countries, spans, strict=True):
            used[..., own], supplied[:, :, own, own] = country.ship_at_home(
                trade[..., own], own, owner
            )
        return arrays | {"trade_margins": used, "margin_supply": supplied}

    def _choose_carriers(self) -> Values:
        """[mode, exporting country, carrying country]: shares of the international margins.

        Where exporters carry their own goods (r35), the pool is what they cannot carry.
        """
        needed = self.accounts.values("freight").sum((0, 3))
        offered = self.accounts.values("carriers")
        own = np.minimum(needed, offered) * self.margins.by_exporter
        pooled = (needed - own)[:, :, None] * normalise_shares(offered - own)[:, None]
        return normalise_shares(pooled + own[:, :, None] * np.eye(own.shape[1]))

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
