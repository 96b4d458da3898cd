"""From places' shares of detailed sectors to regions' shares, and local commodities."""

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.builder.regional.activity import Activity
from termcore.builder.regional.classification import Classification, Detail
from termcore.builder.regional.corrections import share_remainder
from termcore.builder.regional.estimator import BY_INDUSTRY, Estimate
from termcore.builder.regional.exactness import flag_corrected
from termcore.builder.regional.regions import Regions
from termcore.builder.regional.users import Shares, Users
from termcore.builder.report import Report
from termcore.database import Database
from termcore.database.labels import Flags, list_flagged
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, listing

# The part of an industry's output, or of an aggregate, that must be local for it to count as such.
MOSTLY = 0.9
_MOST_PASSES = 100


def sum_regional_shares(
    activity: Activity, regions: Regions, detail: Detail, national: Database
) -> Shares:
    """Sum over places and detailed sectors, so that no larger database is ever formed."""
    industries, commodities = (detail.towards(national, axis) for axis in ("IND", "COM"))

    def sum_to_sectors(estimate: Estimate, sectors: Classification) -> Values:
        return normalise_shares(sectors.mean(regions.sum_places(estimate.shares), estimate.sizes))

    shares = {
        kind: sum_to_sectors(estimate, industries if kind in BY_INDUSTRY else commodities)
        for kind, estimate in activity.kinds.items()
        if kind != "jobs"
    }
    shares["imports"] *= flag_observed(activity, "imports", commodities)[:, None]
    households = np.stack(
        [sum_to_sectors(each, commodities) for each in activity.households], axis=1
    )
    return Shares(households=households, **shares)


def flag_observed(activity: Activity, kind: str, sectors: Classification) -> Flags:
    """The current sectors of which some part is covered by a table."""
    return sectors.links @ activity.kinds[kind].observed > 0


def move_local_output(
    shares: Shares,
    national: Database,
    local: Flags,
    free: dict[str, Flags],
    fixed: Flags,
    report: Report,
) -> Shares:
    """Shares in which industries that make local goods are where their products are demanded.

    Args:
        shares: The shares from the activity tables.
        national: The national database.
        local: [COM].
        free: For wages, capital and investment, the industries where they follow output.
        fixed: [IND, REG], the cells that the recipe corrects, and that stay as they are.
        report: Told how much output moved.
    """
    make = national.values("make")
    moving = quotient(make[local].sum(0), make.sum(0)) > MOSTLY
    # Where tables fix an industry's factor payments, its output cannot equal demand whatever its
    # inputs are: it takes one pass, as in TERM. For the others, repeat until demand settles.
    settling = moving & free["wages"] & free["capital"]
    new, changing = shares, moving
    for _ in range(_MOST_PASSES):
        if not changing.any():
            break
        demanded = normalise_shares(make.T @ normalise_shares(Users(national, new).demand[:, 0]))
        output = np.where(
            changing[:, None], _hold_fixed(demanded, shares.output, fixed), new.output
        )
        change = np.abs(output - new.output).max()
        following = {
            kind: np.where(
                (changing & flags)[:, None],
                _hold_fixed(output, getattr(shares, kind), fixed),
                getattr(new, kind),
            )
            for kind, flags in free.items()
        }
        new = evolve(new, output=output, **following)
        changing = settling & (change > 1e-12)
    if moving.any() and shares.output.shape[1] > 1:
        names = list_flagged(national.sets["IND"].labels, moving)
        moved = make.sum(0) @ np.abs(new.output - shares.output).sum(1) / 2
        text = f"Output of the local industries ({names}) went to where it is demanded"
        report.moved(text, moved, make[:, moving].sum())
    return new


def _hold_fixed(shares: Values, given: Values, fixed: Flags) -> Values:
    """`shares`, but with the `given` ones in the fixed cells."""
    return share_remainder(np.where(fixed, given, shares), fixed, given)


def require_local_balance(
    users: Users, local: Flags, tolerance: float, regions: Regions, report: Report
) -> None:
    """Refuse a local good of which too much would have to be traded."""
    supply, demand = users.supply[:, 0], users.demand[:, 0]
    traded = local * quotient(np.abs(supply - demand).sum(1) / 2, demand.sum(1))
    goods = users.national.sets["COM"].labels
    faults = []
    for good in np.flatnonzero(traded > tolerance + 1e-9):
        worst = np.abs(supply[good] - demand[good]).argmax()
        faults.append(
            f"{goods[good]}: {traded[good]:.0%} would have to be traded; "
            f"{regions.names.labels[worst]} has "
            f"{normalise_shares(supply[good])[worst]:.1%} of supply "
            f"and {normalise_shares(demand[good])[worst]:.1%} of demand."
        )
    if faults:
        raise InputError(
            "\n  ".join(["Some local goods are not made where they are used:", *faults])
            + "\nTheir output cannot follow demand if industries make them as a sideline, or if "
            "tables fix their wages and capital. Remove them from trade.local, correct the "
            "shares, or raise trade.local_tolerance."
        )
    if leaking := [f"{goods[k]} ({traded[k]:.0%})" for k in np.flatnonzero(traded > 0.02)]:
        report.odd(f"Some of these local goods must be traded after all: {listing(leaking)}.")


def count_regional_jobs(
    activity: Activity, regions: Regions, industries: Classification, wages: Values
) -> Values:
    """[IND, REG]: jobs by their own tables or else by `wages` [IND, REG]."""
    jobs = activity.kinds["jobs"]
    # The parts of a split industry share its jobs by their wage bills.
    paid = industries.links * wages.sum(1, keepdims=True)
    parts = normalise_shares(np.where(paid.any(0), paid, industries.links), 0)
    counted = parts @ regions.sum_places(jobs.sizes[:, None] * jobs.shares)
    split = industries.links @ (industries.links.sum(0) > 1) > 0
    by_table = (flag_observed(activity, "jobs", industries) & ~split) | ~wages.any(1)
    fixed = flag_corrected(activity.corrections, industries, regions)
    by_wages = _hold_fixed(normalise_shares(wages), normalise_shares(counted), fixed)
    return np.where(by_table[:, None], counted, counted.sum(1, keepdims=True) * by_wages)
