"""Observed flows as the starting pattern of trade, blended with the estimate where thin."""

from collections.abc import Iterator, Sequence

import numpy as np

from termcore.algebra import Values
from termcore.builder.regional.cells import (
    EVERY,
    Concordance,
    drop_negatives,
    find_unmapped,
    index_names,
    match_members,
    mention_idle_ignores,
    refuse_repeat,
    require_names,
    select_wanted_rows,
)
from termcore.builder.regional.classification import Classification
from termcore.builder.regional.gravity import blend
from termcore.builder.regional.other_codes import match_codes
from termcore.builder.regional.regions import Regions
from termcore.builder.regional.settings import ObservedFlows, mention_idle_keys
from termcore.builder.regional.trade import Market, Sourcing, Totals, make_market
from termcore.builder.report import Report
from termcore.builder.scaling import ras
from termcore.database.labels import Flags, list_flagged
from termcore.database.sets import SOURCES
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import InputError, warn_user
from termcore.formats.tables import mention_unread_columns, read_table
from termcore.support.progress import report_progress

_REFINEMENTS = 3


def blend_observed(
    sourcing: Sourcing,
    settings: ObservedFlows,
    goods: Classification,
    local: Flags,
    users: Totals,
    regions: Regions,
    report: Report,
) -> Sourcing:
    """`sourcing`, multiplied route by route by the ratio of blended to estimated flows.

    The ratio is found at the table's own resolution. So the estimator still decides how a flow
    divides among the commodities of one line, and among the regions of one zone.
    """
    source = f"{settings.file.name} (trade.observed)"
    links, zones, flows, trust = _read_flows(settings, goods, regions, source, report)
    in_zone = regions.weights @ zones.T  # [region, zone]
    changes: dict[tuple[str, str], list[tuple[float, Values]]] = {}
    blocks = list(_divide_into_blocks(links, flows, trust, goods, local))
    if (idle := (goods.links @ links.any(0) > 0) & local).any() and len(links) > 1:
        named = list_flagged(goods.current.labels, idle)
        report.assumed(f"The local goods {named} take nothing from {source}.")
    if not (blocks and trust.any()):
        warn_user(f"{source} has no effect: it has no trusted flow of a good that is not local.")
    for number, (members, seen, weight, parts) in enumerate(blocks):
        report_progress("Blending observed flows", number / len(blocks))
        markets = [
            (make_market(users, good, SOURCES.index(origin)), parts[good])
            for good in members
            for origin in dict.fromkeys(settings.sources)
        ]
        change = (
            _fit_route_factors(sourcing, markets, seen, weight, in_zone, regions.names.labels) - 1
        )
        for market, part in markets:
            changes.setdefault((market.commodity, market.source), []).append((part, change))
    report.assumed(
        f"Trade in {len({good for good, _ in changes})} commodities starts from {source}, with a "
        f"mean trust of {quotient(trust.sum(), np.count_nonzero(trust)):.2f} in the observed cells."
    )

    def blend_market(market: Market) -> Values:
        shares = sourcing(market)
        if not (own := changes.get((market.commodity, market.source))):
            return shares
        factor = 1 + np.sum([part * change for part, change in own], axis=0)
        tilted = shares * np.where(factor > 1e-12, factor, 0.0)
        return normalise_shares(np.where(tilted.any(0) | (market.use > 0), tilted, shares), 0)

    return blend_market


def _fit_route_factors(
    sourcing: Sourcing,
    markets: list[tuple[Market, float]],
    seen: Values,
    trust: Values,
    in_zone: Values,
    labels: Sequence[str],
) -> Values:
    """[ORG, REG]: the factors that bring the markets' total flows between zones to the blend."""
    seeds = [sourcing(market) * market.demand for market, _ in markets]

    def between_zones(factor: Values) -> Values:
        total = np.zeros_like(factor)
        for seed, (market, part) in zip(seeds, markets, strict=True):
            name = f"the estimate of trade in {market.commodity}"
            totals = market.supply, market.demand
            total += part * ras(seed * factor, *totals, rows=labels, columns=labels, name=name)
        return in_zone.T @ total @ in_zone

    factor = np.ones((len(labels), len(labels)))
    estimated = between_zones(factor)
    target = blend(estimated, seen, trust)
    # Scaling each market undoes part of a factor that several markets or regions share.
    for refinement in range(_REFINEMENTS + 1):
        if refinement:
            try:
                estimated = between_zones(factor)
            except InputError:  # the flows rule out some totals, as the step "hauls" will explain
                break
        factor = factor * (1 + in_zone @ (quotient(target, estimated, 1.0) - 1) @ in_zone.T).clip(0)
    return factor


