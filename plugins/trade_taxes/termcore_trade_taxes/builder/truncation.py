"""The truncated form (section 2): some countries become one exogenous rest of the world."""

from collections.abc import Sequence

import numpy as np

from termcore import Database, InputError
from termcore.plugin import Regrouping, flag_named, normalise_shares, regrouped
from termcore_trade_taxes.schema import DOM, IMP, find_positions

_LABEL = "Outside"
_ON_ROUTES = ("trade", "export_taxes", "import_taxes", "freight")


def truncate_world(database: Database, countries: Sequence[str]) -> Database:
    """All that is left of those countries is their trade with the others."""
    regions = database.sets["REG"]
    outside = flag_named(regions, countries, "the countries, for `outside` in [world]")
    if outside.all() or database.values("same_country")[outside][:, ~outside].any():
        raise InputError("`outside` in [world] must name whole countries, and leave one at least.")
    if outside.sum() > 1:
        labels = np.where(outside, _LABEL, np.array(regions.labels)).tolist()
        database = regrouped(database, {"REG": Regrouping.of(regions, labels)})
    out = int(outside.argmax())

    arrays = {}
    for name, values in database.arrays.items():
        data = database.schema[name]
        if data.weights is None and "REG" in data.axes and name != "population":
            arrays[name] = values.copy()
            cells = np.moveaxis(arrays[name], data.axes.index("REG"), 0)[out]
            (cells[..., out] if name in _ON_ROUTES else cells)[...] = 0
    arrays["trade"][:, DOM, :, out] = 0

    # What the others earned by carrying its own trade becomes a direct export to it.
    supply = database.values("freight_supply").copy()
    lost = (
        normalise_shares(supply[:, out])
        * database.values("freight")[:, :, out, out].sum(0)[:, None]
    )
    supply[:, out] = (supply[:, out] - lost).clip(0)
    lost[:, out] = 0
    arrays["trade"][find_positions(database.sets["COM"], database.sets["MAR"]), IMP, :, out] += lost
    return database.replace(**arrays, freight_supply=supply)
