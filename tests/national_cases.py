"""Small national tables, and second routes to their totals, for the national stage's tests."""

import re
import tomllib
from pathlib import Path

import numpy as np

from termcore.builder import Report
from termcore.builder.national import (
    NationalSettings,
    balance,
    build_national,
    clean,
    make_national_database,
)
from termcore.database import Set, identity_gaps
from termcore.formats.settings import structure

SECTORS = ["Farm", "Coal", "Power", "Trade", "Truck"]
FINAL = {"households": "Hou", "investment": "Inv", "government": "Gov", "exports": "Exp"}

MANUAL = (Path(__file__).parents[1] / "docs/reference/national-tables.md").read_text(
    encoding="utf-8"
)
DOCUMENTED = re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)
BEA = DOCUMENTED[0].replace("2017", "YEAR")


def built(text, folder):
    """The national database of a recipe's text, and its report as text."""
    report = Report()
    settings = structure(tomllib.loads(text)["national"], NationalSettings, "recipe", folder)
    return build_national(settings, report), str(report)


def raw_table(seed, untidy=False):
    """A table whose accounts add up, and its stock building. An untidy one breaks every rule."""
    random = np.random.default_rng(seed)
    n = len(SECTORS)

    def cells(shape, size, negative=0.12):
        values = size * random.uniform(0.2, 1, shape)
        if untidy:
            values *= random.choice([1, 0, -0.3], shape, p=[0.85 - negative, 0.15, negative])
        return values

    basic = cells((n, 2, n + 4), 10)
    basic[:, 0, n:] *= 8
    basic[:, 1, -1] *= untidy
    margins, tax = cells((n, 2, n + 4, 2), 0.5), cells((n, 2, n + 4), 0.5)
    margins[3:] = 0
    inventories = random.uniform(-3, 3, (n, 2))
    output = basic[:, 0].sum(1) + inventories[:, 0]
    output[3:] += margins.sum((0, 1, 2))
    producers = np.eye(n) + cells((n, n), 0.05)
    make = output[:, None] * producers / producers.sum(1, keepdims=True)
    added = make.sum(0) - (basic + margins.sum(-1) + tax).sum((0, 1))[:n]
    wages = added[:, None] * random.uniform(0.1, 0.7 if untidy else 0.3, (n, 2))
    arrays = {
        "basic": basic,
        "margins": margins,
        "tax": tax,
        "make": make,
        "wages": wages,
        "land_income": 0.05 * added,
        "production_tax": 0.05 * added,
        "capital_income": 0.9 * added - wages.sum(1),
        "jobs": random.uniform(1, 9, n),
        "duties": 0.5 * tax[:, 1].sum(1).clip(0),
        "import_elasticity": random.uniform(1, 4, n),
        "factor_elasticity": random.uniform(0.2, 1, n),
    }
    sectors = Set(SECTORS, groups={"Energy": ["Coal", "Power"]})
    sets = {"COM": sectors, "IND": sectors, "MAR": Set(SECTORS[3:]), "OCC": Set(["Low", "High"])}
    return make_national_database(sets, arrays), inventories


def tidy_table(seed=0):
    raw, inventories = raw_table(seed)
    return balance(clean(raw, Report(), inventories), Report())


def bought(database):
    """Purchasers' values by commodity and user."""
    return (database["basic"] + database["margins"].sum("MAR") + database["tax"]).sum("SRC")


def value_added(database):
    others = sum(database[name] for name in ("capital_income", "land_income", "production_tax"))
    return database["wages"].sum("OCC") + others


def output(database):
    return database["make"].sum("COM") + database["stocks"]


def imports(database):
    return database["basic"].sel(SRC="imp").sum("USR")


def spending_gdp(database):
    final = bought(database).sel(USR=["Hou", "Inv", "Gov", "Exp"]).sum()
    return float(final + database["stocks"].sum() - imports(database).sum())


def spending(database):
    """Every component of GDP, as targets."""
    totals = {kind: bought(database).sel(USR=user).sum() for kind, user in FINAL.items()}
    totals |= {"imports": imports(database).sum(), "stocks": database["stocks"].sum()}
    return {kind: {"*": float(total)} for kind, total in totals.items()}


def widest_gap(database):
    return max(gap.relative for gap in identity_gaps(database))
