"""How far each sub-region specialises in some industries, as in the paper's holiday index."""

from collections.abc import Sequence

import numpy as np
import xarray

from termcore import Database, Set
from termcore.plugin import flag_named, quotient
from termcore_topdown.calibration import Calibration
from termcore_topdown.named import Named, read_array


def compute_indexes(
    calibration: Calibration, database: Database, names: Sequence[str]
) -> xarray.DataArray:
    """A sub-region's share of the named industries' output, over its share of employment.

    Both are shares of the whole database, so that sub-regions of different parents compare.
    """
    named, places = Set(dict.fromkeys(names)), calibration.names
    output = read_array(database, "make").sum("COM")
    chosen = [
        output * Named(flag_named(database.sets["IND"], [name], "[topdown], key indexes"), "IND")
        for name in named.labels
    ]
    work = database.values("jobs" if "jobs" in database else "wages").sum()
    indexes = np.empty((len(named), len(places)))
    for parent in calibration.parents:
        structure = parent.extension.structure
        own = structure.wage_bills * structure.wages if parent.jobs is None else parent.jobs
        for k, made in enumerate(chosen):
            here = made.at(REG=parent.region).dot(structure.output, "IND").values
            share = quotient(here, made.values.sum(), np.nan)
            indexes[k, parent.members] = quotient(share * work, own.sum("IND").values, np.nan)
    sets = {"TOPDOWNINDEX": named, "SUBREG": places}
    about = {"long_name": "Share of output over share of employment", "units": "base-year level"}
    labels = {axis: list(members.labels) for axis, members in sets.items()}
    return xarray.DataArray(indexes, labels, list(sets), attrs=about | {"sets": sets})
