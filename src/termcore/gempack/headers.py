"""The headers of any HAR file as labelled tables, and such tables as a netCDF file."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from termcore.database import Set
from termcore.formats.files import replacing
from termcore.formats.har import Axis, Har
from termcore.formats.netcdf_files import new_netcdf
from termcore.gempack.solutions import name_axes
from termcore.model.selection import Selection
from termcore.results.catalogue import Entry
from termcore.results.tables import LongTable
from termcore.support.memory import require_memory


def tabulate_headers(har: Har) -> Iterator[LongTable]:
    """A dimension without labels is numbered from 1."""
    sets: dict[str, Set] = {}
    for name, header in har.items():
        shape = header.values.shape
        require_memory(200 * max((header.values.size, *shape)), f"Header {name}", "Leave it out.")
        given = header.axes or [Axis("") for _ in shape]
        wanted = [
            (axis.name or "position", axis.labels or [str(k + 1) for k in range(size)])
            for axis, size in zip(given, shape, strict=True)
        ]
        axes = tuple(name_axes(wanted, sets))
        description = " ".join(filter(None, (header.coefficient, header.description.strip())))
        entry = Entry(name, [name], axes, description, "text" if header.kind == "1C" else "value")
        yield LongTable(entry, Selection.whole(name, axes, sets), header.values)


def write_tables_netcdf(tables: Sequence[LongTable], path: Path) -> None:
    """A variable for each table, and a coordinate for each set."""
    taken: set[str] = set()

    def free(text: str) -> str:
        stem = re.sub(r"\W", "_", text, flags=re.ASCII)
        name = next(n for k in count() if (n := stem + "_" * k) not in taken)
        taken.add(name)
        return name

    sets = {k: v for t in tables for k, v in zip(t.entry.axes, t.selection.labels, strict=True)}
    # A header that lists the elements of the set of its own name is that set's coordinate.
    tables = [t for t in tables if sets.get(t.entry.title) != tuple(t.values.flat[:100_000])]
    names = [free(table.entry.title) for table in tables]
    dimensions = {axis: free(axis) for axis in sets}
    with replacing(path) as temporary, new_netcdf(temporary) as file:
        for axis, name in dimensions.items():
            file.createDimension(name, len(sets[axis]))
            file.createVariable(name, str, (name,))[:] = np.array(sets[axis], dtype=object)
        for name, table in zip(names, tables, strict=True):
            kind = str if table.values.dtype == object else table.values.dtype
            variable = file.createVariable(name, kind, [dimensions[k] for k in table.entry.axes])
            variable.long_name = table.caption
            if table.values.size:
                variable[...] = table.values
