"""An approximate inverse of the Jacobian, estimated without knowing the equations.

A node is one element, such as a sector in a region. Its own unknowns act on its own residuals
much more than on others', so each node gets a small block. To estimate all blocks at once, one
array of unknowns is nudged with random signs, and the response is multiplied by the same signs:
a node's own effect stays, and those of other nodes average out, over probes and over regions.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from termcore.algebra import Values
from termcore.model.model import Model
from termcore.solve.layout import Block
from termcore.solve.regional import TwoLevels, with_regional_level
from termcore.solve.sparse import Sparse
from termcore.solve.system import System

_SAMPLES = 12  # probes times regions: with fewer regions to pool, each node needs more probes
NUDGE = 1e-6
_WEAKEST = 1e-4  # a weaker direct effect counts as none
_RADIX = 6007  # of nodes' numbers, which have a digit for each axis

Preconditioner: TypeAlias = Sparse | TwoLevels
_Entries = tuple[Values, Values, Values]  # values, their unknowns, their residuals
Direction = tuple[Values, Values]  # positions in a vector, and weights


def estimate(system: System, at: Values, residuals: Values) -> Preconditioner:
    """The preconditioner near the unknowns `at`, where the system has these residuals."""
    return with_doubts(system, at, residuals)[0]


def with_doubts(
    system: System, at: Values, residuals: Values
) -> tuple[Preconditioner, list[Direction]]:
    """Also the combinations of residuals that their own node's unknowns cannot move."""
    layout, random = system.layout, np.random.default_rng(0)
    partners, axis = _partners(system.model), system.model.registry.locality
    families: dict[tuple[str, ...], tuple[list[Block], list[Block]]] = defaultdict(lambda: ([], []))
    nodes: dict[Block, Values] = {}
    for side, blocks in enumerate((layout.unknowns, layout.residuals)):
        for block in blocks:
            family, nodes[block] = _nodes(block, partners)
            families[family][side].append(block)

    entries: list[_Entries] = []
    idle_unknowns: list[Direction] = []
    idle_residuals: list[Direction] = []
    for family, (free, bound) in sorted(families.items()):
        known = np.unique(np.concatenate([nodes[block] for block in free + bound]))
        columns, rows = (_positions(blocks, nodes, known) for blocks in (free, bound))
        slopes = np.zeros((len(known), len(bound), len(free)))
        for k, block in enumerate(free if bound else ()):
            probes = _probes(system, at, residuals, block, random)
            present = (columns[:, k] >= 0)[:, None] & (rows >= 0)
            estimates = _own_effects(probes, columns[:, k], rows, present)
            slopes[:, :, k] = _pool_estimates(estimates, present, _peers(family, known, axis))
        _invert(slopes, columns, rows, entries, idle_unknowns, idle_residuals)

    # What a swap frees may act only through other nodes, as national slacks do. Any pairing of
    # such unknowns with the residuals left over will serve: the iteration learns the rest.
    for (column, along), (row, across) in zip(idle_unknowns, idle_residuals, strict=True):
        entries.append((np.outer(along, across), column[:, None], row[None, :]))
    flat = [[part.ravel() for part in np.broadcast_arrays(*entry)] for entry in entries]
    values, to, source = (np.concatenate(parts) for parts in zip(*flat, strict=True))
    by_node = Sparse(values, to, source, (layout.size, layout.size))
    if not idle_unknowns:
        return by_node, idle_residuals
    return by_region_too(by_node, system, at, residuals), idle_residuals


def by_region_too(
    inverse: Preconditioner, system: System, at: Values, residuals: Values
) -> Preconditioner:
    """With the second level, if it lacks one. It costs an evaluation for each array of unknowns."""
    if isinstance(inverse, TwoLevels) or _count_regions(system.model) == 1:
        return inverse
    axis = system.model.registry.locality
    partners, blocks = _partners(system.model), (*system.layout.unknowns, *system.layout.residuals)
    regions = {block: own[axis] for block in blocks if axis in (own := _places(block, partners))}
    levels = [regions]
    for pairing in system.model.registry.pairings.values():
        if pairing.holders and pairing.partner == axis:
            # A country's slacks act on all its regions, so they need a level above the regions'.
            holders = pairing.holders(system.model.database)
            levels[0] = {
                b: own for b, own in levels[0].items() if pairing.axis not in b.selection.axes
            }
            levels.append({block: holders[own] for block, own in regions.items()})
    for places in levels:
        inverse = with_regional_level(inverse, system, at, residuals, places, NUDGE)
    return inverse


def _count_regions(model: Model) -> int:
    return len(model.sets[model.registry.locality]) if model.registry.locality else 1


def _partners(model: Model) -> dict[str, tuple[str, Values]]:
    """For each paired axis, its partner and its elements' nodes along the partner."""
    partners = {}
    for pairing in model.registry.pairings.values():
        positions = np.array(pairing.positions(model.database))
        alone = np.ones(len(positions), bool)
        alone[np.unique(positions, return_index=True)[1]] = False
        alone |= positions < 0
        positions[alone] = len(model.sets[pairing.partner]) + np.flatnonzero(alone)
        partners[pairing.axis] = pairing.partner, positions
    return partners


