"""Where each package is produced and bought, place by place."""

from pathlib import Path

import numpy as np
from attrs import evolve

from termcore import InputError
from termcore.plugin import BuildState, FinalUser, Values, flag_named, listing, normalise_shares
from termcore_tourism.national import share_household_purchases, value_final_purchases
from termcore_tourism.packages import (
    ABROAD,
    BUYERS,
    BY_HOUSEHOLDS,
    HOLIDAYS,
    PACKAGES,
    STUDENTS,
    VISITORS,
)
from termcore_tourism.plan import read_destinations
from termcore_tourism.settings import TABLE, Settings


def place_packages(state: BuildState, settings: Settings, taken: Values) -> BuildState:
    """The build with the packages in its activity. The detailed table does not have them yet."""
    table, activity = state.detail.database, state.activity
    sizes = (taken * value_final_purchases(table)).sum((1, 2))

    # Each place's households pay for packages just what they paid for the contents.
    moved = share_household_purchases(table, taken)
    households, paid = [], np.zeros((len(PACKAGES), len(state.places.names)))
    for own in activity.households:
        spent = (moved * own.sizes) @ own.shares
        paid += spent
        households.append(
            evolve(
                own,
                shares=np.vstack([own.shares, _share_out(spent, own.pattern)]),
                sizes=np.append(own.sizes * (1 - moved.sum(0)).clip(0), spent.sum(1)),
                observed=np.append(own.observed, BY_HOUSEHOLDS),
            )
        )

    made = _locate_output(state, settings, taken, paid[PACKAGES.labels.index(ABROAD)])
    exported = np.einsum(
        "pcs,cs->c", taken[~BY_HOUSEHOLDS], table.values("basic")[:, :, FinalUser.EXPORTS]
    )
    new_sizes = {"output": sizes, "exports": sizes * ~BY_HOUSEHOLDS}
    kinds = {
        kind: evolve(
            old,
            shares=np.vstack([old.shares, made]),
            sizes=np.append(
                (old.sizes - exported).clip(0) if kind == "exports" else old.sizes,
                new_sizes.get(kind, 0 * sizes),
            ),
            observed=np.append(old.observed, [kind in new_sizes] * len(PACKAGES)),
        )
        for kind, old in activity.kinds.items()
    }
    return state.replace(activity=evolve(activity, kinds=kinds, households=households))


def _locate_output(state: BuildState, settings: Settings, taken: Values, abroad: Values) -> Values:
    """[package, place]. Holidays abroad are put together where their buyers live."""
    table, goods = state.detail.database, state.detail.names("COM")
    output = table.values("make") @ state.activity.kinds["output"].shares
    is_lodging = flag_named(goods, settings.lodging, f"{TABLE}.lodging")
    if not (lodging := is_lodging @ output).any():
        raise InputError(
            f"{TABLE}.lodging: the country has no output of {listing(settings.lodging)}."
        )
    colleges = flag_named(goods, settings.education, f"{TABLE}.education") @ output
    if not colleges.any():
        colleges = state.places.sizes

    made = {
        VISITORS: _spread_table(state, settings.visitors, lodging),
        STUDENTS: _spread_table(state, settings.students, colleges),
        ABROAD: _share_out(abroad, lodging),
    }
    # Residents take the rooms that foreigners leave (Dixon and Rimmer, 2004).
    rooms = taken[:, :, 0] * table.values("basic")[:, 0, BUYERS].T @ is_lodging
    foreign = sum(rooms[PACKAGES.labels.index(k)] * made[k] for k in (VISITORS, STUDENTS))
    left = _share_out((lodging - foreign).clip(0), lodging)
    made[HOLIDAYS] = _spread_table(state, settings.holidays, left)

    by_college = "the output of education" if settings.education else "population"
    for who, file, proxy in (
        ("Foreign visitors", settings.visitors, "the output of lodging"),
        ("Foreign students", settings.students, by_college),
        ("Domestic holidays", settings.holidays, "the lodging that foreigners do not use"),
    ):
        first = f"{file.name} and, within each of its places, " if file else ""
        state.report.assumed(f"{who} are placed by {first}{proxy}.")
    return np.stack([made[label] for label in PACKAGES.labels])


def _spread_table(state: BuildState, file: Path | None, proxy: Values) -> Values:
    """[place]: shares that follow the table between its rows, and the proxy within each."""
    if file is None:
        return normalise_shares(proxy)
    places = state.places
    spent = np.full(len(proxy), np.nan)
    for members, value in zip(*read_destinations(file, places.names), strict=True):
        people = normalise_shares(places.sizes[members], otherwise=1 / len(members))
        spent[members] = value * _share_out(proxy[members], people)
    if (unlisted := np.isnan(spent)).any():
        names = listing(np.array(places.names.labels)[unlisted])
        state.report.odd(f"{file.name} does not list, so gives zero to, {names}.")
    return normalise_shares(np.nan_to_num(spent))


def _share_out(amounts: Values, otherwise: Values) -> Values:
    """Shares over places; where there is nothing to share, those of `otherwise`."""
    return normalise_shares(np.where(amounts.any(-1, keepdims=True), amounts, otherwise))
