"""The report's sections on income and population, on budgets, and on who gains."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from termcore import Result
from termcore.plugin import BarChart, PathResult, RegionMap, ReportTable, Section, Values, quotient
from termcore_residents.notes import choose_period
from termcore_residents.schema import GOVERNMENTS, TAXES
from termcore_residents.states import States


def make_sections(whole: Result) -> Iterator[Section]:
    result = choose_period(whole)
    when = f" in {whole.peak}" if isinstance(whole, PathResult) else ""
    states = States.of(result.base_database)
    incomes = result.amounts("real_income")
    moved, base = (
        states.members @ np.abs(np.nan_to_num(incomes[key].values)).sum(0)
        for key in ("change", "base")
    )
    most = int(np.argmax(quotient(moved, base)))
    place, inside = states.names.labels[most], states.members[most]
    yield _describe_incomes(result, when)
    yield _describe_budgets(result, when, place, inside)
    if len(result.base_database.sets["CLASS"]) > 1:
        yield _describe_classes(result, when, place, inside)


def _read_changes(result: Result, name: str) -> Values:
    return np.nan_to_num(result.amounts(name)["change"].values)


def _name_money(result: Result) -> str:
    return str(result.amounts("personal_income")["unit"].values.flat[0])


def _describe_incomes(result: Result, when: str) -> Section:
    regions, money = result.base_database.sets["REG"].labels, _name_money(result)
    incomes = {
        "Region": regions,
        "Personal income before": result.amounts("personal_income")["base"],
        "Net earnings": _read_changes(result, "net_earnings"),
        "Property income": _read_changes(result, "property_income"),
        "Transfers": _read_changes(result, "transfers").sum(0),
        "Personal income": _read_changes(result, "personal_income"),
        "Disposable income": _read_changes(result, "disposable_income"),
    }
    people: dict[str, Any] = {"Region": regions, "Residents, %": result["residents"]}
    if result.base_database.values("population").any():
        people["Residents"] = _read_changes(result, "residents")
    people["Jobs held by residents, %"] = result["employed_residents"]
    if "jobs" in result.base_database:
        people["Jobs held by residents"] = _read_changes(result, "employed_residents")
        people["Jobs located there"] = _read_changes(result, "xlab_io")
    return Section(
        "Income and population",
        [
            f"Changes{when} by place of residence. Commuters' earnings count where they live, "
            "and so do the jobs that they hold.",
            ReportTable(f"Changes in income, {money}", incomes),
            ReportTable("Changes in population and jobs", people),
            RegionMap("Residents", ["disposable_income", "employed_residents", "residents"]),
        ],
    )


def _describe_budgets(result: Result, when: str, place: str, inside: Values) -> Section:
    money, revenue = _name_money(result), result.amounts("revenue_change")
    base, change = (np.nan_to_num(revenue[key].values) for key in ("base", "change"))
    levied = np.argwhere(base.any(2) | change.any(2))
    by_tax = {
        "Government and tax": [f"{GOVERNMENTS.labels[g]}: {TAXES.titles[t]}" for g, t in levied],
        **{
            f"{area}, {heading}": (values @ weights)[tuple(levied.T)]
            for area, weights in ((place, inside), ("All regions", np.ones_like(inside)))
            for heading, values in (("before", base), ("change", change))
        },
    }
    balances = _read_changes(result, "budget_balance")
    by_region = {"Region": result.base_database.sets["REG"].labels}
    for label, collected, balance in zip(GOVERNMENTS.labels, change.sum(1), balances, strict=True):
        by_region |= {f"{label} revenue": collected, f"{label} balance": balance}
    return Section(
        "Government budgets",
        [
            f"Changes{when} in {place}, where real incomes move most, and in all regions. A "
            "balance also counts purchases, transfers and grants, and is at the nation's base-year "
            "prices. It absorbs the shock unless a swap fixes it.",
            ReportTable(f"Revenue by tax, {money}", by_tax),
            ReportTable(f"Changes in revenue and balances, {money}", by_region),
        ],
    )


def _describe_classes(result: Result, when: str, place: str, inside: Values) -> Section:
    database = result.base_database
    classes, counts = database.sets["CLASS"].labels, database.values("household_counts")
    if counts.any():
        values = result["gain_per_household"].values * result.run["money"]["factor"]
        unit, weights = "dollars a year per household", counts
    else:
        values, unit = result["real_income"].values, "% change"
        weights = np.nan_to_num(result.amounts("real_income")["base"].values)
    mean = quotient((np.nan_to_num(values) * weights) @ inside, weights @ inside)
    return Section(
        "Who gains and who loses",
        [
            f"Changes{when} in real disposable income, at each class's own cost of living. Q1 is "
            "the poorest fifth of households, where classes are quintiles. Public services, and "
            "the later cost of any deficit, are not counted.",
            BarChart(f"Gains in {place}", classes, {"Real income": mean}, unit),
            ReportTable(
                f"Gains by region, {unit}",
                {"Region": database.sets["REG"].labels, **dict(zip(classes, values, strict=True))},
            ),
        ],
    )
