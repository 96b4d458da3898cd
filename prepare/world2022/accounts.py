"""The countries' accounts for 2022."""

from pathlib import Path

import numpy as np
import pandas as pd
from termcore_trade_taxes.builder.accounts import ACCOUNTS
from termcore_trade_taxes.builder.valuation import WorldFlows, value_flows
from termcore_trade_taxes.schema import IMP

from prepare.ports.economy import BUNDLE as US_BUNDLE
from prepare.trade_taxes.dollars import describe_dollars
from prepare.trade_taxes.names import country_set
from prepare.trade_taxes.rounding import round_values
from prepare.trade_taxes.tariffs import read_elasticities
from prepare.trade_taxes.wiod import LABOUR_RANGE
from prepare.world2022.duties import estimate_rates, list_months
from prepare.world2022.oecd import Oecd, read_bilateral
from prepare.world2022.sectors import GOODS, SECTORS, classify_naics, make_sector_set
from termcore import Database, Set
from termcore.algebra import Values
from termcore.builder.national_schema import NATIONAL
from termcore.formats.databases import read_database
from termcore.plugin import Report

YEAR = 2022
_LEAST_FLOW = 1e-3  # $ million
_BITS = 13
_PRODUCTION_TAX_RANGE = (-0.5, 0.5)  # of value added


def estimate_accounts(data: Path, report: Report) -> Database:
    countries, population = country_set(list(read_bilateral(data, "value").columns))
    oecd, sectors = Oecd(data, population), make_sector_set()
    bilateral = np.where(oecd.bilateral < _LEAST_FLOW, 0.0, oecd.bilateral)
    use = np.where(oecd.use < _LEAST_FLOW, 0.0, oecd.use)
    use[:, IMP] *= bilateral.sum(1)[:, None] > 0
    flows = WorldFlows(
        sets={"COM": sectors, "MAR": Set([]), "REG": countries},
        use=use,
        bilateral=bilateral,
        output=oecd.output,
        product_taxes=oecd.estimate_product_taxes(),
        tariffs=_estimate_tariffs(data, oecd.countries),
        labour_shares=oecd.measure_share("LABR", "LABR", "CFC", "NOPS").clip(*LABOUR_RANGE),
        freight_rates=np.zeros((len(sectors), 0, 1, len(countries))),
        carriers=np.zeros((0, len(countries))),
    )
    accounts = _divide_value_added(value_flows(flows, report), oecd)
    arrays = {name: round_values(values, _BITS) for name, values in accounts.arrays.items()}
    foreign = read_elasticities(data, SECTORS["tariff_sector"])
    arrays |= {"population": population, "foreign_elasticity": foreign}
    arrays["import_elasticity"] = foreign / 2  # the usual rule of two
    return Database(accounts.own_sets, arrays, ACCOUNTS, describe_dollars(YEAR))


def _divide_value_added(accounts: Database, oecd: Oecd) -> Database:
    """Takes out the taxes on production, and then land's part of the surplus."""
    wages, surplus = accounts.values("wages"), accounts.values("capital_income")
    taxed = oecd.measure_share("OTXS", "VALU").clip(*_PRODUCTION_TAX_RANGE)
    land = _measure_land_shares()[:, None]
    return accounts.replace(
        production_tax=accounts.values("production_tax") + taxed * (wages.sum(1) + surplus),
        wages=wages * (1 - taxed[:, None]),
        capital_income=surplus * (1 - taxed) * (1 - land),
        land_income=surplus * (1 - taxed) * land,
    )


def _measure_land_shares() -> Values:
    """[COM]: the shares of surplus that the US databases assume."""
    national = read_database(US_BUNDLE / "2023/national.nc", NATIONAL)
    sector = classify_naics(national.sets["IND"].codes).to_numpy()
    land, capital = (
        pd.Series(national.values(name)).groupby(sector).sum()
        for name in ("land_income", "capital_income")
    )
    return (land / (land + capital)).reindex(SECTORS["label"]).fillna(0).to_numpy()


def _estimate_tariffs(data: Path, countries: list[str]) -> Values:
    """[COM, ORG, REG]. The USA's are the duties that it collected."""
    count = len(countries)
    rates = np.zeros((len(SECTORS), count, count))
    rates[GOODS] = read_bilateral(data, "tariff").to_numpy().reshape(-1, count, count)[:-1]
    # The source's rate on food is a plain mean with tobacco's, and it has none for the rest.
    rates[SECTORS.index.get_loc("C10T12")] = rates[SECTORS.index.get_loc("A01")]
    rates[:, -1] = np.median(rates[:, :-1], 1)
    rates[:, :, -1] = np.median(rates[:, :, :-1], 2)
    rates[GOODS, :, countries.index("USA")] = estimate_rates(data, list_months(YEAR))
    return rates * (1 - np.eye(count))
