"""The plugin tourism: its packages, and the example fewer-visitors."""

import termcore
from manual.tables import Rows, format_row, share_run

STATES = {"HI": "Hawaii", "NV": "Nevada", "FL": "Florida", "NY": "New York", "OH": "Ohio"}
PUBLISHED_INDEX = (11.4, 11.9, 3.8, 0.8, 0.2)  # Dixon and Rimmer (2004), Table 5.4


@share_run
def simulate_visitors(closure: str) -> termcore.Result:
    return termcore.simulate("fewer-visitors", closure=closure)


def tabulate_visitors() -> Rows:
    short, long = simulate_visitors("short-run"), simulate_visitors("long-run")
    states = list(STATES)
    yield ["", *STATES.values()]
    spending = short.amounts("visitor_spending")["base"].sel(REG=states)
    yield format_row("Foreign visitors' spending, $ billion", spending / 1000, ".1f")
    yield format_row("Holiday index", short["holiday_index"].sel(REG=states), ".1f")
    yield format_row("The index in Dixon and Rimmer's Table 5.4", PUBLISHED_INDEX, ".1f")
    jobs = short.amounts("xlab_io")["change"].sel(REG=states)
    yield format_row("Short run: jobs, thousand", jobs / 1000, ".1f")
    yield format_row("Short run: real GDP, %", short["xgdpexp"].sel(REG=states))
    yield format_row("Long run: real GDP, %", long["xgdpexp"].sel(REG=states))
