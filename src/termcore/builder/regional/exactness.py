"""Keeping corrected cells as given, through the steps that would move a region's output."""

from collections.abc import Sequence

import numpy as np
from attrs import evolve

from termcore.builder.regional.classification import Classification
from termcore.builder.regional.corrections import COSTS, Correction, share_remainder
from termcore.builder.regional.regions import Regions
from termcore.builder.regional.users import Users
from termcore.database.labels import Flags
from termcore.database.shares import quotient

_MOST_PASSES = 50


def flag_corrected(
    corrections: Sequence[Correction], industries: Classification, regions: Regions
) -> Flags:
    """[IND, REG]: the cells that hold any of these corrections."""
    fixed = np.zeros((len(industries.current), len(regions.names)), dtype=bool)
    for own in corrections:
        fixed |= np.outer(
            industries.links @ _flag_industries(own, industries) > 0,
            regions.membership @ own.places > 0,
        )
    return fixed


def _flag_industries(correction: Correction, industries: Classification) -> Flags:
    """A plugin may have added detailed industries since the correction was read."""
    return np.isin(industries.detailed.labels, correction.labels)


def restore_output(
    users: Users, corrections: Sequence[Correction], industries: Classification, regions: Regions
) -> Users:
    """Users whose output is as corrected, although their inputs bear each region's own margins.

    Only a correction that is made of whole cells of the database has an output to be seen there.
    """
    targets = []
    for own in corrections:
        cells = flag_corrected([own], industries, regions)
        beyond = (industries.links @ ~_flag_industries(own, industries) > 0)[:, None] | (
            regions.membership @ ~own.places > 0
        )
        if "output" in own.totals and not (cells & beyond).any():
            targets.append((cells, own.totals))
    fixed = flag_corrected(corrections, industries, regions)
    for _ in range(_MOST_PASSES):
        costs, wages = (
            users.sum_costs(),
            users.national.values("wages").sum(1)[:, None] * users.shares.wages,
        )
        if all(np.isclose(costs[cells].sum(), t["output"], 1e-12, 0) for cells, t in targets):
            break
        new = {kind: getattr(users.shares, kind).copy() for kind in COSTS}
        for cells, totals in targets:
            paid = wages[cells].sum() * ("wages" in totals)
            for kind in set(COSTS) - (totals.keys() & {"wages"}):
                new[kind][cells] *= quotient(totals["output"] - paid, costs[cells].sum() - paid)
        shares = {
            kind: share_remainder(values, fixed, users.shares.output)
            for kind, values in new.items()
        }
        users = users.replace_shares(evolve(users.shares, **shares))
    return users