def _nodes(block: Block, partners: dict[str, tuple[str, Values]]) -> tuple[tuple[str, ...], Values]:
    """The axes that a block's nodes run over, and a number for each component's node."""
    places = _places(block, partners)
    numbers = np.zeros(block.span.stop - block.span.start, np.int64)
    for axis in sorted(places):
        numbers = numbers * _RADIX + places[axis]
    return tuple(sorted(places)), numbers


def _places(block: Block, partners: dict[str, tuple[str, Values]]) -> dict[str, Values]:
    """Where each component's node is, along each of its axes."""
    selection = block.selection
    places: dict[str, Values] = {}
    indices = np.argwhere(block.mask).T
    for axis, set_, chosen, index in zip(
        selection.axes, selection.sets, selection.positions, indices, strict=True
    ):
        index = index if chosen is None else np.array(chosen)[index]
        if axis in partners and partners[axis][0] not in selection.axes:
            places[partners[axis][0]] = partners[axis][1][index]
        elif len(set_) > 1 or any(axis == partner for partner, _ in partners.values()):
            places[axis] = index
    return places


def _positions(blocks: list[Block], nodes: dict[Block, Values], known: Values) -> Values:
    """For each node and block, the position in the vector; -1 if the node has none there."""
    positions = np.full((len(known), len(blocks)), -1)
    for k, block in enumerate(blocks):
        positions[known.searchsorted(nodes[block]), k] = range(block.span.start, block.span.stop)
    return positions


def _probes(
    system: System, at: Values, residuals: Values, block: Block, random: np.random.Generator
) -> Iterator[tuple[Values, Values]]:
    count = block.span.stop - block.span.start
    probes = min(max(_SAMPLES // _count_regions(system.model), 2), 6)
    for _ in range(probes if count > 1 else 1):
        signs = np.zeros(len(at))
        signs[block.span] = 2.0 * random.integers(2, size=count) - 1
        yield signs, (system(at + NUDGE * signs) - residuals) / NUDGE


def _own_effects(
    probes: Iterator[tuple[Values, Values]], column: Values, rows: Values, present: Values
) -> Values:
    """[probe, node, residual]"""
    effects = [present * signs[column, None] * response[rows] for signs, response in probes]
    return np.nan_to_num(effects)


def _peers(family: tuple[str, ...], nodes: Values, axis: str) -> Values:
    """A number that nodes share if they differ only in their region."""
    if axis not in family:
        return np.arange(len(nodes))
    place = _RADIX ** (len(family) - 1 - family.index(axis))
    return np.unique(nodes - nodes // place % _RADIX * place, return_inverse=True)[1]


def _pool_estimates(estimates: Values, present: Values, peers: Values) -> Values:
    """Each node's mean estimate, drawn towards its peers' as far as they differ only by noise.

    Without this, noise from a strong buyer of a local good can make a block nearly singular.
    """
    own = estimates.mean(axis=0)
    if len(estimates) == 1:
        return own

    def totals(values: Values) -> Values:
        return np.stack([np.bincount(peers, column)[peers] for column in values.T], axis=1)

    count = np.maximum(totals(present), 1)
    departure = present * (own - totals(own) / count)
    spread = totals(departure**2) / np.maximum(count - 1, 1)
    noise = totals(estimates.var(axis=0, ddof=1)) / count / len(estimates)
    return own - departure * noise / np.maximum(np.maximum(spread, noise), 1e-300)


def _invert(
    slopes: Values,
    columns: Values,
    rows: Values,
    entries: list[_Entries],
    idle_unknowns: list[Direction],
    idle_residuals: list[Direction],
) -> None:
    """Add the inverse of each node's block to `entries`, and what it cannot reach to the rest."""
    present = np.hstack([columns, rows]) >= 0
    patterns = present @ 2.0 ** np.arange(present.shape[1])
    for pattern in np.unique(patterns):
        alike = np.flatnonzero(patterns == pattern)
        has_column, has_row = columns[alike[0]] >= 0, rows[alike[0]] >= 0
        blocks = slopes[alike][:, has_row][:, :, has_column]
        to, source = columns[alike][:, has_column], rows[alike][:, has_row]
        regular = np.zeros(len(alike), bool)
        if has_column.sum() == has_row.sum():
            regular = np.linalg.det(blocks) != 0
            inverses = np.zeros_like(blocks)
            inverses[regular] = np.linalg.inv(blocks[regular])
            regular &= np.abs(inverses).max(axis=(1, 2)) < 1 / _WEAKEST
            entries.append((inverses[regular], to[regular, :, None], source[regular, None, :]))
        for block, column, row in zip(
            blocks[~regular], to[~regular], source[~regular], strict=True
        ):
            left, strengths, right = np.linalg.svd(block)
            rank = np.count_nonzero(strengths > _WEAKEST)
            inverse = (right[:rank].T / strengths[:rank]) @ left[:, :rank].T
            entries.append((inverse, column[:, None], row[None, :]))
            idle_unknowns += [(column, _upright(vector)) for vector in right[rank:]]
            idle_residuals += [(row, _upright(vector)) for vector in left.T[rank:]]


def _upright(vector: Values) -> Values:
    """With its largest entry positive, so that like nodes get like signs."""
    return vector * np.sign(vector[np.argmax(np.abs(vector))])
