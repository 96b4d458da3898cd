"""The NumPy calls that compute one node from its arguments, into memory that is given."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from string import ascii_letters
from typing import Any

import numpy as np

from termcore.algebra.nodes import Axes, Axis, Node, Rows, Values, arrange_axes

Call = Callable[[], Any]

LOGICAL = (np.greater, np.less, np.not_equal, np.logical_and, np.logical_or, np.logical_not)


def choose(condition: Values, if_true: Values, if_false: Values, out: Values) -> None:
    """`np.where` into given memory."""
    np.copyto(out, if_false)
    np.copyto(out, if_true, where=condition.astype(bool, copy=False))


def raise_positive(base: Values, power: Values, out: Values | None = None) -> Values:
    """`np.power`, where a negative base need not work."""
    return np.power(base, power, out)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (
        *(np.add, np.subtract, np.multiply, np.divide, np.power, np.negative, np.absolute),
        *(np.log, np.exp, np.log1p, np.expm1, raise_positive, choose, *LOGICAL),
    )
}


def run_all(calls: Iterable[Call]) -> None:
    with np.errstate(all="ignore"):  # `where` may discard what is undefined
        for call in calls:
            call()


def overwritable(node: Node) -> list[int]:
    """The arguments whose memory the node's values may take."""
    if node.operation != "map":
        return []
    fitting = [k for k, a in enumerate(node.args) if a.axes == node.axes and a.operation != "take"]
    if node.detail is choose:
        return [k for k in fitting if k == 1 and node.args[0].constant]
    return fitting


def type_of(node: Node) -> type:
    while node.operation == "take":
        node = node.args[0]
    if node.operation == "data":
        return bool if node.detail.dtype == bool else float
    return bool if node.operation == "map" and node.detail in LOGICAL else float


def is_view(node: Node) -> bool:
    """Whether a node only renames an axis, or takes a run of it."""
    if node.operation != "take":
        return False
    first, *others = (at for axis, at in node.detail.positions.items() if axis in node.args[0].axes)
    return not others and len(first) > 0 and bool((np.diff(first) == 1).all())


def view_of(node: Node, args: Sequence[Values]) -> Values | None:
    """The node's values without a copy, if that is possible."""
    if not is_view(node):
        return None
    rows: Rows = node.detail
    old = list(node.args[0].axes)
    taken = [axis for axis in old if axis in rows.positions]
    positions = rows.positions[taken[0]]
    at = old.index(taken[0])
    run = args[0][(slice(None),) * at + (slice(positions[0], positions[-1] + 1),)]
    old[at] = rows.axis
    return arrange_axes(run, old, node.axes)


def calls_for(node: Node, args: Sequence[Values], out: Values) -> list[Call]:
    """Calls that fill `out` from the present contents of `args`, as often as they are made."""
    if node.operation == "map":
        lined_up = [
            arrange_axes(values, arg.axes, node.axes) if arg.axes else values
            for arg, values in zip(node.args, args, strict=True)
        ]
        if node.detail is choose and node.args[0].constant:
            return _fill_gaps(*lined_up, out=out)
        if node.detail in (np.add, np.subtract) and all(v.dtype == bool for v in lined_up):
            return [partial(node.detail, *lined_up, out, dtype=float)]
        return [partial(node.detail, *lined_up, out)]
    if node.operation == "stack":
        slots = np.moveaxis(out, node.axes.index(node.detail), 0)
        others = [axis for axis in node.axes if axis is not node.detail]
        return [
            partial(np.copyto, slots[k, ...], arrange_axes(values, arg.axes, others))
            for k, (arg, values) in enumerate(zip(node.args, args, strict=True))
        ]
    if node.operation == "take":
        return [_take(node, args[0], out)]
    if node.operation == "place":
        return _place(node, args[0], out)
    return [_contract([arg.axes for arg in node.args], args, node.axes, out)]


