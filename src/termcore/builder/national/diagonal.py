"""Make every industry the sole producer of one commodity."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.notes import report_move
from termcore.builder.report import Report
from termcore.database import Database
from termcore.database.sets import HOUSEHOLDS
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing


def diagonalise_make(database: Database, report: Report) -> Database:
    """A commodity-by-commodity database, on the assumption of industry technology.

    An industry's costs are shared among its products in proportion to their value, which never
    gives a negative cell. Its elasticities go with them, as weighted means.
    """
    flows, sets = database.arrays, database.sets
    make = flows["make"]
    if idle := [
        sets["IND"].labels[k] for k in np.flatnonzero(~make.any(0) & (flows["stocks"] != 0))
    ]:
        raise InputError(f"MAKE cannot be made diagonal: {listing(idle)} adds only to stocks.")
    made = np.flatnonzero(make.any(1))
    transfer = normalise_shares(make[made].T)
    mean = quotient(make[made].T, make[made].sum(1))
    products = sets["COM"].subset(sets["COM"].labels[k] for k in made)

    arrays = {}
    for name, values in flows.items():
        data = database.schema[name]
        for k, axis in enumerate(data.axes):
            if axis in ("IND", "USR"):
                values = _transfer_along(values, k, axis, mean if data.weights else transfer)
        arrays[name] = values
    arrays["make"] = np.diag(make.sum(1))[:, made]

    secondary = make * (make < make.max(0))
    rule = "MAKE was made diagonal: secondary products took their share of the industry's costs"
    report_move(report, rule, secondary, [sets["COM"], sets["IND"]])
    return Database({**database.own_sets, "IND": products}, arrays, database.schema, database.about)


def _transfer_along(values: Values, position: int, axis: str, transfer: Values) -> Values:
    values = np.moveaxis(values, position, -1)
    industries, final = np.split(values, [HOUSEHOLDS if axis == "USR" else len(transfer)], -1)
    return np.moveaxis(np.concatenate([industries @ transfer, final], -1), -1, position)
