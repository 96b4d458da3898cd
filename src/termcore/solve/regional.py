"""A second level of preconditioning, for what works through all of a region's nodes at once.

A slack that holds a regional total acts only by a chain: it moves every sector's prices, those
move outputs, and those the total. No node's block sees that. So each array of unknowns is also
nudged evenly within regions, and each region gets a block for the means of its residuals.
"""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from termcore.algebra import Values
from termcore.solve.layout import Block
from termcore.solve.sparse import Sparse
from termcore.solve.system import System

_WEAKEST = 1e-4  # a weaker effect is left to the nodes
_TRUST = 0.9  # the nodes always keep a part, or the two levels can cancel for some residual


@frozen(eq=False)
class TwoLevels:
    """Regional means are corrected first, and the nodes' blocks deal with what that leaves."""

    by_node: "Sparse | TwoLevels"
    means: Sparse  # [region x array of residuals, residual]
    inverses: Values  # [region, array of unknowns, array of residuals]
    even: Sparse  # [unknown, region x array of unknowns]
    effects: Values  # [residual, array of unknowns], of an even move in the residual's own region
    region: Values  # of each residual

    @property
    def shape(self) -> tuple[int, int]:
        return self.by_node.shape

    def __matmul__(self, residuals: Values) -> Values:
        means = (self.means @ residuals).reshape(len(self.inverses), -1)
        moves = np.einsum("rub,rb->ru", self.inverses, means)
        rest = residuals - np.einsum("nu,nu->n", self.effects, moves[self.region])
        return self.even @ moves.ravel() + self.by_node @ rest


def with_regional_level(
    by_node: Sparse | TwoLevels,
    system: System,
    at: Values,
    residuals: Values,
    regions: Mapping[Block, Values],
    nudge: float,
) -> TwoLevels:
    """The preconditioner near the unknowns `at`, where the system has these residuals.

    Args:
        regions: Each component's region, for the blocks that have regions.
    """
    count = 1 + max(int(own.max()) for own in regions.values())
    region = _regions_along(system.layout.residuals, regions, len(at))
    moved, places, free = _list_members(system.layout.unknowns, regions)
    even = Sparse(np.ones(len(moved)), moved, places, (len(at), count * free))
    members, groups, bound = _list_members(system.layout.residuals, regions)
    means = Sparse(1 / np.bincount(groups)[groups], groups, members, (count * bound, len(at)))

    effects = np.zeros((len(at), free))
    signs = 2.0 * np.random.default_rng(0).integers(2, size=count) - 1
    for k, chosen in enumerate(np.eye(free)):
        response = system(at + nudge * (even @ np.outer(signs, chosen).ravel())) - residuals
        effects[:, k] = np.nan_to_num(response) * signs[region] / nudge
    present = np.bincount(places, minlength=count * free).reshape(count, free) > 0
    effects *= present[region] & (region >= 0)[:, None]

    blocks = np.stack([means @ column for column in effects.T], -1).reshape(count, bound, free)
    left, strengths, right = np.linalg.svd(blocks, False)
    inverted = np.divide(1, strengths, np.zeros_like(strengths), where=strengths > _WEAKEST)
    inverses = _TRUST * (right.mT * inverted[:, None]) @ left.mT
    return TwoLevels(by_node, means, inverses, even, effects, region)


def _regions_along(blocks: tuple[Block, ...], regions: Mapping[Block, Values], size: int) -> Values:
    """Each component's region, or -1."""
    region = np.full(size, -1)
    for block in filter(regions.__contains__, blocks):
        region[block.span] = regions[block]
    return region


def _list_members(
    blocks: tuple[Block, ...], regions: Mapping[Block, Values]
) -> tuple[Values, Values, int]:
    """The components that have a region, the region x block of each, and the number of blocks."""
    regional = list(filter(regions.__contains__, blocks))
    members = np.concatenate([np.arange(block.span.start, block.span.stop) for block in regional])
    groups = np.concatenate([len(regional) * regions[b] + k for k, b in enumerate(regional)])
    return members, groups, len(regional)
