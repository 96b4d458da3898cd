"""The ports of the databases for 2023, and the example port-closure."""

import xarray

import termcore
from manual.tables import Rows, format_row, share_run

STATES = {"TX": "Texas", "CA": "California", "LA": "Louisiana", "IA": "Iowa"}
PLACES = {"LosAngeles": "Los Angeles County", "CA": "Rest of California", "NJ": "New Jersey"}
PORT_SETTINGS: dict[str, object] = {"With ports": {}, "Without": {"exports": [], "imports": []}}


def tabulate_port_trade() -> Rows:
    database = termcore.load("us-2023")
    imports, leaving = _select_goods(database, "trade").sel(SRC="imp"), _find_exports(database)
    made = (_find_origins(database) * leaving).sum(["COM", "REG"]).rename(ORG="REG")
    landed = imports.sum(["COM", "REG"]).rename(ORG="REG")
    flows = (landed, imports.sum(["COM", "ORG"]), leaving.sum("COM"), made)
    yield ["Goods, $ billion", "Imports landed", "Imports used", "Exports leaving", "Exports made"]
    for state, name in STATES.items():
        yield format_row(name, (flow.sel(REG=state) / 1000 for flow in flows), ".0f")


@share_run
def simulate_closure() -> termcore.Result:
    return termcore.simulate("port-closure")


def tabulate_closure() -> Rows:
    result, places = simulate_closure(), list(PLACES)
    change = result.database["trade"] - result.base_database["trade"]
    landed = change.sel(SRC="imp").sum(["COM", "REG"]) / 1000
    yield ["Over the year", *PLACES.values(), "United States"]
    yield format_row("Imports landed, $ billion", [*landed.sel(ORG=places), landed.sum()], ".0f")
    for heading, item in (("Real GDP, %", "RealGDP"), ("Employment, %", "AggEmploy")):
        yield format_row(heading, result.macro.loc[[*places, "National"], item])
    for heading, sector in (("Wholesaling, %", "Wholesale"), ("Vehicle output, %", "Vehicles")):
        output = [*result[f"xtot[{sector}]"].sel(REG=places), result[f"natxtot[{sector}]"]]
        yield format_row(heading, output, ".1f")


def tabulate_border_county() -> Rows:
    regions = {"groups": {"Webb": ["48479"]}, "keep": ["TX"], "rest": "RestUS"}
    yield [
        "Webb County, Texas",
        "Its users' domestic goods that are made there, %",
        "Its employment if foreign demand for goods falls 10%, %",
        "The same in the rest of Texas, %",
    ]
    for name, ports in PORT_SETTINGS.items():
        database = termcore.load({"extends": "us-2023", "regions": regions, "ports": ports})
        used = _select_goods(database, "use").sel(SRC="dom", REG="Webb").drop_sel(USR="Exp")
        own = (_find_origins(database).sel(ORG="Webb", REG="Webb") * used).sum() / used.sum()
        jobs = termcore.simulate(database=database, shocks={"natfqexp[Goods]": -10})["xlab_io"]
        yield [name, f"{100 * own.item():.0f}", *(f"{jobs.loc[r]:.2f}" for r in ("Webb", "TX"))]


def _select_goods(database: termcore.Database, array: str) -> xarray.DataArray:
    return database[array].isel(COM=list(database.sets["COM"].find("Goods")))


def _find_exports(database: termcore.Database) -> xarray.DataArray:
    return _select_goods(database, "use").sel(SRC="dom", USR="Exp")


def _find_origins(database: termcore.Database) -> xarray.DataArray:
    """Each origin's share of a region's domestic purchases of each good."""
    trade = _select_goods(database, "trade").sel(SRC="dom")
    return trade / trade.sum("ORG")
