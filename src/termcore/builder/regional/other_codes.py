"""Reading a table whose places are another year's, where those cut across ours."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve, frozen
from scipy.sparse import csr_array

from termcore.algebra import Values
from termcore.builder.regional.cells import Cells
from termcore.builder.regional.pieces import find_part
from termcore.builder.regional.places import Places
from termcore.builder.report import Report
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing
from termcore.formats.tables import find_code


@frozen(eq=False)
class Translation:
    """New names for a table's places.

    Attributes:
        shares: [old, new], of what each old place has.
        cover: [old, new], of the people of each new place.
    """

    names: list[str]
    shares: csr_array
    cover: csr_array

    def translate_flows(self, flows: Values, trust: Values) -> tuple[Values, Values]:
        """Both are [line, origin, destination]."""

        def move(values: Values) -> Values:
            return np.array([self.shares.T @ line @ self.shares for line in values])

        return move(np.nan_to_num(flows)), quotient(move(trust), move(np.ones_like(trust)))


def match_codes(
    names: Sequence[str], places: Places, source: str, report: Report
) -> Translation | None:
    """None if no name cuts across the places. What one that does has is shared by its people."""
    found = [find_code(places.names, name) for name in names]
    parts = {
        k: part
        for k, name in enumerate(names)
        if not found[k] and (part := find_part(places.parts, name))
    }
    if not parts:
        return None
    report.assumed(
        f"In {source}, {listing(parts.values())} go to the places they lie in, by population."
    )
    new: dict[str, int] = {}
    links: list[tuple[int, int, float, float]] = []
    for k, name in enumerate(names):
        if k not in parts:
            label = places.names.labels[found[k][0]] if len(found[k]) == 1 else name
            links.append((k, new.setdefault(label, len(new)), 1.0, 1.0))
            continue
        own = places.parts[parts[k]]
        people = places.sizes[list(own)] * list(own.values())
        for place, share in zip(own, normalise_shares(people, otherwise=1 / len(own)), strict=True):
            links.append(
                (k, new.setdefault(places.names.labels[place], len(new)), share, own[place])
            )
    rows, columns, *weights = zip(*links, strict=True)
    return Translation(list(new), *(csr_array((own, (rows, columns))) for own in weights))


def translate_codes(cells: Cells, places: Places, source: str, report: Report) -> Cells:
    """A table that has both years' codes may leave either unknown, but not give both."""
    if (codes := match_codes(cells.places, places, source, report)) is None:
        return cells
    cover = codes.cover
    if (twice := ((cells.values > 0) @ cover > 1.99).any(0)).any():
        first = int(twice.argmax())
        both = listing(cells.places[k] for k in cover[:, [first]].nonzero()[0].tolist())
        raise InputError(
            f"{source} counts the place {codes.names[first]} twice, among {both}. Leave one "
            "year's codes out with `where` or `ignore`."
        )
    unknown = np.isnan(cells.values)
    lacking = (unknown @ cover > 0) & ((cells.listed & ~unknown) @ cover < 0.99)
    values = np.where(lacking, np.nan, np.nan_to_num(cells.values) @ codes.shares)
    return evolve(cells, places=codes.names, values=values, listed=cells.listed @ cover > 0)
