"""Print Virginia's Type II multipliers beside RIMS II's: python -m prepare.impact DATA_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
from termcore_impact.fixed_prices import TYPE_TWO
from termcore_impact.ledger import INCOME, JOBS, OUTPUT, read_changes, read_levels
from termcore_impact.runs import Runner
from termcore_impact.settings import Study

import termcore
from termcore import Database

INDUSTRIES = {  # in the order of the published table
    **{"Farms": "Farms", "Mining": "Mining", "Utilities": "Utilities"},
    **{"Construction": "Construction", "Vehicles": "Motor vehicles", "Food": "Food"},
    **{"TruckTrans": "Trucking", "Hospitals": "Hospitals", "Hotels": "Accommodation"},
    "Restaurants": "Restaurants",
}
KINDS = {"output": OUTPUT, "earnings": INCOME, "jobs": JOBS}
STATES = ("VA", "CA", "TX", "MI", "IA", "VT", "WY")


def load_states() -> Database:
    """The data for 2017, which are nearest to the published multipliers' year."""
    neighbours = ["MD", "DC", "WV", "NC", "TN", "KY"]
    regions = {"keep": [*STATES, *neighbours], "rest": "RestUS"}
    return termcore.aggregate("us", regions=regions)


def measure_multipliers(runner: Runner, state: str, industries: list[str]) -> pd.DataFrame:
    sets, rows = runner.database.sets, {}
    levels, [region] = read_levels(runner.solve(TYPE_TWO, {})), sets["REG"].find(state)
    for name in industries:
        direct = 0.01 * levels.activity[:, sets["IND"].find(name)[0], region]
        result = runner.solve(TYPE_TWO, {f"outside_sales[{name}, {state}]": direct[OUTPUT]})
        total = read_changes(result, levels).activity[..., region].sum(1)
        rows[name] = {kind: total[k] / direct[k] for kind, k in KINDS.items()}
    return pd.DataFrame(rows).T


def compare_virginia(data: Path, runner: Runner) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Ours and the published, by industry and kind."""
    table = pd.read_csv(data / "us" / "other" / "rims_multipliers_virginia_2018.csv")
    published = table.pivot_table("type_ii", "industry", "kind", sort=False)[list(KINDS)]
    published.index = pd.Index(INDUSTRIES)
    return measure_multipliers(runner, "VA", list(INDUSTRIES)), published


def main(data: Path) -> None:
    runner = Runner(Study(), load_states())
    ours, published = compare_virginia(data, runner)
    for name, title in INDUSTRIES.items():
        pairs = zip(ours.loc[name], published.loc[name], strict=True)
        print(f"| {title} | " + " | ".join(f"{a:.2f} | {b:.2f}" for a, b in pairs) + " |")
    print("Mean ratio:", (ours / published).mean().round(2).to_dict())
    for state in STATES:
        own = measure_multipliers(runner, state, ["Construction", "Food", "Hospitals"])
        print(
            f"| {state} | "
            + " | ".join(f"{v:.2f}" for v in own[["output", "jobs"]].values.flat)
            + " |"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
