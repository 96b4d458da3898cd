"""python -m prepare.world2022.experiment: the tariffs of Wittwer (2025), beside its states."""

import click
import pandas as pd

import termcore
from prepare.world2022 import BUNDLE, PLUGIN
from termcore.builder.recipe import read_recipe

EXAMPLE, PLUGINS = "us-china-tariffs-2022", ["trade_taxes"]
STATES = ["AZ", "GA", "MI", "NC", "NV", "PA", "WI", "MT", "NE", "OH", "OR", "SC", "TN", "WA"]
# Real GDP of those states, the USA and China, in its Tables 5 and 7.
PAPER = {
    "short-run": "-.37 -.63 -.57 -.04 -.06 -.12 .02 -.36 -.01 -.29 .08 -.51 -.09 -.6 -.43 -.34",
    "long-run": ".04 -.78 -.64 .85 .75 .6 1.07 -.15 .8 -.01 1.22 -.37 .7 -.61 -.29 -.15",
}
FORMS = {
    "No ports": "world-us-2022",
    "Through the ports": "world-us-2022",
    "At the ports": "world-us-2022-paper",
}


def build_form(form: str) -> termcore.Database:
    """world-us-2022 with one treatment of ports, in about the paper's regions."""
    named = {path.stem: path for path in PLUGIN.glob("data/*.toml")}
    recipe = read_recipe(FORMS[form], named).with_files(str)
    if form == "No ports":
        del recipe["world"]["split"]["USA"]["ports"]
    database = termcore.build_database(recipe, plugins=PLUGINS).database
    regions = database.sets["REG"]
    apart = [*STATES, "CHN", "CAN", "MEX"]
    groups = {"RestOfUSA": [state for state in regions.groups["USA"] if state not in apart]}
    groups["Europe"] = list(regions.groups["EU28"])
    placed = {*apart, *groups["RestOfUSA"], *groups["Europe"]}
    groups["Others"] = [label for label in regions.labels if label not in placed]
    return termcore.aggregate(database, regions=groups, plugins=PLUGINS)


def measure_exposure(database: termcore.Database) -> pd.Series:
    """Each state's imports of electronics from China, in per cent of all that it uses."""
    flows = database["trade"].sel(COM="Electronics", REG=STATES)
    return (100 * flows.sel(SRC="imp", ORG="CHN") / flows.sum(["SRC", "ORG"])).to_pandas()


def describe_partners(database: termcore.Database) -> pd.DataFrame:
    """Per cent by state: of China's and Mexico's goods that land there, and of its electronics."""
    states = list(database.sets["REG"].groups["USA"])
    flows = database["trade"].sel(SRC="imp", REG=states, drop=True)
    ports = pd.read_csv(BUNDLE / "us-ports.csv", index_col=[1, 0, 2])["imports"]
    columns = {}
    for partner in ("CHN", "MEX"):
        sold = flows.sel(ORG=partner, drop=True)
        landed = ports[partner].unstack().mul(sold.sum("REG").to_pandas(), axis=0).sum()
        columns[f"Landed from {partner}"] = landed / landed.sum()
        columns[f"Electronics from {partner}"] = (
            (sold / flows.sum("ORG")).to_pandas().loc["Electronics"]
        )
    return 100 * pd.DataFrame(columns).fillna(0)


def compare_states(database: termcore.Database, closure: str) -> pd.Series:
    """Real GDP, and its correlation over states with the paper's."""
    result = termcore.simulate(EXAMPLE, database=database, closure=closure)
    gdp = result["MainMacro[RealGDP, *]"].squeeze().to_pandas()[[*STATES, "USA", "CHN"]]
    gdp["Correlation"] = gdp[STATES].corr(read_paper(closure))
    return gdp


def read_paper(closure: str) -> pd.Series:
    return pd.Series(PAPER[closure].split(), [*STATES, "USA", "CHN"]).astype(float)


@click.command()
def main() -> None:
    """Print the tables of docs/validation/world-ports.md."""
    databases = {form: build_form(form) for form in FORMS}
    for closure in PAPER:
        columns = {form: compare_states(own, closure) for form, own in databases.items()}
        table = pd.DataFrame({"Paper": read_paper(closure), **columns}, columns["No ports"].index)
        click.echo(f"\nReal GDP, {closure}\n{table.round(2)}")
    table = pd.DataFrame({form: measure_exposure(own) for form, own in databases.items()})
    click.echo(f"\nElectronics from China, % of use\n{table.round(1)}")
    click.echo(
        describe_partners(termcore.load("world-us-2022", plugins=PLUGINS)).round().to_string()
    )


if __name__ == "__main__":
    main()
