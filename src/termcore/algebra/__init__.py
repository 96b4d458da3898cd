"""Arithmetic on arrays with named axes. It knows no economics.

Arithmetic on an `Array` records a formula and computes nothing. A `Program` then turns the
formulas that are wanted into a flat list of NumPy calls. That is why an equation can mention
an array of billions of cells: a sum over it becomes a contraction that skips empty rows, a
slice of it costs only the slice, and whatever does not change is computed once.
"""

from termcore.algebra.array import (
    Array,
    Space,
    exp,
    log,
    maximum,
    minimum,
    split_axes,
    stack,
    where,
)
from termcore.algebra.basket import Basket
from termcore.algebra.formula import Formula, keep_values
from termcore.algebra.nests import ces_demand, ces_price, mean, ratio
from termcore.algebra.nodes import Values
from termcore.algebra.program import Program

__all__ = [
    "Array",
    "Basket",
    "Formula",
    "Program",
    "Space",
    "Values",
    "ces_demand",
    "ces_price",
    "exp",
    "keep_values",
    "log",
    "maximum",
    "mean",
    "minimum",
    "ratio",
    "split_axes",
    "stack",
    "where",
]
