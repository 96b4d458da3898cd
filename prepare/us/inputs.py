"""The files that the recipes of `us` and `us-detail` read."""

from pathlib import Path

import numpy as np
import pandas as pd

from prepare.us import demand, sourcing
from prepare.us.consumption import quintile_shares
from prepare.us.estimates import Estimates
from prepare.us.farms import finer_receipts, with_farms_by_receipts
from prepare.us.frames import or_else, row_shares
from prepare.us.freight import fit_gravity
from prepare.us.places import describe_counties
from prepare.us.published import Published
from prepare.us.states import HOUSING
from prepare.us.survey import group_of, read_survey
from termcore.builder.regional import write_activity
from termcore.formats.databases import write_database
from termcore.formats.files import replacing


def write_csv(table: pd.DataFrame, path: Path, digits: int = 6) -> None:
    """Write a table, with its index if that has a name."""

    def write_number(number: float) -> str:
        return np.format_float_positional(number, digits, fractional=False, trim="-")

    with replacing(path) as temporary:
        table.to_csv(
            temporary, index=bool(table.index.name), float_format=write_number, lineterminator="\n"
        )


def write_inputs(published: Published, estimates: Estimates, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_database(estimates.national, folder / "national.nc", compress=True)
    _write_classifications(published, estimates, folder)
    _write_regional_activity(published, estimates, folder)
    _write_sourcing(published, estimates, folder)


def _write_classifications(published: Published, estimates: Estimates, folder: Path) -> None:
    sectors = estimates.sectors
    code = sectors.products["summary"]
    summary = {
        "group": code.map(sectors.summary["label"]),
        "title": code.map(sectors.summary["title"]),
        "code": code,
    }
    write_csv(pd.DataFrame(summary).rename_axis("sector"), folder / "summary.csv")
    write_csv(pd.DataFrame({"output": HOUSING, "purchase": HOUSING}), folder / "housing.csv")
    quintiles = quintile_shares(published, sectors).rename_axis("commodity")
    write_csv(quintiles, folder / "quintiles.csv", digits=3)


def _write_regional_activity(published: Published, estimates: Estimates, folder: Path) -> None:
    sectors, national, counties = estimates.sectors, estimates.national, estimates.counties
    states = estimates.activity.states
    local = sourcing.local_services(published, sectors)
    spent = demand.household_spending(published, sectors, national, states, local)
    write_activity(folder / "counties.nc", {"output": estimates.activity.counties}, digits=3)
    output = with_farms_by_receipts(published, states.factor_income)
    by_state = {
        "output": output,
        "wages": states.wages,
        "capital": or_else(states.surplus, states.wages),
        "jobs": states.jobs,
        "investment": demand.investment(sectors, national, states),
        "households": spent,
        "exports": demand.exports(published, sectors, states),
        "imports": demand.imports(published, sectors),
    }
    write_activity(folder / "states.nc", by_state, digits=4)

    farms = [
        row_shares(or_else(parts.T, parts.sum(axis=1))).T * output.loc[code]
        for code, parts in finer_receipts(published).items()
    ]
    write_csv(pd.concat(farms).rename_axis(index="sector"), folder / "farms.csv", digits=4)

    income_share = counties["income"] / counties.groupby("state")["income"].transform("sum")
    consumption = income_share * counties["state"].map(spent.sum())
    places = describe_counties(published, counties).assign(consumption=consumption.round(1))
    write_csv(places, folder / "counties.csv", digits=7)
    names = {"label": places["state"], "code": places.index.str[:2], "title": places["state_name"]}
    write_csv(pd.DataFrame(names).drop_duplicates().set_index("label"), folder / "states.csv")


def _write_sourcing(published: Published, estimates: Estimates, folder: Path) -> None:
    sectors, survey = estimates.sectors, read_survey(published)
    distance = sourcing.state_distances(published, estimates.counties)
    second_legs = sourcing.second_legs(sectors, survey, estimates.national)
    model = sourcing.fit_freight(survey.flows, distance, second_legs)
    pooled = fit_gravity(survey.total, distance)
    local = sourcing.local_services(published, sectors)
    write_csv(sourcing.gravity_table(sectors, model, pooled, local), folder / "gravity.csv")

    groups, income = group_of(sectors), estimates.activity.states.factor_income
    output = pd.Series(estimates.national.arrays["make"].sum(1), income.index)
    made = income.mul(output / income.sum(axis=1), axis=0).groupby(groups).sum()
    freight = sourcing.freight_table(survey, model, distance, made, income.sum())
    write_csv(freight, folder / "freight.csv", digits=2)
    links = pd.DataFrame({"group": groups, "sector": groups.index}).reset_index(drop=True)
    write_csv(links, folder / "freight-groups.csv")
