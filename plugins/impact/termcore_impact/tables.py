"""The tables of a study, as rows. In a study over time each row has its year."""

from itertools import product
from typing import Any

import numpy as np

from termcore.plugin import Values, quotient
from termcore_impact.effects import DIRECT, EFFECTS, INDIRECT, INDUCED, MARKET
from termcore_impact.findings import Findings
from termcore_impact.ledger import JOBS, MEASURES

Rows = list[dict[str, Any]]


def _list_years(found: Findings) -> list[tuple[int, dict[str, int]]]:
    return [(k, {"year": year}) for k, year in enumerate(found.study.years)] or [(0, {})]


def _name_measures(values: Values) -> dict[str, float]:
    return dict(zip(MEASURES, values.tolist(), strict=True))


def list_effects(found: Findings) -> Rows:
    totals = found.activity.sum(4)
    cells = product(
        enumerate(found.planned.plans),
        _list_years(found),
        enumerate(found.economy.regions),
        enumerate(EFFECTS),
    )
    return [
        {"event": plan.name, "place": region.label, "effect": effect}
        | _name_measures(totals[e, y, k, :, r])
        | year
        for (e, plan), (y, year), (r, region), (k, effect) in cells
    ]


def summarise_areas(found: Findings) -> Rows:
    rows = []
    for (y, year), area in product(_list_years(found), found.areas):
        effects = found.total(area)[y]
        for effect, values in zip((*EFFECTS, "total"), (*effects, effects.sum(0)), strict=True):
            names = {"area": area.key, "title": area.title, "effect": effect}
            rows.append(names | _name_measures(values) | year)
    return rows


def list_taxes(found: Findings) -> Rows:
    """Only the taxes that some government collects."""
    sets = found.effects.run.base_database.sets
    cells = product(
        enumerate(found.planned.plans),
        _list_years(found),
        enumerate(found.economy.regions),
        np.argwhere(found.taxes.any((0, 1, 2, 5))),
    )
    rows = []
    for (e, plan), (y, year), (r, region), (g, t) in cells:
        fixed, market = found.taxes[e, y, :, g, t, r].tolist()
        names = {"government": sets["GOV"].labels[g], "tax": sets["TAX"].labels[t]}
        amounts = {"revenue": fixed + market, "fixed_price": fixed, "market": market}
        rows.append({"event": plan.name, "place": region.label} | names | amounts | year)
    return rows


def list_industries(found: Findings) -> Rows:
    industries = found.economy.database.sets["IND"]
    own = found.activity[..., found.areas[0].inside].sum((0, 5))
    rows = []
    for y, year in _list_years(found):
        totals = own[y].sum(0)
        for k in np.argsort(-np.abs(totals[found.leading]), kind="stable"):
            if np.nan_to_num(totals[:, k]).any():
                title = (industries.titles and industries.titles[k]) or industries.labels[k]
                jobs = {f"{name}_jobs": own[y, at, JOBS, k] for at, name in enumerate(EFFECTS)}
                names = {"industry": industries.labels[k], "title": title}
                rows.append(names | _name_measures(totals[:, k]) | jobs | year)
    return rows


def list_residence(found: Findings) -> Rows:
    at_work, at_home = (
        found.activity[:, :, :, JOBS].sum((0, 2, 3)),
        found.effects.workers.sum((0, 2)),
    )
    return [
        {"place": region.label, "title": region.title}
        | {"jobs_there": at_work[y, r], "jobs_of_residents": at_home[y, r]}
        | year
        for (y, year), (r, region) in product(_list_years(found), enumerate(found.economy.regions))
        if found.counts_jobs
    ]


def list_multipliers(found: Findings) -> Rows:
    """In each event's largest year. An event with no direct effect has none."""
    rows = []
    for plan, place, own in zip(
        found.planned.plans, found.economy.places, found.activity, strict=True
    ):
        effects = own[np.abs(plan.sizes).argmax()].sum(2)
        direct = effects[DIRECT][:, list(place.members)].sum(1)
        for area in found.areas if np.nan_to_num(direct).any() else ():
            running = quotient(effects[..., area.inside].sum(2).cumsum(0), direct, np.nan)
            kinds = {"Type I": INDIRECT, "Type II": INDUCED, "With market": MARKET}
            rows += [
                {"event": plan.name, "area": area.key, "title": area.title, "multiplier": kind}
                | _name_measures(running[last])
                for kind, last in kinds.items()
                if area.key != "neighbours"
            ]
    return rows


def list_ranges(found: Findings) -> Rows:
    rows = []
    for (y, year), area in product(_list_years(found), found.areas):
        if ends := found.find_range(area):
            estimates = {"low": ends[0], "central": found.total(area).sum(1), "high": ends[1]}
            rows += [
                {"area": area.key, "title": area.title, "estimate": name}
                | _name_measures(values[y])
                | year
                for name, values in estimates.items()
            ]
    return rows
