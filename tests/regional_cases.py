"""Invented economies with their input files, and the checks that every build must pass."""

import csv

import numpy as np
import tomli_w

from termcore.builder import build
from termcore.builder.national_schema import NATIONAL
from termcore.database import Database, Set, require_sound
from termcore.formats.databases import write_database

MONEY = (
    *("use", "tax", "trade", "trade_margins", "margin_supply", "make", "invest", "stocks"),
    *("wages", "capital_income", "land_income", "production_tax", "household_purchases"),
)
SECTORS = ("Farm", "Mine", "Mill", "Homes", "Shop", "Truck")
PLACES = [
    ("label", "title", "state", "latitude", "longitude", "area", "population"),
    ("N1", "North One", "North", 45, -95, 9000, 100),
    ("N2", "North Two", "North", 44, -90, 12000, 300),
    ("S1", "South One", "South", 33, -97, 20000, 250),
    ("S2", "South Two", "South", 32, -85, 15000, 250),
    ("I1", "The Isle", "Isle", 21, -157, 5000, 100),
]
OUTPUT = [
    ("place", *SECTORS),
    ("N1", 50, 0, 10, 9, 10, 12),
    ("N2", 20, 0, 50, 35, 30, 28),
    ("S1", 15, 75, 25, 22, 25, 27),
    ("S2", 10, 25, 15, 24, 25, 25),
    ("I1", 5, 0, 0, 10, 10, 8),
]


def nation(
    seed=0, goods=SECTORS, industries=None, margins=2, types=1, secondary=0.0, imported_only=0
):
    """A balanced national database. The last goods are the margins; the first may be imports."""
    rng = np.random.default_rng(seed)
    industries = industries or goods
    c, i = len(goods), len(industries)
    producers = np.zeros((c, i))
    producers[np.arange(c), np.arange(c) % i] = 1
    producers[np.arange(i) % (c - imported_only) + imported_only, np.arange(i)] = 1
    producers += secondary * rng.random((c, i))
    producers /= producers.sum(1, keepdims=True)

    basic = rng.random((c, 2, i + 4)) * (rng.random((c, 2, i + 4)) < 0.8) * [[1], [0.3]]
    basic[:, :, i] += 0.5
    basic[:, :, :i] *= 0.4 / c
    basic[:, :, i:] *= 100
    basic[:, 1, -1] = 0
    basic[:imported_only, 0] = 0
    rates = 0.15 / max(margins, 1) * rng.random((c, 1, i + 4, margins))
    rates[c - margins - 1 :] *= 0.1  # services bear little margin
    if goods == SECTORS:
        rates[3] = basic[3, 1] = basic[3, 0, -1] = 0  # Homes
    coefficients, output = basic[:, :, :i].copy(), np.zeros(i)
    for _ in range(100):
        basic[:, :, :i] = coefficients * output
        sales = basic[:, 0].sum(1)
        sales[c - margins :] += np.einsum("csu,cxum->m", basic, rates)
        output = sales @ producers
    on_use = basic[..., None] * rates
    tax = basic * rng.uniform(-0.02, 0.1, basic.shape)
    purchases = (basic + on_use.sum(3) + tax).sum(1)
    stocks = output * rng.uniform(-0.01, 0.02, i)
    added = output + stocks - purchases[:, :i].sum(0)

    def split(totals, count):
        parts = rng.random((len(totals), count))
        return totals[:, None] * parts / parts.sum(1, keepdims=True)

    arrays = {
        "basic": basic,
        "margins": on_use,
        "tax": tax,
        "make": sales[:, None] * producers,
        "invest": split(purchases[:, i + 1], i),
        "stocks": stocks,
        "wages": split(0.6 * added, 2),
        "capital_income": 0.3 * added,
        "land_income": 0.06 * added,
        "production_tax": 0.04 * added,
        "household_purchases": split(purchases[:, i], types),
        "expenditure_elasticity": rng.uniform(0.5, 1.5, (c, types)),
        "frisch": 2.0,
    }
    for kind in ("occupation", "factor", "import", "transformation", "export"):
        arrays[f"{kind}_elasticity"] = 1.5
    sets = {
        "COM": Set(goods),
        "IND": Set(industries),
        "MAR": Set(goods[c - margins :]),
        "OCC": Set(["Skilled", "Other"]),
        "HOU": Set([f"H{k}" for k in range(types)]),
    }
    return Database(sets, arrays, NATIONAL)


