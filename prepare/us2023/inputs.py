"""The files that the recipes of the 2023 databases read."""

from pathlib import Path

import pandas as pd

from prepare.us import demand, sourcing
from prepare.us.counties import expand_states
from prepare.us.frames import or_else, row_shares
from prepare.us.inputs import write_csv
from prepare.us.published import Published
from prepare.us.workplaces import state_totals, within_state
from prepare.us2023.counties import share_consumption
from prepare.us2023.estimates import RecentEstimates
from prepare.us2023.farms import INDUSTRY_OF
from termcore.builder.regional import write_activity
from termcore.formats.databases import write_database

# Among regions of origin. Both are assumed: the second is TERM's default, and the first is the
# elasticity between imported and domestic services.
LOCAL_SERVICES, OTHER_PRODUCTS = 1.5, 5.0


def write_inputs(published: Published, estimates: RecentEstimates, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    sectors, national, states = estimates.sectors, estimates.national, estimates.activity.states
    write_database(national, folder / "national.nc", compress=True)

    output = _guide_output(estimates)
    by_county = {"output": output, "wages": estimates.wages, "jobs": estimates.jobs}
    write_activity(folder / "counties.nc", by_county, digits=3)
    write_activity(folder / "farms.nc", {"output": _split_farms(estimates, output)}, digits=3)

    local = sourcing.local_services(published, sectors)
    spent = demand.household_spending(published, sectors, national, states, local)
    by_state = {
        "capital": or_else(states.surplus, states.wages),
        "investment": demand.investment(sectors, national, states),
        "households": spent,
        "exports": demand.exports(published, sectors, states),
        "imports": demand.imports(published, sectors),
    }
    write_activity(folder / "states.nc", by_state, digits=4)
    consumption = share_consumption(estimates.counties, spent.sum()).rename("consumption")
    write_csv(consumption.to_frame(), folder / "consumption.csv", digits=4)

    elasticity = pd.Series(OTHER_PRODUCTS, sectors.products.index.rename("commodity"))
    elasticity[local] = LOCAL_SERVICES
    write_csv(elasticity.to_frame("origin_elasticity"), folder / "elasticities.csv")


def _guide_output(estimates: RecentEstimates) -> pd.DataFrame:
    """Product x county, in $ million of factor income; but farms' output follows their sales."""
    income, states = estimates.activity.counties, estimates.activity.states
    surplus = within_state(income) * expand_states(states.surplus, estimates.counties)
    output = estimates.wages + surplus
    sales = estimates.farm_sales.groupby(INDUSTRY_OF).sum()
    earned = income.loc[sales.index]
    sold = row_shares(sales).mul(earned.sum(axis=1), axis=0)
    output.loc[sales.index] = within_state(earned) * state_totals(sold).where(
        state_totals(sales) > 0, state_totals(earned)
    )
    return output


def _split_farms(estimates: RecentEstimates, output: pd.DataFrame) -> pd.DataFrame:
    """Each farm industry's output among its products, by their sales in the county or nation."""
    parts = [
        row_shares(or_else(sales.T, sales.sum(axis=1))).T * output.loc[code]
        for code, sales in estimates.farm_sales.groupby(INDUSTRY_OF, sort=False)
        if len(sales) > 1
    ]
    return pd.concat(parts)