def _fill_gaps(*operands: Values, out: Values) -> list[Call]:
    """`choose` with a known condition, which is usually true nearly everywhere."""
    condition, if_true, if_false = operands
    calls: list[Call] = (
        [] if np.may_share_memory(out, if_true) else [partial(np.copyto, out, if_true)]
    )
    if condition.all():
        return calls
    return [*calls, partial(np.copyto, out, if_false, "same_kind", condition == 0)]


def _split(node: Node, rows: Rows) -> tuple[list[Axis], list[Axis], tuple[Values, ...]]:
    listed = [axis for axis in node.axes if axis in rows.positions]
    others = [axis for axis in node.axes if axis not in rows.positions]
    return listed, others, tuple(rows.positions[axis] for axis in listed)


def _take(node: Node, values: Values, out: Values) -> Call:
    source, rows = node.args[0], node.detail
    listed, others, positions = _split(source, rows)
    if len(listed) == 1:
        renamed = [rows.axis if axis in listed else axis for axis in source.axes]
        at, target = renamed.index(rows.axis), arrange_axes(out, node.axes, renamed)
        return partial(values.take, positions[0], at, target, "clip")
    by_row = arrange_axes(values, source.axes, listed + others)
    target = arrange_axes(out, node.axes, [rows.axis, *others])
    return lambda: np.copyto(target, by_row[positions])


def _place(node: Node, values: Values, out: Values) -> list[Call]:
    rows: Rows = node.detail
    listed, others, positions = _split(node, rows)
    source = arrange_axes(values, node.args[0].axes, [rows.axis, *others])
    source = np.broadcast_to(source, (rows.axis.size, *source.shape[1:]))
    if not listed:
        return [partial(np.sum, source, 0, None, out)]
    target = arrange_axes(out, node.axes, listed + others)
    flat = np.ravel_multi_index(positions, [axis.size for axis in listed])
    if len(np.unique(flat)) == len(flat):
        return [partial(out.fill, 0.0), partial(target.__setitem__, positions, source)]

    from scipy.sparse import csr_array

    shape = (int(np.prod(target.shape[: len(listed)])), len(flat))
    adder = csr_array((np.ones(len(flat)), (flat, np.arange(len(flat)))), shape)
    return [
        lambda: np.copyto(target, (adder @ source.reshape(len(flat), -1)).reshape(target.shape))
    ]


def _contract(axes: list[Axes], args: Sequence[Values], kept: Axes, out: Values) -> Call:
    """The sum of a product, with no temporary of the product's size."""
    if len(args) == 2 and (call := _matrix_product(axes, args, kept, out)):
        return call
    letter = dict(zip(dict.fromkeys(a for own in axes for a in own), ascii_letters, strict=False))
    terms = ["".join(letter[axis] for axis in own) for own in (*axes, kept)]
    subscripts = f"{','.join(terms[:-1])}->{terms[-1]}"
    if any(values.dtype == bool for values in args):
        return partial(np.einsum, subscripts, *args, out=out, dtype=float)
    return partial(np.einsum, subscripts, *args, out=out)


def _matrix_product(
    axes: list[Axes], args: Sequence[Values], kept: Axes, out: Values
) -> Call | None:
    """BLAS is several times faster than einsum, where the layout is matrices times vectors."""
    (matrix_axes, vector_axes), (matrix, vector) = axes, args
    batch = tuple(axis for axis in vector_axes if axis in kept)
    summed = tuple(axis for axis in vector_axes if axis not in kept)
    free = tuple(axis for axis in matrix_axes if axis not in vector_axes)
    suitable = all(v.size and v.flags.c_contiguous and v.dtype == float for v in (*args, out))
    if not (suitable and batch + summed == vector_axes and batch + free == kept):
        return None
    count = int(np.prod(vector.shape[: len(batch)]))
    terms = vector.size // count
    if matrix_axes == batch + free + summed:
        left, right = matrix.reshape(count, -1, terms), vector.reshape(count, terms, 1)
        return partial(np.matmul, left, right, out.reshape(count, -1, 1))
    if matrix_axes == batch + summed + free:
        left, right = vector.reshape(count, 1, terms), matrix.reshape(count, terms, -1)
        return partial(np.matmul, left, right, out.reshape(count, 1, -1))
    return None
