"""Close the gaps that rounding leaves between costs, output and sales."""

import numpy as np

from termcore.builder.national.flows import costs, gdp, sales
from termcore.builder.national.ledger import Ledger
from termcore.builder.national.notes import report_move
from termcore.builder.report import Report, format_money
from termcore.builder.scaling import UnreachableError
from termcore.database import Database
from termcore.errors import InputError, listing

LARGEST_GAP = 0.01
SMALL_SECTOR = 0.05  # of the mean: rounding does not shrink with the sector


def balance(database: Database, report: Report, tolerance: float = LARGEST_GAP) -> Database:
    """The nearest database to a cleaned one whose identities hold to 1e-12.

    A gap above `tolerance` times the sector's output is no rounding error, and is refused.
    """
    flows, sets = database.arrays, database.sets
    faults = []
    for what, axis, found, output in (
        ("costs", "IND", costs(flows), flows["make"].sum(0) + flows["stocks"]),
        ("sales", "COM", sales(flows, sets), flows["make"].sum(1)),
    ):
        size = np.maximum(np.abs(found), np.abs(output))
        gaps = np.where(np.abs(found - output) > 1e-12 * size, found - output, 0)
        report_move(report, f"Gaps between {what} and output were scaled away", gaps, [sets[axis]])
        too_large = np.abs(gaps) > tolerance * np.maximum(size, SMALL_SECTOR * size.mean())
        faults += [
            f"{sets[axis].labels[k]} has {what} {format_money(found[k])} "
            f"but output {format_money(output[k])}"
            for k in np.argsort(-np.abs(gaps))
            if too_large[k]
        ]
    if faults:
        raise InputError(
            f"The national table is out of balance by more than {tolerance:.2%}: "
            f"{listing(faults, 5)}. Check that no row or column is left out or counted twice; "
            "if the table is really so, raise `tolerance`."
        )
    try:
        balanced = Ledger(database).scale_cells()
    except UnreachableError as error:
        raise InputError(
            f"No scaling of the national table can balance {listing(error.names, 5)}. "
            "Check for output that nobody buys, or sales that nobody makes."
        ) from None
    before = gdp(flows)
    if abs(change := gdp(balanced.arrays) - before) > 1e-12 * before:
        report.moved("Balancing changed GDP by", change, of=before)
    return balanced
