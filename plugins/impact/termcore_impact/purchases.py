"""Events that buy things: projects, visitors, other spending and government's.

Money is at purchasers' prices. Taxes and imports make no jobs here, and margins go to those who
trade and carry the goods, so the direct effect is the output that is left.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import (
    FinalUser,
    Values,
    find_recipe,
    in_field,
    normalise_shares,
    quotient,
    survey,
)
from termcore_impact.economy import Economy
from termcore_impact.events import Event
from termcore_impact.names import Named, flag_buildings, has_bea_codes
from termcore_impact.plans import Plan, find_peak, flag_members, select_cells
from termcore_impact.wording import join_words, lower_first, write_money

CONSTRUCTION_SHARE = 0.5  # assumed; the rest of a project is equipment
VISITORS = {  # assumed, by BEA's code
    **{"721000": 0.3, "722110": 0.25, "713900": 0.12, "485000": 0.05},
    **{"324110": 0.1, "311FT": 0.08, "315000": 0.1},
}
_RETAIL, _WITH_RETAIL_MARGINS = "44RT", "us-detail"


def plan_purchases(event: Event, place: Named, economy: Economy, years: tuple[int, ...]) -> Plan:
    database, kind = economy.database, event.kind
    peak, sizes = find_peak(event.spread(kind, years))
    user = FinalUser.INVESTMENT if kind == "project" else FinalUser.HOUSEHOLDS
    bought = _find_purchases(database, user)
    inside = flag_members(len(database.sets["REG"]), place.members)
    mix, on_site, notes = (_mix_project if kind == "project" else _mix_spending)(event, economy)
    regions = normalise_shares(bought.sum(0) * inside)
    made = database.values("make").sum(1) > 0
    on_site = on_site[:, None] & made
    amounts = peak * economy.million * np.outer(mix, regions)
    if (unknown := (amounts > 0) & (bought == 0) & ~on_site).any():
        amounts, more = _leave_out(event, place, database, amounts, unknown)
        notes += more
    routed = amounts * (bought > 0)
    usual = trace_purchases(database, user, routed * ~on_site)
    diverted = trace_purchases(database, user, routed * on_site)
    untaxed = quotient(database.values("use")[:, :, user].sum(1), bought, 1.0)
    local = _find_makers(database, amounts * on_site * untaxed)
    shifter = "project_purchases" if kind == "project" else "visitor_purchases"
    moved = np.where(np.isclose(local, diverted, rtol=1e-12, atol=0), 0.0, local - diverted)
    shocks = select_cells(database, shifter, "COM REG", routed)
    shocks |= select_cells(database, "outside_sales", "IND REG", moved)
    return Plan(
        name=f"{kind} in {place.label}",
        description=_describe_purchases(event, place, economy, peak, sizes),
        sizes=sizes,
        rounds=shocks,
        shocks=shocks,
        direct=usual + local,
        supplied=(local > 0) & (kind == "project"),  # builders bring their own machines
        notes=notes,
    )


def plan_government(event: Event, place: Named, economy: Economy, years: tuple[int, ...]) -> Plan:
    database = economy.database
    peak, sizes = find_peak(event.spread("government", years))
    bought = _find_purchases(database, FinalUser.GOVERNMENT)
    bought = bought * flag_members(len(database.sets["REG"]), place.members)
    if event.industry:
        goods = economy.find_sectors(event.industry, "COM").members
        bought = bought * flag_members(len(bought), goods)[:, None]
    if not bought.any():
        raise InputError(
            f"Government buys none of that in {place.title} in these data. Give it as spending.",
            field=["industry" if event.industry else "government"],
        )
    share = peak * economy.million / bought.sum()
    if share * sizes.min() <= -1:
        spent = write_money(bought.sum() / economy.million, economy.money)
        raise InputError(f"Government buys only {spent} of that there.", field=["government"])
    shocks = select_cells(database, "fgov_s", "COM REG", 100 * share * (bought > 0))
    return Plan(
        name=f"government in {place.label}",
        description=_describe_purchases(event, place, economy, peak, sizes),
        sizes=sizes,
        rounds=shocks,
        shocks=shocks,
        direct=trace_purchases(database, FinalUser.GOVERNMENT, share * bought),
    )


def _find_purchases(database: Database, user: int) -> Values:
    return (database.values("use")[:, :, user] + database.values("tax")[:, :, user]).sum(1)


def trace_purchases(database: Database, user: int, amounts: Values) -> Values:
    """[IND, REG]: the output that a user's further purchases [COM, REG] call for at first."""
    use, trade, margins = (database.values(name) for name in ("use", "trade", "trade_margins"))
    growth = quotient(amounts, _find_purchases(database, user))
    share = quotient(growth[:, None] * use[:, :, user], use.sum(2))
    sales = np.einsum("cr,cor->co", share[:, 0], trade[:, 0])
    carried = np.einsum("csr,csmor->mor", share, margins)
    carriers = [database.sets["COM"].labels.index(own) for own in database.sets["MAR"].labels]
    supplied = database.values("margin_supply")
    sales[carriers] += np.einsum("mor,morp->mp", quotient(carried, supplied.sum(3)), supplied)
    return _find_makers(database, sales)


def _find_makers(database: Database, sales: Values) -> Values:
    make = database.values("make")
    return np.einsum("cr,cir->ir", quotient(sales, make.sum(1)), make)


