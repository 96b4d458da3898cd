"""The OECD's national tables and bilateral trade, joined into one world by estimate."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from termcore_trade_taxes.schema import DOM, IMP

from prepare.trade_taxes.names import REST
from prepare.world2022.sectors import GOODS, SECTORS
from termcore.algebra import Values
from termcore.builder.scaling import Total, fit_totals
from termcore.plugin import FinalUser, normalise_shares, quotient, ras

CODES = list(SECTORS.index)
_ROWS = [f"TTL_{code}" for code in CODES]
_SERVICES = "SERVICES"
_OPEN_ROUTE = 1e-6
_PASSES = 200
_MOST_MISFIT = 0.01


@cache
def read_bilateral(data: Path, column: str) -> pd.DataFrame:
    """(sector, exporter) x importer, with the rest of the world last and all services as one."""
    file = data / "world/icio/bilateral_trade_tariffs_2022.csv.gz"
    table = pd.read_csv(file, index_col=[2, 0, 1])[column].unstack()
    countries = [*table.columns.drop(REST), REST]
    rows = pd.MultiIndex.from_product([[*SECTORS.index[GOODS], _SERVICES], countries])
    return table.reindex(index=rows, columns=countries)


class Oecd:
    """The tables as arrays. The rest of the world is the last country.

    Attributes:
        use: [COM, SRC, USR, REG], without changes in stocks.
        bilateral: [COM, ORG, REG].
        output: [COM, REG].
    """

    def __init__(self, data: Path, population: Values) -> None:
        self.tables = pd.read_csv(data / "world/oecd_iot_2022/iot_2022.csv.gz", index_col=[1, 0])
        sales = read_bilateral(data, "value")
        self.countries = list(sales.columns)
        count = len(self.countries)
        sales = sales.to_numpy().reshape(-1, count, count)
        # The rest of the world is taken to resemble the poorer half of the known economies.
        earned = self._read_block(["VALU"], CODES).sum((0, 1))
        income = earned / population[:-1]
        self._likeness = (income < np.median(income)) / earned

        abroad = sales * (1 - np.eye(count))
        self.bilateral = np.concatenate([abroad[:-1], self._divide_services(abroad[-1])])
        output = self._read_block(_ROWS, ["TOTAL"])[:, 0]
        at_home = (output - self.bilateral[:, :-1].sum(2)).clip(0) @ self._likeness
        at_home = np.r_[sales[:-1, -1, -1], sales[-1, -1, -1] * normalise_shares(at_home[~GOODS])]
        self.output = np.c_[output, at_home + self.bilateral[:, -1].sum(1)]

        total = self._read_by_user(_ROWS).clip(0)
        imports = self.bilateral.sum(1)
        rest = self._estimate_rest(total, at_home + imports[:, -1])
        self.use = self._divide_sources(np.dstack([total, rest]), imports)

    def estimate_product_taxes(self) -> Values:
        """[USR, REG]. The small row IMP_OTHER has no supplier, so it is counted with them."""
        known = self._read_by_user(["TXS_INT_FNL", "IMP_OTHER"]).sum(0)
        bought = self.use.sum((0, 1))
        rates = quotient(known @ self._likeness, bought[:, :-1] @ self._likeness)
        return np.c_[known, rates * bought[:, -1]]

    def measure_share(self, part: str, *whole: str) -> Values:
        """[COM, REG]: one row of value added, as a share of some others."""
        above, below = (self._read_block(list(rows), CODES).sum(0) for rows in ([part], whole))
        mean = quotient(above @ self._likeness, below @ self._likeness)[:, None]
        return np.c_[quotient(above, below.clip(0), mean), mean]

    def _read_block(self, rows: list[str], columns: list[str]) -> Values:
        """[row, column, country] of the national tables."""
        cells = pd.MultiIndex.from_product([rows, self.countries[:-1]])
        values = self.tables.loc[cells, columns].to_numpy(float)
        return values.reshape(len(rows), -1, len(columns)).swapaxes(1, 2)

    def _read_by_user(self, rows: list[str]) -> Values:
        final: tuple[list[str], ...] = (["HFCE", "NPISH", "DPABR"], ["GFCF"], ["GGFC"], [])
        users = [self._read_block(rows, CODES + own)[:, len(CODES) :].sum(1) for own in final]
        return np.concatenate([self._read_block(rows, CODES), np.stack(users, 1)], 1)

    def _divide_services(self, known: Values) -> Values:
        """[service, ORG, REG], fitted to each one's exports and imports and to their sum's routes.

        The rest of the world's balance in each service is what the others leave.
        """
        exports = self._read_block(_ROWS, ["EXPO", "CONS_NONRES"]).sum(1)[~GOODS].clip(0)
        imports = (-self._read_block(_ROWS, ["IMPO"])[~GOODS, 0]).clip(0)
        surplus = (imports - exports).sum(1)
        least = surplus.clip(0)
        sold = least + (known[-1].sum() - least.sum()) * normalise_shares(exports @ self._likeness)
        known = known + _OPEN_ROUTE * (1 - np.eye(len(known)))
        totals = [
            Total(known, over=0),
            Total(np.c_[exports, sold], over=2),
            Total(np.c_[imports, sold - surplus], over=1),
        ]
        seed = np.repeat(known[None], len(exports), 0)
        fit = fit_totals(
            seed, totals, name="trade in services", most_passes=_PASSES, most_misfit=_MOST_MISFIT
        )
        return fit.cells

    def _estimate_rest(self, total: Values, supply: Values) -> Values:
        """[COM, USR]: like economies' purchases, scaled to its own outputs and supplies."""
        pattern, size = total @ self._likeness, len(CODES)
        materials = pattern[:, :size].sum(0) / (self.output[:, :-1] @ self._likeness)
        materials *= self.output[:, -1]
        final = normalise_shares(pattern[:, size:].sum(0)) * (supply.sum() - materials.sum())
        return ras(pattern, supply, np.r_[materials, final], name="the rest of the world")

    def _divide_sources(self, total: Values, imports: Values) -> Values:
        """Residents' purchases abroad are all imported. Otherwise all users import one share."""
        direct = np.zeros_like(total)
        direct[:, FinalUser.HOUSEHOLDS, :-1] = self._read_block(_ROWS, ["DPABR"])[:, 0].clip(0)
        direct = np.minimum(direct, np.minimum(total, imports[:, None]))
        share = quotient(imports - direct.sum(1), (total - direct).sum(1)).clip(0, 1)
        use = np.zeros((len(total), 2, *total.shape[1:]))
        use[:, IMP] = direct + (total - direct) * share[:, None]
        use[:, DOM] = (total - direct) * (1 - share[:, None])
        return use
