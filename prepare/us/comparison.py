"""Estimators of trade against observed freight, for docs/validation/us-data.md.

Every estimator starts from the supply and demand of `us-detail`, product by product, and never
from the survey's totals. Domestic and imported goods are added, as they are in the survey.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from prepare.us import sourcing
from prepare.us.freight import measure_misplaced, route_effects
from prepare.us.places import read_counties
from prepare.us.published import Published
from prepare.us.sectors import read_sectors
from prepare.us.states import read_state_accounts
from prepare.us.survey import GROUPS, group_of, read_survey, state_matrix
from termcore.algebra import Values
from termcore.builder.national_schema import NATIONAL
from termcore.builder.regional.gravity import exponent_from_gaps, lmpst_shares, term_shares
from termcore.builder.scaling import ras
from termcore.database import Database
from termcore.datasets import RECIPES
from termcore.formats.databases import read_database

FOLDS = 5
FOOD_GROUPS = tuple(name for name, (codes, _) in GROUPS.items() if codes < "08")
COLUMNS = ("All goods", "By group", "Farm and food, 2017")

# From a group's name and a product's supply and demand to a pattern [origin, destination].
Estimator = Callable[[str, Values, Values], Values]


def compare(published: Published, detail: Database, summary: Database) -> pd.DataFrame:
    """The share of interstate flow that each estimator puts in the wrong cell."""
    sectors, survey = read_sectors(published), read_survey(published)
    distance = sourcing.state_distances(published, read_counties(published))
    national = read_database(RECIPES["us"].with_name("national.nc"), NATIONAL)
    second_legs = sourcing.second_legs(sectors, survey, national)
    groups = group_of(sectors)
    shipped = {
        group: detail.arrays["trade"][sectors.products.index.get_indexer(members.index)]
        for group, members in groups.groupby(groups)
    }
    later = _food_freight(published)

    def flows(estimator: Estimator) -> dict[str, Values]:
        def market(group: str, trade: Values) -> Values:
            supply, demand = trade.sum(1), trade.sum(0)
            return ras(estimator(group, supply, demand), supply, demand)

        return {
            group: np.sum([market(group, t) for t in np.concatenate(tables) if t.any()], axis=0)
            for group, tables in shipped.items()
        }

    def scores(estimate: dict[str, Values]) -> tuple[float, ...]:
        total = measure_misplaced(np.sum(list(estimate.values()), axis=0), survey.total)
        return total, _by_group(estimate, survey.flows), _by_group(estimate, later)

    def left_out(fold: int) -> dict[str, Values]:
        """Shipments from some states, by a fit that saw no flow to or from them."""
        tested = np.arange(len(distance)) % FOLDS == fold
        seen = np.ix_(~tested, ~tested)
        training = {group: table[seen] for group, table in survey.flows.items()}
        direct = sourcing.fit_freight(training, distance[seen], second_legs).direct
        estimate = flows(lambda group, *_: direct[group].pull(distance))
        return {group: table * tested[:, None] for group, table in estimate.items()}

    model = sourcing.fit_freight(survey.flows, distance, second_legs)

    def with_other_goods_routes(group: str, *_: Values) -> Values:
        others = {name: table for name, table in survey.flows.items() if name != group}
        return model.direct[group].pull(distance) * route_effects(others, model.expected)

    folds = [left_out(fold) for fold in range(FOLDS)]
    estimates: dict[str, dict[str, Values]] = {
        "National/local (LMPST)": flows(lambda _, y, z: lmpst_shares(y, z, local=_is_local(y, z))),
        "TERM's formula": flows(
            lambda _, y, z: term_shares(y, z, distance, exponent_from_gaps(y, z))
        ),
        "Fitted exponents, states left out": {
            g: np.sum([f[g] for f in folds], axis=0) for g in shipped
        },
        "Fitted exponents, all states": flows(lambda g, *_: model.direct[g].pull(distance)),
        "With route effects of other goods": flows(with_other_goods_routes),
        "Blended with the survey: `us-detail`": {
            g: tables.sum((0, 1)) for g, tables in shipped.items()
        },
    }
    gdp = read_state_accounts(published).gdp.loc["1"].to_numpy()
    surveyed = np.unique(
        [summary.sets["COM"].find(sectors.products.at[c, "summary"]) for c in groups.index]
    )

    def in_total(estimate: Values) -> tuple[float, ...]:
        return measure_misplaced(estimate, survey.total), np.nan, np.nan

    rows = {
        "State GDP, ignoring distance": in_total(np.outer(gdp, gdp)),
        "State GDP over distance": in_total(np.outer(gdp, gdp) / distance),
        **{name: scores(estimate) for name, estimate in estimates.items()},
        "Blended with the survey: `us`": in_total(summary.arrays["trade"][surveyed].sum((0, 1))),
    }
    return pd.DataFrame(rows, COLUMNS).T


def _is_local(supply: Values, demand: Values) -> bool:
    """A good is local if under a tenth of it must cross a state line."""
    return bool(np.maximum(supply - demand, 0).sum() < 0.1 * supply.sum())


def _by_group(estimate: dict[str, Values], observed: dict[str, Values]) -> float:
    weights = [table.sum() - np.trace(table) for table in observed.values()]
    errors = [measure_misplaced(estimate[group], table) for group, table in observed.items()]
    return float(np.average(errors, weights=weights))


def _food_freight(published: Published) -> dict[str, Values]:
    """Domestic flows of the Freight Analysis Framework, which no estimator has seen."""
    cells = published.table("trade/faf5_2017_state_by_mode_sctg01_07.csv.gz", "value_2017")
    cells = cells[cells["trade_type"] == "1"]
    return {
        name: state_matrix(
            published, cells[cells["sctg"].isin(GROUPS[name][0].split())], "value_2017"
        )
        for name in FOOD_GROUPS
    }
