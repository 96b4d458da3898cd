"""The second and third quadrants: which of a country's regions trade with which partner.

A partner's goods pass through certain ports, and each port serves the regions near it. So the
regions behind the Pacific ports trade more with China, and those behind Laredo with Mexico.
"""

import numpy as np
from attrs import frozen

from termcore import InputError, Set
from termcore.plugin import Report, Values, normalise_shares, ras, read_table
from termcore_trade_taxes.builder.table import note_unread, read_within
from termcore_trade_taxes.settings import PortSettings

FLOWS = ("exports", "imports")


@frozen(eq=False)
class Ports:
    """For each flow, the ports' shares [COM, partner, port]. They are zero for other goods."""

    shares: dict[str, Values]
    settings: PortSettings


@frozen(eq=False)
class Passage:
    """A country's exports, or its imports, between its partners and its regions.

    Attributes:
        at_ports: Each port's share of the trade with a partner, [COM, partner, port].
        inland: Each region's share of a port's cargo, [COM, port, region].
        overall: Each region's share of the trade with all partners, [COM, region].
    """

    at_ports: Values
    inland: Values
    overall: Values

    def share_partners(self) -> Values:
        """[COM, partner, region]: R004 or MShr of r17 to r22, for each partner."""
        return normalise_shares(self.at_ports @ self.inland, 2, self.overall[:, None])

    def measure_hauls(self, distance: Values) -> Values:
        """[COM, partner, region]: the mean distance from the port, or else within the region."""
        reach = self.at_ports @ self.inland
        hauls = np.broadcast_to(distance.diagonal(), reach.shape).copy()
        return np.divide(self.at_ports @ (self.inland * distance), reach, hauls, where=reach > 0)

    def share_entries(self, values: Values) -> Values:
        """[partner, port, region]: ports' shares of each route, for `values` [COM, partner]."""
        routes = np.einsum("cnp,cpr->npr", self.at_ports * values[..., None], self.inland)
        return normalise_shares(routes, 1)


def route_cargo(
    ports: Ports | None, flow: str, values: Values, overall: Values, distance: Values
) -> Passage:
    """Meets both the ports' totals and the regions'. `values` is the trade, [COM, partner]."""
    count = len(distance)
    inland = np.zeros((len(values), count, count))
    if ports is None:
        return Passage(np.zeros((*values.shape, count)), inland, overall)
    at_ports, settings = ports.shares[flow], ports.settings
    pull = distance**-settings.exponent * np.where(np.eye(count), settings.home_bias, 1.0)
    # A partner with no ports of its own uses the good's.
    at_ports = normalise_shares(at_ports, 2, share_ports(at_ports, values)[:, None])
    cargo = share_ports(at_ports, values)
    for good in np.flatnonzero(cargo.any(1) & overall.any(1)):
        inland[good] = ras(pull, cargo[good], overall[good], name=f"{flow} by port")
    return Passage(at_ports, normalise_shares(inland, 2), overall)


def share_ports(at_ports: Values, values: Values) -> Values:
    """[COM, port]: shares of the trade with all partners."""
    return normalise_shares(np.einsum("cnp,cn->cp", at_ports, values))


def read_ports(
    settings: PortSettings, sectors: Set, countries: Set, regions: Set, report: Report
) -> Ports:
    table = read_table(settings.file, columns=("sector", "region"))
    note_unread(table, ("sector", "partner", "region", *FLOWS), report)
    if not any(flow in table for flow in FLOWS):
        raise InputError(f"{table.name} needs the column exports, imports or both.")
    goods = table.positions("sector", sectors, "the world's sectors")
    places = table.positions("region", regions, "the country's regions")
    partners = [tuple(range(len(countries)))] * len(goods)
    if "partner" in table:
        partners = list(table.positions("partner", countries, "the world's countries"))
    if wide := [row for row, found in enumerate(places) if len(found) > 1]:
        raise InputError(f"{table.place(wide[0], 'region')} is several regions. Name the port's.")
    amounts = {flow: np.zeros((len(sectors), len(countries), len(regions))) for flow in FLOWS}
    cells = list(map(np.ix_, goods, partners, places))
    for flow in filter(table.__contains__, FLOWS):  # a region's several ports add up
        for cell, amount in zip(cells, read_within(table, flow, 0, 1e300), strict=True):
            amounts[flow][cell] += amount
    if not any(values.any() for values in amounts.values()):
        raise InputError(f"{table.name} gives no trade to any port. Add rows, or drop `ports`.")
    return Ports({flow: normalise_shares(amounts[flow]) for flow in FLOWS}, settings)
