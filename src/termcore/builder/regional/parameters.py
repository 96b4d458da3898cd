"""The database's behavioural parameters: the nation's, the defaults, and the recipe's."""

from collections.abc import Mapping

import numpy as np

from termcore.algebra import Values
from termcore.builder.regional.classification import Classification, Detail
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.settings import ByName
from termcore.builder.report import Report
from termcore.database import Database, Schema, Set
from termcore.database.shares import quotient
from termcore.errors import InputError, suggest

_DEFAULTS = {"origin_elasticity": 5.0, "margin_elasticity": 0.2}  # those of TERM's own build


def inherit_parameters(
    national: Database, detail: Detail, schema: Schema, regions: Set, supplement: Supplement
) -> dict[str, Values]:
    """The regional parameters' defaults, and each national array that needs no splitting."""
    arrays = {}
    for name, default in _DEFAULTS.items():
        header = schema[name].header
        sectors = detail.towards(national, schema[name].axes[0])
        arrays[name] = sectors.numbers(supplement.by_name(header), default, f"header {header}")
    for name, values in national.arrays.items():
        axes, data = national.schema[name].axes, schema.find(name)
        if data is not None and data.axes == axes:
            arrays[data.name] = values
        elif data is not None and data.axes == (*axes, "REG") and data.weights is not None:
            arrays[data.name] = np.repeat(values[..., None], len(regions), axis=-1)
    return arrays


def apply_parameters(
    database: Database, given: Mapping[str, ByName], detail: Detail, report: Report
) -> Database:
    """The database with the recipe's parameters, and household demand made consistent."""
    settable = {
        spelling.casefold(): data
        for data in database.schema.arrays
        if data.weights is not None and data.axes[:1] not in (("REG",), ("ORG",))
        for spelling in filter(None, (data.name, data.term, data.header))
    }
    changed = {}
    for key, setting in given.items():
        if (data := settable.get(key.casefold())) is None:
            known = dict.fromkeys(data.name for data in settable.values())
            raise InputError(f"[parameters] has no parameter {key!r}. {suggest(key, known)}")
        if data.name in changed:
            raise InputError(f"[parameters] gives {data.name} twice, under two of its names.")
        shape = tuple(len(database.sets[axis]) for axis in data.axes)
        held = data.name in database or data.default is not None
        old = database.values(data.name) if held else np.full(shape, np.nan)
        if not data.axes:
            members = Classification.plain(Set([data.name]))
        elif data.axes[0] in ("COM", "IND", "MAR"):
            members = detail.towards(database, data.axes[0])
        else:
            members = Classification.plain(database.sets[data.axes[0]])
        # The setting is affine in its default, so two readings serve every column of the array.
        at_zero, at_one = (members.numbers(setting, x, f"parameters.{key}") for x in (0.0, 1.0))
        columns = old.reshape(len(at_zero), -1)
        kept = (at_one - at_zero)[:, None]
        new = at_zero[:, None] + np.where(kept > 1e-12, kept * columns, 0.0)
        if (bad := np.isnan(new) | ((new < 0) & (not data.signed))).any():
            label = members.current.labels[bad.any(1).argmax()]
            raise InputError(f"parameters.{key} for {label} is missing or negative.")
        changed[data.name] = new.reshape(shape)
    for name, default in _DEFAULTS.items():
        values = database.values(name)
        if name not in changed and values.size and np.allclose(values, default):
            report.assumed(f"The parameter {name} is {default:g}, as in TERM's own build.")
    return _impose_engel_aggregation(database.replace(**changed))


def _impose_engel_aggregation(database: Database) -> Database:
    """Each household's expenditure elasticities must have a budget-weighted mean of 1."""
    spending = database.values("household_purchases")
    elasticity = database.values("expenditure_elasticity")
    scale = quotient(spending.sum(0), (spending * elasticity).sum(0), 1.0)
    frisch = -np.abs(database.values("frisch"))
    return database.replace(expenditure_elasticity=elasticity * scale, frisch=frisch)
