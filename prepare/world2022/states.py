"""What splits the USA: its products in the world's sectors, and its ports by partner."""

from pathlib import Path

import pandas as pd

from prepare.ports.cargo import FLOWS, PIPED, read_border_trade
from prepare.ports.economy import BUNDLE as US_BUNDLE
from prepare.ports.estimates import PortTrade, estimate_port_trade
from prepare.trade_taxes.names import REST
from prepare.us.frames import or_else, outer, row_shares
from prepare.us.published import Published
from prepare.world2022.duties import find_countries
from prepare.world2022.oecd import read_bilateral
from prepare.world2022.sectors import GOODS, SECTORS, classify_naics

# The builder of the US database needs its margins and its local sectors apart from the others.
_APART = (
    "Wholesale TruckTrans RailTrans WaterTrans AirTrans Pipelines Construction Housing Defense "
    "FedCivilian"
)
_NEIGHBOURS = ["CAN", "MEX"]
_LEAST_SHARE = 2e-3  # of a good's trade with a partner


def group_products() -> pd.DataFrame:
    """Each US product's `group` in the database that splits the USA, and its `world` sector."""
    summary = pd.read_csv(US_BUNDLE / "summary.csv", dtype=str, index_col="sector")["group"]
    world = classify_naics(summary.index)
    group = summary.where(summary.isin(_APART.split()) | world.isna(), "Like" + world)
    group = group.mask(summary == "StateGov", "State" + world)
    return pd.DataFrame({"group": group, "world": world}).rename_axis("sector")


def estimate_ports(data: Path) -> pd.DataFrame:
    """(sector, partner, region) x flow: each state's ports' per cent of the trade.

    What the port files lack of the OECD's trade with a partner is taken to be bulk cargo, and to
    use the ports that `prepare.ports` gives to the rest of that good.
    """
    published = Published.at(data)
    trade, sales = estimate_port_trade(published), read_bilateral(data, "value")
    state = trade.ports["county_fips"].map(trade.economy.counties["state"])
    totals = {"exports": sales.xs("USA", level=1), "imports": sales["USA"].unstack()}
    shares = {}
    for flow, by_partner in totals.items():
        by_partner = by_partner.rename(index=SECTORS["label"]).drop(columns="USA")
        cargo = _read_cargo(published, flow, trade, state, by_partner.columns)
        chapters = _sum_to_sectors(trade.chapters[flow])
        chapters = row_shares(chapters.reindex(columns=cargo.index, fill_value=0.0).T).T
        whole = _sum_to_sectors(trade.sum_ports(flow, "county_fips"))
        whole = whole.T.groupby(trade.economy.counties["state"]).sum().T
        tables = {}
        for sector in whole.index.intersection(SECTORS["label"][GOODS]):
            if whole.loc[sector].any():
                recorded = (chapters.loc[sector] @ cargo).unstack(fill_value=0.0)
                tables[sector] = _add_bulk(recorded, by_partner.loc[sector], whole.loc[sector])
        shares[flow] = pd.concat(tables).stack()
    table = pd.DataFrame(shares).rename_axis(["sector", "partner", "region"])
    table = 100 * table.where(table > _LEAST_SHARE, 0.0)
    return table[table.any(axis=1)].sort_index()


def _sum_to_sectors(by_product: pd.DataFrame) -> pd.DataFrame:
    return by_product.groupby(classify_naics(by_product.index).fillna("")).sum()


def _add_bulk(recorded: pd.DataFrame, by_partner: pd.Series, by_state: pd.Series) -> pd.DataFrame:
    """Partner x state, as shares. All the trade with the two neighbours is recorded."""
    recorded = recorded.reindex(index=by_partner.index, columns=by_state.index, fill_value=0.0)
    lacking = (by_partner - recorded.sum(axis=1)).clip(lower=0)
    lacking[_NEIGHBOURS] = 0.0
    room = (by_state - recorded.sum()).clip(lower=0)
    bulk = outer(lacking / max(lacking.sum(), room.sum(), 1.0), room)
    return row_shares(or_else(recorded + bulk, by_state))


def _read_cargo(
    published: Published, flow: str, trade: PortTrade, state: pd.Series, partners: pd.Index
) -> pd.DataFrame:
    """Chapter x (partner, state), in $ million."""
    name = "trade/air_container_by_port_hs2_country_2024.csv.gz"
    far = published.table(name, "air_value", "container_value")
    far = far[far["flow"] == FLOWS[flow]].rename(columns={"hs2": "chapter"})
    far = far.assign(partner=find_countries(far["country"]))
    far = far.assign(value=far["air_value"] + far["container_value"])
    near = read_border_trade(published, flow)
    near = near.assign(
        partner=find_countries(near["partner"].str.upper()),
        chapter=near["chapter"].mask(near["mode"] == PIPED, PIPED),
    )
    cargo = pd.concat([far[~far["partner"].isin(_NEIGHBOURS)], near], ignore_index=True)
    assert set(partners) <= {*cargo["partner"], REST}, set(partners) - set(cargo["partner"])

    # What is recorded only for a customs district goes to the state that handles most of it.
    sizes = trade.flows[flow].sum().groupby("port").sum()
    busiest = sizes.groupby(trade.ports["district"]).idxmax().map(state)
    cargo["state"] = cargo["port"].map(state).fillna(cargo["port"].str[:2].map(busiest))
    cargo["partner"] = cargo["partner"].where(cargo["partner"].isin(partners), REST)
    return cargo.pivot_table("value", "chapter", ["partner", "state"], "sum", fill_value=0) / 1e6
