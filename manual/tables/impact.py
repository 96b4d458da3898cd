"""The plugin impact: its example, the nation's jobs, and multipliers beside RIMS II's."""

from pathlib import Path
from typing import Any

import pandas as pd
from termcore_impact import Study, run_study
from termcore_impact.fixed_prices import TYPE_TWO
from termcore_impact.ledger import INCOME, JOBS, MEASURES, OUTPUT, read_changes, read_levels
from termcore_impact.runs import Runner

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run

INDUSTRIES = {  # in the order of the published table
    **{"Farms": "Farms", "Mining": "Mining", "Utilities": "Utilities"},
    **{"Construction": "Construction", "Vehicles": "Motor vehicles", "Food": "Food"},
    **{"TruckTrans": "Trucking", "Hospitals": "Hospitals", "Hotels": "Accommodation"},
    "Restaurants": "Restaurants",
}
KINDS = {"output": OUTPUT, "earnings": INCOME, "jobs": JOBS}
STATES = ("VA", "CA", "TX", "MI", "IA", "VT", "WY")
EVENTS: dict[str, dict[str, Any]] = {
    "Iowa loses 1,000 jobs in food": {"place": "IA", "industry": "Food", "jobs": -1000},
    "Iowa gains 1,000 in machinery": {"place": "IA", "industry": "Machinery", "jobs": 1000},
    "New York loses 1,000 in hospitals": {"place": "NY", "industry": "Hospitals", "jobs": -1000},
    "New York loses 1,000 in securities": {"place": "NY", "industry": "Securities", "jobs": -1000},
    "Government buys $100 million more in Iowa": {"place": "IA", "government": 100},
}


def tabulate_closure() -> Rows:
    summary = run_study("plant-closure").summary
    yield ["", "Jobs", "Labour income", "Value added", "Output"]
    for _, row in summary.query("area == 'place' or effect == 'total'").iterrows():
        yield format_row(f"{row['title']}: {row['effect']}", row[list(MEASURES)], ",.0f")


def tabulate_nation() -> Rows:
    regions = {"keep": ["IA", "NY"], "rest": "RestUS"}
    database = termcore.load({"extends": "us-2023", "regions": regions})
    anchors = ("money-wages", "real-wages")
    yield [
        "Event",
        *(f"{area}, {anchor}" for area in ("State", "Nation") for anchor in anchors),
        "Nation, at fixed prices",
    ]
    for title, event in EVENTS.items():
        each = [
            run_study(database=database, residents={"national_anchor": anchor}, **event)
            .summary.set_index(["area", "effect"])
            .loc[:, "jobs"]
            for anchor in anchors
        ]
        totals = [jobs[area, "total"] for area in ("place", "nation") for jobs in each]
        fixed = each[0]["nation", "total"] - each[0]["nation", "market"]
        yield format_row(title, [*totals, fixed], ",.0f")


@share_run
def open_states() -> Runner:
    """The data for 2017, which are nearest to the published multipliers' year."""
    neighbours = ["MD", "DC", "WV", "NC", "TN", "KY"]
    regions = {"keep": [*STATES, *neighbours], "rest": "RestUS"}
    return Runner(Study(), termcore.aggregate("us", regions=regions))


def measure_multipliers(state: str, industries: list[str]) -> pd.DataFrame:
    runner = open_states()
    sets, rows = runner.database.sets, {}
    levels, [region] = read_levels(runner.solve(TYPE_TWO, {})), sets["REG"].find(state)
    for name in industries:
        direct = 0.01 * levels.activity[:, sets["IND"].find(name)[0], region]
        result = runner.solve(TYPE_TWO, {f"outside_sales[{name}, {state}]": direct[OUTPUT]})
        total = read_changes(result, levels).activity[..., region].sum(1)
        rows[name] = {kind: total[k] / direct[k] for kind, k in KINDS.items()}
    return pd.DataFrame(rows).T


def compare_virginia(data: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Ours and the published, by industry and kind."""
    table = pd.read_csv(data / "us" / "other" / "rims_multipliers_virginia_2018.csv")
    published = table.pivot_table("type_ii", "industry", "kind", sort=False)[list(KINDS)]
    published.index = pd.Index(INDUSTRIES)
    return measure_multipliers("VA", list(INDUSTRIES)), published


def tabulate_virginia() -> Rows:
    ours, published = compare_virginia(find_published_data())
    yield ["Industry", *(heading for kind in KINDS for heading in (kind.capitalize(), "RIMS II"))]
    for name, title in INDUSTRIES.items():
        yield format_row(title, (own.loc[name, k] for k in KINDS for own in (ours, published)))
    ratios = (ours / published).mean()
    yield format_row("Mean ratio to RIMS II", (own for k in KINDS for own in (ratios[k], None)))


def tabulate_states() -> Rows:
    industries, kinds = ["Construction", "Food", "Hospitals"], ["output", "jobs"]
    yield ["State", *(f"{industry}: {kind}" for industry in industries for kind in kinds)]
    for state in STATES:
        yield format_row(state, measure_multipliers(state, industries)[kinds].to_numpy().flat)
