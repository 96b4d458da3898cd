"""The build steps."""

import numpy as np

from termcore import Database, Set
from termcore.plugin import BuildState, Values, kept_apart, listing
from termcore_water_transport.access import Access, from_places, from_regions
from termcore_water_transport.freight import reroute_freight, resupply_margins
from termcore_water_transport.plan import modes_of, read_waterways, settings_of
from termcore_water_transport.settings import TABLE, Settings
from termcore_water_transport.varieties import with_varieties


def separate(state: BuildState) -> BuildState:
    """Keep the modes out of any aggregate of transport."""
    settings = settings_of(state, state.places.names)
    if settings.waterways:  # find its faults before the long steps
        read_waterways(settings.waterways, settings.sheet, state.places.names)
    return kept_apart(state, modes_of(state.detail.database, settings))


def reroute(state: BuildState) -> BuildState:
    database = state.database
    if "water_mode" in database:
        if TABLE in state.recipe:
            state.report.odd(f"[{TABLE}] is not used: the database has its waterways already.")
        return state
    has_places = "activity" in state
    places = state.places.names if has_places else database.sets["REG"]
    settings = settings_of(state, places)
    named = modes_of(state.detail.database if has_places else database, settings)
    aggregates = state.detail.aggregates if has_places else {}
    margins = database.sets["MAR"].labels
    modes = [margins.index(aggregates.get(label, label)) for label in named]
    database = database.replace(
        water_mode=np.arange(len(margins)) == modes[0],
        transport_mode=np.isin(range(len(margins)), modes),
    )
    state = state.replace(database=database)
    if not settings.waterways:
        state.report.assumed("No waterways are given, so water margins stay where they are.")
        return state

    waterways = read_waterways(settings.waterways, settings.sheet, places)
    if has_places:
        access = from_places(state, waterways, settings, named[0])
    else:
        access = from_regions(database, waterways, settings)
    return state.replace(database=_along(state, waterways.names, access, modes, settings))


def _along(
    state: BuildState, waterways: Set, access: Access, modes: list[int], settings: Settings
) -> Database:
    """The database with its water margins on these waterways."""
    old = state.database
    unmoved: list[str] = []
    trade_margins, shares = reroute_freight(old, access, modes, unmoved.append)
    _report(state, trade_margins[:, :, modes[0]], modes[0], waterways, unmoved)
    arrays = {
        "trade_margins": trade_margins,
        "margin_supply": resupply_margins(old, trade_margins, modes),
        "waterway_shares": shares,
    }
    sets = old.own_sets | {"WATERWAY": waterways}
    database = Database(sets, {**old.arrays, **arrays}, old.schema, old.about)
    return with_varieties(database, access, modes) if settings.keep_split else database


def _report(state: BuildState, new: Values, water: int, names: Set, unmoved: list[str]) -> None:
    old = state.database.arrays["trade_margins"][:, :, water]
    moved = sum(np.abs(after - before).sum() for after, before in zip(new, old, strict=True)) / 2
    text = f"Water margins on bulk goods went to routes along {listing(names.labels)}"
    state.report.moved(text, moved, old.sum())
    state.report.assumed("Where both ends share a waterway, its odds rise with the length of haul.")
    if unmoved:
        state.report.odd(
            f"The waterways reach too little of {listing(unmoved)} to carry its water margins, "
            "which stay as they were."
        )
