"""Divide households into types, such as income quintiles."""

from pathlib import Path

import numpy as np

from termcore.builder.national.flows import fit_final_detail
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.shares import normalise_shares
from termcore.errors import InputError, listing, warn_user
from termcore.formats.tables import read_table


def add_household_types(database: Database, path: Path, report: Report) -> Database:
    """Households' purchases shared by a table of weights: commodities down, types across."""
    if len(database.sets["HOU"]) > 1:
        raise InputError("The national table already has household types; drop household_types.")
    table, commodities = read_table(path), database.sets["COM"]
    types = table.columns[1:]
    if not types:
        raise InputError(f"{path} needs a column for each household type.")
    if "total" in table:
        raise InputError(f"{path} has a column of totals, which would be a type. Remove it.")
    given = np.stack([table.numbers(k + 1) for k in range(len(types))], 1)
    if not (given >= 0).all():
        row, column = np.argwhere(~(given >= 0))[0]
        raise InputError(f"{table.place(row, int(column) + 1)} must be a weight of 0 or more.")
    weights = np.zeros((len(commodities), len(types)))
    for row, positions in enumerate(table.positions(0, commodities, "COM")):
        if repeated := [commodities.labels[k] for k in positions if weights[k].any()]:
            warn_user(
                f"{table.place(row, 0)} takes the place of an earlier row for {listing(repeated)}."
            )
        weights[list(positions)] = given[row]
    spending = database.values("household_purchases")
    if not (weights * spending).any():
        raise InputError(f"{path} has no weight for anything that households buy.")
    if rest := [commodities.labels[k] for k in np.flatnonzero(~weights.any(1) & spending.any(1))]:
        report.assumed(f"Household types share {listing(rest)} as they share other spending.")
    arrays = {
        name: np.repeat(values, len(types), database.schema[name].axes.index("HOU"))
        if "HOU" in database.schema[name].axes
        else values
        for name, values in database.arrays.items()
    }
    arrays["household_purchases"] = normalise_shares(weights) * spending
    sets = {**database.own_sets, "HOU": Set(types)}
    return fit_final_detail(Database(sets, arrays, database.schema, database.about))
