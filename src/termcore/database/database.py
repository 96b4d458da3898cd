"""A database: sets, and labelled arrays that follow a schema."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import prod
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from termcore.algebra import Array, Formula, Space, Values, split_axes
from termcore.database.holdings import Expanded, Held
from termcore.database.schema import Data, Schema
from termcore.database.sets import DERIVED_SETS, Set, add_derived_sets, make_space
from termcore.database.standard import STANDARD
from termcore.errors import InputError, listing
from termcore.support.memory import require_memory

if TYPE_CHECKING:
    import xarray

T = TypeVar("T")
Elements = str | Iterable[str]


class Database:
    """An immutable database. `database["USE"]` is a labelled `xarray.DataArray`.

    An array is named by its plain name, TERM name or header. The constructor checks names and
    shapes only, and does not copy float64 arrays; `termcore.check` examines the values.

    Attributes:
        sets: Every set, the derived ones (SRC, FINDEM, USR, ORG, PRD) included.
        arrays: Read-only NumPy arrays by plain name, with axes in the schema's order.
        held: The same as they are held: in a factored database, the large ones are formulas.
        schema: The declarations of the arrays and their identities.
        about: Free text, such as "title", "unit" and "year".
        unused: Headers of a HAR file that no array claims, carried along to be written back.
    """

    def __init__(
        self,
        sets: Mapping[str, Set],
        arrays: Mapping[str, ArrayLike | Formula],
        schema: Schema = STANDARD,
        about: Mapping[str, str] | None = None,
        unused: Mapping[str, Any] | None = None,
    ) -> None:
        self.sets: Mapping[str, Set] = MappingProxyType(add_derived_sets(sets))
        self.schema = schema
        self.about: Mapping[str, str] = MappingProxyType(dict(about or {}))
        self.unused: Mapping[str, Any] = MappingProxyType(dict(unused or {}))
        given = arrays.held if isinstance(arrays, Expanded) else arrays
        self.held: Mapping[str, Held] = MappingProxyType(
            {schema[name].name: self._fit_array(name, values) for name, values in given.items()}
        )
        self.arrays: Mapping[str, Values] = Expanded(self.held, schema)
        missing = [d for d in schema.arrays if d.required and d.name not in self.arrays]
        if missing:
            names = (f"{data.title} (header {data.header})" for data in missing)
            raise InputError(f"The database lacks {listing(names)}.")

    @property
    def own_sets(self) -> dict[str, Set]:
        """The sets that are not derived from others."""
        return {name: set_ for name, set_ in self.sets.items() if name not in DERIVED_SETS}

    @property
    def is_factored(self) -> bool:
        """Whether any array is held as a formula."""
        return any(isinstance(held, Formula) for held in self.held.values())

    def __contains__(self, name: str) -> bool:
        data = self.schema.find(name)
        return data is not None and data.name in self.arrays

    def __getitem__(self, name: str) -> "xarray.DataArray":
        return self.select(name)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(set_)} {name}" for name, set_ in self.own_sets.items())
        return f"<Database {self.about.get('title', '')!r}: {sizes}>"

    def _repr_html_(self) -> str:
        import html

        import pandas

        sets = [(name, len(set_), listing(set_.labels)) for name, set_ in self.own_sets.items()]
        arrays = [
            (data.title, " ".join(data.axes), data.description)
            for data in self.schema.arrays
            if data.name in self.arrays
        ]
        tables = (
            pandas.DataFrame(sets, columns=["Set", "Size", "Elements"]),
            pandas.DataFrame(arrays, columns=["Array", "Axes", "Meaning"]),
        )
        about = "; ".join(str(self.about[key]) for key in ("title", "unit") if key in self.about)
        shown = "".join(table.to_html(index=False, border=0) for table in tables)
        plain = "tex2jax_ignore mathjax_ignore"  # or a dollar sign would start a formula
        return f'<div class="{plain}"><b>{html.escape(about)}</b>{shown}</div>'

    def values(self, name: str) -> Values:
        """One array without labels, or its default if the database lacks it."""
        data = self.schema[name]
        if data.name in self.arrays:
            return self.arrays[data.name]
        return as_array(self, data.name, make_space(self.sets)).evaluate(data.axes)

    def select(self, name: str, /, **elements: Elements) -> "xarray.DataArray":
        """A labelled part of an array, as in `select("TRADE", COM="Farms", ORG=["IA", "NE"])`.

        Elements go by label, code, title or group. Only that part of a formula is computed.
        """
        import xarray

        data = self.schema[name]
        chosen = self._find_positions(data, elements)
        labels = {
            axis: [self.sets[axis].labels[k] for k in chosen.get(axis, range(len(self.sets[axis])))]
            for axis in data.axes
        }
        values = self.total(name, data.axes, **elements) if elements else self.values(name)
        attributes = {"long_name": data.description}
        return xarray.DataArray(values, labels, data.axes, name=data.name, attrs=attributes)

    def total(self, name: str, by: str | Sequence[str] = (), /, **elements: Elements) -> Values:
        """An array added up over all axes but those `by` which it is wanted, in that order.

        `total("USE", "COM REG", USR="Hou")` counts only the elements named. No formula is expanded.
        """
        data, space = self.schema[name], make_space(self.sets)
        chosen = self._find_positions(data, elements)
        _require_axes(data, split_axes(by))
        subsets = {axis: space.subset(axis, positions) for axis, positions in chosen.items()}
        kept = [subsets.get(axis, axis) for axis in split_axes(by)]
        size = prod(space.axis(axis).size for axis in kept)
        require_memory(8 * size, f"The {size:,} values of {data.title}", "Select fewer.")
        part = as_array(self, data.name, space).relabel(**subsets)
        return part.sum(part.axes.difference(kept)).evaluate(kept)

    def replace(self, **arrays: ArrayLike | Formula) -> "Database":
        """A database with some arrays changed or added. The others are shared, not copied."""
        changed = {self.schema[name].name: values for name, values in arrays.items()}
        return Database(self.sets, {**self.held, **changed}, self.schema, self.about, self.unused)

    def _find_positions(self, data: Data, elements: Mapping[str, Elements]) -> dict[str, list[int]]:
        _require_axes(data, elements)
        found = {}
        for axis, given in elements.items():
            names = [given] if isinstance(given, str) else given
            positions = (k for name in names for k in self.sets[axis].positions(name, axis))
            found[axis] = list(dict.fromkeys(positions))
        return found

    def _fit_array(self, name: str, given: Any) -> Held:
        data = self.schema[name]
        if unknown := [axis for axis in data.axes if axis not in self.sets]:
            raise InputError(f"{data.title} needs the set {listing(unknown)}, which is missing.")
        if hasattr(given, "dims"):
            given = self._align_labels(data.title, data.axes, given)
        elif hasattr(given, "to_xarray"):  # pandas, whose labels may be in another order
            for at, (axis, index) in enumerate(zip(data.axes, given.axes, strict=False)):
                if set(index) == set(labels := self.sets[axis].labels):
                    given = given.reindex(labels, axis=at)
        values = given if isinstance(given, Formula) else np.asarray(given, dtype=float).view()
        shape = tuple(len(self.sets[axis]) for axis in data.axes)
        if isinstance(values, Formula):
            if values.axes != data.axes:
                raise InputError(f"{data.title} is over {listing(data.axes)}; its formula is not.")
        elif values.ndim == 0:
            values = np.full(shape, values)
        if values.shape != shape:
            raise InputError(
                f"{data.title} has shape {values.shape}, but its sets "
                f"{' '.join(data.axes)} give {shape}."
            )
        if not isinstance(values, Formula):
            values.flags.writeable = False
        return values

    def _align_labels(self, title: str, axes: tuple[str, ...], given: "xarray.DataArray") -> Any:
        """A labelled array in this database's order; mismatched labels are never guessed."""
        if set(given.dims) != set(axes):
            raise InputError(f"{title} has the axes {listing(axes)}, not {listing(given.dims)}.")
        for axis in axes:
            labels = list(self.sets[axis].labels)
            if axis in given.coords and (theirs := list(given.coords[axis].values)) != labels:
                if sorted(theirs) != sorted(labels):
                    odd = sorted(set(theirs) ^ set(labels)) or ["a repeated label"]
                    raise InputError(f"{title} does not match {axis}: {listing(odd)}.")
                given = given.sel({axis: labels})
        return given.transpose(*axes).values


def _require_axes(data: Data, axes: Iterable[str]) -> None:
    if strangers := [axis for axis in axes if axis not in data.axes]:
        raise InputError(f"{data.title} is over {listing(data.axes)}, not {listing(strangers)}.")


def as_array(database: Database, name: str, space: Space) -> Array:
    """One array, or its default, for use in formulas."""
    data = database.schema[name]
    if (held := database.held.get(data.name)) is not None:
        return held.bind(space) if isinstance(held, Formula) else space.constant(held, data.axes)
    if data.default is None:
        raise InputError(f"The database lacks {data.title}: {data.description}.")
    return space.expand(apply_formula(data.default, database, space), data.axes)


def apply_formula(formula: Callable[..., T], database: Database, space: Space) -> T:
    """A formula's value, given the arrays that its arguments name."""
    names = inspect.signature(formula).parameters
    return formula(*(as_array(database, name, space) for name in names))


def evaluate_weights(database: Database, data: Data, space: Space) -> Values:
    """What each cell of a parameter counts for in a mean."""
    assert data.weights is not None
    return np.abs(space.array(apply_formula(data.weights, database, space)).evaluate(data.axes))
