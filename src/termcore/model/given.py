"""The numbers that users give for a selection: one, a list, a labelled array or a table file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from termcore.algebra import Array, Values
from termcore.database import Database, Set
from termcore.errors import InputError, in_field, listing, warn_user
from termcore.formats.databases.description import belongs_to_absent_plugin
from termcore.formats.files import located
from termcore.model.selection import Groups, Selection, compact, name_and_elements, narrow_selection


def read_numbers(
    selection: Selection, value: Any, groups: Groups, folder: Path, in_per_cent: bool = False
) -> Values:
    """Values that broadcast to the selection's shape; NaN where a table lists none."""
    part, numbers = read_part(selection, value, groups, folder, in_per_cent)
    if part is selection:
        return numbers
    return compact(selection.read(part.written(np.full((1,) * numbers.ndim, np.nan), numbers)))


def read_part(
    selection: Selection, value: Any, groups: Groups, folder: Path, in_per_cent: bool
) -> tuple[Selection, Values]:
    """The same, without the elements that a table or a labelled array never mentions."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value.strip().removesuffix("%") if in_per_cent else value)
    if isinstance(value, str | PathLike):
        return _read_table_values(selection, str(value), groups, folder, in_per_cent)
    if hasattr(value, "dims"):
        return _align_labelled(selection, value)
    numbers = _require_finite(value)
    if numbers.ndim == 0:
        return selection, numbers.reshape((1,) * len(selection.axes))
    if numbers.squeeze().shape != tuple(length for length in selection.shape if length != 1):
        raise InputError(
            f"Give one number, or values of shape {selection.shape} over "
            f"{listing(selection.axes) or 'no axes'}, not of shape {numbers.shape}."
        )
    return selection, numbers.reshape(selection.shape)


def mention_rows_without_flow(
    file: object, selection: Selection, given: Values, flow: Array
) -> None:
    """Warn of a table's shocks to what does not exist. Its other rows would hide them."""
    idle = (np.nan_to_num(given) != 0) & ~selection.flag_flows(flow, given.shape)
    if idle.any():
        first = selection.name_first(idle)
        warn_user(
            f"{file} has no effect on {first}: the flow behind it is zero in this database. "
            f"Values like it: {np.count_nonzero(idle):,}."
        )


def keep_labels(value: Any) -> Any:
    """Settings with each pandas object as a labelled array, or its labels would be passed over."""
    if isinstance(value, Mapping):
        kept = {}
        for key, item in value.items():
            with in_field(key):
                kept[key] = keep_labels(item)
        return kept
    if hasattr(value, "isnull") and (blanks := np.count_nonzero(value.isnull())):
        warn_user(f"Missing values (NaN) in a labelled array have no effect: there are {blanks:,}.")
    if not hasattr(value, "to_xarray"):
        return value
    series = value.stack() if value.ndim == 2 else value
    if None in series.index.names:
        raise InputError(
            "Name the axes of pandas values, as in `values.rename_axis('REG')`, so that they are "
            "matched by label. To take them in order instead, give `values.to_numpy()`."
        )
    if not series.index.is_unique:
        raise InputError(f"The values repeat {series.index[series.index.duplicated()][0]}.")
    return series.to_xarray()


def is_file_name(value: Any) -> bool:
    return isinstance(value, str | PathLike) and Path(value).suffix[1:].isalpha()


def set_parameters(
    database: Database, parameters: Mapping[str, Any], groups: Groups, folder: Path
) -> Database:
    """A database with new values for some parameters. Later settings win over earlier ones."""
    setters: dict[str, Values] = {}  # by array, the position of the last setting of each cell
    for position, (text, value) in enumerate(parameters.items()):
        with in_field("parameters", text):
            name, selection, new = _read_parameter(database, text, value, groups, folder)
        old, kept = database.values(name), np.isnan(new)
        database = database.replace(
            **{name: selection.written(old, np.where(kept, selection.read(old), new))}
        )
        before = setters.get(name, np.full(old.shape, -1))
        setters[name] = selection.written(before, np.where(kept, selection.read(before), position))
    for position, text in enumerate(parameters):
        if not any((last == position).any() for last in setters.values()):
            warn_user(
                f"Setting {text} has no effect, as later settings cover it. Put it after them."
            )
    return database


