"""USDA's agricultural statistics districts, estimated as straight boundaries within each state.

No openly licensed package lists the districts' counties, so the list itself is not shipped.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import log_softmax

from prepare.us.published import Published
from termcore.algebra import Values

RIDGE = 1e-4  # keeps the coefficients finite where a straight line parts two districts exactly
COMPASS = (
    ("Southwest", "South Central", "Southeast"),
    ("West Central", "Central", "East Central"),
    ("Northwest", "North Central", "Northeast"),
)


def read_districts(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """USDA's own list, which omits the counties that had no farms."""
    table = published.table("concordances/county_to_ag_district.csv")
    table["fips"] = table["fips"].replace({"46113": "46102"})
    table = table[table["fips"].isin(counties.index)]
    state = table["fips"].map(counties["state"])
    title = table["district_name"].str.title() + " district, " + state
    group = state + "_" + table["district_code"]
    return pd.DataFrame({"place": table["fips"], "group": group, "title": title})


def estimate_districts(
    official: pd.DataFrame, counties: pd.DataFrame
) -> tuple[pd.DataFrame, float]:
    """Every county's district, and the share of USDA's counties that are in their own.

    A state that is one district is left out, and so stays a region as it is.
    """
    known = official.set_index("place")["group"]
    parts, misplaced = [], 0
    for state, members in counties.groupby("state"):
        number, names = pd.factorize(known.reindex(members.index))
        if len(names) < 2:
            continue
        points = members[["latitude", "longitude"]].to_numpy()
        fitted = _fit_boundaries((points - points.mean(0)) / points.std(0), number)
        misplaced += int(((fitted != number) & (number >= 0)).sum())
        direction = _name_directions(points, fitted)
        title = direction + " " + members["state_name"].iloc[0]
        label = direction.str.replace(" ", "") + state
        table = pd.DataFrame({"place": members.index, "group": label[fitted].to_numpy()})
        first = ~table["group"].duplicated()
        parts.append(table.assign(title=np.where(first, title[fitted], "")))
    return pd.concat(parts), 1 - misplaced / len(known)


def _fit_boundaries(points: Values, district: Values) -> Values:
    """Each point's likeliest district in a multinomial logit. A district of -1 is unknown."""
    terms = np.column_stack([np.ones(len(points)), points])
    seen, chosen = terms[district >= 0], np.eye(district.max() + 1)[district[district >= 0]]

    def measure_loss(flat: Values) -> tuple[float, Values]:
        logs = log_softmax(seen @ flat.reshape(3, -1), 1)
        slope = (seen.T @ (np.exp(logs) - chosen)).ravel() + 2 * RIDGE * flat
        return RIDGE * flat @ flat - np.vdot(chosen, logs), slope

    start = np.zeros(3 * chosen.shape[1])
    best = minimize(measure_loss, start, jac=True, method="BFGS")
    return (terms @ best.x.reshape(3, -1)).argmax(1)


def _name_directions(points: Values, district: Values) -> pd.Series:
    """Where each district lies among its state's; any that lie alike are numbered."""
    centres = pd.DataFrame(points).groupby(district).mean()
    places = (centres - centres.min()) / (centres.max() - centres.min())
    thirds = np.digitize(places, (0.27, 0.73))
    names = pd.Series([COMPASS[row][column] for row, column in thirds], centres.index)
    rank = centres[0].groupby(names).rank(ascending=False).astype(int).astype(str)
    return names.where(~names.duplicated(keep=False), names + " " + rank)
