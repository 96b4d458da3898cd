"""A command file's closure, as the nearest named closure and the swaps that lead from it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from math import prod

import numpy as np
from attrs import evolve

from termcore.algebra import Values
from termcore.errors import InputError, listing
from termcore.gempack.blocks import cut_blocks, write_block
from termcore.gempack.references import Reference, References
from termcore.gempack.statements import Statement
from termcore.model.closure import Exogenous
from termcore.model.declarations import Closure
from termcore.model.model import Model
from termcore.model.selection import Selection, split_outside_quotes
from termcore.theory.variants.conventions import SWITCHES, USUAL_SWAPS


class FileClosure:
    """Which components a file makes exogenous. Like GEMPACK, it counts those with no flow too.

    Args:
        skipped: Names in the exogenous list that this model has no use for.
    """

    def __init__(
        self,
        statements: Sequence[Statement],
        references: References,
        closures: Mapping[str, Closure],
        skipped: frozenset[str],
    ) -> None:
        self._model, self._references = references.model, references
        self._named: dict[str, Exogenous] = {}
        for name, closure in closures.items():
            with suppress(InputError):  # a plugin's closure may be meant for another variant
                self._named[name] = _make_masks(self._model, closure)
        self._standard = _make_masks(self._model, closures["short-run"])
        self._pairs = {
            frozenset((freed, fixed.partition("[")[0]))
            for freed, choices in USUAL_SWAPS.items()
            for fixed in choices
        }
        lists = [statement for statement in statements if statement.keyword != "swap"]
        self.exogenous, omitted = self._read_lists(lists, skipped)
        with lists[-1].blamed():
            self._balance(omitted)
        for statement in statements:
            if statement.keyword == "swap":
                with statement.blamed():
                    self._swap(*map(references.one, statement.sides()))

    def as_swaps(self) -> tuple[str, list[str]]:
        """The name of the closure that differs least, and the swaps that remain to be made."""

        def differences(name: str) -> int:
            return sum((self._named[name][k] != mask).any() for k, mask in self.exogenous.items())

        nearest = min(self._named, key=differences)
        start = self._named[nearest]
        freed, fixed = (
            self._list_blocks(start, self.exogenous),
            self._list_blocks(self.exogenous, start),
        )
        pairs = (
            pair for pair in self._pair_selections(freed, fixed) if any(map(self._has_flow, pair))
        )
        return nearest, [f"{write_block(left)} = {write_block(right)}" for left, right in pairs]

    def _read_lists(
        self, statements: Sequence[Statement], skipped: frozenset[str]
    ) -> tuple[Exogenous, set[str]]:
        """The closure as listed, and the shifters that it does not mention."""
        registry = self._model.registry
        masks: dict[str, Exogenous] = {"exogenous": {}, "endogenous": {}}
        for statement in statements:
            with statement.blamed():
                if statement.keyword == "rest endogenous":
                    if statement.rest:
                        raise InputError("This statement runs on. End it with a semicolon.")
                    continue
                own = masks[statement.keyword]
                for listed in self._references.all_in(statement.rest, skipped):
                    name = listed.variable.name
                    own[name] = listed.written(own.get(name, self._mark_none(name)), True)
                    fixed, free = (mask.get(name, np.False_) for mask in masks.values())
                    if (fixed & free).any():
                        raise InputError(f"{listed.text} is both exogenous and endogenous.")
        exogenous, omitted = {}, set()
        for name, variable in registry.variables.items():
            if name in masks["exogenous"].keys() | masks["endogenous"].keys():
                exogenous[name] = masks["exogenous"].get(name, self._mark_none(name))
            elif registry.owners[name] != "termcore":  # the file cannot know of a plugin's own
                exogenous[name] = self._standard[name]
            else:
                exogenous[name] = self._mark_none(name) | variable.exogenous
            if variable.exogenous and not any(name in listed for listed in masks.values()):
                omitted.add(name)
        return exogenous, omitted

    def _balance(self, omitted: set[str]) -> None:
        """An unlisted shifter stays exogenous, unless the list has put something in its place."""
        model, exogenous = self._model, self.exogenous
        for shifter, choices in USUAL_SWAPS.items():
            for choice in choices:
                with suppress(InputError):  # not every variant has every name
                    (freed, whole), (fixed, part) = (model.select(k, {}) for k in (shifter, choice))
                    taken = part.read(exogenous[fixed.name]).all() and part.size == whole.size
                    if taken and freed.name in omitted and self._count_excess() > 0:
                        exogenous[freed.name] = self._mark_none(freed.name)
                        omitted.remove(freed.name)
        switches = [v for v in map(model.registry.variable, SWITCHES) if v.name in omitted]
        if (excess := self._count_excess()) == sum(prod(model.shape(v)) for v in switches):
            exogenous |= {variable.name: self._mark_none(variable.name) for variable in switches}
        elif excess > 0:
            hint = f" Shifters that it omits stay exogenous: {listing(v.title for v in switches)}."
            raise InputError(
                f"The closure has {excess} exogenous components too many.{hint * bool(switches)} "
                "Name what is to be freed in an `endogenous` statement."
            )
        elif excess:
            lacking = listing(map(write_block, self._list_blocks(self._standard, exogenous)))
            raise InputError(
                f"The closure has {-excess} exogenous components too few. Of those that are "
                f"usually exogenous, it lacks {lacking}."
            )

    def _count_excess(self) -> int:
        variables, count = self._model.registry.variables, 0
        for name, variable in variables.items():
            size = prod(self._model.shape(variable))
            ours, usual = (masks[name] for masks in (self.exogenous, self._standard))
            count += size // ours.size * int(ours.sum()) - size // usual.size * int(usual.sum())
        return count

    def _swap(self, left: Reference, right: Reference) -> None:
        _swap(self.exogenous, left, right)
        self._pairs.add(frozenset((left.variable.title, right.variable.title)))

    def _list_blocks(self, has: Exogenous, lacks: Exogenous) -> list[Selection]:
        variables = self._model.registry.variables
        return [
            block
            for name, mask in has.items()
            for block in cut_blocks(self._model.whole(variables[name]), mask & ~lacks[name])
        ]

    def _pair_selections(
        self, freed: list[Selection], fixed: list[Selection]
    ) -> Iterator[tuple[Selection, Selection]]:
        """Any pairing gives the same closure, but only the natural one matches zero flows."""

        def oddness(pair: tuple[Selection, Selection]) -> tuple[bool, bool]:
            left, right = pair
            return left.labels != right.labels, {left.name, right.name} not in self._pairs

        fitting = (pair for pair in product(freed, fixed) if pair[0].size == pair[1].size)
        for left, right in sorted(fitting, key=lambda pair: (sum(oddness(pair)), oddness(pair))):
            if left in freed and right in fixed:
                freed.remove(left)
                fixed.remove(right)
                yield left, right
        yield from zip(_list_cells(freed), _list_cells(fixed), strict=True)

    def _has_flow(self, block: Selection) -> bool:
        return bool(
            block.of_data(self._model.alive(self._model.registry.variable(block.name))).any()
        )

    def _mark_none(self, name: str) -> Values:
        return np.full((1,) * len(self._model.registry.variables[name].axes), False)


def _make_masks(model: Model, closure: Closure) -> Exogenous:
    """A named closure, with no regard to which flows are zero."""

    def reference(text: str) -> Reference:
        variable, selection = model.select(text, {})
        return Reference(variable, (selection,), text.strip())

    variables = model.registry.variables
    masks = {name: np.full((1,) * len(v.axes), v.exogenous) for name, v in variables.items()}
    for listed in map(reference, closure.exogenous):
        masks[listed.variable.name] = listed.written(masks[listed.variable.name], True)
    for swap in closure.swaps:
        _swap(masks, *map(reference, split_outside_quotes(swap, "=")))
    return masks


def _swap(masks: Exogenous, left: Reference, right: Reference) -> None:
    if left.size != right.size:
        raise InputError(
            f"The counts differ: {left.text} has {left.size} components and {right.text} has "
            f"{right.size}. A swap must free as many as it fixes."
        )
    before = []
    for side in (left, right):
        parts = side.read(masks[side.variable.name])
        before.append(all(part.all() for part in parts))
        if not before[-1] and any(part.any() for part in parts):
            raise InputError(f"{side.text} is partly exogenous. Swap its parts separately.")
    if before[0] == before[1]:
        raise InputError(
            f"Both {left.text} and {right.text} are {'ex' if before[0] else 'end'}ogenous at this "
            "point. One side must be exogenous and the other endogenous."
        )
    for side, was in zip((left, right), before, strict=True):
        masks[side.variable.name] = side.written(masks[side.variable.name], not was)


def _list_cells(blocks: list[Selection]) -> Iterator[Selection]:
    for block in blocks:
        spans = zip(block.positions, block.shape, strict=True)
        for cell in product(*(chosen or range(count) for chosen, count in spans)):
            yield evolve(block, positions=tuple((k,) for k in cell))
