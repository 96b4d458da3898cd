"""The build steps."""

import numpy as np

from termcore import Database, Set
from termcore.plugin import BuildState, SectorPart, Values, kept_apart, listing
from termcore_water_transport.access import Access, measure_by_place, measure_by_region
from termcore_water_transport.freight import reroute_freight, resupply_margins
from termcore_water_transport.plan import find_modes, flag_setting, read_settings, read_waterways
from termcore_water_transport.settings import TABLE, Settings
from termcore_water_transport.varieties import split_varieties


def separate_modes(state: BuildState) -> BuildState:
    """Keep the modes out of any aggregate of transport."""
    settings = read_settings(state, state.places.names)
    if settings.waterways:  # find its faults before the long steps
        read_waterways(settings.waterways, settings.sheet, state.places.names)
    return kept_apart(state, find_modes(state.detail.database, settings))


def plan_varieties(state: BuildState) -> BuildState:
    """With `keep_split`, the share of each place's output that belongs to each variety."""
    settings = read_settings(state, state.places.names)
    if not (settings.keep_split and settings.waterways):
        return state
    access = read_waterways(settings.waterways, settings.sheet, state.places.names).access.max(0)
    goods, aggregates = state.detail.names("COM"), state.detail.aggregates
    bulk = flag_setting(goods, settings.commodities, "commodities")
    wholes = [aggregates.get(label, label) for label in goods.labels]
    split = set(np.array(wholes)[bulk])
    parts = [
        SectorPart(f"{whole}{variety}", label, share)
        for label, whole, is_bulk in zip(goods.labels, wholes, bulk, strict=True)
        if whole in split
        for variety, share in (("W", access * is_bulk), ("N", 1 - access * is_bulk))
    ]
    return state.replace(parts=(*state.parts, *parts))


def reroute_margins(state: BuildState) -> BuildState:
    database = state.database
    if "water_mode" in database:
        if TABLE in state.recipe:
            state.report.odd(f"[{TABLE}] is not used: the database has its waterways already.")
        return state
    has_places = "activity" in state
    places = state.places.names if has_places else database.sets["REG"]
    settings = read_settings(state, places)
    named = find_modes(state.detail.database if has_places else database, settings)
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
        if idle := [key for key in ("sheet", "islands", "within") if getattr(settings, key)]:
            state.report.odd(f"Without waterways, [{TABLE}] has no use for {listing(idle)}.")
        return state

    waterways = read_waterways(settings.waterways, settings.sheet, places)
    if waterways.unread:
        name = settings.waterways.name
        state.report.assumed(f"These columns of {name} are not read: {listing(waterways.unread)}.")
    if has_places:
        access = measure_by_place(state, waterways, settings, named[0])
    else:
        access = measure_by_region(database, waterways, settings)
    return state.replace(
        database=_move_to_waterways(state, waterways.names, access, modes, settings)
    )


def _move_to_waterways(
    state: BuildState, waterways: Set, access: Access, modes: list[int], settings: Settings
) -> Database:
    """The database with its water margins on these waterways."""
    old = state.database
    unmoved: list[str] = []
    trade_margins, shares = reroute_freight(old, access, modes, unmoved.append)
    _report_moves(state, trade_margins[:, :, modes[0]], modes[0], waterways, unmoved)
    if idle := [waterways.labels[k] for k in np.flatnonzero(~shares.any((1, 2)))]:
        state.report.odd(f"No freight goes by {listing(idle)}. Check the places and their access.")
    arrays = {
        "trade_margins": trade_margins,
        "margin_supply": resupply_margins(old, trade_margins, modes),
        "waterway_shares": shares,
    }
    sets = old.own_sets | {"WATERWAY": waterways}
    database = Database(sets, {**old.arrays, **arrays}, old.schema, old.about)
    return split_varieties(database, access, modes) if settings.keep_split else database


def _report_moves(
    state: BuildState, new: Values, water: int, names: Set, unmoved: list[str]
) -> None:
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
