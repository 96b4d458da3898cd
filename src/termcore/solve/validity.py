"""Whether a closure determines one solution."""

from collections.abc import Callable, Sequence

import numpy as np

from termcore.algebra import Values
from termcore.errors import InputError, listing
from termcore.model.closure import Exogenous
from termcore.model.declarations import Variable
from termcore.model.shocks import Changes
from termcore.solve.iteration import largest
from termcore.solve.krylov import slope_of, solve_linear
from termcore.solve.linear import shock_slope
from termcore.solve.preconditioner import Direction, Preconditioner
from termcore.solve.system import System

_GMRES_STEPS = 400
_MOST_SWAPS_TRIED = 16
_HELPLESS = 1e6  # an unknown that must move this much more than its target has no real hold on it


def base_residuals(system: System) -> Values:
    """The residuals without a shock, which must be zero."""
    residuals = system(np.zeros(system.layout.size))
    if largest(residuals) > 1e-9:
        worst = int(np.argmax(np.nan_to_num(np.abs(residuals), nan=np.inf)))
        raise InputError(
            f"{system.layout.residual_at(worst)} does not hold in the base year (its residual is "
            f"{residuals[worst]:.3g}). Check the data and elasticities behind it, and any plugin "
            "that changes it."
        )
    return residuals


def numeraire(system: System, exogenous: Exogenous) -> str:
    """What ties down the price level, found by raising all free prices together."""
    layout = system.layout
    inflation = np.zeros(layout.size)
    for block in layout.unknowns:
        inflation[block.span] = 0.01 * getattr(block.item, "nominal", False)
    if not inflation.any():
        return ""
    moved = np.abs(system(inflation)) > 1e-11
    if not moved.any():
        raise InputError(
            "The closure has no numeraire: all prices could rise together and nothing else would "
            "change. Keep the exchange rate phi exogenous, or swap it with a price such as "
            "NatMacro[CPI]."
        )
    variables = system.model.registry.variables
    fixed = [v.title for name, v in variables.items() if v.nominal and exogenous[name].any()]
    return listing(fixed or map(layout.residual_at, np.flatnonzero(moved).tolist()))


def trial_shock(variables: dict[str, Variable], before: Exogenous, after: Exogenous) -> Changes:
    """A random shock to each component that some swaps have made exogenous."""
    random = np.random.default_rng(0)
    newly = {name: after[name] & ~before[name] for name in sorted(variables)}
    return {
        name: np.asarray(mask * random.uniform(0.5, 1.5, mask.shape))
        for name, mask in newly.items()
        if mask.any()
    }


def has_control(system: System, inverse: Preconditioner, base: Values, trial: Changes) -> bool:
    """Swaps are sound if the model can follow any small shock to what they fix."""
    wanted = -shock_slope(system, trial)
    if not (size := largest(wanted)):
        return True
    slope = slope_of(system, np.zeros_like(base), base)
    move, remainder = solve_linear(slope, inverse, wanted, 1e-5, _GMRES_STEPS)
    reached = np.linalg.norm(remainder) <= 1e-3 * np.linalg.norm(wanted)
    return bool(reached) and largest(move) < _HELPLESS * size


def blame_swaps(
    swaps: Sequence[str], is_sound: Callable[[Sequence[str]], bool | None]
) -> InputError:
    """The error for a singular closure. It names as few of the swaps as are still singular.

    Args:
        is_sound: Tries some of the swaps; None if they cannot be made without the others.
    """
    guilty = list(swaps)
    for swap in swaps if len(swaps) <= _MOST_SWAPS_TRIED else ():
        if (others := [one for one in guilty if one != swap]) and is_sound(others) is False:
            guilty = others
    together = " together" if 1 < len(guilty) <= _MOST_SWAPS_TRIED else ""
    return InputError(
        f"The closure is singular after swapping {listing(map(repr, guilty))}{together}: what is "
        "freed cannot affect what is fixed, or other exogenous variables already determine it. "
        "Free a variable that acts on it.",
        field=("swaps", swaps.index(guilty[-1])) if guilty else (),
    )


def require_independence(system: System, base: Values, doubts: Sequence[Direction]) -> None:
    """No equation may repeat others: some unknown would then take an arbitrary value."""
    if not doubts:
        return
    nudge = 1e-3 * np.random.default_rng(0).standard_normal(len(base))
    response = system(nudge) - base
    for rows, weights in doubts:
        if abs(weights @ response[rows]) < 1e-8 * np.abs(weights * response[rows]).sum():
            tied = [system.layout.residual_at(row) for row in rows[np.abs(weights) > 1e-3]]
            raise InputError(
                f"The closure is singular: {listing(tied)} can only move together, so fixing "
                "them all leaves a price undetermined. An elasticity of zero between them does "
                "this. Raise it, or swap one of them with its price."
            )
