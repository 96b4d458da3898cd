"""The bundled US and Chinese estimates, beside statistics that they did not use."""

import pandas as pd

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run
from prepare.china import checks
from prepare.us.comparison import compare
from prepare.us.published import Published
from prepare.us2023.holdout import score_counties


@share_run
def compare_us_freight() -> pd.DataFrame:
    published = Published.at(find_published_data())
    return 100 * compare(published, termcore.load("us-detail"), termcore.load("us"))


@share_run
def score_us_counties() -> pd.DataFrame:
    return score_counties(Published.at(find_published_data()))


@share_run
def compare_china_trade() -> pd.DataFrame:
    return checks.trade_errors(find_published_data())


def tabulate_us_freight() -> Rows:
    errors = compare_us_freight()
    yield ["Estimator", *errors.columns]
    for name, row in errors.iterrows():
        yield format_row(name, (None if pd.isna(error) else error for error in row), ".1f")


def tabulate_us_counties() -> Rows:
    headings = ("termcore: all cells", "termcore: median cell")
    yield ["Hidden cells", "Number", *headings, "By population: all", "By population: median"]
    for name, row in score_us_counties().iterrows():
        yield format_row(name, row, ",.0f")


def tabulate_china_gdp() -> Rows:
    yield ["Regions", "Mean error, weighted by GDP, %", "Largest error, %", "Where"]
    for name, (mean, largest, place) in checks.gdp_errors(find_published_data()).iterrows():
        yield [*format_row(name, [mean, largest], ".1f"), place]


def tabulate_china_trade() -> Rows:
    yield ["Estimator", "Total, % of the survey's", "Error in outflows, %", "Error in inflows, %"]
    for name, row in compare_china_trade().iterrows():
        yield format_row(name, row[["total", "outflow error", "inflow error"]], ".0f")
