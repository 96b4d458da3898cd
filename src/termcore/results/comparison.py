"""Two results side by side: each variable's largest difference."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.errors import InputError
from termcore.formats.databases.labels import shorten_labels
from termcore.model.selection import Selection, name_and_elements
from termcore.results.catalogue import Entry
from termcore.results.data import ResultData


@frozen
class Difference:
    """Where a variable differs most. `gap` is in points, or relative for an ordinary change."""

    variable: str
    cell: str
    first: float
    second: float
    gap: float
    compared: int


@frozen
class Comparison:
    """The differences, largest first, and the variables that could not be compared."""

    differences: Sequence[Difference]
    only_first: Sequence[str]
    only_second: Sequence[str]
    unmatched: Sequence[str]


def compare_results(
    first: ResultData, second: ResultData, selections: Sequence[str], smallest_flow: float
) -> Comparison:
    """Components are left out where a result is absent, or its base value is no more than given."""
    if first.periods != second.periods:
        raise InputError("The two results do not cover the same periods.")
    twins = {title: _twin(entry, second) for title, entry in first.catalogue.entries.items()}
    pairs = [(title, twin) for title, twin in twins.items() if twin]
    wanted = [(a, b) for a, b in pairs if a in first.kept or b in second.kept]
    if selections:
        wanted = [(text, _find_shared_name(text, first, twins)) for text in selections]
    found = {a: _difference(first, second, a, b, smallest_flow) for a, b in wanted}
    if not (differences := [difference for difference in found.values() if difference]):
        raise InputError("The two results have no variable with an element in common.")
    return Comparison(
        sorted(differences, key=lambda difference: -difference.gap),
        [title for title, twin in twins.items() if not twin],
        [title for title in second.catalogue.entries if title not in twins.values()],
        [text for text, difference in found.items() if not difference],
    )


def _twin(entry: Entry, other: ResultData) -> str:
    found = filter(None, map(other.catalogue.find, entry.names))
    return next((twin.title for twin in found), "")


def _find_shared_name(text: str, first: ResultData, twins: dict[str, str]) -> str:
    entry, _ = first.select(text)
    if not twins[entry.title]:
        raise InputError(f"The second result has no variable {name_and_elements(text)[0]!r}.")
    return twins[entry.title]


def _difference(
    first: ResultData, second: ResultData, text: str, twin: str, smallest_flow: float
) -> Difference | None:
    entry, part, ours = _significant(first, text, smallest_flow)
    _, whole, values = _significant(second, twin, smallest_flow)
    if (theirs := _lined_up(values, whole, part)) is None:
        return None
    gaps = np.abs(ours - theirs)
    if not entry.unit.is_percentage:
        gaps = gaps / np.maximum(1.0, np.maximum(np.abs(ours), np.abs(theirs)))
    if not (count := int(np.count_nonzero(~np.isnan(gaps)))):
        return None
    at = int(np.nanargmax(gaps))
    one, other, gap = (float(np.ravel(values)[at]) for values in (ours, theirs, gaps))
    return Difference(entry.title, part.cell(at), one, other, gap, count)


def _significant(
    result: ResultData, text: str, smallest_flow: float
) -> tuple[Entry, Selection, Values]:
    entry, part = result.select(text)
    values = result.read(part)
    with suppress(InputError):  # a solution file, and a plugin's own results, have no base values
        model = result.model
        variable = model.registry.variable(entry.title)
        if variable.flow:
            rank = len(variable.axes)  # a last axis of periods has no bearing on the base year
            own = evolve(model.whole(variable), positions=part.positions[:rank])
            flows = np.abs(own.of_data(model.exists(variable)))
            flows = np.expand_dims(flows, tuple(range(rank, values.ndim)))
            values = np.where(flows > smallest_flow, values, np.nan)
    return entry, part, values


def _lined_up(values: Values, whole: Selection, wanted: Selection) -> Values | None:
    """A whole variable's values at the labels of `wanted`; NaN for a label that it lacks."""
    theirs, ours = ([k for k, s in enumerate(p.sets) if len(s) > 1] for p in (whole, wanted))
    if len(whole.axes) == len(wanted.axes):
        theirs = ours = list(range(len(whole.axes)))
    if len(theirs) != len(ours):
        return None
    values = values.reshape([len(whole.sets[k]) for k in theirs])
    names = [whole.axes[k] for k in theirs]
    if sorted(names) == sorted(wanted.axes[k] for k in ours):  # otherwise they go by position
        order = [names.index(wanted.axes[k]) for k in ours]
        values, theirs = values.transpose(order), [theirs[k] for k in order]
    for axis, (k, own) in enumerate(zip(theirs, ours, strict=True)):
        padded = np.insert(values, values.shape[axis], np.nan, axis)
        values = padded.take(list(_places(whole, k, wanted, own)), axis)
    return values.reshape(wanted.shape)


def _places(whole: Selection, axis: int, wanted: Selection, own: int) -> Iterator[int]:
    """A label may have been shortened for HAR, or be known by another name; -1 if it is absent."""
    theirs, ours = whole.sets[axis], wanted.sets[own]
    short, their_short = shorten_labels(ours.labels), shorten_labels(theirs.labels)
    found: dict[str, int] = {}
    for position, label in enumerate(theirs.labels):
        if len(alike := ours.find(label) or ours.find(their_short[label])) == 1:
            found.setdefault(ours.labels[alike[0]], position)
    for label in wanted.labels[own]:
        alike = theirs.find(label) or theirs.find(short[label])
        yield alike[0] if len(alike) == 1 else found.get(label, -1)
