"""The states in the experiment of Wittwer (2025), and how the treatment of ports decides them."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run
from prepare.us.published import Published
from prepare.world2022 import BUNDLE, PLUGIN
from termcore.builder.recipe import read_recipe

PLUGINS, CLOSURES = ["trade_taxes"], ("short-run", "long-run")
STATES = ["AZ", "GA", "MI", "NC", "NV", "PA", "WI", "MT", "NE", "OH", "OR", "SC", "TN", "WA"]
# Real GDP of those states and of the USA, in the paper's Tables 5 and 7.
PAPER = {
    "short-run": "-.37 -.63 -.57 -.04 -.06 -.12 .02 -.36 -.01 -.29 .08 -.51 -.09 -.6 -.43",
    "long-run": ".04 -.78 -.64 .85 .75 .6 1.07 -.15 .8 -.01 1.22 -.37 .7 -.61 -.29",
}
TARGETED = "Steel OthMetals FabMetal Electronics ElectricEqp Machinery Vehicles Ships OthTransEqp"
TARGETED_NAICS = ["331", "332", "333", "334", "335", "336"]

THROUGH, AT_PORTS = "Through the ports (`world-us-2022`)", "At the ports (`world-us-2022-paper`)"
FORMS = {  # the flows that have ports, and whether the ports pass them inland
    "No ports": ((), True),
    THROUGH: (("exports", "imports"), True),
    "Only exports at the ports": (("exports",), False),
    "Only imports at the ports": (("imports",), False),
    AT_PORTS: (("exports", "imports"), False),
}


@share_run
def build_form(form: str) -> termcore.Database:
    flows, inland = FORMS[form]
    named = {path.stem: path for path in PLUGIN.glob("data/*.toml")}
    recipe = read_recipe("world-us-2022", named).with_files(str)
    ports = recipe["world"]["split"]["USA"].pop("ports")
    with tempfile.TemporaryDirectory() as folder:
        if flows:
            read_ports()[list(flows)].to_csv(file := Path(folder, "ports.csv"))
            recipe["world"]["split"]["USA"]["ports"] = ports | {"file": str(file), "inland": inland}
        return termcore.build_database(recipe, plugins=PLUGINS).database


def read_ports() -> pd.DataFrame:
    return pd.read_csv(BUNDLE / "us-ports.csv", index_col=["partner", "sector", "region"])


def list_states(database: termcore.Database) -> list[str]:
    return list(database.sets["REG"].groups["USA"])


@share_run
def simulate_gdp(form: str, closure: str) -> pd.Series:
    """Real GDP, in about the paper's 20 regions."""
    database, apart = build_form(form), [*STATES, "CHN", "CAN", "MEX"]
    regions = database.sets["REG"]
    groups = {"RestOfUSA": [state for state in list_states(database) if state not in apart]}
    groups["Europe"] = list(regions.groups["EU28"])
    placed = {*apart, *groups["RestOfUSA"], *groups["Europe"]}
    groups["Others"] = [label for label in regions.labels if label not in placed]
    merged = termcore.aggregate(database, regions=groups, plugins=PLUGINS)
    result = termcore.simulate("us-china-tariffs-2022", database=merged, closure=closure)
    return result["MainMacro[RealGDP, *]"].squeeze().to_pandas()[[*STATES, "USA"]]


def read_paper(closure: str) -> pd.Series:
    return pd.Series(PAPER[closure].split(), [*STATES, "USA"]).astype(float)


def measure_income(database: termcore.Database) -> pd.Series:
    income = database["wages"].sum("OCC") + database["capital_income"] + database["land_income"]
    return income.sum("IND").to_pandas()[list_states(database)]


def measure_imports(database: termcore.Database) -> pd.DataFrame:
    """Origin x state: imports of the goods that the experiment taxes."""
    flows = database["trade"].sel(SRC="imp", COM=TARGETED.split(), REG=list_states(database))
    return flows.sum("COM").to_pandas()


def measure_exposure(form: str) -> pd.Series:
    """Those from China, in per cent of factor income."""
    database = build_form(form)
    return (100 * measure_imports(database).loc["CHN"] / measure_income(database))[STATES]


