"""The database us-counties, beside the states of us-2023."""

from functools import partial

import numpy as np

import termcore
from manual.tables import Rows, format_row, share_run

ARRAYS = (
    ("Wages", "wages", "IND OCC REG"),
    ("Output", "make", "COM IND REG"),
    ("Purchases", "use", "COM SRC USR REG"),
    ("Taxes on purchases", "tax", "COM SRC USR REG"),
    ("Investment", "invest", "COM IND REG"),
    ("Trade, by good and route", "trade", "ORG COM SRC REG"),
    ("Margins, by good and route", "trade_margins", "ORG COM SRC MAR REG"),
    ("Margins, by the state that produces them", "margin_supply", "MAR PRD"),
)
PRODUCTS = ("Housing", "Restaurants", "Hospitals", "Banking", "Food", "Machinery")


@share_run
def load_databases() -> tuple[termcore.Database, termcore.Database, np.ndarray]:
    """The counties, the states, and which county is in which state."""
    counties, states = termcore.load("us-counties"), termcore.load("us-2023")
    members = np.zeros((len(counties.sets["REG"]), len(states.sets["REG"])))
    for k, state in enumerate(states.sets["REG"].labels):
        members[list(counties.sets["REG"].find(state)), k] = 1
    return counties, states, members


def tabulate_states() -> Rows:
    counties, states, members = load_databases()
    yield ["Array", "Difference, %"]
    for title, name, axes in ARRAYS:
        if (rest := axes.removeprefix("ORG ")) == axes:
            merged = counties.total(name, axes) @ members
        else:
            origins = states.sets["REG"].labels
            merged = np.array([counties.total(name, rest, ORG=own) @ members for own in origins])
        theirs = states.total(name, axes)
        yield format_row(title, [100 * abs(merged - theirs).sum() / abs(theirs).sum()])


def tabulate_sourcing() -> Rows:
    counties, _, members = load_databases()
    yield ["Product", "Own county, %", "Rest of the state, %", "Other states, %"]
    for product in (*PRODUCTS, ""):
        chosen = {"COM": product} if product else {}
        flows = counties.total("trade", "ORG REG", SRC="dom", **chosen)
        own, within, whole = flows.trace(), (members.T @ flows @ members).trace(), flows.sum()
        parts = np.array([own, within - own, whole - within])
        yield format_row(product or "All products", 100 * parts / whole, ".0f")


def tabulate_national_shock() -> Rows:
    counties, states, members = load_databases()
    simulate = partial(termcore.simulate, closure="long-run", shocks={"pfimp": 1})
    fine, coarse = simulate(database=counties), simulate(database="us-2023", plugins=["topdown"])
    yield ["Result, % change", "Its mean size", "Mean gap", "Largest gap", "Correlation"]

    def compare(title: str, ours: np.ndarray, theirs: np.ndarray, sizes: np.ndarray) -> list[str]:
        gaps = abs(ours - theirs)
        means = [np.average(x, weights=sizes) for x in (abs(theirs), gaps)]
        covariance = np.cov(ours, theirs, aweights=sizes)
        correlation = covariance[0, 1] / np.sqrt(covariance.diagonal().prod())
        return format_row(title, [*means, gaps.max(), correlation], ".3f")

    wages, labels = counties.total("wages", "REG"), list(counties.sets["REG"].labels)
    employment, by_state = fine["xlab_io"].values, wages @ members
    merged = (wages * employment) @ members / by_state
    yield compare("Employment in the states", merged, coarse["xlab_io"].values, by_state)
    ours, theirs = fine["natxtot"].values, coarse["natxtot"].values
    yield compare("National output of industries", ours, theirs, states.total("wages", "IND"))
    topdown = coarse["topdown_employment"].sel(SUBREG=labels).values
    yield compare("Employment in the counties, against top-down", employment, topdown, wages)
