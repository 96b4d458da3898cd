"""Noticing a table of activity, or lines of one, that can have no effect."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.regional.rescaling import Evidence
from termcore.builder.regional.settings import ActivityTable, mention_idle_keys
from termcore.builder.report import Report
from termcore.database import Set
from termcore.database.labels import Flags, list_flagged
from termcore.errors import warn_user


def mention_idle_evidence(
    table: ActivityTable,
    evidence: Evidence,
    weights: Values,
    sectors: Set,
    source: str,
    report: Report,
) -> None:
    """`weights` are the sectors' national sizes."""
    values, links = evidence.values, evidence.links
    positive = (values > 0).any(1)
    alone = positive & (np.count_nonzero(~np.isnan(values), axis=1) == 1) & (values.shape[1] > 1)
    if alone.any():
        warn_user(
            f"{source} has no effect on {list_flagged(sectors.labels, links[alone].any(0))}: a "
            "table gives shares across places, and it knows only one place. To set one cell, use "
            '[corrections], as in "jobs[SECTOR, PLACE]" = 1200.'
        )
    if (absent := positive & (links @ weights == 0)).any():
        named = list_flagged(sectors.labels, links[absent].any(0))
        # A table often serves several kinds of activity, each of which lacks some sectors.
        mention = report.assumed if (positive & ~absent).any() else warn_user
        mention(f"{source} has no effect on {named}, for which the national table has nothing.")
    if links.sum(1).max() == 1 and links.sum(0).max() == 1 and table.totals is None:
        mention_idle_keys(table, ["measure"], f"No line of {source} covers several industries")


def mention_overridden(
    reach: dict[str, Flags], evidence: Evidence, covered: Flags, source: str
) -> dict[str, Flags]:
    """For each table so far, the sectors in which it still counts after this one.

    A table that knows a sector on its own, in every place on its own, leaves nothing of the others.
    """
    complete = (evidence.links.sum(1) == 1) & ~np.isnan(evidence.values).any(1)
    each_place = (
        np.bincount(evidence.zone, np.abs(evidence.values).sum(0)[evidence.zone] != 0).max() <= 1
    )
    settled = covered & evidence.links[complete].any(0) & each_place
    for earlier, sectors in reach.items():
        if sectors.any() and not (sectors & ~settled).any():
            warn_user(f"{earlier} has no effect, as {source} comes later and is as detailed.")
    return {earlier: sectors & ~settled for earlier, sectors in reach.items()} | {source: covered}
