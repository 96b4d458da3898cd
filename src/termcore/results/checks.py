"""What every solve checks about itself: its accounts still add up, and no flow is negative."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

import numpy as np

from termcore.algebra import Array
from termcore.database import Data, Gap, Identity
from termcore.database.checks import find_widest_gap, order_axes
from termcore.database.labels import name_cell
from termcore.errors import NoSolutionError, listing
from termcore.model.declarations import arguments_of
from termcore.model.model import Model
from termcore.results.catalogue import Catalogue
from termcore.solve.outcome import ExactOutcome, LinearOutcome, Outcome

_SLACK = 100  # sums of many cells may be this much further out than any one of them
_MOST_COMPARED = 1 << 24  # cells


def self_checks(
    outcome: Outcome, base_gaps: Sequence[Gap], tolerance: float, jump: str = ""
) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """Each check's widest gap, where that is and whether it passed; and a warning for each fault.

    A negative flow in an exact solution means that there is no equilibrium, and is an error.

    Args:
        jump: Why the solution could not be reached from the base year, if so.
    """
    vanished = [] if isinstance(outcome, ExactOutcome) else _find_vanished(outcome)
    exact = isinstance(outcome, ExactOutcome)
    if not isinstance(outcome, ExactOutcome):
        outcome = ExactOutcome(Model(outcome.model.registry, outcome.database), {})
    limit = _SLACK * max(tolerance, *(gap.relative for gap in base_gaps))
    gaps, negative = _examine(outcome, every_flow=not exact)
    if exact and negative:
        raise NoSolutionError(
            f"This shock has no equilibrium: {negative[0]} would have to be negative. "
            "Try a smaller shock, or a closure that leaves more room to adjust."
        )
    checks = {
        gap.identity: {"gap": gap.relative, "at": gap.cell, "passed": gap.relative <= limit}
        for gap in gaps
    }
    warnings = [
        f"After the shock: {gap}{'' if negative else _name_suspects(outcome.model, gap.identity)}"
        for gap in gaps
        if not gap.relative <= limit
    ]
    if cells := negative + vanished:
        checks["no_negative_flows"] = {"gap": 1.0, "at": cells[0], "passed": False}
        warnings.append(
            f"The linear method makes {listing(cells, 4)} negative. Use more steps, or exact."
        )
    if jump:
        checks["reached_from_base_year"] = {"gap": 1.0, "at": "", "passed": False}
        warnings.append(
            "This solution meets the equations, but lies on another branch than the base year: the "
            f"economy could not move to it by degrees. From the base year: {jump}"
        )
    return checks, warnings


def _find_vanished(outcome: LinearOutcome) -> list[str]:
    """The prices and quantities that linear steps have taken to zero or below."""
    cells = []
    for variable, part, change in outcome.find_input_changes():
        if not variable.change and not np.all(change > -100):
            cells.append(part.cell(int(np.argmin(np.nan_to_num(change, nan=-np.inf)))))
    return cells


def _name_suspects(model: Model, identity: str) -> str:
    """The plugins' declarations that an identity rests on. The standard ones balance it."""
    registry, roots = model.registry, [identity]
    for own in model.database.schema.identities:
        if own.name == identity:
            roots = [f"updated_{name}" for name in arguments_of(own.sides)]
    by_plugin = defaultdict(list)
    for name in registry.find_ancestors(roots):
        if name in registry.amendments:
            variable = registry.variables.get(name)
            by_plugin[registry.owners[name]].append(variable.title if variable else name)
    changes = [f"{plugin} changes {listing(names, 6)}" for plugin, names in by_plugin.items()]
    return f" Of the equations behind it, the plugin {'; '.join(changes)}." if changes else ""


def _examine(outcome: ExactOutcome, every_flow: bool) -> tuple[list[Gap], list[str]]:
    """The gaps and the negative flows, from one evaluation of the model."""
    model, formulas = outcome.model, outcome.formulas
    sides: dict[Identity, tuple[Array, Array]] = {
        check: formulas.call(check.sides, name) for name, check in model.registry.checks.items()
    }
    for identity in model.database.schema.identities:
        sides[identity] = identity.sides(*map(formulas.updated, arguments_of(identity.sides)))
    sides = {identity: _condense_sides(*both) for identity, both in sides.items()}
    axes = {
        identity: order_axes(model.space, a.axes | b.axes) for identity, (a, b) in sides.items()
    }
    flows = list(_unsigned_flows(model, every_flow))
    wanted: list[tuple[Array, Sequence[str]]] = [
        (side, axes[identity]) for identity, both in sides.items() for side in both
    ]
    wanted += [(formulas.updated(data.name), data.axes) for data in flows]
    values = iter(outcome.evaluate(wanted))
    gaps = [find_widest_gap(i, model.sets, axes[i], next(values), next(values)) for i in sides]
    negative = []
    for data, flow in zip(flows, values, strict=True):
        if flow.min(initial=0.0) < 0:
            worst = np.unravel_index(np.argmin(flow), flow.shape)
            negative.append(data.title + name_cell(model.sets, data.axes, [int(k) for k in worst]))
    return gaps, negative


def _condense_sides(left: Array, right: Array) -> tuple[Array, Array]:
    """Two tables of all routes may not fit beside a solution. Their totals by destination do."""
    space = left.space
    axes = left.axes | right.axes
    if "ORG" not in axes or prod(space.axis(axis).size for axis in axes) <= _MOST_COMPARED:
        return left, right
    return space.expand(left, axes).sum("ORG"), space.expand(right, axes).sum("ORG")


def _unsigned_flows(model: Model, every_flow: bool) -> Iterator[Data]:
    """Large arrays of an exact solution are products of positive terms, and are passed over."""
    catalogue = Catalogue({}, model.sets)
    for name in model.registry.updates:
        data = model.database.schema[name]
        present = name in model.database.arrays or data.default is not None
        wanted = every_flow or catalogue.is_small(data.axes)
        if present and wanted and not (data.signed or data.weights):
            yield data
