"""The database us-counties, beside the states of us-2023."""

import numpy as np

import termcore
from manual.tables import Rows, format_row, share_run

ARRAYS = {
    "wages": "Wages",
    "make": "Output",
    "use": "Purchases",
    "tax": "Taxes on purchases",
    "invest": "Investment",
    "trade": "Trade between and within states",
    "trade_margins": "Margins on that trade",
    "margin_supply": "Margins by route and producer",
}
PRODUCTS = ("Housing", "Restaurants", "Hospitals", "Banking", "Food", "Machinery")


@share_run
def load_counties() -> tuple[termcore.Database, dict[str, list[str]]]:
    """The database, and each state's counties."""
    counties = termcore.load("us-counties")
    regions = counties.sets["REG"]
    states = termcore.load("us-2023").sets["REG"].labels
    return counties, {state: [regions.labels[k] for k in regions.find(state)] for state in states}


def tabulate_states() -> Rows:
    counties, members = load_counties()
    merged, states = termcore.aggregate(counties, regions=members), termcore.load("us-2023")
    yield ["Array", "Difference, %"]
    for name, title in ARRAYS.items():
        gap = abs(merged[name] - states[name]).sum() / abs(states[name]).sum()
        yield format_row(title, [100 * gap])


def tabulate_sourcing() -> Rows:
    counties, members = load_counties()
    state_of = {county: state for state, own in members.items() for county in own}
    states = np.array([state_of[county] for county in counties.sets["REG"].labels])
    yield ["Product", "Own county, %", "Rest of the state, %", "Other states, %"]
    for product in (*PRODUCTS, ""):
        goods = product or counties.sets["COM"].labels
        flows = counties.total("trade", "ORG REG", COM=goods, SRC="dom")
        own, within, whole = flows.trace(), flows[states[:, None] == states].sum(), flows.sum()
        parts = np.array([own, within - own, whole - within])
        yield format_row(product or "All products", 100 * parts / whole, ".0f")
