"""Which places adjoin some others."""

from collections.abc import Collection

import numpy as np

from termcore.algebra import Values
from termcore.builder.regional.areas import find_places
from termcore.builder.regional.places import Places
from termcore.builder.report import Report
from termcore.errors import InputError
from termcore.formats.tables import mention_unread_columns, read_table


def find_neighbours(places: Places, inside: Collection[int], report: Report) -> set[int]:
    """The positions of the places that adjoin those `inside`, and of those themselves."""
    if places.neighbours is not None:
        table = read_table(places.neighbours, columns=("place", "neighbour"))
        mention_unread_columns(table, "place", "neighbour")
        ends = (
            find_places(table, c, places.names, places.filtered) for c in ("place", "neighbour")
        )
        pairs = (one + other for one, other in zip(*ends, strict=True))
        wanted = set(inside)
        return wanted.union(*(pair for pair in pairs if not wanted.isdisjoint(pair)))
    if (distance := places.measure_distances(report)) is None:
        raise InputError(
            "A focus needs to know the places' neighbours. In [places], give `neighbours`, "
            "`distances` or coordinates; or in [regions], write neighbours = false."
        )
    report.assumed(
        "Two places are neighbours if the circle whose diameter joins them holds no other place. "
        "A table in places.neighbours would say which do adjoin."
    )
    return {int(k) for place in inside for k in _flag_unobstructed(distance, place).nonzero()[0]}


def _flag_unobstructed(distance: Values, place: int) -> Values:
    """The place's links in the graph of Gabriel and Sokal."""
    squares = distance**2
    np.fill_diagonal(squares, 0)
    return (squares[place] + squares).min(1) >= squares[place] * (1 - 1e-9)