def _read_parameter(
    database: Database, text: str, value: Any, groups: Groups, folder: Path
) -> tuple[str, Selection, Values]:
    name, elements = name_and_elements(text)
    data = database.schema[name]
    if data.weights is None:
        known = (other.title for other in database.schema.arrays if other.weights)
        raise InputError(f"{data.title} is a flow, not a parameter: {listing(known, 20)}.")
    if belongs_to_absent_plugin(data):
        warn_user(f"Setting {text} has no effect: the plugin that reads it is not enabled.")
    whole = Selection.whole(data.title, data.axes, database.sets)
    selection = narrow_selection(whole, elements, groups)
    try:
        new = read_numbers(selection, value, groups, folder)
    except InputError as error:
        raise InputError(f"Cannot set {text}. {error}") from None
    if not data.signed and (new < 0).any():
        raise InputError(f"Cannot set {text} to {np.nanmin(new):g}: it may not be negative.")
    return data.name, selection, new


def _require_finite(value: Any) -> Values:
    if hasattr(value, "mask"):  # NumPy would take the numbers under the mask
        value = value.astype(float).filled(np.nan)
    with suppress(ValueError):
        numbers = np.asarray(value)
        if numbers.dtype.kind in "iuf" and np.isfinite(numbers).all():
            return numbers.astype(float)
    raise InputError(f"{str(value)[:60]} is not a finite number, nor a list of them.")


def _read_table_values(
    selection: Selection, name: str, groups: Groups, folder: Path, in_per_cent: bool
) -> tuple[Selection, Values]:
    from termcore.formats.tables.long import read_listed_cells

    if not is_file_name(name):
        raise InputError(
            f"{name!r} is neither a number nor a table file. Write a number such as -2.5, "
            "with a decimal point, or a file name such as shocks.csv. A shock may also be an "
            'amount, such as "-1000 million" or "+2500 jobs".'
        )
    sets = (add_groups(set_, groups) for set_ in selection.sets)
    axes = dict(zip(selection.axes, sets, strict=True))
    selected = dict(zip(selection.axes, selection.positions, strict=True))
    listed, values = read_listed_cells(located(name, folder), axes, None, in_per_cent, selected)
    positions = list(selection.positions)
    for at, (chosen, mentioned) in enumerate(zip(selection.positions, listed, strict=True)):
        if mentioned is not None:
            place = {position: k for k, position in enumerate(mentioned)}
            positions[at] = kept = tuple(k for k in chosen or mentioned if k in place)
            values = values.take([place[k] for k in kept], at)
    return _narrow_to(selection, positions), values


def _narrow_to(selection: Selection, positions: Sequence[tuple[int, ...] | None]) -> Selection:
    """An axis that is named in full, and in order, stays whole."""
    each = zip(selection.positions, positions, selection.shape, strict=True)
    kept = (old if new is None or len(new) == length else new for old, new, length in each)
    return evolve(selection, positions=tuple(kept))


def add_groups(set_: Set, groups: Groups) -> Set:
    fitting = {
        name: [set_.labels[k] for member in members for k in set_.find(member)]
        for name, members in groups.items()
        if all(map(set_.find, members))
    }
    return evolve(set_, groups=set_.groups | fitting)


def _align_labelled(selection: Selection, given: Any) -> tuple[Selection, Values]:
    """An `xarray.DataArray`, lined up by label."""
    if strangers := set(given.dims).difference(selection.axes):
        raise InputError(f"The axes are {listing(selection.axes)}, not {listing(strangers)}.")
    for axis in set(given.coords).intersection(selection.axes).difference(given.dims):
        given = given.expand_dims(axis)  # it still stands for that one element
    positions = list(selection.positions)
    for at, (axis, labels) in enumerate(zip(selection.axes, selection.labels, strict=True)):
        if axis in given.dims:
            given = given.assign_coords({axis: [str(label) for label in given[axis].values]})
            if odd := (mentioned := set(given[axis].values.tolist())).difference(labels):
                raise InputError(
                    f"The values have labels outside {axis} as selected: {listing(odd)}."
                )
            named = zip(positions[at] or range(len(labels)), labels, strict=True)
            kept = {k: label for k, label in named if label in mentioned or not mentioned}
            positions[at], given = tuple(kept), given.reindex({axis: list(kept.values())})
    missing = [axis for axis in selection.axes if axis not in given.dims]
    values = np.asarray(given.expand_dims(missing).transpose(*selection.axes), dtype=float)
    _require_finite(values[~np.isnan(values)])
    return _narrow_to(selection, positions), values
