"""Who can use each waterway: the shares of a region's producers and buyers of each good."""

from collections.abc import Callable
from functools import partial

import numpy as np
from attrs import frozen

from termcore import Database
from termcore.plugin import BuildState, FinalUser, Values, quotient
from termcore_water_transport.plan import Waterways, flag_setting
from termcore_water_transport.settings import TABLE, Settings


@frozen(eq=False)
class Access:
    """The first axis is each waterway, and then any of them.

    Attributes:
        producers: [waterway, COM, REG], the share of output that is bulk and can use it.
        buyers: [waterway, COM, REG], the share of purchases that can.
        bulk: [COM], the share of a commodity's water margins that is on bulk goods.
        fixed: [ORG, REG], true on the routes whose margins stay as they are.
    """

    producers: Values
    buyers: Values
    bulk: Values
    fixed: Values


def measure_by_place(
    state: BuildState, waterways: Waterways, settings: Settings, water: str
) -> Access:
    """Weighted by each place's activity in the detailed sectors, before any are merged."""
    table, flows = state.detail.database, state.detail.database.arrays
    goods = state.detail.names("COM")
    is_bulk = flag_setting(goods, settings.commodities, "commodities")
    links = state.detail.towards(state.database, "COM").links
    shares = state.activity.kinds["output"].shares
    people = state.places.sizes / state.places.sizes.sum()
    output = flows["make"] @ shares
    bought = flows["basic"].sum(1)
    final = bought[:, len(shares) :].sum(1, keepdims=True)
    # Where the recipe has ports, exports are bought at those and not where people live.
    exported = bought[:, FinalUser.EXPORTS] * state.activity.ported.get("exports", False)
    to_ports = exported[:, None] * (state.activity.kinds["exports"].shares - people)
    purchases = (bought[:, : len(shares)] @ shares + final * people + to_ports).clip(0)
    purchases *= is_bulk[:, None]

    def total_by_region(values: Values) -> Values:
        return links @ (values @ state.regions.membership.T)

    def share_within_reach(part: Values, whole: Values) -> Values:
        return quotient(
            np.array([total_by_region(part * a) for a in _add_any(waterways)]),
            total_by_region(whole),
        )

    margins = flows["margins"][..., table.sets["MAR"].labels.index(water)].sum((1, 2))

    def flag_mostly_in(names: tuple[str, ...], key: str) -> Values:
        parts = (state.regions.part_in(name, f"{TABLE}.{key}") for name in names)
        return sum(parts, np.zeros(len(state.regions.names))) > 0.5

    return Access(
        share_within_reach(output * is_bulk[:, None], output),
        share_within_reach(purchases, purchases),
        quotient(links @ (margins * is_bulk), links @ margins),
        _find_fixed_routes(settings, flag_mostly_in),
    )


def measure_by_region(database: Database, waterways: Waterways, settings: Settings) -> Access:
    """For a database that comes without smaller places."""
    goods, regions = database.sets["COM"], database.sets["REG"]
    is_bulk = flag_setting(goods, settings.commodities, "commodities")
    shares = _add_any(waterways)[:, None] * is_bulk[:, None]
    fixed = _find_fixed_routes(settings, partial(flag_setting, regions))
    return Access(shares, shares, is_bulk.astype(float), fixed)


def _find_fixed_routes(
    settings: Settings, flags: Callable[[tuple[str, ...], str], Values]
) -> Values:
    """Those that cross the sea to an island, or leave the area that the waterways describe."""
    islands = flags(settings.islands, "islands")
    by_sea = (islands[:, None] | islands) & ~np.eye(len(islands), dtype=bool)
    outside = ~flags(settings.within, "within") & bool(settings.within)
    return by_sea | outside[:, None] | outside


def _add_any(waterways: Waterways) -> Values:
    return np.vstack([waterways.access, waterways.access.max(0)])
