"""What is wrong with single values: missing, infinite, negative, or a tax on nothing."""

from collections.abc import Iterator, Mapping

import numpy as np

from termcore.algebra import Array, Formula, Values, where
from termcore.database.database import Database, as_array, evaluate_weights
from termcore.database.labels import Flags, name_cell, name_worst_cell
from termcore.database.schema import Data
from termcore.database.sets import make_space
from termcore.database.signs import (
    find_first_cell,
    is_always_finite,
    is_multiple_of,
    is_never_negative,
)

_NOT_FINITE, _NEGATIVE = "is not a finite number", "may not be negative"


def find_value_faults(database: Database) -> Iterator[str]:
    space = make_space(database.sets)
    for name, held in database.held.items():
        data = database.schema[name]
        if isinstance(held, Formula) and not data.nonzero:
            yield from _find_formula_fault(data, held.bind(space))
        elif held.size:
            yield from _find_fault(database, data, database.arrays[name])
    for names in (("tax", "use"), ("trade_margins", "trade")):
        if not all(name in database.held for name in names):
            continue
        charge, flow = (database.schema[name] for name in names)
        if any(isinstance(database.held[name], Formula) for name in names):
            cell = _find_idle_charge(flow, *(as_array(database, name, space) for name in names))
        else:
            cell = _scan_for_idle_charge(database, charge, flow)
        if cell:
            yield f"{charge.title} is not zero at {cell}, where {flow.title} is."


def _find_fault(database: Database, data: Data, values: Values) -> Iterator[str]:
    lowest = values.min()
    if not (np.isfinite(lowest) and np.isfinite(values.max())):
        bad, problem = ~np.isfinite(values), _NOT_FINITE
    elif lowest < 0 and not data.signed:
        bad, problem = values < 0, _NEGATIVE
    elif data.nonzero and (bad := _flag_weighted_zeros(database, data, values)).any():
        problem = f"may not be zero. {data.nonzero.rstrip('.')}"
    else:
        return
    cell = data.title + name_worst_cell(database.sets, data.axes, bad)
    yield _describe_fault(cell, values.flat[bad.argmax()], problem, int(np.count_nonzero(bad)))


def _find_formula_fault(data: Data, array: Array) -> Iterator[str]:
    """What the steps leave in doubt is judged by a total."""
    negative = 0 * array if data.signed or is_never_negative(array) else where(array < 0, 1.0, 0.0)
    if not (is_always_finite(array) or np.isfinite(array.sum().evaluate(()))):
        at = find_first_cell(array, data.axes, lambda totals: ~np.isfinite(totals))
        problem, count = _NOT_FINITE, 1
    elif count := int(negative.sum().evaluate(())):
        at, problem = find_first_cell(negative, data.axes, lambda totals: totals > 0), _NEGATIVE
    else:
        return
    value = float(array.at(**at).evaluate(()))
    yield _describe_fault(data.title + _write_cell(at), value, problem, count)


def _describe_fault(cell: str, value: float, problem: str, count: int) -> str:
    more = f"; other cells like it: {count - 1}" if count > 1 else ""
    return f"{cell} is {value:.8g}, which {problem}{more}."


def _write_cell(labels: Mapping[str, str]) -> str:
    return f"[{', '.join(labels.values())}]"


def _flag_weighted_zeros(database: Database, data: Data, values: Values) -> Flags:
    zeros = values == 0
    if data.weights is None or not zeros.any():
        return zeros
    return zeros & (evaluate_weights(database, data, make_space(database.sets)) > 0)


def _find_idle_charge(flow: Data, charged: Array, flowing: Array) -> str:
    """The first cell that has a charge and no flow, if there is one."""
    if is_multiple_of(charged, flowing):
        return ""
    idle = where(flowing.nonzero(), 0.0, abs(charged))
    if not idle.sum().evaluate(()):
        return ""
    return _write_cell(find_first_cell(idle, flow.axes, lambda totals: totals != 0))


def _scan_for_idle_charge(database: Database, charge: Data, flow: Data) -> str:
    extra = tuple(k - 1 for k, axis in enumerate(charge.axes) if axis not in flow.axes)
    pairs = zip(database.arrays[charge.name], database.arrays[flow.name], strict=True)
    for first, (charged, flowing) in enumerate(pairs):  # by commodity, to spare memory
        if (empty := flowing == 0).any() and (bad := empty & (charged != 0).any(extra)).any():
            return name_cell(database.sets, flow.axes, [first, *np.argwhere(bad)[0]])
    return ""
