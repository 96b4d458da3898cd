"""The USA and China in the experiment of Wittwer (2025)."""

import termcore
from manual.tables import Rows, format_row, share_run

CLOSURES = ("short-run", "long-run")
WORLDS = {"2014": ("us-china-tariffs", "world"), "2022": ("us-china-tariffs-2022", "world-2022")}
PAPER = {  # its Tables 5, 7 and 8: the short run, and the long run
    "US real GDP": ("CtyMacro[RealGDP, USA]", -0.43, -0.29),
    "US consumption": ("CtyMacro[RealHou, USA]", -0.33, -0.33),
    "US investment": ("CtyMacro[RealInv, USA]", -1.11, -0.23),
    "US employment": ("CtyMacro[AggEmploy, USA]", -0.25, 0),
    "US real wage": ("CtyMacro[averealwage, USA]", 0, -0.19),
    "US terms of trade": ("ctyptoft[USA]", -0.21, -0.03),
    "US exports": ("CtyMacro[ExpVol, USA]", -3.75, -3.56),
    "US electronics": ("ctyxtot[Electronics, USA]", None, 4.4),
    "US electrical equipment": ("ctyxtot[ElectricEqp, USA]", None, 5.1),
    "US motor vehicles": ("ctyxtot[Vehicles, USA]", None, -1.8),
    "US other transport equipment": ("ctyxtot[OthTransEqp, USA]", None, 0.6),
    "China's real GDP": ("CtyMacro[RealGDP, CHN]", -0.34, -0.15),
    "China's consumption": ("CtyMacro[RealHou, CHN]", -0.44, -0.72),
    "China's investment": ("CtyMacro[RealInv, CHN]", 0.03, 0.73),
    "China's employment": ("CtyMacro[AggEmploy, CHN]", -0.37, 0),
    "China's terms of trade": ("ctyptoft[CHN]", -1.28, -1.20),
    "China's exports": ("CtyMacro[ExpVol, CHN]", -4.68, -4.74),
    "China's electronics": ("ctyxtot[Electronics, CHN]", None, -12.9),
    "China's electrical equipment": ("ctyxtot[ElectricEqp, CHN]", None, -5.2),
    "China's textiles and clothing": ("ctyxtot[Textiles, CHN]", None, 3.3),
}
EXPOSURES = {  # the good, its seller and buyer, and whose output measures it
    "China's electronics sold to the USA": ("Electronics", "CHN", "USA", "CHN"),
    "US motor vehicles sold to China": ("Vehicles", "USA", "CHN", "USA"),
    "US purchases of them from China": ("Vehicles", "CHN", "USA", "USA"),
    "US other transport equipment sold to China": ("OthTransEqp", "USA", "CHN", "USA"),
    "US purchases of it from China": ("OthTransEqp", "CHN", "USA", "USA"),
}


@share_run
def simulate_tariffs(year: str, closure: str) -> termcore.Result:
    example, database = WORLDS[year]
    return termcore.simulate(example, database=database, closure=closure)


def tabulate_nations() -> Rows:
    yield ["% change", "Short run: paper", *WORLDS, "Long run: paper", *WORLDS]
    for label, (selection, *published) in PAPER.items():
        row = []
        for closure, theirs in zip(CLOSURES, published, strict=True):
            ours = (simulate_tariffs(year, closure)[selection].item() for year in WORLDS)
            row += [theirs, *(round(value, 4) + 0.0 for value in ours)]
        yield format_row(label, row)


def tabulate_exposure() -> Rows:
    worlds = [simulate_tariffs(year, "short-run").base_database for year in WORLDS]
    yield ["% of the named country's output of the good", *WORLDS]
    for label, (good, seller, buyer, maker) in EXPOSURES.items():
        shares = (
            world["trade"].sel(COM=good, SRC="imp", ORG=seller, REG=buyer).item()
            / world["make"].sel(COM=good, REG=maker).sum().item()
            for world in worlds
        )
        yield format_row(label, (100 * share for share in shares), ".1f")
