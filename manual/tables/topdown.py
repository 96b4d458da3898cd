"""Top-down results beside those of Dixon and Rimmer (2004), and beside bottom-up ones."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import termcore
from manual.tables import Rows, format_row, share_run
from termcore import Result

# Table 5.4: a state's share of trade through ports, over its share of employment.
PORT_INDEX = {
    "NC": 0.13, "SC": 1.89, "NY": 4.69, "DE": 1.95, "PA": 0.21, "MA": 0.16, "MS": 0.27, "GA": 1.91,
    "VA": 2.13, "MD": 0.81, "LA": 0.87, "TX": 0.71, "CA": 3.44, "OR": 0.96, "FL": 1.74, "HI": 0.39,
    "WA": 4.26,
}  # fmt: skip
TRADE_BALANCE = -0.05  # Table 5.2, in per cent of GDP
# The row's name in `_measure_run`, its heading, its style, and the paper's figure.
ROWS = (
    ("mean tariff", "Mean tariff removed, %", ".1f", "2.4"),
    ("ImpsLanded", "Imports, %", ".2f", "1.05"),
    ("ExpVol", "Exports, %", ".2f", "1.34"),
    ("terms of trade", "Terms of trade, %", ".2f", "-0.47"),
    ("trade balance", "Trade balance, points of GDP", ".2f", str(TRADE_BALANCE)),
    ("RealGDP", "Real GDP, %", ".3f", "0.042"),
    ("RealHou", "Real consumption, %", ".3f", "0.022"),
    ("averealwage", "Real wage, %", ".2f", "0.47"),
    ("NC", "Employment in North Carolina, %", ".2f", "-0.32"),
    ("WA", "Employment in Washington, %", ".2f", "0.25"),
    ("lowest state", "The state that loses most", "", "NC"),
    ("highest state", "The state that gains most", "", "WA"),
    ("exposure", "Protected industries in North Carolina, % of its labour", ".1f", "5.8"),
    ("slope on mix", "Regression on industry mix: slope", ".2f", "2.12"),
    ("fit", "Its R²", ".2f", "0.57"),
    ("slope on ports", "With the port index added: slope on ports", ".3f", "0.038"),
    ("fit with ports", "Its R²", ".2f", "0.79"),
)
_MACRO = ("ImpsLanded", "ExpVol", "RealGDP", "RealHou", "averealwage")
_ON_US: dict[str, Any] = {"database": "us", "closure": "long-run"}

TARIFF = {"tariff[Goods]": "+10 points"}
ONE_WAGE = ["flabsup = flab_io", "flab_iod = labslack"]  # workers move until real wages agree
LIKE_TOP_DOWN: dict[str, Any] = {"swaps": ONE_WAGE, "parameters": {"SIGMADOMDOM": 0}}


def tabulate_tariff_removal() -> Rows:
    figures = compare_with_paper()
    yield ["", "The paper, 1998", *figures.columns]
    for name, heading, style, published in ROWS:
        yield [heading, published, *(format(value, style) for value in figures.loc[name])]


def tabulate_methods() -> Rows:
    figures = compare_with_bottom_up()
    yield ["Shock and setting", *figures.columns]
    for name, values in figures.iterrows():
        yield format_row(name, values)


@share_run
def compare_with_paper() -> pd.DataFrame:
    """The example with the duties of 2017, with the paper's rates, and with more of its setting."""
    remove = partial(termcore.simulate, "us-tariff-removal")
    protected = termcore.simulate("us-tariff-equivalents")
    remove_rates = partial(remove, database=protected.database)
    duties = remove()
    trade = (pd.Series(PORT_INDEX) * duties["topdown_base_jobs"].to_series()).dropna()
    with tempfile.TemporaryDirectory() as folder:
        ports = Path(folder) / "ports.csv"
        pd.DataFrame({"exports": trade, "imports": trade}).to_csv(ports, index_label="state")
        runs = {
            "The duties of 2017": duties,
            "The paper's rates": remove_rates(),
            "Its rates and trade balance": remove_rates(
                swaps=["houslack = shrBoTnom"], shocks={"shrBoTnom": TRADE_BALANCE}
            ),
            "Its rates and ports": remove_rates(topdown={"ports": ports}),
        }
    sectors = [text[len("tariff[") : -1] for text, _ in protected.scenario.each_shock()]
    return pd.DataFrame({name: _measure_run(result, sectors) for name, result in runs.items()})