def tabulate_states() -> Rows:
    forms, columns = {AT_PORTS: "at the ports", THROUGH: "through them"}, {}
    for closure in CLOSURES:
        columns[f"{closure.replace('-', ' ').capitalize()}: paper", closure] = read_paper(closure)
        columns |= {(name, closure): simulate_gdp(form, closure) for form, name in forms.items()}
    columns["Exposure: at the ports", ""] = measure_exposure(AT_PORTS)
    columns[forms[THROUGH], ""] = measure_exposure(THROUGH)
    names = build_form(THROUGH).sets["REG"]
    titles = dict(zip(names.labels, names.titles, strict=True))
    yield ["Real GDP, %", *(heading for heading, _ in columns)]
    for label in (*STATES, "USA"):
        yield format_row(titles.get(label, label), (own.get(label) for own in columns.values()))


def tabulate_causes() -> Rows:
    yield [
        "Trade is recorded",
        "Correlation with the paper: short run",
        "long run",
        "Correlation of exposure with our long run",
        "with the paper's",
    ]
    for form in FORMS:
        gdp, exposure = {c: simulate_gdp(form, c)[STATES] for c in CLOSURES}, measure_exposure(form)
        fits = [gdp[closure].corr(read_paper(closure)) for closure in CLOSURES]
        causes = [exposure.corr(own) for own in (gdp["long-run"], read_paper("long-run"))]
        yield format_row(form, [*fits, *causes])


def tabulate_destinations() -> Rows:
    published = Published.at(find_published_data())
    table = published.table("state/imports_by_naics_2017.csv", "Value")
    census = published.by_state(table, "NAICS", "State", "Value").loc[TARGETED_NAICS].sum()
    census, shown = 100 * census / census.sum(), ["NV", "WI", "OR", "NC", "GA", "SC", "WA"]
    income = measure_income(build_form(THROUGH))
    yield ["Per cent of US imports of the taxed goods", *shown, "Misplaced", "Correlation"]
    yield format_row("Census Bureau, by state of destination", [*census[shown], None, None])
    for form in (THROUGH, AT_PORTS):
        ours = measure_imports(build_form(form)).sum()
        ours = 100 * ours / ours.sum()
        fit = (ours / income).corr(census / income)
        yield format_row(form, [*ours[shown], np.abs(ours - census).sum() / 2, fit])


def share_ports(flow: str, values: pd.DataFrame) -> pd.Series:
    """Each state's ports' per cent of some trade, which is given by partner and sector."""
    cargo = read_ports()[flow].unstack().mul(values.stack().rename_axis(["partner", "sector"]), 0)
    return 100 * cargo.sum() / cargo.sum().sum()


def tabulate_partners() -> Rows:
    database, shown = build_form(THROUGH), ["CA", "TX", "AZ", "IL", "MI", "NY"]
    flows = database["trade"].sel(SRC="imp", REG=list_states(database), drop=True)
    electronics = flows.sel(COM="Electronics", drop=True)
    yield ["Per cent", *shown]
    for partner, name in (("CHN", "China"), ("MEX", "Mexico")):
        landed = share_ports("imports", flows.sel(ORG=[partner]).sum("REG").to_pandas().T)
        yield format_row(f"Of all goods from {name}, landed in the state", landed[shown], ".0f")
        bought = 100 * (electronics.sel(ORG=partner) / electronics.sum("ORG")).sel(REG=shown)
        yield format_row(f"Of the state's imported electronics, from {name}", bought, ".0f")


def tabulate_farm_exports() -> Rows:
    def read_exports(form: str) -> pd.DataFrame:
        database = build_form(form)
        return database["trade"].sel(SRC="imp", COM="Farms", ORG=list_states(database)).to_pandas()

    shown = ["LA", "WA", "CA", "IA", "IL", "NE"]
    yield ["Per cent of US farm exports", *shown]
    shipped = share_ports("exports", read_exports(THROUGH).sum().to_frame("Farms"))
    yield format_row("Shipped by the state's ports", shipped.reindex(shown).fillna(0), ".1f")
    for form in (THROUGH, AT_PORTS):
        sold = read_exports(form).sum(axis=1)
        yield format_row(form, 100 * sold[shown] / sold.sum(), ".1f")
