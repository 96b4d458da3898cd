"""python -m prepare.trade_taxes.comparison DATA_FOLDER: the nations in Wittwer (2025)'s experiment.

It prints the figures of docs/how-to/plugin-trade-taxes.md, and those that explain the differences.
"""

from pathlib import Path
from typing import Any

import click
import pandas as pd

import termcore

PLUGINS, PAIR = ["trade_taxes"], ["USA", "CHN"]
EXAMPLE = "us-china-tariffs"
MACROS = ["RealGDP", "RealHou", "RealInv", "AggEmploy", "averealwage", "ExpVol"]
TARGETED = "BasicMetals FabMetal Electronics ElectricEqp Machinery Vehicles OthTransEqp"
# The sectors of WIOD that stand for the GTAP sample's one sector of manufactures.
MANUFACTURES = f"{TARGETED} Wood Paper Printing MineralProds OthManuf".split()


def measure_nations(result: termcore.Result) -> pd.Series:
    table = result["CtyMacro"].to_pandas().loc[MACROS, PAIR]
    table.loc["Terms of trade"] = result["ctyptoft"].to_pandas()
    return table.unstack()


def tax_manufactures(database: termcore.Database, crops: str, **settings: Any) -> termcore.Result:
    routes = "tariff[Manuf, CHN, USA]", f"tariff[Manuf|{crops}, USA, CHN]"
    shocks = dict.fromkeys(routes, "+100 points")
    return termcore.simulate(database=database, plugins=PLUGINS, shocks=shocks, **settings)


def measure_exposure(world: termcore.Database) -> pd.DataFrame:
    """Trade between the two, in per cent of a sector's output."""
    trade, output = world["trade"].sel(SRC="imp", drop=True), world["make"].sum("IND")
    shares = {
        f"{seller} to {buyer}, of {maker}'s": trade.sel(ORG=seller, REG=buyer, drop=True)
        / output.sel(REG=maker, drop=True)
        for seller, buyer, maker in (
            ("CHN", "USA", "CHN"),
            ("USA", "CHN", "USA"),
            ("CHN", "USA", "USA"),
        )
    }
    return 100 * pd.DataFrame({k: v.to_pandas() for k, v in shares.items()}).reindex(
        TARGETED.split()
    )


def bridge_databases(merged: termcore.Database, gtap: termcore.Database) -> pd.DataFrame:
    """Real GDP in the short run, as WIOD is made more like the GTAP sample."""
    steps = {
        "WIOD, merged": tax_manufactures(merged, "Farms"),
        "and 1.26": tax_manufactures(merged, "Farms", parameters={"factor_elasticity": 1.26}),
        "GTAP, 0.5": tax_manufactures(gtap, "Crops", parameters={"factor_elasticity": 0.5}),
    }
    return pd.DataFrame({k: measure_nations(v)[:, "RealGDP"] for k, v in steps.items()}).T


def describe_data(database: termcore.Database) -> pd.Series:
    taxes, use = (database[n].sum(["COM", "SRC", "USR"]).to_pandas()[PAIR] for n in ("tax", "use"))
    sold = database["trade"].sel(COM="Manuf", SRC="imp", ORG="CHN", REG="USA").item() / 1000
    rates = (100 * taxes / use).add_prefix("Taxes on products, % of use, ")
    return pd.concat([rates, pd.Series({"Manuf from China to the USA, $ billion": sold})])


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Print the tables, with the public sample of GTAP that is in DATA_FOLDER."""
    sample = data_folder / "world/gtap_samples/v7_10x7"
    files = {"file": str(sample / "basedata.har"), "parameters": str(sample / "default.prm")}
    gtap = termcore.build_database({"world": {"gtap": files}}, plugins=PLUGINS).database
    world = termcore.load("world", plugins=PLUGINS)
    merged = termcore.aggregate(world, sectors={"Manuf": MANUFACTURES}, plugins=PLUGINS)
    nations: dict[tuple[str, str], pd.Series] = {}
    for closure in ("short-run", "long-run"):
        results = {
            "2014": termcore.simulate(EXAMPLE, database=world, closure=closure),
            "2022": termcore.simulate(f"{EXAMPLE}-2022", database="world-2022", closure=closure),
        }
        outputs = {year: own["ctyxtot"].to_pandas()[PAIR] for year, own in results.items()}
        results["GTAP"] = tax_manufactures(gtap, "Crops", closure=closure)
        nations |= {(closure, name): measure_nations(own) for name, own in results.items()}
    shown = [*TARGETED.split(), "Steel", "Textiles", "Farms"]
    tables = {
        "Nations": pd.DataFrame(nations),
        "Output in the long run": pd.concat(outputs, axis=1).loc[shown],
        "Exposure, 2014": measure_exposure(world),
        "Exposure, 2022": measure_exposure(termcore.load("world-2022", plugins=PLUGINS)),
        "From WIOD to GTAP": bridge_databases(merged, gtap),
        "The data": pd.DataFrame({"WIOD": describe_data(merged), "GTAP": describe_data(gtap)}),
    }
    for title, table in tables.items():
        click.echo(f"\n{title}\n{table.round(2).to_string()}")


if __name__ == "__main__":
    main()
