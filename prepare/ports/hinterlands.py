"""How distance ties states to ports, fitted to the Freight Analysis Framework."""

import numpy as np
import pandas as pd

from prepare.ports.economy import Economy
from prepare.us.frames import fit_frame
from prepare.us.freight import Gravity, fit_gravity
from prepare.us.published import Published
from prepare.us.sourcing import state_distances

TRADE_TYPES = {"imports": "2", "exports": "3"}


def read_port_freight(published: Published, flow: str) -> pd.DataFrame:
    """Farm goods and food between a state of entry or exit (`port`) and one `inland`, in 2017."""
    name = "trade/faf5_2017_state_by_mode_sctg01_07.csv.gz"
    table = published.table(name, "value_2017", "tons_2017")
    table = table[table["trade_type"] == TRADE_TYPES[flow]]
    postal = {int(code): state for state, code in published.states()["fips"].items()}
    start, end = (table[column].astype(int).map(postal) for column in table.columns[:2])
    port, inland = (start, end) if flow == "imports" else (end, start)
    return table.assign(port=port, inland=inland).rename(columns=lambda c: c.removesuffix("_2017"))


def fit_hinterlands(published: Published, economy: Economy) -> Gravity:
    """One exponent and home bias for exports and imports together."""
    freight = pd.concat(read_port_freight(published, flow) for flow in TRADE_TYPES)
    states = published.states().index
    flows = freight.groupby(["inland", "port"])["value"].sum().unstack(fill_value=0.0)
    flows = flows.reindex(index=states, columns=states, fill_value=0.0)
    return fit_gravity(flows.to_numpy(), state_distances(published, economy.counties))


def measure_pull(economy: Economy, gravity: Gravity, counties: pd.Series) -> pd.DataFrame:
    """State x port, given each port's county."""
    reach = economy.measure_reach(counties)
    at_home = reach.index.to_numpy()[:, None] == economy.counties["state"][counties].to_numpy()
    return reach**-gravity.exponent * np.where(at_home, gravity.home_bias, 1.0)


def route_goods(
    amounts: pd.Series, inland: pd.DataFrame, at_ports: pd.Series, pull: pd.DataFrame
) -> pd.DataFrame:
    """Good x port, in shares of `at_ports`: a good leans to the ports near its own states."""
    sent = inland.loc[amounts.index].mul(amounts, axis=0)
    flows = fit_frame(pull[at_ports.index], sent.sum().loc[pull.index], at_ports)
    return (sent / sent.sum()).fillna(0) @ flows
