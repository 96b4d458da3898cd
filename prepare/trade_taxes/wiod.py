"""WIOD's 2016 release for 2014, with what our copy lacks estimated by scaling."""

from pathlib import Path

import numpy as np
import pandas as pd
from termcore_trade_taxes.schema import DOM, IMP

from prepare.trade_taxes.names import GOODS, REST, SECTORS
from termcore.algebra import Values
from termcore.builder.scaling import Total, fit_totals
from termcore.plugin import FinalUser, normalise_shares, quotient, ras

CODES = list(SECTORS.index)
FINAL = ["CONS_h", "CONS_np", "GFCF", "CONS_g", "INVEN"]
# TERM's households, investment, government and exports. Changes in stocks are left out.
TO_FINAL_USERS = np.array([[1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 0]])
CARRIERS = [CODES.index(code) for code in ("G46", "H49", "H50", "H51")]
LABOUR_RANGE = (0.05, 0.95)
_ROUNDS = 30
_MOST_MISFIT = 0.01  # the three sources disagree
_OPEN_ROUTE = 1e-6


class Wiod:
    """The tables as arrays. The rest of the world is the last country.

    Attributes:
        use: [COM, SRC, USR, REG].
        bilateral: [COM, ORG, REG].
    """

    def __init__(self, data: Path) -> None:
        self.folder = data / "world/wiod2016"
        tables = pd.read_csv(self.folder / "niot_2014.csv.gz")
        self.tables = tables.set_index(["origin", "row", "country"]).sort_index()
        self.rest = pd.read_csv(self.folder / "rest_of_world_2014.csv", index_col="row")
        self.countries = [*sorted(set(tables["country"])), REST]
        self.output = self._domestic(["GO"])[:, 0]

        final = self._final_trade()
        size = len(CODES)
        self.use = np.zeros((size, 2, size + 4, len(self.countries)))
        self.use[:, DOM] = self._by_user(self._domestic(CODES + FINAL)).clip(0)
        self.use[:, IMP, :size, :-1] = self._block("Imports", CODES, CODES)
        exported = (self._domestic(["EXP"])[:, 0] - final.sum((2, 3))).clip(0)
        left = (exported.sum(1) - self.use[:, IMP].sum((1, 2))).clip(0)
        self.use[:, IMP, :size, -1] = self._imported_by_the_rest(left)
        purchases = (final @ TO_FINAL_USERS).clip(0)
        self.use[:, IMP, size:] = purchases.sum(1).swapaxes(1, 2)
        self.bilateral = purchases.sum(3) + self._intermediate_trade(exported, final.sum(3))

    def total_row(self, name: str) -> Values:
        """[USR, REG]: a row below the flows, which is unknown for the rest of the world."""
        known = self._by_user(self._block("TOT", [name], CODES + FINAL))[0]
        return np.pad(known, ((0, 0), (0, 1)))

    def labour_shares(self) -> Values:
        """[COM, REG]. Taiwan's are unusable, so it takes the others' mean, as the rest does."""
        table = pd.read_csv(self.folder / "labour_capital_2014.csv").query("country != 'TWN'")
        wages, earned = (
            table.pivot(index="sector", columns="country", values=name)
            .reindex(index=CODES, columns=self.countries)
            .fillna(0)
            .clip(lower=0)
            .to_numpy()
            for name in ("LAB", "VA")
        )
        mean = quotient(wages.sum(1), earned.sum(1), wages.sum() / earned.sum())
        return quotient(wages, earned, mean[:, None]).clip(*LABOUR_RANGE)

    def carve_out_freight(self) -> tuple[Values, Values]:
        """Freight rates [COM, MAR, 1, REG], and the carriers' output [MAR, REG].

        WIOD has a row of international margins that no one produces. They are taken from the
        rest of the world's imports of trade and transport, so no national table changes.
        """
        imports = self.use[:, IMP] * GOODS[:, None, None]
        paid = (normalise_shares(imports, 0) * self.total_row("IntTTM").clip(0)).sum(1)
        available = self.bilateral[CARRIERS, :, -1]
        taken = paid.sum() / available.sum()
        assert taken < 1
        self.use[CARRIERS, IMP, :, -1] *= 1 - taken
        modes = normalise_shares(available.sum(1))
        return quotient(paid, imports.sum(1))[:, None, None] * modes[
            :, None, None
        ], taken * available

    def _block(self, origin: str, rows: list[str], columns: list[str]) -> Values:
        """[row, column, country] of the national tables."""
        values = self.tables.loc[origin].loc[rows, columns].to_numpy()
        return values.reshape(len(rows), -1, len(columns)).swapaxes(1, 2)

    def _domestic(self, columns: list[str]) -> Values:
        rest = self.rest.loc[CODES, columns].to_numpy()
        return np.dstack([self._block("Domestic", CODES, columns), rest])

    @staticmethod
    def _by_user(values: Values) -> Values:
        final = np.einsum("cfr,fu->cur", values[:, -len(FINAL) :], TO_FINAL_USERS)
        return np.concatenate([values[:, : -len(FINAL)], final], 1)

    def _final_trade(self) -> Values:
        """[COM, ORG, REG, final use], across borders."""
        table = pd.read_csv(self.folder / "bilateral_final_use_2014.csv.gz", index_col=[1, 0, 2])
        cells = pd.MultiIndex.from_product([CODES, self.countries, self.countries])
        count = len(self.countries)
        values = table.loc[cells, FINAL].to_numpy().reshape(len(CODES), count, count, -1)
        return values * (1 - np.eye(count))[:, :, None]

    def _imported_by_the_rest(self, by_product: Values) -> Values:
        """[COM, IND]: its totals are known, and the other countries' imports give the pattern."""
        by_user = self.rest.loc["IMPORTED_INTERMEDIATES", CODES].to_numpy(float).clip(0)
        pattern = normalise_shares(self.use[:, IMP, : FinalUser.HOUSEHOLDS].sum(2), 0) + _OPEN_ROUTE
        return ras(pattern, by_product, normalise_shares(by_user) * by_product.sum())

    def _intermediate_trade(self, exported: Values, final: Values) -> Values:
        """[COM, ORG, REG], fitted to each sector's exports and imports, and to 16 groups' trade."""
        groups = pd.read_csv(self.folder / "sectors.csv", index_col="code")["trade_sector"][CODES]
        table = pd.read_csv(self.folder / "bilateral_trade_2014.csv", index_col=[2, 0, 1])["value"]
        imported, abroad = (
            self.use[:, IMP, : FinalUser.HOUSEHOLDS].sum(1),
            1 - np.eye(len(self.countries)),
        )
        flows = np.zeros_like(final)
        for group in groups.unique():
            own = np.flatnonzero(groups == group)
            totals = table[group].unstack().loc[self.countries, self.countries].to_numpy() * abroad
            totals = (totals - final[own].sum(0)).clip(0) + _OPEN_ROUTE * abroad
            part = np.repeat(totals[None], len(own), 0)
            known = [Total(totals, over=0), Total(exported[own], 2), Total(imported[own], 1)]
            fit = fit_totals(
                part, known, name=f"trade in {group}", most_passes=_ROUNDS, most_misfit=_MOST_MISFIT
            )
            flows[own] = fit.cells
        return flows
