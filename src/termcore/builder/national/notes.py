"""How the national stage words the moves that it reports."""

from collections.abc import Sequence

import numpy as np

from termcore.algebra import Values
from termcore.builder.report import Report, format_money
from termcore.database import Set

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