@share_run
def compare_with_bottom_up() -> pd.DataFrame:
    """States' employment on `us` in the long run, for a national shock and for a regional one."""
    database = termcore.load("us", plugins=["trade_taxes"])
    income = database["wages"].sum("OCC") + database["capital_income"] + database["land_income"]
    michigan = income.sel(REG="MI", drop=True) / income.sum("REG")
    tariff, fixed = solve_top_down(TARIFF), solve_bottom_up(TARIFF, **LIKE_TOP_DOWN)
    pairs = {
        "1. The tariff": (solve_bottom_up(TARIFF), tariff),
        "2. As 1, and workers move until real wages agree": (
            solve_bottom_up(TARIFF, swaps=ONE_WAGE),
            tariff,
        ),
        "3. As 2, and buyers do not substitute between states": (fixed, tariff),
        '4. As 3, and top-down has `sourcing = "database"`': (
            fixed,
            solve_top_down(TARIFF, sourcing="database"),
        ),
        "5. Michigan's loss of productivity": (
            solve_bottom_up({"aprim[*, MI]": 2}),
            solve_top_down({"aprim": 2 * michigan}),
        ),
    }
    figures = {
        name: {
            "Correlation": up.corr(down),
            "Standard deviation: bottom-up": up.std(),
            "Standard deviation: top-down": down.std(),
            "Michigan: bottom-up": up["MI"],
            "Michigan: top-down": down["MI"],
        }
        for name, (up, down) in pairs.items()
    }
    return pd.DataFrame(figures).T


def solve_bottom_up(shocks: dict[str, Any], **settings: Any) -> pd.Series:
    result = termcore.simulate(plugins=["trade_taxes"], shocks=shocks, **_ON_US, **settings)
    return result["xlab_io"].to_series()


def solve_top_down(shocks: dict[str, Any], **topdown: Any) -> pd.Series:
    plugins, nation = ["trade_taxes", "topdown"], {"regions": {"keep": [], "rest": "USA"}}
    result = termcore.simulate(
        plugins=plugins, shocks=shocks, aggregate=nation, topdown=topdown, **_ON_US
    )
    return result["topdown_employment"].to_series()


def _measure_run(result: Result, protected: list[str]) -> dict[str, float | str]:
    base, employment = result.base_database, result["topdown_employment"].to_series()
    mix = result["topdown_employment_parts[Parent|IndustryMix]"].sum("TOPDOWNPART").to_series()
    ports = pd.Series(PORT_INDEX).reindex(employment.index, fill_value=0.0)
    slope, fit = _fit_regression(employment, mix)
    both, better_fit = _fit_regression(employment, mix, ports)
    imports = base["trade"].sel(SRC="imp").sum(["ORG", "REG"])
    output = result[f"topdown_base_output[{'|'.join(protected)}]"]
    wages = base["wages"].sum(["OCC", "REG"]).sel(IND=output.IND) * output / output.sum("SUBREG")
    exposure = 100 * wages.sum("IND") / result["topdown_base_wages"]
    return {
        "mean tariff": float(100 * base["duties"].sum() / imports.sum()),
        **{item: float(result[f"NatMacro[{item}]"]) for item in _MACRO},
        "terms of trade": float(result["natptoft"]),
        "trade balance": float(result["shrBoTnom"]),
        **{state: employment[state] for state in ("NC", "WA")},
        "lowest state": employment.idxmin(),
        "highest state": employment.idxmax(),
        "exposure": float(exposure.sel(SUBREG="NC")),
        "ports, WA": float(result["topdown_employment_parts[Ports, WA]"]),
        "slope on mix": slope[1],
        "fit": fit,
        "slope on ports": both[2],
        "fit with ports": better_fit,
    }


def _fit_regression(outcome: pd.Series, *causes: pd.Series) -> tuple[list[float], float]:
    design = np.column_stack([np.ones(len(outcome)), *causes])
    coefficients, errors, *_ = np.linalg.lstsq(design, outcome.to_numpy())
    return coefficients.tolist(), float(1 - errors[0] / (len(outcome) * outcome.var(ddof=0)))
