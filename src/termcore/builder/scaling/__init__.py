"""Scaling cells to totals. Takes plain arrays and gives plain arrays, in which zeros stay zeros.

| To meet                                             | Call                     | It uses         |
|-----------------------------------------------------|--------------------------|-----------------|
| row and column totals, exactly                      | `ras`                    | Newton's method |
| the same, for suppliers who sell in several markets | `solve_supplier_factors` | Newton's method |
| the same, for thousands of suppliers in zones       | `fit_zoned_factors`      | scaling in turn |
| any linear totals of cells of either sign, exactly  | `solve_cell_factors`     | Newton's method |
| totals on any axes, or limits, as nearly as may be  | `fit_totals`             | scaling in turn |
"""

from termcore.builder.scaling.alternating import Fit, Total, fit_totals
from termcore.builder.scaling.entropy import solve_cell_factors
from termcore.builder.scaling.failure import UnreachableError
from termcore.builder.scaling.suppliers import (
    EXACT,
    Buyers,
    Columns,
    ras,
    solve_supplier_factors,
)
from termcore.builder.scaling.zoned import ZonedMarkets, fit_zoned_factors

__all__ = [
    "EXACT",
    "Buyers",
    "Columns",
    "Fit",
    "Total",
    "UnreachableError",
    "ZonedMarkets",
    "fit_totals",
    "fit_zoned_factors",
    "ras",
    "solve_cell_factors",
    "solve_supplier_factors",
]
