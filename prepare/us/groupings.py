"""The groupings of counties and products that the example recipes use."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import cut_tree, ward

from prepare.us.frames import by_prefix
from prepare.us.inputs import write_csv
from prepare.us.places import RENUMBERED
from prepare.us.published import Published
from prepare.us.sectors import Sectors
from termcore.builder.regional.distances import mean_distances
from termcore.builder.scaling import Total, fit_totals
from termcore.database.shares import normalise_shares

COUNTY_GROUPS = 365
SMALLEST_PART = 0.005  # of a county, in a district
# How many characters of a product's code its group shares; other products follow the summary.
CODE_LENGTHS = {"1 21 22": 6, "3": 4, "314 323 337": 3, "51 54": 4}


def write_groupings(
    published: Published, sectors: Sectors, counties: pd.DataFrame, folder: Path
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(county_groups(counties), folder / "county-groups.csv")
    write_csv(sector_groups(sectors), folder / "sector-groups.csv")
    write_csv(districts(published, counties), folder / "districts.csv")
    write_csv(freight_zones(published, counties), folder / "freight-zones.csv")


def county_groups(counties: pd.DataFrame) -> pd.DataFrame:
    """Compact clusters within each state; a state with more people and counties gets more."""
    by_state = counties.groupby("state")
    claim = np.sqrt(by_state.size() * by_state["population"].sum())
    count = pd.Series(1, claim.index)
    while count.sum() < COUNTY_GROUPS:
        count[(claim / (count + 0.5))[count < by_state.size()].idxmax()] += 1
    names = []
    for state, members in by_state:
        clusters = np.zeros(1, int)
        if len(members) > 1:
            between = _distances(members)[np.triu_indices(len(members), 1)]
            clusters = cut_tree(ward(between), count[state]).ravel()
        names.append(pd.Series([f"{state}{k + 1:02}" for k in clusters], members.index))
    return pd.concat(names).sort_index().rename("region").rename_axis("place").to_frame()


def sector_groups(sectors: Sectors) -> pd.DataFrame:
    """About 160 sectors: goods mostly by four-digit industry, services mostly as the summary."""
    products = sectors.products
    lengths = by_prefix(products.index, CODE_LENGTHS, 0)
    key = pd.Series({code: code[:length] for code, length in lengths.items()})
    key = key.where(lengths > 0, products["summary"])
    members, in_summary = (key.groupby(k).transform("size") for k in (key, products["summary"]))
    label = ("N" + key).where(
        members < in_summary, products["summary"].map(sectors.summary["label"])
    )
    return (
        label.where(members > 1, products["label"]).rename("group").rename_axis("sector").to_frame()
    )


def districts(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """Each county's people by district of the 119th Congress.

    The source gives each district's people by county, but omits some counties. A state's districts
    have equal numbers, so an omitted county goes to the nearby districts that are short of people.
    """
    share = "share_of_district_population"
    listed = published.table("county/county_to_congressional_district_119.csv", share)
    listed["fips"] = listed["fips"].replace(RENUMBERED)
    parts = []
    for state, members in counties.groupby("state"):
        rows = listed[listed["cd_geoid"].str.zfill(4).str[:2] == members.index[0][:2]]
        seed = rows.pivot_table(share, "fips", "cd_geoid", aggfunc="sum")
        seed = seed.reindex(members.index).fillna(0)
        cells, people = normalise_shares(seed.to_numpy(), 0), members["population"].to_numpy()
        absent = ~cells.any(1)
        nearness = normalise_shares((_distances(members)[absent] @ cells) ** -4.0)
        cells[absent] = nearness * people[absent, None] * cells.shape[1] / people.sum()
        equal = Total(people.sum() / cells.shape[1], over=0)
        totals = [Total(people, over=1), equal]
        fit = fit_totals(cells, totals, name=f"{state}'s seats", most_passes=30, most_misfit=0.01)
        cells = normalise_shares(fit.cells, 1)
        thousandths = np.round(1000 * normalise_shares(cells * (cells >= SMALLEST_PART), 1))
        thousandths[np.arange(len(cells)), cells.argmax(1)] += 1000 - thousandths.sum(1)
        names = [f"{state}{max(int(code[-2:]) % 98, 1):02}" for code in seed]
        parts.append(pd.DataFrame(thousandths / 1000, members.index, names).stack())
    shares = pd.concat(parts).rename_axis(["place", "region"]).rename("share")
    return shares[shares > 0].sort_index().reset_index()


def freight_zones(published: Published, counties: pd.DataFrame) -> pd.DataFrame:
    """The zones of the Freight Analysis Framework; a county without one joins the nearest's."""
    table = published.table("concordances/county_to_faf5_zone.csv").query("faf5_zone != ''")
    zones = table.groupby(table["fips"].replace(RENUMBERED))["faf5_zone"].first()
    names = []
    for state, members in counties.groupby("state"):
        known = members.index.isin(zones.index)
        nearest = members.index[known][_distances(members)[:, known].argmin(1)]
        source = members.index.where(known, nearest)
        names.append(pd.Series([state + zone.zfill(3) for zone in zones[source]], members.index))
    return pd.concat(names).sort_index().rename("region").rename_axis("place").to_frame()


def _distances(counties: pd.DataFrame) -> np.ndarray:
    return mean_distances(counties["latitude"].to_numpy(), counties["longitude"].to_numpy())
