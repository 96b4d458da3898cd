"""The recipe's table [ports]: where goods leave the country and where they land."""

import numpy as np
from attrs import evolve

from termcore.builder.regional.activity import Activity
from termcore.builder.regional.classification import Detail
from termcore.builder.regional.estimator import BY_PORT, Estimator
from termcore.builder.regional.pieces import find_positions
from termcore.builder.regional.places import Places
from termcore.builder.regional.settings import PortSettings
from termcore.builder.report import Report
from termcore.database.labels import Flags
from termcore.database.shares import normalise_shares
from termcore.errors import InputError


def move_trade_to_ports(
    activity: Activity, detail: Detail, places: Places, settings: PortSettings, report: Report
) -> Activity:
    """Activity whose exports and imports are at the ports, for the goods that the tables cover.

    What it said of them before is kept in `inland`.
    """
    if not (settings.exports or settings.imports):
        return activity
    estimator = Estimator(detail, places, {}, report, "ports", _flag_goods(detail, settings))
    kinds, ported = dict(activity.kinds), {}
    for kind in BY_PORT:
        inland, tables = activity.kinds[kind], getattr(settings, kind)
        # A start that is alike for all goods: a port also handles what its own place does not make.
        start = normalise_shares(places.sizes)
        ports = estimator.apply_tables(kind, tables, inland.sizes, start)
        ported[kind] = ports.observed
        shares = np.where(ports.observed[:, None], ports.shares, inland.shares)
        kinds[kind] = evolve(inland, shares=shares, observed=inland.observed | ports.observed)
        if ports.observed.any():
            share = normalise_shares(inland.sizes) @ ports.observed
            count = np.count_nonzero(ports.shares[ports.observed].any(0))
            report.assumed(f"{share:.0%} of {kind} pass through ports, in {count} of the places.")
        elif tables:
            raise InputError(
                f"ports.{kind} gives no port to any good that has {kind}. Its tables need positive "
                "values. One without sectors is for the commodities that bear margins, or for "
                "those in ports.goods."
            )
    inland_kinds = {kind: activity.kinds[kind] for kind in BY_PORT}
    return evolve(activity, kinds=kinds, inland=inland_kinds, ported=ported)


def _flag_goods(detail: Detail, settings: PortSettings) -> Flags:
    """[detailed COM]: those for which a table without sectors speaks."""
    if settings.goods is None:
        return np.asarray(detail.database.values("margins").any((1, 2, 3)))
    names = detail.names("COM")
    named = [k for name in settings.goods for k in find_positions(names, name, "ports.goods")]
    return np.isin(np.arange(len(names)), named)