def _leave_out(
    event: Event, place: Named, database: Database, amounts: Values, unknown: Values
) -> tuple[Values, list[str]]:
    """Where nobody buys a good, the data do not say where it would come from."""
    goods = database.sets["COM"]
    names = join_words((goods.titles or goods.labels)[k] for k in np.flatnonzero(unknown.any(1)))
    share = amounts[unknown].sum() / amounts.sum()
    if share > 0.5:
        buyers = "Investors" if event.kind == "project" else "Households"
        raise InputError(
            f"{buyers} in {place.title} buy no {names} in these data, so its suppliers are "
            "unknown. Give it as an industry's output, in the place where it is made.",
            field=["mix" if event.mix else "industry"],
        )
    note = f"The data have no such purchases of {names}: that {share:.1%} goes to the other goods."
    return amounts * ~unknown / (1 - share), [note]


def _flag_goods(database: Database) -> Values:
    """What is shipped, as services and buildings are not."""
    margins = database.values("trade_margins").sum((1, 2, 3, 4))
    return margins > 1e-3 * database.values("trade").sum((1, 2, 3))


def _read_mix(mix: Mapping[str, float], economy: Economy, user: int) -> Values:
    """[COM]: shares. One for several goods is divided as the nation's purchases are."""
    bought = _find_purchases(economy.database, user).sum(1) + 1e-12
    shares = np.zeros(len(bought))
    for name, share in mix.items():
        goods = flag_members(len(bought), economy.find_sectors(name, "COM").members)
        shares += share * normalise_shares(bought * goods)
    return normalise_shares(shares)


def _mix_project(event: Event, economy: Economy) -> tuple[Values, Values, list[str]]:
    database = economy.database
    buildings, invest = flag_buildings(database.sets["COM"]), database.values("invest").sum(2)
    if event.mix:
        return _read_mix(event.mix, economy, FinalUser.INVESTMENT), buildings, []
    own = invest.sum(1)
    if event.industry:
        own = invest[:, list(economy.find_sectors(event.industry, "IND").members)].sum(1)
    share = CONSTRUCTION_SHARE if event.construction is None else event.construction
    mix = np.zeros(len(own))
    for weight, goods in ((share, buildings), (1 - share, _flag_goods(database) & ~buildings)):
        pattern = goods * (own if (own * goods).any() else invest.sum(1))
        if weight and not pattern.any():
            raise InputError(
                "This database's construction and equipment cannot be told by their names. Give "
                "the project's mix of goods, in a study file.",
                field=["mix"],
            )
        mix += weight * quotient(pattern, pattern.sum())
    assumed = f"The project is assumed to be {share:.0%} construction, and the rest equipment."
    return mix, buildings, [assumed] * (event.construction is None)


def _mix_spending(event: Event, economy: Economy) -> tuple[Values, Values, list[str]]:
    database, notes = economy.database, []
    goods = database.sets["COM"]
    retail = goods.find(_RETAIL) if has_bea_codes(goods) else ()
    if not (named := event.mix or dict.fromkeys(filter(None, [event.industry]), 1.0)):
        if not has_bea_codes(goods):
            raise InputError("Give the visitors' mix of goods, in a study file.", field=["mix"])
        named = VISITORS
        notes.append(
            "Visitors are assumed to spend 30% on lodging, 25% in restaurants, 18% in shops, 12% "
            "on recreation, 10% on fuel and 5% on local transport."
        )
    with in_field(*["mix"] * bool(event.mix)):
        mix = _read_mix(named, economy, FinalUser.HOUSEHOLDS)
    on_site = ~_flag_goods(database) & (event.kind == "visitors")
    if event.local is not None:
        on_site[:] = event.local
    if len(retail) == 1 and goods.labels[retail[0]] not in database.sets["MAR"].labels:
        mark_up = mix * _find_retail_shares(goods)
        mix = mix - mark_up
        mix[retail[0]] += mark_up.sum()
        on_site[retail[0]] = event.local is not False
    return mix, on_site, notes


@cache
def _read_retail_margins() -> dict[str, tuple[float, float]]:
    """By detailed US good: the shops' margin on households' purchases, and all that they pay."""
    recipe = find_recipe(_WITH_RETAIL_MARGINS)
    assert recipe is not None
    national = survey(recipe, names_only=True).national
    basic, tax, margins = (
        national.values(name)[:, :, FinalUser.HOUSEHOLDS].sum(1)
        for name in ("basic", "tax", "margins")
    )
    retail = margins[:, list(national.sets["MAR"].find(_RETAIL))].sum(1)
    pairs = zip(retail, basic + tax + margins.sum(1), strict=True)
    return dict(zip(national.sets["COM"].labels, pairs, strict=True))


def _find_retail_shares(goods: Set) -> Values:
    """Where retailing is no margin, a shop's price has the mark-up of the tables for 2017."""
    known = _read_retail_margins()
    totals = np.array(
        [
            np.sum([known.get(part, (0.0, 0.0)) for part in parts or [label]], 0)
            for label, parts in zip(goods.labels, goods.places or [()] * len(goods), strict=True)
        ]
    )
    return quotient(totals[:, 0], totals[:, 1])


def _describe_purchases(
    event: Event, place: Named, economy: Economy, peak: float, sizes: Values
) -> str:
    if event.kind == "project":
        total = write_money(peak * sizes.sum(), economy.money)
        fate = "built" if sizes.max() > 0 else "cancelled"
        return f"a project of {total} is {fate} in {place.title}"
    most = "up to " * (len(set(sizes) - {0}) > 1)
    amount = f"{most}{write_money(peak, economy.money)} {'more' if sizes.max() > 0 else 'less'}"
    if event.industry:
        amount += f" on {lower_first(economy.find_sectors(event.industry, 'COM').title)}"
    who = {"visitors": "visitors spend", "government": "government spends"}
    return f"{who.get(event.kind, 'buyers spend')} {amount} a year in {place.title}"
