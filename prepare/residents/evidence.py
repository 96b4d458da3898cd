"""The experiments that set the model beside the evidence."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

import termcore
from termcore import Database, Result

TWIST = -2.0  # per cent


class Solver:
    """Solves one model under many shocks, each from the solution before."""

    def __init__(self, database: Database, plugins: list[str], closure: str = "short-run") -> None:
        self.database = database
        self._settings: dict[str, Any] = {"plugins": plugins, "closure": closure, "start": None}

    def __call__(self, shocks: dict[str, Any]) -> Result:
        result = termcore.simulate(database=self.database, shocks=shocks, **self._settings)
        self._settings["start"] = result
        return result


def lose_orders(solve: Solver, state: str) -> dict[str, float]:
    """Buyers turn away from a state's manufactures. Changes are beyond the rest of the nation's."""
    result, database = solve({f"srctwist[Manufacturing, dom, {state}, *]": TWIST}), solve.database
    here = np.array(database.sets["REG"].labels) == state
    factories = np.isin(
        np.arange(len(database.sets["IND"])), database.sets["IND"].find("Manufacturing")
    )
    jobs = database.values("jobs")
    change = jobs * np.nan_to_num(result["xlab_o"].values) / 100

    def count_jobs(sectors: Any) -> float:
        base, moved = jobs[sectors].sum(0), change[sectors].sum(0)
        return float(moved[here].sum() - base[here].sum() * moved[~here].sum() / base[~here].sum())

    trade = database.values("trade")[factories, 0]
    sold = trade[:, here].sum(1)
    orders = TWIST * (sold * (1 - sold / np.maximum(trade.sum(1), 1e-30))).sum()
    orders /= result.amounts(f"wgdpexp[{state}]")["base"].item()  # per cent of GDP
    prices = result["phoutot"].values
    elsewhere = np.average(prices[~here], weights=database.values("population")[~here])
    return {
        "Other jobs for each factory job": count_jobs(~factories) / count_jobs(factories),
        "Jobs, %, for orders of 1% of GDP": 100
        * count_jobs(slice(None))
        / jobs[:, here].sum()
        / orders,
        "Consumer prices, %, for those orders": (prices[here].item() - elsewhere) / orders,
    }


def run_experiments(database: Database, plugins: list[str], states: Sequence[str]) -> pd.Series:
    """Medians over the states; in the long run, over every fifth of them."""
    short, long = (Solver(database, plugins, closure) for closure in ("short-run", "long-run"))
    each = pd.DataFrame([lose_orders(short, state) for state in states])
    found, name = each.median(), each.columns[0]
    first = {
        name: found.pop(name),
        "The same, in the long run": np.median([lose_orders(long, s)[name] for s in states[::5]]),
    }
    for title, shock, state in (
        ("Californians spend 5% less", {"fhou[CA]": -5}, "CA"),
        ("Louisiana loses 10% of its housing", {"xcap[Housing, LA]": -10}, "LA"),
    ):
        found[f"Employment, %, when {title}"] = short(shock)[f"xlab_io[{state}]"].item()
    return pd.concat([pd.Series(first), found])
