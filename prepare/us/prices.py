"""python -m prepare.us.prices DATA_FOLDER: estimate the US price level, for `--dollars`."""

from pathlib import Path

import click
import numpy as np
import pandas as pd

from prepare.us.published import YEAR, Published

OUT = Path(__file__).resolve().parents[2] / "src/termcore/datasets/us/prices.csv"


def estimate_prices(published: Published) -> pd.Series:
    """The GDP deflator by year, carried back by industries' prices to before its first year."""
    deflator, industries = find_deflator(published), chain_industry_prices(published)
    first = deflator.index.min()
    earlier = industries[industries.index < first] * deflator[first] / industries[first]
    index = pd.concat([earlier, deflator])
    return (100 * index / index[int(YEAR)]).rename("index").rename_axis("year")


def find_deflator(published: Published) -> pd.Series:
    """Nominal over real GDP, from BEA's summary of the states' accounts."""
    table = published.table("state/summary_income_prices_jobs_2017_2024.csv")
    nation = table.query("GeoName == 'United States'").set_index("LineCode").filter(regex=r"^\d+$")
    return (nation.loc["4"].astype(float) / nation.loc["1"].astype(float)).rename(int)


def chain_industry_prices(published: Published) -> pd.Series:
    """A Törnqvist index of industries' output prices, weighted by their value added."""
    prices, added = (
        published.table(f"national/summary_{name}_by_year.csv").set_index("code").astype(float)
        for name in ("price_index", "value_added")
    )
    shares = added / added.sum()
    growth = (shares + shares.shift(axis=1)) / 2 * np.log(prices).diff(axis=1)
    return np.exp(growth.sum().cumsum()).rename(int)


@click.command()
@click.argument("data_folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(data_folder: Path) -> None:
    """Read the published statistics in DATA_FOLDER, and write the index."""
    published = Published.at(data_folder)
    estimate_prices(published).to_csv(OUT, float_format="%.3f", lineterminator="\n")
    gap = (chain_industry_prices(published) / find_deflator(published)).dropna()
    worst = 100 * (gap / gap.iloc[0] - 1).abs().max()
    click.echo(f"Where both are known, the two indexes are at most {worst:.1f}% apart.")


if __name__ == "__main__":
    main()
