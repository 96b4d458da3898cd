"""The shocks of the example us-tariffs-2025."""

from pathlib import Path

import pandas as pd

from prepare.world2022.duties import AUTUMN, estimate_rates, list_months
from termcore import Database

_LEAST_POINTS = 0.05


def estimate_increases(data: Path, accounts: Database) -> pd.Series:
    """By good and partner, the per cent change in the power of the US tariff.

    It adds to the rate of 2022 the points by which the autumn of 2025 exceeds 2024.
    """
    late, before = (estimate_rates(data, m) for m in (list_months(2025, AUTUMN), list_months(2024)))
    points = 100 * (late - before).stack().rename_axis(["COM", "ORG"])
    imports, duties = (
        accounts[name].sel(REG="USA").to_series()[points.index]
        for name in ("bilateral", "import_taxes")
    )
    changes = points / (1 + duties / imports)
    return changes[(points.abs() >= _LEAST_POINTS) & (imports > 0)].round(2).rename("value")
