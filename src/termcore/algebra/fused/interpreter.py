"""Runs a kernel's terms with NumPy, a block of rows at a time, where there is no compiler."""

from functools import partial
from typing import Any

import numpy as np

from termcore.algebra.fused.loops import Loops
from termcore.algebra.fused.terms import Store, Term, is_run, list_terms
from termcore.algebra.kernels import FUNCTIONS, Call
from termcore.algebra.nodes import Values

_BLOCK = 1 << 15  # cells


def interpret_loops(loops: Loops, rows: Values, stand_ins: dict[int, Values]) -> list[Call]:
    """A `Runner`, once given its loops."""
    return [partial(_run_rows, loops, list_terms(loops.stores), rows, stand_ins)]


def _run_rows(loops: Loops, terms: list[Term], rows: Values, stand_ins: dict[int, Values]) -> None:
    length = max(_BLOCK // loops.inner.size, 1)
    for start in range(0, len(rows), length):
        block = rows[start : start + length]
        positions = {axis: block[:, [k]] for k, axis in enumerate(loops.outer)}
        positions[loops.inner] = np.arange(loops.inner.size)[None]
        values: dict[Term, Any] = {}
        for term in terms:
            is_loop = term.operation == "loop"
            values[term] = positions[term.detail] if is_loop else _compute_term(loops, term, values)
        for store in loops.stores:
            array = stand_ins.get(id(store.array), store.array)
            _store_block(loops, store, array, values, len(block))


def _compute_term(loops: Loops, term: Term, values: dict[Term, Any]) -> Any:
    args = [values[arg] for arg in term.args]
    match term.operation:
        case "number":
            return term.detail
        case "shift":
            return args[0] + term.detail
        case "convert":
            return np.asarray(args[0]).astype(term.kind)
        case "choose":
            return np.where(*args)
        case "load":
            return _load_block(loops, term, args)
    return FUNCTIONS[term.operation](*args)


def _load_block(loops: Loops, term: Term, args: list[Any]) -> Any:
    """Copying whole runs is many times faster than picking their cells."""
    moving = [k for k, arg in enumerate(term.args) if loops.inner in arg.axes]
    if moving != [len(args) - 1] or not is_run(term.args[-1], loops.inner):
        return term.detail[tuple(args)]
    run = slice(args[-1][0, 0], args[-1][0, -1] + 1)
    return term.detail[(*map(np.ravel, args[:-1]), run)]


def _store_block(
    loops: Loops, store: Store, array: Values, values: dict[Term, Any], count: int
) -> None:
    cells = np.broadcast_to(values[store.value], (count, loops.inner.size))
    if loops.inner not in store.axes:
        cells = cells.sum(1, keepdims=True)
    place = tuple(np.broadcast_to(values[at], cells.shape) for at in store.positions)
    if not store.adds:
        array[place] = cells
    elif place:
        np.add.at(
            array.reshape(-1), np.ravel_multi_index(place, array.shape).ravel(), cells.ravel()
        )
    else:
        array += cells.sum()
