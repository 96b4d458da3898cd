"""Large arrays as text that a page reads quickly: their bytes in base 64."""

import base64
from typing import Any

import numpy as np

from termcore.algebra import Values

Packed = dict[str, Any]


def pack_array(values: Values) -> Packed:
    """Numbers keep seven digits, and positions take as few bytes as they need."""
    kind = np.min_scalar_type(values.max(initial=0)) if values.dtype.kind == "i" else np.dtype("f4")
    with np.errstate(over="ignore"):
        raw = values.astype(kind.newbyteorder("<")).tobytes()
    text = base64.b64encode(raw).decode()
    return {"type": kind.name.title(), "shape": list(values.shape), "bytes": text}


def pack_largest(table: Values, most: int, by: int = 0) -> Packed:
    """From [place, item, column], each place's items that are furthest from zero in one column.

    An item whose first column is NaN does not exist. A last row has the sums of all the others.
    """
    exists = ~np.isnan(table[..., 0])
    sizes = np.where(exists, np.nan_to_num(np.abs(table[..., by])), -1.0)
    order = np.argsort(-sizes, axis=1, kind="stable")
    ranked = np.take_along_axis(table, order[..., None], 1)
    others = np.nansum(ranked[:, most:], 1, keepdims=True)
    others[exists.sum(1) <= most] = np.nan
    rows = np.concatenate([ranked[:, :most], others], 1)
    return {"positions": pack_array(order[:, :most]), "rows": pack_array(rows)}
