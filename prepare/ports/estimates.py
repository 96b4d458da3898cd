"""Each good's exports and imports, by port and mode."""

import pandas as pd
from attrs import frozen

from prepare.ports.cargo import (
    FLOWS,
    SEA,
    read_cargo,
    read_ports,
    weigh_bulk_cargo,
)
from prepare.ports.chapters import UNRECORDED, VEHICLES, divide_chapters, price_bulk_goods
from prepare.ports.economy import Economy, read_economy
from prepare.ports.hinterlands import (
    fit_hinterlands,
    measure_pull,
    read_port_freight,
    route_goods,
)
from prepare.us.frames import or_else, outer, row_shares, scaled_rows
from prepare.us.freight import Gravity
from prepare.us.published import Published

VEHICLE_CHAPTER = "87"
# Assumed: distance deters bulk cargo twice as much as it does the food that gravity is fitted to.
BULK_STEEPNESS = 2
# The crops that make up most of the weight of a class of freight (SCTG).
CROPS = {"1111B0": "02", "1111A0": "03"}


@frozen(eq=False)
class PortTrade:
    """The estimates.

    Attributes:
        ports: Their `district`, `name` and `county_fips`, by Schedule D code.
        flows: For "exports" and "imports", good x (mode, port), adding to the national table.
        chapters: For each, good x tariff chapter: the key to any other table by chapter.
        gravity: How distance ties states to ports.
    """

    economy: Economy
    ports: pd.DataFrame
    flows: dict[str, pd.DataFrame]
    chapters: dict[str, pd.DataFrame]
    gravity: Gravity

    def sum_ports(self, flow: str, column: str, mode: str | None = None) -> pd.DataFrame:
        """Good x the values of a column of `ports`, for one mode or for all."""
        table = self.flows[flow].T if mode is None else self.flows[flow][mode].T
        return table.groupby(table.index.get_level_values("port").map(self.ports[column])).sum().T


def estimate_port_trade(published: Published) -> PortTrade:
    economy, ports = read_economy(published), read_ports(published).query("inside")
    gravity = fit_hinterlands(published, economy)
    pull = measure_pull(economy, gravity, ports["county_fips"])
    flows, chapters = {}, {}
    for flow in FLOWS:
        cargo, inland = read_cargo(published, flow), economy.inland[flow]
        recorded = cargo.groupby("chapter")["value"].sum()
        chapters[flow] = divide_chapters(published, economy, flow, recorded)
        table = _route_recorded(cargo, chapters[flow], inland, pull)
        unrecorded = chapters[flow][UNRECORDED]
        by_sea = pd.concat(
            [
                _route_bulk(published, economy, flow, table, unrecorded, pull),
                outer(unrecorded[VEHICLES], _share_vehicle_ports(cargo)),
            ]
        )
        table = table.add(pd.concat({SEA: by_sea}, axis=1, names=["mode", "port"]), fill_value=0)
        table = table.fillna(0).loc[inland.index]
        flows[flow] = scaled_rows(or_else(table, table.sum()), economy.totals[flow])
    return PortTrade(economy, ports, flows, chapters, gravity)


def _route_recorded(
    cargo: pd.DataFrame, chapters: pd.DataFrame, inland: pd.DataFrame, pull: pd.DataFrame
) -> pd.DataFrame:
    """Good x (mode, port). A port's modes keep their shares of each chapter."""
    cells = cargo.set_index(["chapter", "mode", "port"])["value"].unstack([1, 2], fill_value=0.0)
    port = cells.columns.get_level_values("port")
    table = pd.DataFrame(0.0, chapters.index, cells.columns)
    for chapter, own in cells.iterrows():
        amounts, at_ports = chapters[chapter], own.groupby("port").sum()
        if amounts.any():
            routed = route_goods(amounts, inland, at_ports, pull)
            table += routed[port].to_numpy() * (own / at_ports[port].to_numpy()).fillna(0).values
    return table


def _route_bulk(
    published: Published,
    economy: Economy,
    flow: str,
    recorded: pd.DataFrame,
    values: pd.Series,
    pull: pd.DataFrame,
) -> pd.DataFrame:
    """Good x port. The goods' weights fill the ports' tonnage, exported crops first."""
    prices, tons = price_bulk_goods(published), weigh_bulk_cargo(published, flow)
    weights = values[prices.index] / prices
    room = tons * weights.sum() / tons.sum()
    crops = pd.DataFrame(columns=tons.index, dtype=float)
    if flow == "exports":
        crops = scaled_rows(_share_crop_ports(published, economy, recorded, tons), weights)
    room = (room - crops.sum()).clip(lower=0)
    weights = weights.drop(crops.index)
    others = route_goods(weights, economy.inland[flow], room, pull**BULK_STEEPNESS)
    return scaled_rows(pd.concat([crops, others]), values)


def _share_crop_ports(
    published: Published, economy: Economy, recorded: pd.DataFrame, tons: pd.Series
) -> pd.DataFrame:
    """Crop x port: what the states of exit ship beyond the recorded trade, by their tonnage."""
    freight = read_port_freight(published, "exports")
    exits = freight.pivot_table("tons", "sctg", "port", "sum", fill_value=0.0)
    exits = scaled_rows(exits.loc[list(CROPS.values())].set_axis(CROPS), economy.totals["exports"])
    state = read_ports(published)["county_fips"].map(economy.counties["state"])
    known = recorded.T.groupby(recorded.columns.get_level_values("port").map(state)).sum().T
    left = exits.sub(known.loc[list(CROPS)], fill_value=0).clip(lower=0)
    within = tons / tons.groupby(state).transform("sum")
    return left[state[tons.index]].set_axis(tons.index, axis=1) * within


def _share_vehicle_ports(cargo: pd.DataFrame) -> pd.Series:
    """Tonnage says little of cars, so they follow their chapter's recorded trade by sea."""
    shipped = cargo[(cargo["mode"] == SEA) & (cargo["chapter"] == VEHICLE_CHAPTER)]
    return row_shares(shipped.set_index("port")[["value"]].T).iloc[0]
