"""Whether a formula from a file can be computed. Its steps name arithmetic, and are never run."""

from collections.abc import Mapping, Sequence
from math import prod

from termcore.algebra import Formula
from termcore.algebra.formula import Step
from termcore.algebra.kernels import FUNCTIONS

_LONGEST_AXIS = 2**20
_MOST_AXES = 200
_MOST_CELLS = 2**44  # of one step; all the margins among 10,000 regions are fewer
DEEPEST = 120  # steps that depend each on the last; the planner calls itself for each


def require_valid_steps(formula: Formula) -> None:
    """A `ValueError` that says what is wrong, if anything is."""
    lengths = _check_axes(formula)
    axes: list[set[str]] = []
    for position, (operation, args, *details) in enumerate(formula.steps):
        _require(_are_positions(args, position), f"step {position} uses no earlier step")
        found = _find_axes(formula, lengths, (operation, *details), [axes[k] for k in args])
        _require(found is not None, f"step {position}, {str(operation)[:20]!r}, is not valid")
        axes.append({axis for axis in found or () if lengths[axis] != 1})
        _require(prod(lengths[axis] for axis in axes[-1]) <= _MOST_CELLS, "a step is too large")
    _require(bool(axes) and axes[-1] <= set(formula.axes), "its last step has the wrong axes")
    _require(count_depth(formula) <= DEEPEST, "its steps are nested too deeply")


def count_depth(formula: Formula) -> int:
    depths: list[int] = []
    for _, args, *_details in formula.steps:
        depths.append(1 + max((depths[k] for k in args), default=0))
    return max(depths)


def _check_axes(formula: Formula) -> dict[str, int]:
    """The length of each axis that the steps may name."""
    lengths: dict[str, int] = {}
    for name, (size, following) in reversed([*formula.inner_axes.items()]):
        _require(following in ("", *lengths), "its axes are out of order")
        lengths[name] = size
    every = [*lengths.values(), *formula.shape]
    fit = len(every) <= _MOST_AXES and _are_positions(every, _LONGEST_AXIS)
    own = dict(zip(formula.axes, formula.shape, strict=True))
    agree = all(type(name) is str and lengths.get(name, size) == size for name, size in own.items())
    _require(fit and agree and len(own) == len(formula.axes), "its axes have the wrong lengths")
    return lengths


def _find_axes(
    formula: Formula, lengths: Mapping[str, int], step: Step, args: Sequence[set[str]]
) -> set[str] | None:
    """The axes of a step's result, or None if its details do not fit its arguments."""
    spanned: set[str] = set().union(*args)
    match step, len(args):
        case ("number", float()), 0:
            return set()
        case ("factor", int(position), list(axes)), 0 if 0 <= position < len(formula.factors):
            factor = formula.factors[position]
            named = not isinstance(factor, Formula) or factor.axes == tuple(axes)
            if named and factor.shape == tuple(lengths[axis] for axis in dict.fromkeys(axes)):
                return set(axes) if len(axes) == len(factor.shape) else None
        case ("map", str(name)), count if name in FUNCTIONS:
            return spanned if count == getattr(FUNCTIONS[name], "nin", 3) else None
        case ("sum", list(axes)), 1 if spanned.issuperset(axes):
            return spanned.difference(axes)
        case ("stack", str(axis)), count if 0 < count == lengths[axis] and axis not in spanned:
            return spanned | {axis}
        case ("take" | "place" as operation, str(old), str(new), list(positions)), 1:
            lost, gained = (old, new) if operation == "take" else (new, old)
            fit = len(positions) == lengths[new] and _are_positions(positions, lengths[old])
            if fit and gained not in spanned - {lost}:
                return spanned - {lost} | {gained}
    return None


def _are_positions(numbers: Sequence[object], limit: int) -> bool:
    return all(type(number) is int and 0 <= number < limit for number in numbers)


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(f"in a formula, {fault}")
