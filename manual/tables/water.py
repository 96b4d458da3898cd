"""The plugin water_transport: grain by water beside the freight data, and low water."""

import pandas as pd

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run

GRAIN, WATER = 2, 3  # FAF's codes
SINGLE_MODES = (1, 2, 3)
TRANSPORT = ["TruckTrans", "RailTrans", "WaterTrans"]
STATES = {
    "On the rivers": "IL MO KY AR LA IA WA IN MN",
    "At their ends": "NE OK",
    "Inland": "ND KS MT CO",
    "On the coast": "CA",
}
LOW_WATER = {
    "Traffic on the Mississippi": ("waterway_traffic[Mississippi]", ".1f"),
    "Freight by truck": ("freight_carried[TruckTrans]", ".1f"),
    "Freight by rail": ("freight_carried[RailTrans]", ".1f"),
    "Real GDP of Louisiana": ("xgdpexp[LA]", ".2f"),
    "Real GDP of the United States": ("NatMacro[RealGDP]", ".3f"),
}


def tabulate_grain() -> Rows:
    shares = compare_water_shares()
    columns = ["of all margins", "of freight", "of FAF's tons"]
    yield ["", "State", "Of all margins", "Of truck, rail and water margins", "Of tons in FAF"]
    for place, states in STATES.items():
        for position, state in enumerate(states.split()):
            row = format_row(shares.at[state, "title"], shares.loc[state, columns], ".1f")
            yield ["" if position else place, *row]
    largest = shares.head(25)
    fit = [largest[column].corr(largest["of FAF's tons"]) for column in columns[:2]]
    yield ["Correlation with FAF", *format_row("The 25 that ship most", [*fit, None])]


def tabulate_low_water() -> Rows:
    runs = {
        "No switching": termcore.simulate("river-closure", parameters={"mode_elasticity": 0}),
        "The example": termcore.simulate("river-closure"),
        "All but closed": termcore.simulate(
            "river-closure", shocks={"waterway_cost[Mississippi]": 900}
        ),
    }
    yield ["% change", *runs]
    for heading, (selection, style) in LOW_WATER.items():
        yield format_row(heading, (result[selection] for result in runs.values()), style)


@share_run
def compare_water_shares() -> pd.DataFrame:
    """By state of origin: the margins on grain, and water's shares in per cent."""
    data, database = find_published_data(), termcore.load("us-detail", plugins=["water_transport"])
    grain = database["trade_margins"].sel(COM="Grains", SRC="dom").sum("REG").to_pandas()
    assert isinstance(grain, pd.DataFrame)
    flows = pd.read_csv(data / "us/trade/faf5_2017_state_by_mode_sctg01_07.csv.gz")
    flows = flows[(flows["sctg"] == GRAIN) & flows["dms_mode"].isin(SINGLE_MODES)]
    states = database.sets["REG"]
    origin = flows["origin_state"].map(
        dict(zip(map(int, states.codes), states.labels, strict=True))
    )
    tons = flows.groupby([origin, "dms_mode"])["tons_2017"].sum().unstack(fill_value=0)
    return pd.DataFrame(
        {
            "title": pd.Series(states.titles, states.labels),
            "margins": grain.sum(),
            "of all margins": 100 * grain.loc["WaterTrans"] / grain.sum(),
            "of freight": 100 * grain.loc["WaterTrans"] / grain.loc[TRANSPORT].sum(),
            "of FAF's tons": 100 * tons[WATER] / tons.sum(axis=1),
        }
    ).sort_values("margins", ascending=False)
