"""From the flows of a world input-output table to the countries' accounts.

Such a table values imports at the exporter's price, and has no tariffs of its own.
"""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from termcore import Database, Set
from termcore.plugin import FinalUser, Report, Values, quotient
from termcore_trade_taxes.builder.accounts import ACCOUNTS, total_materials, total_sales
from termcore_trade_taxes.schema import IMP

_LEAST_VALUE_ADDED = 0.02  # of output: an industry needs some factors
_DEEPEST_SUBSIDY = -0.5


@frozen(kw_only=True, eq=False)
class WorldFlows:
    """A world table without its changes in stocks. Each industry makes one commodity.

    Attributes:
        sets: COM, MAR and REG.
        use: [COM, SRC, USR, REG], at the price of the producer.
        bilateral: [COM, ORG, REG]; only its shares by origin matter.
        output: [COM, REG]. What is not sold is stock building.
        product_taxes: [USR, REG].
        tariffs: [COM, ORG, REG], as fractions.
        labour_shares: Of value added, [COM, REG].
        freight_rates: [COM, MAR, 1, REG], per unit shipped.
        carriers: [MAR, REG].
    """

    sets: Mapping[str, Set]
    use: Values
    bilateral: Values
    output: Values
    product_taxes: Values
    tariffs: Values
    labour_shares: Values | float
    freight_rates: Values
    carriers: Values


def value_flows(flows: WorldFlows, report: Report) -> Database:
    """Accounts that balance: value added is what is left of output."""
    accounts = _add_taxes(_drop_idle_industries(flows), flows, report)
    sold = total_sales(accounts)
    output = np.where((flows.output > sold / 2) & (sold > 0), flows.output, sold)
    if raised := (output - flows.output).clip(0).sum():
        report.moved("Output was raised where most sales came out of stocks", raised, output.sum())
    left = output - total_materials(accounts)
    earned = np.maximum(left, _LEAST_VALUE_ADDED * output)
    if (subsidy := (earned - left).sum()) > 0:
        text = f"Subsidies that bring value added up to {_LEAST_VALUE_ADDED:.0%} of output"
        report.moved(text, subsidy, earned.sum())
    report.moved("Output that goes to its producer's stocks", (output - sold).sum(), output.sum())
    return accounts.replace(
        make=np.eye(len(sold))[:, :, None] * sold,
        stocks=output - sold,
        wages=(earned * flows.labour_shares)[:, None],
        capital_income=earned * (1 - flows.labour_shares),
        production_tax=left - earned,
    )


def _drop_idle_industries(flows: WorldFlows) -> Database:
    """An industry that sells nothing buys nothing, which may leave others with no sales."""
    sets = {**flows.sets, "IND": flows.sets["COM"], "OCC": Set(["Labour"])}
    later = dict.fromkeys(("tax", "make", "wages", "capital_income", "production_tax"), 0.0)
    use = flows.use.copy()
    while True:
        bilateral = flows.bilateral * quotient(use[:, IMP].sum(1), flows.bilateral.sum(1))[:, None]
        freight = flows.freight_rates * bilateral[:, None]
        carried = quotient(freight.sum((0, 2, 3)), flows.carriers.sum(1))
        arrays = {"use": use, "bilateral": bilateral, "freight": freight}
        arrays["carriers"] = flows.carriers * carried[:, None]
        accounts = Database(sets, later | arrays, ACCOUNTS)
        idle = total_sales(accounts) == 0
        if not use[:, :, : FinalUser.HOUSEHOLDS][:, :, idle].any():
            return accounts
        use[:, :, : FinalUser.HOUSEHOLDS][:, :, idle] = 0


def _add_taxes(accounts: Database, flows: WorldFlows, report: Report) -> Database:
    """Duties are counted once: they come out of each user's product taxes, while those last."""
    bilateral, use = accounts.values("bilateral"), accounts.values("use").copy()
    cif = bilateral + accounts.values("freight").sum(1)
    duties = flows.tariffs * cif
    paid = use[:, IMP] * quotient(duties.sum(1), bilateral.sum(1))[:, None]
    use[:, IMP] = use[:, IMP] * quotient(cif.sum(1), bilateral.sum(1))[:, None] + paid
    within = np.minimum(paid.sum(0), flows.product_taxes.clip(0))
    if duties.any():
        report.moved("Duties that were part of product taxes", within.sum(), duties.sum())
    rates = quotient(flows.product_taxes - within, use.sum((0, 1))).clip(_DEEPEST_SUBSIDY)
    return accounts.replace(use=use, tax=use * rates, import_taxes=duties)
