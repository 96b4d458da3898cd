"""The plugin dynamics: foot-and-mouth disease in Iowa, beside Wittwer (2024, section 2)."""

import termcore
from manual.tables import Rows, format_row, share_run

REGIONS = ("EastCentIowa", "RestIowa", "RestMidwest", "RestUS")
PUBLISHED = {
    "Terms of trade, first quarter, %": "about -0.25",
    "Terms of trade, second quarter, %": "about -0.25",
    "Real GDP, second quarter, %": "within 0.01",
    "Consumption, second quarter, %": "beyond -0.02",
    "Employment, first quarter: East Central Iowa, %": "-0.1",
    "Employment, first quarter: the rest of Iowa, %": "-0.28",
    "Employment, first quarter: the rest of the Midwest, %": "-0.02",
    "Employment, first quarter: the rest of the USA, %": "-0.01",
    "Thousands of jobs, first quarter: East Central Iowa": "-0.46",
    "Thousands of jobs, first quarter: the rest of Iowa": "-3.95",
    "Thousands of jobs, first quarter: the rest of the Midwest": "-5.55",
    "Thousands of jobs, first quarter: the rest of the USA": "-12.3",
    "Meat and dairy exports that leave from Iowa, % of all": "0",
    "Those that leave from the rest of the Midwest": "7.5",
    "Red meat output, second quarter: the rest of Iowa, %": "a smaller loss",
    "Red meat output, second quarter: the rest of the USA, %": "a larger loss",
    "Welfare, $ billion": "-4.96",
}
VARIATIONS: dict[str, dict[str, float]] = {
    "Foreign demand is more elastic: `export_elasticity = 5`": {"export_elasticity": 5},
    "Investors ignore the slump: `expectation_speed = 0`": {"expectation_speed": 0},
    "Wages are flexible: `wage_response = 100`": {"wage_response": 100},
    'Farms switch factors easily: `"factor_elasticity[livestock]" = 2`': {
        "factor_elasticity[livestock]": 2
    },
}


@share_run
def simulate_outbreak(example: str) -> termcore.Result:
    return termcore.simulate(example)


def tabulate_outbreak() -> Rows:
    yield ["", "Wittwer (2024)", "`iowa-fmd`", "`iowa-fmd-2023`"]
    runs = (_describe_outbreak(simulate_outbreak(name)) for name in ("iowa-fmd", "iowa-fmd-2023"))
    yield from zip(PUBLISHED, PUBLISHED.values(), *runs, strict=True)


def _describe_outbreak(result: termcore.Result) -> list[str]:
    """The rows of PUBLISHED."""
    first, second = result.periods[:2]
    exports = result.base_database["use"].sel(COM=["RedMeat", "DairyProds"], SRC="dom", USR="Exp")
    shares = (100 * exports.sum("COM") / exports.sum()).to_series()
    return [
        *(f"{result[f'natptoft[{quarter}]'].item():.2f}" for quarter in (first, second)),
        *(f"{result[f'NatMacro[{item}, {second}]'].item():.3f}" for item in ("RealGDP", "RealHou")),
        *(f"{result[f'xlab_io[{region}, {first}]'].item():.2f}" for region in REGIONS),
        *(f"{result[f'deljobs_i[{region}, {first}]'].item() / 1000:.1f}" for region in REGIONS),
        f"{shares['EastCentIowa'] + shares['RestIowa']:.1f}",
        f"{shares['RestMidwest']:.1f}",
        *(f"{result[f'xtot[RedMeat, {r}, {second}]'].item():.1f}" for r in ("RestIowa", "RestUS")),
        f"{result['welfare'].item() / 1000:.1f}",
    ]


def tabulate_welfare() -> Rows:
    runs = {"The example": simulate_outbreak("iowa-fmd")}
    runs |= {name: termcore.simulate("iowa-fmd", parameters=p) for name, p in VARIATIONS.items()}
    runs["Sanctions are lifted slowly: `iowa-fmd-slow`"] = simulate_outbreak("iowa-fmd-slow")
    yield [
        "",
        "Terms of trade, second quarter, %",
        "Lowest real GDP, %",
        "Employment in the rest of the Midwest, first quarter, %",
        "Welfare, $ billion",
    ]
    for name, result in runs.items():
        yield [
            *format_row(name, [result["natptoft[2020q3]"]]),
            f"{result['NatMacro[RealGDP]'].min().item():.3f}",
            f"{result['xlab_io[RestMidwest, 2020q2]'].item():.2f}",
            f"{result['welfare'].item() / 1000:.1f}",
        ]
