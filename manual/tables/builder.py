"""The database builder, beside GEMPACK's build and beside tables that it did not see."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from national_cases import BEA, bought, built, output, spending, spending_gdp, value_added

import termcore
from manual import ROOT
from manual.tables import Rows, find_published_data, format_row, share_run
from termcore.builder import Build, Report
from termcore.builder.national.imports import estimate_import_matrix
from termcore.builder.national.updating import update_database

FINLAND = """
[national]
database = "{inputs}/national.har"

[har]
shares = "{inputs}/national.har"
regsupp = "{inputs}/regsupp.har"

[activity]
wages = {{ file = "{inputs}/national.har", value = "R007" }}
capital = {{ file = "{inputs}/national.har", value = "R009" }}
"""
# The file, the table in it, and its own GDP.
DRAFTED = {
    "The UK in 2020, from the ONS, £ million": (
        "other/uk/as_published/InputOutput_I_by_I_2020.xlsx",
        {},
        1_897_957 + 206_331,
    ),
    "China in 2007, from the NBS, million yuan": (
        "china/as_published/nbs_io_basic_matrix_0101.xls",
        {},
        26_604_381,
    ),
    "Germany in 2022, from the OECD, $ million": (
        "world/oecd_iot_2022/iot_2022.csv.gz",
        {"country": "DEU"},
        3_690_788 + 386_135,
    ),
}
WITH_IMPORTS = {
    "Finland": ("gempack/finland-oranig", '[national]\ndatabase = "basedata64.har"'),
    "Brazil": ("gempack/samples", '[national]\ndatabase = "brazil-oranig.har"'),
    "The United States": (
        "us/national",
        BEA.replace("YEAR", "2017")
        + '[national.import_matrix]\nfile = "summary_2017_import_before_redef.csv"',
    ),
}


def tabulate_finland() -> Rows:
    data = find_published_data() / "gempack"
    with tempfile.TemporaryDirectory() as folder:
        recipe = Path(folder) / "finland.toml"
        recipe.write_text(FINLAND.format(inputs=(data / "finland-build").as_posix()), "utf-8")
        ours = termcore.build_database(recipe).database
    published = termcore.load(data / "finland-term/premod.har")
    yield ["Array", "Matched within 1%", "Matched within 0.1%"]
    for name in ("USE", "TRADE", "TRADMAR", "SUPPMAR"):
        size, gap = abs(published[name]), abs(ours[name] - published[name])
        matched = (size.where(gap <= limit * size).sum() for limit in (0.01, 0.001))
        yield format_row(name, (100 * value / size.sum() for value in matched))


def tabulate_drafts() -> Rows:
    yield ["Table", "GDP in the table", "GDP as built"]
    for name, (*_, published) in DRAFTED.items():
        yield format_row(name, [published, spending_gdp(build_draft(name).national)], ",.0f")


@share_run
def build_draft(name: str) -> Build:
    file, where, _ = DRAFTED[name]
    with tempfile.TemporaryDirectory() as folder:
        draft = termcore.draft_recipe(
            find_published_data() / file, Path(folder, "new"), where=where
        )
        return termcore.build_database(draft.path)


def tabulate_imports() -> Rows:
    yield ["Country", "The builder's rule", "The same without weights"]
    for country in WITH_IMPORTS:
        yield format_row(country, measure_misplaced_imports(country), ".0f")


@share_run
def measure_misplaced_imports(country: str) -> list[float]:
    """Per cent of imports in the wrong commodity, if only each user's total is known."""
    folder, recipe = WITH_IMPORTS[country]
    domestic, true = built(recipe, find_published_data() / folder)[0].values("basic").swapaxes(0, 1)
    with_stocks = np.c_[domestic, np.zeros(len(domestic))]
    guess = estimate_import_matrix(with_stocks, np.r_[true.sum(0), 0], np.zeros(len(true)))
    plain = domestic @ (true.sum(0) / np.maximum(domestic.sum(0), 1e-9))
    return [50 * abs(total - true.sum(1)).sum() / true.sum() for total in (guess.sum(1), plain)]


def tabulate_updating() -> Rows:
    yield ["Targets", "Intermediate use", "Final use", "Industries' output"]
    for name, errors in measure_updating_errors().items():
        yield format_row(name, errors, ".1f")


@share_run
def measure_updating_errors() -> dict[str, list[float]]:
    """BEA's table of 2017, updated to totals of 2023, against the table of 2023."""
    folder = find_published_data() / "us/national"
    old, real = (built(BEA.replace("YEAR", year), folder)[0] for year in ("2017", "2023"))
    gdp = {"gdp": {"*": spending_gdp(real)}}
    added = spending(real) | gdp | {"value_added": value_added(real).to_series().to_dict()}
    del added["stocks"]
    targets = {
        "GDP alone, which scales every cell alike": gdp,
        "GDP, its components, and each industry's value added": added,
        "The same, and each industry's output": added
        | {"output": output(real).to_series().to_dict()},
    }
    errors = {}
    for name, totals in targets.items():
        estimate = update_database(old, totals, Report())
        pairs = [(bought(d)[:, :-4], bought(d)[:, -4:], output(d)) for d in (estimate, real)]
        errors[name] = [
            float(100 * abs(a - b).sum() / b.sum()) for a, b in zip(*pairs, strict=True)
        ]
    return errors


def tabulate_uk_cars() -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples/uk", folder, dirs_exist_ok=True)
        for file in (find_published_data() / "other/uk").rglob("*.*"):
            shutil.copyfile(file, Path(folder, file.name))
        database = termcore.build_database(Path(folder, "recipe.toml")).database
    result = termcore.simulate(database=database, shocks={"aprim[Vehicles, TLG1|TLG2|TLG3]": 10})
    titles = pd.Series(database.sets["REG"].titles, database.sets["REG"].labels)
    yield ["Region", "Output of vehicles, %", "Real GDP, %"]
    for region in ("TLG1", "TLG2", "TLG3", "TLC2"):
        figures = result[f"xtot[Vehicles, {region}]"], result[f"xgdpexp[{region}]"]
        yield format_row(f"{titles[region]} (`{region}`)", figures)
