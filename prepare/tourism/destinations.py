"""Each state's share of what foreign visitors and foreign students spend.

Each source misses some of its travellers. Those follow the state's output of what they buy.
"""

from functools import cache

import pandas as pd
from termcore_tourism.plan import US

from prepare.us.published import Published
from termcore.plugin import find_recipe, survey

# Both are assumed.
NEIGHBOURS = 0.2  # Canadians' and Mexicans' part of visitors' spending
GRADUATES = 0.4  # graduate students' part of students' spending

VISITS = ["visitors_2023_thousand", "visitors_2024_thousand"]  # together, as samples are small


def estimate_visitors(published: Published) -> pd.DataFrame:
    """States that the survey omits have as many visits per dollar of lodging as the others."""
    table = published.table("other/overseas_visitors_by_state_2023_2024.csv", *VISITS)
    names, lodging = published.states()["name"], _sum_output_by_state()[US.lodging[0]]
    visits = names.map(table.set_index("state")[VISITS].sum(axis=1))
    visits = visits.fillna(lodging * visits.sum() / lodging[visits.notna()].sum())
    return _blend_shares(visits, lodging, NEIGHBOURS)


def estimate_students(published: Published) -> pd.DataFrame:
    count = "foreign_undergraduates"
    table = published.table("other/foreign_undergraduates_by_state_2017.csv", count)
    colleges = _sum_output_by_state()[US.education[0]]
    return _blend_shares(table.set_index("state").loc[colleges.index, count], colleges, GRADUATES)


def _blend_shares(counted: pd.Series, output: pd.Series, missed: float) -> pd.DataFrame:
    shares = (1 - missed) * counted / counted.sum() + missed * output / output.sum()
    return shares.round(5).rename_axis("place").to_frame("value")


@cache
def _sum_output_by_state() -> pd.DataFrame:
    """State x commodity, in 2023."""
    recipe = find_recipe("us-detail-2023")
    assert recipe is not None
    state = survey(recipe)
    table = state.detail.database
    output = table.values("make") @ state.activity.kinds["output"].shares
    by_state = state.regions.membership @ output.T
    return pd.DataFrame(by_state, state.regions.names.labels, table.sets["COM"].codes)