class Project:
    """A user's folder: a national table, places and output, to which a test adds its own."""

    def __init__(self, folder, national=None):
        self.folder = folder
        write_database(national or nation(), folder / "national.nc")
        self.base = {
            "national": {"database": "national.nc"},
            "places": {"file": self.table("places.csv", PLACES), "groups": ["state"]},
            "activity": {"output": {"file": self.table("output.csv", OUTPUT), "place": "place"}},
            "margins": {"distance": ["Truck"]},
        }

    def table(self, name, rows):
        with (self.folder / name).open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(rows)
        return name

    def recipe(self, **tables):
        document = self.base | {
            name: self.base.get(name, {}) | table if isinstance(table, dict) else table
            for name, table in tables.items()
        }
        path = self.folder / "recipe.toml"
        path.write_text(tomli_w.dumps(document), encoding="utf-8")
        return path

    def build(self, steps=(), declarations=(), **tables):
        built = build(self.recipe(**tables), steps, declarations)
        assert_adds_back(built.database, built.national)
        return built


def national_totals(database):
    """A regional database's national table."""
    totals = {name: database.values(name).sum(-1) for name in MONEY}
    del totals["margin_supply"]
    totals["trade"] = totals["trade"].sum(-1)
    totals["trade_margins"] = totals["trade_margins"].sum(-1)
    return totals


def assert_adds_back(database, national, tolerance=1e-11):
    """The database balances, and its regions add up to the national table."""
    require_sound(database, tolerance)
    values = national.values
    expected = {
        "use": values("basic") + values("margins").sum(3),
        "trade": values("basic").sum(2),
        "trade_margins": values("margins").sum(2),
    }
    for name, total in national_totals(database).items():
        wanted = expected[name] if name in expected else values(name)
        np.testing.assert_allclose(total, wanted, rtol=tolerance, atol=0, err_msg=name)


def shares(values):
    return values / values.sum(-1, keepdims=True)


def random_project(folder, seed, goods, industries, places, margins, absent=0.3, **options):
    """A project in which sizes span many orders of magnitude and industries are often absent."""
    rng = np.random.default_rng(seed)
    goods = tuple(f"C{k}" for k in range(goods))
    industries = tuple(f"I{k}" for k in range(industries))
    project = Project(folder, nation(seed, goods, industries, margins, **options))
    labels = [f"P{k}" for k in range(places)]
    people = rng.lognormal(10, 2, places)
    where = rng.uniform(25, 49, places), rng.uniform(-120, -70, places)
    rows = zip(labels, *where, people, strict=True)
    headings = ("label", "latitude", "longitude", "population")
    project.base["places"] = {"file": project.table("places.csv", [headings, *rows])}
    project.base["margins"] = {"distance": list(goods[len(goods) - (margins + 1) // 2 :])}

    def activity(kind, sectors, absent):
        values = people * rng.lognormal(0, 1.5, (len(sectors), places))
        values *= rng.random(values.shape) >= absent
        rows = [("sector", *labels), *([s, *v] for s, v in zip(sectors, values, strict=True))]
        return {"file": project.table(f"{kind}.csv", rows), "sector": "sector"}

    project.base["activity"] = {
        "output": activity("output", industries, absent),
        "exports": activity("exports", goods, 0.7),
        "imports": activity("imports", goods, 0.7),
    }
    return project
