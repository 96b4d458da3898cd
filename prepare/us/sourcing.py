"""How far each product travels, and the starting pattern of interstate freight."""

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.freight import (
    Gravity,
    fit_gravity,
    like,
    own_route_effects,
    route_effects,
    without_reshipment,
)
from prepare.us.published import Published
from prepare.us.sectors import RETAIL, Sectors
from prepare.us.survey import LOCAL_GOODS, Survey, group_of
from termcore.algebra import Values
from termcore.builder.regional.distances import mean_distances
from termcore.database import Database
from termcore.database.sets import IMP

LOCAL = Gravity(exponent=2.0, home_bias=20.0)  # assumed: no survey covers services
# Taken as local, although the US Cluster Mapping Project omits them or splits them.
ALSO_LOCAL = f"22|{RETAIL}|485|491|562|7139|722|814|GSL|S00[1256]"
# The survey omits farms and scrap collectors, so a wholesaler is these goods' first shipper.
FIRST_SHIPPED_BY_WHOLESALERS = ("grains", "other farm goods", "scrap")


@frozen(eq=False)
class FreightModel:
    """For each group of goods, its gravity as surveyed and as between maker and user."""

    surveyed: dict[str, Gravity]
    direct: dict[str, Gravity]
    expected: dict[str, Values]


def state_distances(published: Published, counties: pd.DataFrame) -> Values:
    """The mean distance in km between the people of two states, as the builder computes it."""
    people = [(counties["state"] == s) * counties["population"] for s in published.states().index]
    latitude, longitude, area = counties[["latitude", "longitude", "area"]].to_numpy(float).T
    return mean_distances(latitude, longitude, area, np.array(people, float))


def local_services(published: Published, sectors: Sectors) -> pd.Index:
    """Services most of whose NAICS industries the US Cluster Mapping Project calls local."""
    kinds = published.table("concordances/naics_traded_or_local.csv")
    kinds = kinds.merge(sectors.naics, left_on="NAICS", right_on="naics")
    local = (kinds["Type"] == "Local").groupby(kinds["bea"].map(sectors.product_of)).mean() > 0.5
    services = sectors.products.index.drop(sectors.goods)
    listed = services.isin(local.index[local]) & ~services.str.match("42|48")
    return services[listed | services.str.match(ALSO_LOCAL)]


def second_legs(sectors: Sectors, survey: Survey, national: Database) -> dict[str, float]:
    """The share of each group's goods that the survey counts a second time.

    An import's first surveyed leg is the wholesaler's, so it is no re-shipment.
    """
    made = pd.Series(national.arrays["make"].sum(1), sectors.products.index)
    imported = pd.Series(national.arrays["basic"][:, IMP].sum(1), sectors.products.index)
    groups = group_of(sectors)
    supply_per_output = (made + imported).groupby(groups).sum() / made.groupby(groups).sum()
    first_legs = (1 - pd.Series(survey.reshipped)) * supply_per_output
    share = (1 / first_legs - 1).clip(0, 1)
    share[list(FIRST_SHIPPED_BY_WHOLESALERS)] = 0
    return share.to_dict()


def fit_freight(
    flows: dict[str, Values], distance: Values, second: dict[str, float]
) -> FreightModel:
    surveyed = {group: fit_gravity(table, distance) for group, table in flows.items()}
    return FreightModel(
        surveyed,
        {g: without_reshipment(surveyed[g], flows[g], second[g]) for g in flows},
        {g: like(surveyed[g].pull(distance), flows[g]) for g in flows},
    )


def gravity_table(
    sectors: Sectors, model: FreightModel, pooled: Gravity, local: pd.Index
) -> pd.DataFrame:
    """Each product's exponent and home bias. `pooled` stands in for what no survey covers."""
    chosen = pd.Series(pooled, sectors.products.index)
    chosen[[*local, *LOCAL_GOODS]] = LOCAL
    chosen.update(group_of(sectors).map(model.direct))
    return pd.DataFrame(
        {"exponent": [g.exponent for g in chosen], "home_bias": [g.home_bias for g in chosen]},
        chosen.index.rename("commodity"),
    )


def freight_table(
    survey: Survey,
    model: FreightModel,
    distance: Values,
    made: pd.DataFrame,
    used: pd.Series,
) -> pd.DataFrame:
    """The model's flows from where each group is `made` (group x state) to where goods are used.

    The builder takes only the pattern from these, and scales it to each product's own totals.
    """
    routes = route_effects(survey.flows, model.expected)
    pairs = pd.MultiIndex.from_product([made.columns] * 2, names=["origin", "destination"])
    tables = {}
    for group, gravity in model.direct.items():
        # Every state may send: it can import or resell what it does not make.
        sent = made.loc[group] / made.loc[group].sum() + used / used.sum()
        explained = model.surveyed[group].pull(distance) * routes
        pull = gravity.pull(distance) * routes * own_route_effects(survey.flows[group], explained)
        flows = like(pull, np.outer(sent, used))
        tables[group] = pd.Series((flows / flows.sum()).ravel() * made.loc[group].sum(), pairs)
    return pd.concat(tables, names=["sector"]).rename("value").reset_index()
