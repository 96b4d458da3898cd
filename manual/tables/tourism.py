"""The plugin tourism: its packages, and the example fewer-visitors."""

import termcore
from manual.tables import Rows, format_row, share_run

STATES = {"HI": "Hawaii", "NV": "Nevada", "FL": "Florida", "NY": "New York", "OH": "Ohio"}
PUBLISHED_INDEX = (11.4, 11.9, 3.8, 0.8, 0.2)  # Dixon and Rimmer (2004), Table 5.4
PACKAGES = {
    "Holiday": ("Domestic holidays", "the destination", "households in every region"),
    "FgnHol": ("Holidays abroad, mostly imports", "the traveller's home", "households there"),
    "ExpTour": ("Foreign visitors, with their air fares", "the destination", "foreigners"),
    "ExpEdu": ("Foreign students' tuition and housing", "the place of study", "foreigners"),
}


@share_run
def simulate_visitors(closure: str) -> termcore.Result:
    return termcore.simulate("fewer-visitors", closure=closure)


def tabulate_packages() -> Rows:
    output = simulate_visitors("short-run").base_database["make"].sum(["COM", "REG"])
    yield ["Package", "What it is", "Made in", "Bought by", "2023, $ billion"]
    for package, words in PACKAGES.items():
        yield [f"`{package}`", *words, f"{output.sel(IND=package).item() / 1000:.0f}"]


def tabulate_visitors() -> Rows:
    short, long = simulate_visitors("short-run"), simulate_visitors("long-run")
    states = list(STATES)
    yield ["", *STATES.values()]
    spending = short.amounts("visitor_spending")["base"].sel(REG=states)
    yield format_row("Foreign visitors' spending before, $ billion", spending / 1000, ".1f")
    jobs = short.amounts("xlab_io")["change"].sel(REG=states)
    yield format_row("Short run: jobs, thousands", jobs / 1000, ".1f")
    yield format_row("Short run: price of hotels, %", short["pdom[Hotels]"].sel(REG=states), ".1f")
    yield format_row("Short run: real GDP, %", short["xgdpexp"].sel(REG=states))
    yield format_row("Long run: real GDP, %", long["xgdpexp"].sel(REG=states))
    hotels = short.base_database["trade"].sel(COM="Hotels", SRC="dom")
    elsewhere = (1 - hotels.sel(ORG=s, REG=s) / hotels.sel(REG=s).sum() for s in states)
    yield format_row("Hotel bills paid to other states, %", (100 * x for x in elsewhere), ".0f")


def tabulate_index() -> Rows:
    index = simulate_visitors("short-run")["holiday_index"].sel(REG=list(STATES))
    yield ["Holiday index", *STATES.values()]
    yield format_row("Dixon and Rimmer (2004), for 1998", PUBLISHED_INDEX, ".1f")
    yield format_row("termcore, for 2023", index, ".1f")
