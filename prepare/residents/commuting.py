"""Earnings net of social contributions, from each county of work to each county of residence."""

import numpy as np
import pandas as pd

from prepare.us.published import Published

LEAST_SHARE = 5e-4  # of the workers at both ends; smaller flows are mostly business trips
TOLERANCE = 1e-3  # of all earnings, that may lie in another workplace than BEA's
MOST_PASSES = 5000


def estimate_commuting(published: Published, incomes: pd.DataFrame) -> pd.DataFrame:
    """The columns `work` and `home` are positions among the counties, and `value` is money.

    The survey's commuters carry their workplace's mean pay, and proprietors work where they live.
    The flows are then scaled to earnings by workplace and by residence, whose difference is BEA's
    residence adjustment.
    """
    flows = published.table("county/commuting_flows_2011_2015.csv.gz", "workers")
    flows = pd.DataFrame(
        {end: incomes.index.get_indexer(flows[f"{end}_fips"]) for end in ("work", "home")}
        | {"value": flows["workers"]}
    ).query("work >= 0 and home >= 0")
    ends = [flows.groupby(end)["value"].transform("sum") for end in ("work", "home")]
    flows = flows[flows["value"] >= LEAST_SHARE * np.minimum(*ends)]

    at_home = incomes["net_earnings"].to_numpy()
    at_work = (incomes["earnings"] - incomes["contributions"]).clip(lower=0).to_numpy()
    at_work = at_work * at_home.sum() / at_work.sum()  # the rest is earned abroad
    own_account = np.clip(incomes["proprietors"].to_numpy(), 0.01 * at_work, 0.9 * at_work)
    share = flows["value"] / flows.groupby("work")["value"].transform("sum")
    counties = np.arange(len(incomes))
    parts = (
        flows.assign(value=share * (at_work - own_account)[flows["work"]]),
        pd.DataFrame({"work": counties, "home": counties, "value": own_account}),
    )
    seed = pd.concat(parts).groupby(["work", "home"], as_index=False).sum().query("value > 0")
    return seed.assign(value=_scale_flows(seed, at_work, at_home))


def _scale_flows(seed: pd.DataFrame, at_work: np.ndarray, at_home: np.ndarray) -> np.ndarray:
    """Alternate scaling that ends on residences, since a few remote workplaces cannot be met."""
    work, home, values = (seed[column].to_numpy(copy=True) for column in seed)
    for _ in range(MOST_PASSES):
        values *= at_home[home] / np.bincount(home, values)[home]
        paid = np.bincount(work, values, len(at_work))
        if np.abs(paid - at_work).sum() < TOLERANCE * at_work.sum():
            return values
        values *= at_work[work] / paid[work]
    raise ValueError("Commuting cannot be scaled to earnings by workplace and by residence.")
