"""BEA's depreciation rates, and the industries that governments invest in, for US databases."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from termcore import Database, Set
from termcore.plugin import BuildState, BuildStep, Values

_FILE = Path(__file__).parent / "data" / "us-depreciation.csv"
_RECOGNISED = 0.5  # of industries must have BEA's codes


def add_us_rates(database: Database) -> Database:
    """For a US database that was built without this plugin. Any other is left as it is."""
    known = _match_industries(database.sets["IND"])
    return database if known is None else _add_rates(database, *known.T)


def _build_rates(state: BuildState) -> BuildState:
    """From the detailed sectors, so that any aggregation gets its own mean."""
    if "detail" not in state or (known := _match_industries(state.detail.names("IND"))) is None:
        return state
    detail, database = state.detail.database, state.database
    investment = detail.values("invest").sum(axis=0)
    sectors = state.detail.towards(state.national, "IND")
    rates, marks = known.T
    stocks = detail.values("capital_income") / (0.06 + rates)
    means = np.column_stack([sectors.mean(rates, stocks), sectors.mean(marks, investment)])
    final = np.tile(means.mean(axis=0), (len(database.sets["IND"]), 1))
    for label, own in zip(sectors.current.labels, means, strict=True):
        final[list(database.sets["IND"].find(label))] = own  # a sector may since have been split
    state.report.assumed(
        "Depreciation rates are BEA's by asset, weighted by each industry's stocks. Government's "
        "are the private sector's mean, and its investment does not respond to returns."
    )
    schema = database.schema.extended(state.schema.arrays)
    complete = Database(database.sets, database.arrays, schema, database.about, database.unused)
    return state.replace(database=_add_rates(complete, *final.T))


DEPRECIATION = BuildStep(
    "depreciation",
    _build_rates,
    after="balance",
    version=(_FILE,),
)


def _add_rates(database: Database, rates: Values, marks: Values) -> Database:
    everywhere = np.repeat(rates[:, None], len(database.sets["REG"]), axis=1)
    arrays = {"depreciation": everywhere, "exogenous_investment": marks}
    return database.replace(**{name: v for name, v in arrays.items() if name not in database})


def _match_industries(industries: Set) -> Values | None:
    """Each industry's rate and marker; None unless these are BEA's industries."""
    found: list[list[tuple[float, float]]] = [[] for _ in industries.labels]
    for code, values in _read_rates().items():
        for position in industries.find(code):
            found[position].append(values)
    # Other countries number their industries too, but none has BEA's code for defense.
    if not (industries.find("GFGD") or industries.find("S00500")):
        return None
    if sum(map(bool, found)) < _RECOGNISED * len(found):
        return None
    usual = float(np.median([rate for rate, _ in _read_rates().values()])), 0.0
    return np.array([np.mean(own or [usual], axis=0) for own in found])


@cache
def _read_rates() -> dict[str, tuple[float, float]]:
    with _FILE.open(encoding="utf-8", newline="") as stream:
        rows = csv.DictReader(stream)
        return {row["code"]: (float(row["rate"]), float(row["exogenous"])) for row in rows}
