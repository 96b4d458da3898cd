"""python -m prepare.electricity_split.coal_scenario DATA_FOLDER: china-coal, and its variations."""

import tempfile
from functools import partial
from pathlib import Path

import click
import pandas as pd

import termcore

PLUGINS = ["electricity_split"]
MACRO = ["RealGDP", "RealHou", "AggEmploy", "averealwage", "AggCapStock"]
FREED = {
    "All inputs' productivity": "atot",
    "Factors' productivity": "aprim",
    "A tax on output": "delPTXRATE",
}
AS_LISTED = {"xtot[CoalGen, *]": -10, "xcap[CoalGen, *]": -20}


def table_12(result: termcore.Result) -> pd.DataFrame:
    """The columns of Table 12 in Wittwer and Horridge (2018), for the nation and each region."""
    base = result.base_database
    added = base["wages"].sum("OCC") + base["capital_income"] + base["land_income"]
    by_region = (added + base["production_tax"]).to_series().unstack("IND")
    by_region.loc["National"] = by_region.sum()
    shares = 100 * by_region[["Coal", "CoalGen"]].div(by_region.sum(axis=1), axis=0)
    terms = result["ptoft"].to_series()
    terms["National"] = result["natptoft"].item()
    table = shares.assign(ptoft=terms).join(result.macro[MACRO])
    return table.sort_values("Coal", ascending=False)


def coal_by_tonnage(data: Path) -> termcore.Database:
    """The database with coal's value shared by the tonnes that each prefecture mines."""
    mines = pd.read_csv(data / "china/energy/coal_mines_output_2023_map.csv", dtype=str)
    tonnes = mines.dropna(subset=["prefecture_code", "output_mtpa"])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "tonnes.csv"
        columns = {"place": tonnes["prefecture_code"], "Coal": tonnes["output_mtpa"]}
        pd.DataFrame(columns).to_csv(file, index=False)
        output = [{"file": str(file), "place": "place", "repeats": "add"}]
        recipe = {"extends": "china-coal", "activity": {"output": output}}
        return termcore.build_database(recipe, plugins=PLUGINS).database


def variations(data: Path) -> dict[str, pd.DataFrame]:
    example = partial(termcore.simulate, "china-coal")
    by_tonnage = partial(example, database=coal_by_tonnage(data))
    less_coal = {"aint_s[Coal, *, *]": -21}
    runs = {
        "The example": example(),
        "Coal by tonnage": by_tonnage(),
        "And 21% less coal input": by_tonnage(shocks=less_coal),
        "And national consumption fixed": by_tonnage(
            shocks=less_coal, swaps=["shrBoTnom = NatMacro[RealHou]"]
        ),
        "Coal power as listed": example(shocks=AS_LISTED),
    }
    return {title: table_12(result) for title, result in runs.items()}


def compare_swaps() -> pd.DataFrame:
    """The same targets for output, met by freeing one thing or another."""
    rows = {}
    for title, freed in FREED.items():
        # The first undoes the example's own swap.
        swaps = [
            "xtot[targeted, *] = atot[targeted, *]",
            f"{freed}[targeted, *] = xtot[targeted, *]",
        ]
        try:
            result = termcore.simulate("china-coal", swaps=swaps)
        except termcore.NoSolutionError as error:
            click.echo(f"{title}: {error}")
            continue
        shown = ["natemploy[Coal]", "natemploy[CoalGen]", "xgdpexp[Ordos]", "xlab_io[Ordos]"]
        shown += ["NatMacro[RealGDP]", "NatMacro[RealHou]"]
        rows[title] = {name: result[name].item() for name in shown}
    return pd.DataFrame(rows).T


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Print the example's results, and those that trace its differences from the paper."""
    for title, table in variations(data_folder).items():
        click.echo(f"{title}\n{table.round(1).to_string()}\n")
    click.echo(compare_swaps().round(1).to_string())


if __name__ == "__main__":
    main()
