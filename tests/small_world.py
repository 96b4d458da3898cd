"""Small random worlds, made by the builder of trade_taxes."""

import numpy as np
from termcore_trade_taxes.builder.valuation import WorldFlows, value_flows

import termcore
from termcore import Set
from termcore.plugin import Report

PLUGINS = ["trade_taxes"]
SECTORS = ("Farms", "Steel", "Shops", "Ships")
COUNTRIES = ("AAA", "BBB", "CCC", "DDD")
MARGINS = {"shares": {"Shops": 0.6, "Ships": 0.3}, "distance": ["Ships"]}


def accounts(seed=0):
    """BBB's tariffs on steel are 0, 10% and 200%. DDD has no farms."""
    rng = np.random.default_rng(seed)
    size, count = len(SECTORS), len(COUNTRIES)

    def random(*shape):
        return rng.uniform(0.3, 1.0, shape)

    use = random(size, 2, size + 4, count) * np.array([10.0, 3.0])[:, None, None]
    use[:, :, :size] /= size
    use[:, :, -4] *= 2
    use[:, :, -1] = use[0, 0, :, -1] = 0
    bilateral = random(size, count, count) * (1 - np.eye(count))
    bilateral[0, -1] = 0
    goods = np.array([1.0, 1.0, 0.0, 0.0])[:, None, None]
    tariffs = 0.2 * random(size, count, count) * goods
    tariffs[1, :, 1] = 0.0, 0.0, 0.1, 2.0
    sectors = Set(SECTORS)
    flows = WorldFlows(
        sets={"COM": sectors, "MAR": sectors.subset(["Ships"]), "REG": Set(COUNTRIES)},
        use=use,
        bilateral=bilateral,
        output=1.25 * use[:, 0].sum(1) + 5,
        product_taxes=2 * random(size + 4, count),
        tariffs=tariffs,
        labour_shares=0.8 * random(size, count),
        freight_rates=0.1 * random(size, 1, 1, count) * goods[..., None],
        carriers=random(1, count),
    )
    made = value_flows(flows, Report())
    on_exports = made.values("import_taxes") * random(size, count, count) / 3
    on_exports[1, :, 1] = 0
    return made.replace(
        export_taxes=on_exports,
        import_taxes=made.values("import_taxes") - on_exports,
        import_elasticity=1 + 2 * random(size),
        foreign_elasticity=3 + 3 * random(size),
        factor_elasticity=random(size),
        expenditure_elasticity=0.5 + random(size, count),
    )


def split_by_tables(folder, regions, seed=0, sectors=SECTORS):
    """The settings that split a country. The first region has none of the second sector."""
    rng = np.random.default_rng(seed)
    places, activity = folder / f"{regions[0]}-regions.csv", folder / f"{regions[0]}-activity.csv"
    rows = (f"{name},{40 + 3 * k},{k * k},{10 + k}\n" for k, name in enumerate(regions))
    places.write_text("region,latitude,longitude,population\n" + "".join(rows))
    rows = (
        f"{name},{sector},{rng.uniform(1, 9) * ((k, j) != (0, 1))},{rng.uniform(3, 6)}\n"
        for k, name in enumerate(regions)
        for j, sector in enumerate(sectors)
    )
    activity.write_text("region,sector,output,households\n" + "".join(rows))
    return {"regions": str(places), "activity": str(activity)}


def built(settings):
    return termcore.build_database({"world": settings}, plugins=PLUGINS).database


def small_world(folder, seed=0, **settings):
    termcore.save(accounts(seed), folder / "accounts.nc")
    return built({"accounts": str(folder / "accounts.nc"), "margins": MARGINS, **settings})


def gdp(database):
    values = database.values
    earned = values("wages").sum(1) + sum(
        map(values, ("capital_income", "land_income", "production_tax"))
    )
    on_trade = values("import_taxes").sum((0, 1)) + values("export_taxes").sum((0, 2))
    return earned.sum(0) + values("tax").sum((0, 1, 2)) + on_trade


def assert_adds_back(split, whole, countries, ports=False):
    """With ports, a partner's goods bear margins by their haul, so only the sums add back."""
    merged = termcore.aggregate(
        split, regions={name: [name] for name in countries}, plugins=PLUGINS
    )
    assert merged.sets["REG"].labels == whole.sets["REG"].labels
    for name in whole.arrays:
        if whole.schema[name].weights is None and name != "same_country":
            sides = merged[name], whole[name]
            if ports and name in ("trade_margins", "margin_supply"):
                sides = [side.sum("ORG") for side in sides]
            np.testing.assert_allclose(*sides, rtol=1e-8, atol=1e-9, err_msg=name)


def assert_papers_identities(database):
    """r30 to r37 of Wittwer (2025), written out apart from the plugin's own checks."""
    own = database.values
    trade, use, tax, make = own("trade").sum(1), own("use").sum(1), own("tax").sum(1), own("make")
    margins, supplied = own("trade_margins").sum(1), own("margin_supply")
    border = trade + own("freight").sum(1)
    delivered = border + own("import_taxes") + own("export_taxes") + margins.sum(1)
    incomes = own("wages").sum(1) + own("capital_income") + own("land_income")
    costs = incomes + own("production_tax") + (use + tax)[:, :-4].sum(0)
    sales, goods = trade.sum(2), database.sets["COM"].labels
    rows = [goods.index(label) for label in database.sets["MAR"].labels]
    sales[rows] += supplied.sum((1, 2)) + own("freight_supply").sum(1)
    sides = {
        "r30, r31": (use.sum(1), delivered.sum(1)),
        "r32": (make.sum(0) + own("stocks"), costs),
        "r33 to r35": (make.sum(1), sales),
        "r36": (margins.sum(0), supplied.sum(3)),
        "r37": (own("invest").sum(1), (use + tax)[:, -3]),
    }
    for name, (left, right) in sides.items():
        np.testing.assert_allclose(left, right, rtol=1e-9, atol=1e-8, err_msg=name)
