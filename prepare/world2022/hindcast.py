"""The tariffs of 2025, against what happened.

Changes are from September to November 2024 to the same months of 2025, in customs values.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import termcore
from prepare.world2022.duties import AUTUMN, estimate_cells, group_partners, list_months

BEFORE, AFTER = list_months(2024, AUTUMN), list_months(2025, AUTUMN)
_LEAST_CELL = 100  # $ million a year, in both autumns


def predict_growth(result: termcore.Result) -> pd.DataFrame:
    """Good x partner: the ratio of US imports to the base, at given US consumer prices."""
    base = result.base_database["trade"].sel(SRC="imp", REG="USA").to_pandas()
    volume, price = (1 + result[f"{x}[*, *, USA]"].to_pandas() / 100 for x in ("xbilat", "pcif"))
    after = base * (volume * price).fillna(1) / (1 + result["CtyMacro[CPI, USA]"].item() / 100)
    return pd.concat({"before": base, "after": after}, axis=1)


def compare_cells(data: Path, result: termcore.Result) -> pd.DataFrame:
    """By three-digit industry and partner: imports and duties, observed and predicted."""
    (before, old_duty), (after, new_duty) = (estimate_cells(data, m) for m in (BEFORE, AFTER))
    model = predict_growth(result)
    partners = group_partners(model["before"].columns, before.columns).drop("USA")
    old, new = (model[when].T.groupby(partners).sum().T for when in ("before", "after"))
    growth = (new / old).fillna(1).loc[before.index.get_level_values("sector"), before.columns]
    predicted = before * growth.to_numpy()
    columns = {"before": before, "observed": after, "predicted": predicted, "old_duty": old_duty}
    columns |= {"new_duty": new_duty, "predicted_duty": predicted * (new_duty / after).fillna(0)}
    return pd.DataFrame(
        {k: v.groupby("naics").sum().stack() for k, v in columns.items()}
    ).rename_axis(["naics", "partner"])


def score_changes(cells: pd.DataFrame, weighted: bool = True) -> dict[str, float]:
    """The correlation of changes in logarithms, and the slope of observed on predicted."""
    cells = cells[cells[["before", "observed"]].min(axis=1) > _LEAST_CELL]
    changes = np.log(cells[["predicted", "observed"]].div(cells["before"], axis=0))
    moments = np.cov(changes.T, aweights=cells["before"] if weighted else None)
    return {
        "cells": len(cells),
        "correlation": moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1]),
        "slope": moments[0, 1] / moments[0, 0],
    }


def estimate_elasticities(cells: pd.DataFrame) -> pd.Series:
    """The fall in a partner's sales for 1% more power of the tariff, within an industry."""
    cells = cells[cells[["before", "observed"]].min(axis=1) > _LEAST_CELL]
    power = (1 + cells["new_duty"] / cells["observed"]) / (1 + cells["old_duty"] / cells["before"])
    changes = np.log(
        cells[["observed", "predicted"]].div(cells["before"], axis=0).assign(power=power)
    )
    weights = cells["before"] / cells["before"].groupby("naics").transform("sum")
    changes -= changes.mul(weights, axis=0).groupby("naics").transform("sum")
    moments = changes.mul(changes["power"] * cells["before"], axis=0).sum()
    return -moments[["observed", "predicted"]] / moments["power"]
