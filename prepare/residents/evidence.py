"""python -m prepare.residents.evidence: the experiments that set the model beside the evidence."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click
import numpy as np
import pandas as pd

import termcore
from termcore import Database, Result

Solve = Callable[..., Result]


def measure_factory_multiplier(solve: Solve, database: Database, state: str) -> float:
    """Other jobs lost for each factory job, when buyers turn away from a state's manufactures.

    Each is the state's change beyond that of the rest of the nation.
    """
    result = solve(shocks={f"srctwist[Manufacturing, dom, {state}, *]": -2})
    jobs = database["jobs"]
    change = jobs * result["xlab_o"].fillna(0)
    factories = np.isin(np.arange(len(jobs)), database.sets["IND"].find("Manufacturing"))

    def count_lost(sectors: Any) -> float:
        base, moved = (values[sectors].sum("IND") for values in (jobs, change))
        elsewhere = moved.drop_sel(REG=state).sum() / base.drop_sel(REG=state).sum()
        return float(moved.sel(REG=state) - elsewhere * base.sel(REG=state))

    return count_lost(~factories) / count_lost(factories)


def measure_contracts(solve: Solve, database: Database, state: str) -> tuple[float, float]:
    """Jobs and consumer prices, in per cent beyond the nation's, after contracts of 1% of GDP.

    The government buys the output of Defense, which hires staff and buys from contractors.
    """
    gdp = solve(shocks={}).amounts(f"wgdpexp[{state}]")["base"].item()
    result = solve(shocks={f"fgov_s[Defense, {state}]": f"{gdp / 100:+} million"})
    jobs = result.amounts("xlab_io")
    growth = 100 * jobs["change"] / jobs["base"]
    national = 100 * jobs["change"].sum() / jobs["base"].sum()
    prices = result[f"phoutot[{state}]"] - result["NatMacro[CPI]"]
    return float(growth.sel(REG=state) - national), prices.item()


def run_experiments(
    database: Database, plugins: list[str], states: Sequence[str]
) -> dict[str, float]:
    solve = partial(termcore.simulate, database=database, plugins=plugins)
    found = {}
    for closure in ("short-run", "long-run"):
        each = [
            measure_factory_multiplier(partial(solve, closure=closure), database, s) for s in states
        ]
        low, found[f"Other jobs for a factory job, {closure}"], high = np.percentile(
            each, [10, 50, 90]
        )
        found |= {f"  {closure}, tenth percentile": low, f"  {closure}, ninetieth": high}
    found["California spends 5% less: employment"] = solve(shocks={"fhou[CA]": -5})[
        "xlab_io[CA]"
    ].item()
    flood = solve(shocks={"xcap[Housing, LA]": -10})
    found["Louisiana loses 10% of housing: employment"] = flood["xlab_io[LA]"].item()
    jobs, prices = np.median([measure_contracts(solve, database, s) for s in states], 0)
    return found | {"Contracts of 1% of GDP: jobs": jobs, "  consumer prices": prices}


@click.command()
@click.argument("databases", nargs=-1)
@click.option("--states", help="Postal codes, separated by commas. The default is all.")
def main(databases: tuple[str, ...], states: str | None) -> None:
    """Run the experiments on DATABASES, with and without the plugin. Each state takes seconds."""
    warnings.simplefilter("ignore", UserWarning)
    columns = {}
    for name in databases or ("us", "us-2023"):
        database = termcore.load(name)
        chosen = states.split(",") if states else database.sets["REG"].labels
        for plugins in ([], ["residents"]):
            heading = database.about["year"], "residents" if plugins else "standard"
            columns[heading] = run_experiments(database, plugins, chosen)
    click.echo(pd.DataFrame(columns).round(2).to_string())


if __name__ == "__main__":
    main()
