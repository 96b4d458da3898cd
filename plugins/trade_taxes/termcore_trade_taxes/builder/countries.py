"""One country's regions: their part in its foreign trade, and the trade and margins at home."""

from typing import Self

import numpy as np
from attrs import evolve, frozen

from termcore import Database, Set
from termcore.plugin import Values, normalise_shares, quotient, ras
from termcore_trade_taxes.builder.accounts import value_duty_paid
from termcore_trade_taxes.builder.home_trade import HomeMarket, bend_shares
from termcore_trade_taxes.builder.margins import Margins
from termcore_trade_taxes.builder.patterns import Pattern
from termcore_trade_taxes.builder.ports import Passage, route_cargo, share_ports
from termcore_trade_taxes.schema import DOM, IMP, find_positions

_HAUL_ROUNDS = 2  # the weights move a few per cent of any flow, so hauls settle at once


@frozen(kw_only=True, eq=False)
class Country:
    """The last axis of each array is the country's regions.

    Attributes:
        supply: [COM, region], the output that is sold at home.
        use: [COM, SRC, region], without margins.
        margin_use: [COM, SRC, MAR, region].
        imported: [COM, partner], duty paid, as `use` is.
    """

    sectors: Set
    margins: Margins
    pattern: Pattern
    supply: Values
    use: Values
    margin_use: Values
    imported: Values
    exports: Passage
    imports: Passage

    @classmethod
    def of(
        cls,
        accounts: Database,
        margins: Margins,
        position: int,
        pattern: Pattern,
        output: Values,
        use: Values,
        margin_use: Values,
    ) -> Self:
        sectors, ports = accounts.sets["COM"], pattern.ports
        exported = accounts.values("bilateral")[:, position]
        imported = value_duty_paid(accounts)[:, :, position]
        total = exported.sum(1)
        total[find_positions(sectors, accounts.sets["MAR"])] += accounts.values("carriers")[
            :, position
        ]
        wanted = pattern.exports
        if ports and not ports.settings.inland:  # (r17)
            wanted = normalise_shares(share_ports(ports.shares["exports"], exported), 1, wanted)
        sellers, buyers = bend_shares(wanted, output, total), normalise_shares(use[:, IMP])
        country = cls(
            sectors=sectors,
            margins=margins,
            pattern=pattern,
            supply=(output - total[:, None] * sellers).clip(0),
            use=use,
            margin_use=margin_use,
            imported=imported,
            exports=route_cargo(ports, "exports", exported, sellers, pattern.distance),
            imports=route_cargo(ports, "imports", imported, buyers, pattern.distance),
        )
        weighted = margins.hauls or (pattern.islands.any() and (margins.island_weights != 1).any())
        for _ in range(_HAUL_ROUNDS if weighted and len(pattern.regions) > 1 else 0):
            country = country._weigh_margins(use, margin_use)
        return country

    def ship_at_home(self, trade: Values, own: slice, owner: Values) -> tuple[Values, Values]:
        """Fills in the domestic slice of `trade`, the shipments to these regions.

        Args:
            own: Where the country's regions are in ORG.
            owner: The country of each region in ORG.

        Returns:
            The margins on all the shipments, [COM, SRC, MAR, ORG, region], and their supply,
            [MAR, ORG, region, producing region].
        """
        goods, distance = self.margins.goods, self.pattern.distance
        margin_goods = find_positions(self.sectors, self.margins.names)
        for good in set(range(len(trade))) - set(margin_goods):
            trade[good, DOM, own] = self._open_market(good).flows()
        used = np.zeros((*self.margin_use.shape[:3], *trade.shape[2:]))
        supplied = np.zeros((len(margin_goods), *trade.shape[2:], len(distance)))
        hauls, entries = np.ones_like(trade[goods]), None
        hauls[:, DOM, own] = distance
        if self.pattern.ports:
            hauls[:, IMP] = self.imports.measure_hauls(distance)[goods][:, owner]
            entries = self.imports.share_entries(self.imported * goods[:, None])[owner]
        for margin, good in enumerate(margin_goods):
            weights = trade[goods] * (np.sqrt(hauls) if self.margins.by_distance[margin] else 1.0)
            on_routes = normalise_shares(weights, 2) * self.margin_use[goods, :, margin, None]
            used[goods, :, margin] = on_routes  # (r27, r28)
            trade[good, DOM, own], supplied[margin] = self._open_market(good).flows_and_margins(
                on_routes.sum((0, 1)), own, entries
            )
        return used, supplied

    def _open_market(self, good: int) -> HomeMarket:
        name = f"trade in {self.sectors.labels[good]}"
        return HomeMarket(name, self.pattern, good, self.supply[good], self.use[good, DOM])

    def _weigh_margins(self, use: Values, margin_use: Values) -> Self:
        """Remote regions and islands pay more for margins, from their even shares. (r25, r26)

        What each region spends stays as it was, and so does the country's use of each margin.
        """
        margins, pattern, distance = self.margins, self.pattern, self.pattern.distance
        weights = np.where(pattern.islands, margins.island_weights[:, None], 1.0)
        powers = 0.5 * (margins.by_distance & margins.hauls)[:, None]
        arrivals = self.imports.share_partners() * self.imported[..., None]
        from_ports = (normalise_shares(arrivals, 1) * self.imports.measure_hauls(distance)).sum(1)
        use, margin_use = use.copy(), margin_use.copy()
        for good in np.flatnonzero(margins.goods).tolist():
            at_home = (normalise_shares(self._open_market(good).flows(), 0) * distance).sum(0)
            # Without ports, nothing is known of how far imports travel.
            ported = self.imports.at_ports[good].any()
            for source, hauls in ((DOM, at_home), (IMP, from_ports[good] if ported else 1.0)):
                parts = np.vstack([use[good, source], margin_use[good, source]])
                if parts[1:].any():
                    seed = np.vstack([parts[0], parts[1:] * weights * hauls**powers])
                    parts = ras(seed, parts.sum(1), parts.sum(0), name="margins by region")
                    use[good, source], margin_use[good, source] = parts[0], parts[1:]
        buyers = normalise_shares(use[:, IMP])
        imports = route_cargo(pattern.ports, "imports", self.imported, buyers, distance)
        return evolve(self, use=use, margin_use=margin_use, imports=imports)


def import_at_ports(pattern: Pattern, imported: Values, bought: Values, users: Values) -> Values:
    """Regions' shares [COM, SRC, USR, region] if imports are used where they land. (r20)

    Each user spends on a good what it did. A port with more imports than it can use passes the
    rest on. `bought` is the country's purchases, [COM, SRC, USR], and `users` the even shares.
    """
    assert pattern.ports is not None
    landed = share_ports(pattern.ports.shares["imports"], imported)
    shares = np.repeat(users[:, None], 2, 1)
    for good in np.flatnonzero(landed.any(1)):
        spent = bought[good].sum(0)[:, None] * users[good]
        room, total = spent.sum(0)[None], bought[good, IMP].sum()[None]
        taken = quotient(bend_shares(landed[good][None], room, total) * total, room)[0]
        seed = np.stack([1 - taken, taken]).clip(1e-6)
        for user in np.flatnonzero(bought[good].all(0)):
            mix = ras(seed, bought[good, :, user], spent[user], name="imports at their ports")
            shares[good, :, user] = normalise_shares(mix)
    return shares
