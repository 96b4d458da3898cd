"""python -m prepare.water_transport.comparison DATA_FOLDER: grain by water, against FAF's tons."""

from pathlib import Path

import click
import pandas as pd

import termcore

GRAIN, WATER = 2, 3  # FAF's codes
SINGLE_MODES = (1, 2, 3)
TRANSPORT = ["TruckTrans", "RailTrans", "WaterTrans"]


def compare_water_shares(data: Path, database: termcore.Database) -> pd.DataFrame:
    """By state of origin: the margins on grain, and water's shares in per cent."""
    grain = database["trade_margins"].sel(COM="Grains", SRC="dom").sum("REG").to_pandas()
    assert isinstance(grain, pd.DataFrame)
    flows = pd.read_csv(data / "us/trade/faf5_2017_state_by_mode_sctg01_07.csv.gz")
    flows = flows[(flows["sctg"] == GRAIN) & flows["dms_mode"].isin(SINGLE_MODES)]
    states = database.sets["REG"]
    origin = flows["origin_state"].map(
        dict(zip(map(int, states.codes), states.labels, strict=True))
    )
    tons = flows.groupby([origin, "dms_mode"])["tons_2017"].sum().unstack(fill_value=0)
    return pd.DataFrame(
        {
            "margins": grain.sum(),
            "of all margins": 100 * grain.loc["WaterTrans"] / grain.sum(),
            "of freight": 100 * grain.loc["WaterTrans"] / grain.loc[TRANSPORT].sum(),
            "of FAF's tons": 100 * tons[WATER] / tons.sum(axis=1),
        }
    ).sort_values("margins", ascending=False)


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Print the comparison for the 25 states that ship most grain."""
    table = compare_water_shares(
        data_folder, termcore.load("us-detail", plugins=["water_transport"])
    ).head(25)
    click.echo(table.round(1).to_string())
    correlation = table["of freight"].corr(table["of FAF's tons"])
    click.echo(f"Correlation of the last two columns: {correlation:.2f}")


if __name__ == "__main__":
    main()
