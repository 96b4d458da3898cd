"""`Array`, the type that equations work with, and the `Space` that names its axes."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from termcore.algebra.kernels import choose
from termcore.algebra.nodes import Axis, Graph, Node, Rows, Values
from termcore.algebra.program import Program
from termcore.algebra.separating import SeparatingPlanner
from termcore.errors import InputError, listing, suggest

if TYPE_CHECKING:
    from termcore.algebra.chains import Chain
    from termcore.algebra.formula import Formula


def split_axes(axes: str | Iterable[str]) -> tuple[str, ...]:
    """Axis names, given as "COM REG" or one by one."""
    return tuple(axes.split() if isinstance(axes, str) else axes)


class Space:
    """The labelled axes that some arrays share. Only arrays of one space can be combined.

    Args:
        labels: Each axis's labels. Arrays are fastest when stored with their axes in this order.
        dense: The last few axes, along which it does not pay to look for zeros.
    """

    def __init__(self, labels: Mapping[str, Sequence[str]], dense: Collection[str] = ()) -> None:
        self.labels = {name: tuple(elements) for name, elements in labels.items()}
        self.axes = {
            name: Axis(name, len(elements), rank, name in dense)
            for rank, (name, elements) in enumerate(self.labels.items())
        }
        self.graph = Graph()
        self.planner = SeparatingPlanner(self.graph)
        self.chains: dict[str, Chain] = {}  # by the name of the leaf that corrects each
        self.corrections: dict[tuple[Node, tuple[str, ...]], str] = {}
        self.kept: dict[Node, Formula] = {}  # the data that `keep_values` has computed
        self._rows: dict[tuple[str, str, tuple[int, ...]], Rows] = {}
        self._constants: dict[tuple[int, tuple[str, ...]], tuple[Values, Array]] = {}

    def constant(self, values: ArrayLike, axes: str | Iterable[str] = ()) -> "Array":
        """Numbers that never change."""
        names, given = split_axes(axes), np.asarray(values)
        key = (id(given), names)
        if key not in self._constants:
            own = [self.axis(name) for name in names]
            if given.shape != tuple(axis.size for axis in own):
                raise InputError(f"Values of shape {given.shape} do not fit the axes {names}.")
            numbers = given if given.dtype == bool else given.astype(float, copy=False)
            self._constants[key] = given, Array(self, self.graph.data(numbers, own), names)
        return self._constants[key][1]

    def leaf(self, name: str, axes: str | Iterable[str] = ()) -> "Array":
        """Numbers that are given anew, under this name, each time a `Program` runs."""
        own = tuple(self.axis(axis) for axis in split_axes(axes))
        kept = tuple(sorted((axis for axis in own if axis.size != 1), key=lambda a: a.rank))
        return Array(self, self.graph.node("leaf", (), kept, (name, own)), split_axes(axes))

    def array(self, value: "Array | float") -> "Array":
        if not isinstance(value, Array):
            if np.ndim(value):
                raise InputError("An array in a formula needs named axes: use `space.constant`.")
            return Array(self, self.graph.number(float(value)), ())
        if value.space is not self:
            raise InputError("Arrays of different models or databases cannot be combined.")
        return value

    def expand(self, value: "Array | float", axes: str | Iterable[str]) -> "Array":
        """`value` over exactly these axes, the same along any that it lacks."""
        array, names = self.array(value), split_axes(axes)
        if extra := [name for name in array.axes - set(names) if self.axes[name].size != 1]:
            raise InputError(
                f"A result should have the axes ({', '.join(names)}), "
                f"but also has {listing(sorted(extra))}."
            )
        return Array(self, array.node, [self.axis(name).name for name in names])

    def stack(self, axis: str, parts: Mapping[str, "Array | float"]) -> "Array":
        """One array from a part for each label of a new axis."""
        own = self.axis(axis)
        if odd := set(parts).symmetric_difference(self.labels[axis]):
            raise InputError(f"The parts do not match the labels of {axis}: {listing(odd)}.")
        arrays = [self.array(parts[label]) for label in self.labels[axis]]
        if any(axis in array.axes for array in arrays):
            raise InputError(f"A part to be stacked along {axis} already has that axis.")
        node = self.graph.stack([array.node for array in arrays], own)
        return Array(self, node, {axis}.union(*(array.axes for array in arrays)))

    def axis(self, name: str) -> Axis:
        if name not in self.axes:
            raise InputError(f"There is no set {name!r}. {suggest(name, self.axes)}")
        return self.axes[name]

    def subset(self, axis: str, positions: Sequence[int]) -> str:
        """The name of a new axis that holds some elements of an old one."""
        name = f"{axis}{list(positions)}"
        old = self.axis(axis)
        self.labels[name] = tuple(self.labels[axis][k] for k in positions)  # a formula has none
        if name not in self.axes:
            self.axes[name] = Axis(
                name, len(positions), old.rank + 1e-4 / len(self.axes), old.dense
            )
        return name

    def rows(self, old: str, new: str, labels: Sequence[str] | None = None) -> Rows:
        """Where the elements of axis `new`, or else `labels`, stand on axis `old`."""
        position = {label: k for k, label in enumerate(self.labels[self.axis(old).name])}
        wanted = self.labels[self.axis(new).name] if labels is None else labels
        if missing := [label for label in wanted if label not in position]:
            raise InputError(f"{old} lacks {listing(missing)}. {suggest(missing[0], position)}")
        return self.list_rows(old, new, [position[label] for label in wanted])

    def list_rows(self, old: str, new: str, positions: Iterable[int]) -> Rows:
        """The elements of axis `new` as these positions on axis `old`."""
        key = (old, new, tuple(positions))
        if key not in self._rows:
            self._rows[key] = Rows({self.axis(old): np.array(key[2], np.intp)}, self.axis(new))
        return self._rows[key]

    def add_inner_axis(self, name: str, size: int, following: str) -> None:
        """Make sure of an axis that a `Formula` uses. A new one goes before axis `following`."""
        if name not in self.axes:
            rank = self.axes[following].rank if following else len(self.axes)
            self.labels[name] = tuple(map(str, range(size)))
            self.axes[name] = Axis(name, size, rank - 1e-2 / (1 + len(self.axes)))
        elif self.axes[name].size != size:
            raise InputError(f"A formula is over {size} of {name}, not {self.axes[name].size}.")


def _operator(function: Callable[..., Any], reverse: bool = False) -> Callable[..., "Array"]:
    def apply(self: "Array", other: "Array | float") -> "Array":
        if not isinstance(other, Array | int | float | np.ndarray | np.generic):
            return NotImplemented
        return _map(function, other, self) if reverse else _map(function, self, other)

    return apply


class Array:
    """Numbers over named axes. Arithmetic lines axes up by name and broadcasts the rest.

    Fractional and negative powers are for positive bases, such as prices and quantities.
    """

    __slots__ = ("axes", "node", "space")
    __array_ufunc__ = None  # so that a NumPy number times an Array is an Array

    def __init__(self, space: Space, node: Node, axes: Iterable[str]) -> None:
        self.space = space
        self.node = node
        self.axes = frozenset(axes)

    __add__ = __radd__ = _operator(np.add)
    __mul__ = __rmul__ = _operator(np.multiply)
    __sub__, __rsub__ = _operator(np.subtract), _operator(np.subtract, reverse=True)
    __truediv__, __rtruediv__ = _operator(np.divide), _operator(np.divide, reverse=True)
    __rpow__ = _operator(np.power, reverse=True)
    __gt__, __lt__ = _operator(np.greater), _operator(np.less)
    __and__, __or__ = _operator(np.logical_and), _operator(np.logical_or)

    def __pow__(self, power: "Array | float") -> "Array":
        given = self.space.array(power)
        simplest = Array(self.space, self.space.planner.simplest(given.node), given.axes)
        return _map(np.power, self, simplest)

    def __eq__(self, other: "Array | float") -> "Array":  # type: ignore[override]
        return ~(self != other)

    def __ne__(self, other: "Array | float") -> "Array":  # type: ignore[override]
        return _map(np.not_equal, self, other)

    __hash__ = object.__hash__

    def __neg__(self) -> "Array":
        return self * -1.0

    def __abs__(self) -> "Array":
        return _map(np.absolute, self)

    def __invert__(self) -> "Array":
        return _map(np.logical_not, self)

    def __bool__(self) -> bool:
        raise InputError("An Array is neither true nor false: use `where`, or `any` on data.")

    def __repr__(self) -> str:
        return f"<Array over {' '.join(sorted(self.axes)) or 'no axes'}>"

    def sum(self, over: str | Iterable[str] | None = None) -> "Array":
        """The total over some axes, such as "COM SRC", or over all."""
        names = self.axes if over is None else self._own(split_axes(over))
        node = self.space.graph.sum(self.node, (self.space.axes[name] for name in names))
        return Array(self.space, node, self.axes.difference(names))

    def at(self, **labels: str) -> "Array":
        """One element of each axis named: `price.at(SRC="dom")`."""
        array = self
        for axis in self._own(labels):
            position = self.space.rows(axis, axis, [labels[axis]]).positions[self.space.axes[axis]]
            single = self.space.subset(axis, position.tolist())
            array = array.relabel(**{axis: single}).sum(single)
        return array

    def relabel(self, **axes: str) -> "Array":
        """Move to other axes, by label: `relabel(REG="ORG")`, or to a subset: `COM="MAR"`."""
        array = self
        for old, new in axes.items():
            node = self.space.graph.take(array.node, self.space.rows(old, new))
            array = array._move_axis(node, old, new)
        return array

    def look_up(self, old: str, new: str, positions: Iterable[int]) -> "Array":
        """Move to another axis, whose elements each stand at some position on the old one."""
        rows = self.space.list_rows(old, new, map(int, positions))
        return self._move_axis(self.space.graph.gather(self.node, rows), old, new)

    def spread(self, **axes: str) -> "Array":
        """Move from subsets to whole sets, with zero elsewhere: `spread(MAR="COM")`."""
        array = self
        for old, new in axes.items():
            node = self.space.graph.place(array.node, self.space.rows(new, old))
            array = array._move_axis(node, old, new)
        return array

    def varies_over(self, axes: str | Iterable[str]) -> bool:
        """False if the values are certain to be the same along all these axes."""
        return any(self.space.axis(name) in self.node.axes for name in split_axes(axes))

    def nonzero(self) -> "Array":
        """True where the value is not zero."""
        return _map(np.not_equal, self, 0.0)

    def any(self) -> bool:
        """Whether any element of data, or of a formula of data alone, is not zero."""
        if not self.node.constant:
            raise InputError("`any` is for data: a variable has no value until it is solved for.")
        tested = self.nonzero().sum() if self.node.fused else self
        return bool(self.space.planner.value(tested.node).any())

    def evaluate(
        self, axes: str | Iterable[str], leaves: Mapping[str, Values] | None = None
    ) -> Values:
        """The values as a read-only NumPy array with its axes in the order given."""
        names = split_axes(axes)
        program = Program([(self.space.expand(self, names), names)])
        if missing := program.leaves.keys() - (leaves or {}).keys() - self.space.chains.keys():
            raise InputError(f"No values were given for {listing(sorted(missing))}.")
        return program.run(leaves)[0]

    def _own(self, names: Collection[str]) -> Collection[str]:
        if missing := [name for name in names if name not in self.axes]:
            raise InputError(f"{self!r} has no axis {listing(missing)}.")
        return names

    def _move_axis(self, node: Node, old: str, new: str) -> "Array":
        self._own([old])
        if new != old and new in self.axes:
            raise InputError(f"{self!r} already has the axis {new}.")
        return Array(self.space, node, self.axes - {old} | {new})


def _map(function: Callable[..., Any], *operands: Array | float) -> Array:
    space = next(operand.space for operand in operands if isinstance(operand, Array))
    arrays = [space.array(operand) for operand in operands]
    node = space.graph.map(function, *[array.node for array in arrays])
    return Array(space, node, arrays[0].axes.union(*[array.axes for array in arrays[1:]]))


def where(condition: Array, if_true: Array | float, if_false: Array | float) -> Array:
    """`if_true` where the condition holds, and `if_false` elsewhere."""
    chosen = _map(choose, condition, if_true, if_false)
    if (both := condition.space.array(if_true)).node is condition.space.array(if_false).node:
        return condition.space.expand(both, chosen.axes)
    if condition.node.constant and not condition.node.fused:  # an idle branch is never computed
        space, values = condition.space, condition.space.planner.value(condition.node)
        if values.all() or not values.any():
            return space.expand(if_true if values.all() else if_false, chosen.axes)
    return chosen


def stack(axis: str, **parts: Array | float) -> Array:
    """One array from a part for each label of a new axis: `stack("SRC", dom=a, imp=b)`."""
    return next(p.space for p in parts.values() if isinstance(p, Array)).stack(axis, parts)


def log(array: Array) -> Array:
    return _map(np.log, array)


def exp(array: Array) -> Array:
    return _map(np.exp, array)


def log1p(array: Array) -> Array:
    return _map(np.log1p, array)


def expm1(array: Array) -> Array:
    return _map(np.expm1, array)


def maximum(first: Array, second: Array | float) -> Array:
    return where(first < second, second, first)


def minimum(first: Array, second: Array | float) -> Array:
    return where(first > second, second, first)
