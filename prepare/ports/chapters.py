"""From tariff chapters to the goods of the national table, and what is left for bulk cargo."""

import pandas as pd

from prepare.ports.cargo import PIPED, read_border_trade
from prepare.ports.economy import Economy
from prepare.us.frames import row_shares
from prepare.us.published import Published
from prepare.us.sectors import USED
from termcore.builder.scaling import Total, fit_totals

OIL_AND_GAS = "211000"
VEHICLES = ["336111", "336112", "336120"]
# Model-labelled: the goods that also go by bulk carrier or tanker, and the chapter whose price
# per ton stands for each. Any other good is taken to be wholly in the files.
BULK = {
    "1111A0": "12",
    "1111B0": "10",
    "113000": "44",
    OIL_AND_GAS: "27",
    "212100": "26",  # coal is priced like ores, not like the oil that fills its chapter
    "212230": "26",
    "2122A0": "26",
    "212310": "25",
    "2123A0": "25",
    "311221": "23",
    "311224": "23",
    "311225": "15",
    "311300": "17",
    "322110": "47",
    "324110": "27",
    "324190": "27",
    "325110": "29",
    "325180": "28",
    "325190": "29",
    "325310": "31",
    "327310": "25",
    "331110": "72",
    "331313": "76",
    USED: "72",
}
UNRECORDED = "unrecorded"
_SCRAP_AND_USED = ("91", "92", "93")  # the Census Bureau's additions to NAICS
_PASSES = 30


def divide_chapters(
    published: Published, economy: Economy, flow: str, recorded: pd.Series
) -> pd.DataFrame:
    """Good x chapter in $ million, adding to the `recorded` totals, and the column UNRECORDED.

    It starts from the number of tariff lines that link a good to each chapter. The files hold
    re-exports and are partly of a later year, so the goods that they cover in full are scaled up
    alike. What they lack of a bulk good or of vehicles went by sea, outside containers.
    """
    totals = economy.totals[flow]
    lines = _count_lines(published, economy)
    seed = row_shares(lines.reindex(index=totals.index, columns=recorded.index, fill_value=0))
    seed.loc[OIL_AND_GAS, PIPED] = 1.0
    loose = totals.index.isin([*BULK, *VEHICLES])
    complete = seed.columns[seed[loose].sum() == 0]
    excess = recorded[complete].sum() / (totals @ seed)[complete].sum()
    wanted = totals.where(loose, totals * excess)

    seed = seed.assign(**{UNRECORDED: 1.0 * loose}).mul(wanted, axis=0)
    limits = Total(wanted, over=1), Total(recorded.reindex(seed.columns), over=0)
    # The two sets of totals cannot both hold: the recorded ones come last, and do.
    fit = fit_totals(seed, limits, most_passes=_PASSES, most_misfit=float("inf"))
    return pd.DataFrame(fit.cells, seed.index, seed.columns)


def price_bulk_goods(published: Published) -> pd.Series:
    """Dollars a kg of each bulk good, as shipped by sea to and from Canada and Mexico."""
    trade = pd.concat(read_border_trade(published, flow) for flow in ("exports", "imports"))
    sums = trade[trade["mode"] == "vessel"].groupby("chapter")[["value", "weight_kg"]].sum()
    return pd.Series(BULK).map(sums["value"] / sums["weight_kg"])


def _count_lines(published: Published, economy: Economy) -> pd.DataFrame:
    """Good x chapter. A line whose code is of another year goes to the nearest wider industry."""
    sectors = economy.sectors
    links = sectors.naics.assign(good=sectors.naics["bea"].map(sectors.product_of))
    links = links[links["good"].isin(sectors.goods)]
    lines = published.table("concordances/hs10_to_naics.csv")
    counts = pd.crosstab(lines["naics"], lines["hs10"].str[:2])
    shares = pd.DataFrame(0.0, sectors.goods, counts.index)
    for code in counts.index:
        nearest = (links["good"][links["naics"].str.startswith(code[:k])] for k in (6, 5, 4))
        goods: list[str] = next((list(found.unique()) for found in nearest if len(found)), [])
        goods = [USED] if code.startswith(_SCRAP_AND_USED) else goods
        shares.loc[goods, code] = 1 / max(len(goods), 1)
    lines = shares @ counts
    # A good with no line of its own, such as castings, takes those of its three-digit industry.
    wider = lines.groupby(lines.index.str[:3]).transform("sum")
    return lines.where(lines.sum(axis=1) > 0, wider, axis=0)
