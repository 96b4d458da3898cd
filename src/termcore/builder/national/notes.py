"""How the national stage words the moves that it reports."""

from collections.abc import Sequence

import numpy as np

from termcore.algebra import Values
from termcore.builder.report import Report, format_money
from termcore.database import Set
from termcore.errors import listing

LARGEST_NAMED = 4


def report_move(report: Report, rule: str, amounts: Values, axes: Sequence[Set]) -> None:
    """Report that a rule moved `amounts`, naming the largest cells; nothing if all are zero."""
    sizes = np.abs(amounts).ravel()
    cells = np.flatnonzero(sizes)
    named = []
    for cell in cells[np.argsort(-sizes[cells], kind="stable")[:LARGEST_NAMED]]:
        position = np.unravel_index(cell, amounts.shape)
        label = "/".join(axis.labels[k] for axis, k in zip(axes, position, strict=True))
        named.append(f"{label} {format_money(float(amounts[position]))}")
    if named:
        more = f"; {cells.size - len(named)} smaller" if cells.size > len(named) else ""
        report.moved(f"{rule} ({'; '.join(named)}{more})", float(sizes.sum()))


def describe_largest(amounts: Values, sectors: Set, wholes: Values | None = None) -> str:
    """The outcome of a rule: the sectors that get most, and what part that is of their `wholes`."""
    order = np.argsort(-np.abs(amounts), kind="stable")[: np.count_nonzero(amounts)]
    return (
        listing(
            f"{sectors.labels[k]} {format_money(float(amounts[k]))}"
            + (f" ({amounts[k] / wholes[k]:.0%})" if wholes is not None and wholes[k] > 0 else "")
            for k in order
        )
        or "none"
    )
