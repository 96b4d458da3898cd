"""The plugin electricity_split: china-coal, beside Wittwer and Horridge (2018, section 5)."""

import tempfile
from pathlib import Path

import pandas as pd

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run

PLUGINS = ["electricity_split"]
MEASURES = {
    "Coal": "Coal mining, % of GDP",
    "RealGDP": "Real GDP, %",
    "AggEmploy": "Employment, %",
    "RealHou": "Consumption, %",
}
TABLE_12 = {
    "Ordos": (57.8, -10.5, -7.0, -13.5),
    "Shuozhou": (31.7, -6.1, -4.8, -9.4),
    "Huaibei": (20.2, -3.8, -2.3, -4.5),
    "Shanxi": (9.9, -3.7, -2.0, -4.1),
    "Shaanxi": (8.7, -1.9, -1.5, -3.0),
    "InnerMongolia": (6.2, -1.3, -1.0, -2.0),
    "Anhui": (1.9, -0.3, -0.1, -0.3),
    "RestOfChina": (0.6, 0.3, 0.2, 0.3),
    "National": (1.5, 0.1, 0.0, 0.0),
}
NAMES = {"InnerMongolia": "Inner Mongolia", "RestOfChina": "Rest of China", "National": "China"}
FREED = {
    "atot": "The productivity of all inputs, as in the example",
    "aprim": "The productivity of labour, capital and land",
    "delPTXRATE": "A tax on output",
}
OUTCOMES = {
    "natemploy[Coal]": "Employment in coal mining",
    "natemploy[CoalGen]": "Employment in coal power",
    "xgdpexp[Ordos]": "Ordos: real GDP",
    "xlab_io[Ordos]": "Ordos: employment",
    "NatMacro[RealGDP]": "China: real GDP",
}


def tabulate_coal() -> Rows:
    runs = measure_regions(simulate_coal("atot")), measure_by_tonnage()
    yield ["Region", "Results of", *MEASURES.values()]
    for region, published in TABLE_12.items():
        yield [f"**{NAMES.get(region, region)}**", *format_row("the paper", published, ".1f")]
        for name, run in zip(("the example", "coal by tonnage"), runs, strict=True):
            yield ["", *format_row(name, run.loc[region, list(MEASURES)], ".1f")]


def tabulate_swaps() -> Rows:
    yield ["What adjusts to meet the outputs", *OUTCOMES.values()]
    for freed, meaning in FREED.items():
        result = simulate_coal(freed)
        yield format_row(f"{meaning}: `{freed}`", (result[name] for name in OUTCOMES), ".1f")


@share_run
def simulate_coal(freed: str) -> termcore.Result:
    undone = "xtot[targeted, *] = atot[targeted, *]"  # the example's own swap
    swaps = [undone, f"{freed}[targeted, *] = xtot[targeted, *]"]
    return termcore.simulate("china-coal", swaps=swaps)


def measure_regions(result: termcore.Result) -> pd.DataFrame:
    """Coal's and coal power's shares of GDP, and the macro results, by region and in all."""
    base = result.base_database
    added = base["wages"].sum("OCC") + base["capital_income"] + base["land_income"]
    by_region = (added + base["production_tax"]).to_series().unstack("IND")
    by_region.loc["National"] = by_region.sum()
    shares = 100 * by_region[["Coal", "CoalGen"]].div(by_region.sum(axis=1), axis=0)
    return shares.join(result.macro).sort_values("Coal", ascending=False)


@share_run
def measure_by_tonnage() -> pd.DataFrame:
    """The example, with coal's value shared by the tonnes that each prefecture mines."""
    listed = find_published_data() / "china/energy/coal_mines_output_2023_map.csv"
    tonnes = pd.read_csv(listed, dtype=str).dropna(subset=["prefecture_code", "output_mtpa"])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "tonnes.csv"
        columns = {"place": tonnes["prefecture_code"], "Coal": tonnes["output_mtpa"]}
        pd.DataFrame(columns).to_csv(file, index=False)
        output = [{"file": str(file), "place": "place", "repeats": "add"}]
        recipe = {"extends": "china-coal", "activity": {"output": output}}
        database = termcore.build_database(recipe, plugins=PLUGINS).database
    return measure_regions(termcore.simulate("china-coal", database=database))
