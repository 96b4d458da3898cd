"""Events that change what households have to spend: income, transfers and tax rates."""

import numpy as np

from termcore import InputError, Result
from termcore.plugin import normalise_shares, suggest
from termcore_impact.economy import Economy
from termcore_impact.events import TAX_RATES, Event
from termcore_impact.names import Named
from termcore_impact.plans import Plan, find_peak, flag_members, select_cells
from termcore_impact.wording import write_money

_MOST_POINTS = 50
_MOST_LOST = 0.5  # of households' spending; beyond it they could not meet their basic needs


def plan_income(
    event: Event, place: Named, economy: Economy, base: Result, years: tuple[int, ...]
) -> Plan:
    database, kind = base.base_database, event.kind
    peak, sizes = find_peak(event.spread(kind, years))
    inside = flag_members(len(database.sets["REG"]), place.members)
    change = "rises" if sizes.max() > 0 else "falls"
    most = "up to " * (len(set(sizes) - {0}) > 1)
    if kind in TAX_RATES:
        if peak > _MOST_POINTS:
            raise InputError(f"Give {kind} in points: 1 adds 1% of the base.", field=[kind])
        sizes, shocks = -sizes, select_cells(database, kind, "REG", -peak / 100 * inside)
        points = f"{peak:g} point" + "s" * (peak != 1)
        description = f"the {kind.replace('_', ' ')} in {place.title} {change} by {most}{points}"
    else:
        if kind == "income":
            levels = database.values("household_purchases").sum((0, 1)) * inside
            amounts = peak * economy.million * normalise_shares(levels)
            shocks = select_cells(database, "outside_income", "REG", amounts)
            what, room = "households' income after tax", _MOST_LOST * levels.sum()
        else:
            kinds = database.sets["KIND"]
            if not (chosen := kinds.find(event.benefit) if event.benefit else range(len(kinds))):
                hint = suggest(event.benefit, kinds.labels)
                raise InputError(
                    f"There is no benefit {event.benefit!r}. {hint}", field=["benefit"]
                )
            levels = np.nan_to_num(base.amounts("transfers")["base"].values).reshape(len(kinds), -1)
            levels = levels * np.outer(flag_members(len(kinds), chosen), inside)
            what, room = "government's aid to persons", levels.sum()
            share = 100 * peak * economy.million / room if room else 0.0
            shocks = select_cells(database, "transfers", "KIND REG", share * (levels > 0))
        if not room or -peak * economy.million * sizes.min() >= room:
            raise InputError(
                f"In {place.title}, {what} can fall by at most "
                f"{write_money(room / economy.million, economy.money)}. Money is in millions.",
                field=[kind],
            )
        amount = write_money(peak, economy.money)
        description = f"{what} in {place.title} {change} by {most}{amount} a year"
    return Plan(
        name=f"{kind.replace('_', ' ')} in {place.label}",
        description=description,
        sizes=sizes,
        rounds=shocks,
        shocks=shocks,
        direct=np.zeros(database.values("stocks").shape),
        is_linear=kind != "sales_tax",
    )