def _divide_into_blocks(
    links: Flags, flows: Values, trust: Values, goods: Classification, local: Flags
) -> Iterator[tuple[list[int], Values, Values, Values]]:
    """For the detailed goods that the same lines cover: the current goods that hold them, the
    flows, the trust in each cell, and the part of each current good that they make up."""
    parts = normalise_shares(links * goods.sizes)
    for lines in np.unique(links[:, links.any(0)].T, axis=0):
        detailed = (lines == links.T).all(1)
        of_lines = parts[:, detailed].sum(1)
        amounts = of_lines * np.nansum(flows, (1, 2))
        part = goods.mean(detailed.astype(float)) * goods.links.any(1) * ~local
        seen = np.tensordot(of_lines[lines], np.nan_to_num(flows[lines]), 1)
        weight = np.tensordot(normalise_shares(amounts)[lines], trust[lines], 1)
        if part.any():
            yield np.flatnonzero(part).tolist(), seen, weight, part


def _read_flows(
    settings: ObservedFlows, goods: Classification, regions: Regions, source: str, report: Report
) -> tuple[Flags, Flags, Values, Values]:
    """Links [line, good], zones [zone, place], and flows and trust [line, zone, zone]."""
    value = settings.value or "value"
    ends = (settings.origin, settings.destination)
    table = read_table(settings.file, settings.sheet, (*ends, value)).where(settings.where)
    sector = settings.sector or ("sector" if "sector" in table else "")
    concordance = Concordance.read(settings.mapping, goods.detailed)
    left_out = find_unmapped(table.texts(sector) if sector else (), settings, concordance.lines)
    mention_idle_ignores(settings, (text for c in (sector, *ends) if c for text in table.texts(c)))
    if not settings.value:  # a recipe that names its columns has chosen among them
        mention_unread_columns(table, sector, *ends, value, settings.count, *settings.where)
    if not settings.count:
        mention_idle_keys(settings, ["thin"], f"{source} has no `count`")
    for column, known in ((sector, concordance.lines), (ends[0], None), (ends[1], None)):
        table = select_wanted_rows(table, column, settings, known) if column else table
    require_names(table, sector, *ends)
    lines, line = index_names(table.texts(sector) if sector else [EVERY] * len(table))
    links = concordance.link_lines(lines, left_out, source, report)
    names, zone = index_names(text for end in ends for text in table.texts(end))

    at = (line, zone[: len(table)], zone[len(table) :])
    flows, records, rows = np.zeros((3, len(lines), len(names), len(names)))
    numbers = table.numbers(value, settings.suppressed, zero=settings.zero)
    np.add.at(flows, at, drop_negatives(numbers, source, report))
    np.add.at(rows, at, 1)
    if settings.repeats == "refuse" and (twice := np.flatnonzero(rows[at] > 1)).size:
        first = int(twice[0])
        flow = f"the flow from {names[at[1][first]]} to {names[at[2][first]]}"
        raise refuse_repeat(table.place(first, settings.origin), flow)
    trust = settings.trust * ((rows > 0) & ~np.isnan(flows))
    if settings.count:
        counts = np.nan_to_num(
            table.numbers(settings.count, settings.suppressed, zero=settings.zero)
        )
        if (negative := np.flatnonzero(counts < 0)).size:
            raise InputError(f"{table.place(int(negative[0]), settings.count)} is negative.")
        np.add.at(records, at, counts)
        trust *= records / (records + settings.thin)
    if (codes := match_codes(names, regions.places, source, report)) is not None:
        names, flows, trust = codes.names, *codes.translate_flows(flows, trust)
    return links, match_members(names, regions.places.names, "place", source), flows, trust
