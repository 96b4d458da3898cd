"""Results as amounts: the level without the shock, and the change in money, jobs or people."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.database import Set
from termcore.database.shares import quotient
from termcore.errors import InputError, suggest
from termcore.model.levels import (
    Reader,
    add_parts,
    find_levels,
    list_counts,
    list_summable,
    require_counts,
)
from termcore.model.money import Money
from termcore.model.selection import Selection, list_named_elements
from termcore.model.units import MONEY, Kind
from termcore.model.writing import write_selection
from termcore.results.catalogue import PERIOD, Entry
from termcore.results.data import ResultData
from termcore.results.paths import choose_period, drop_periods, find_baseline
from termcore.results.tables import LongTable, format_number, label_table
from termcore.support.memory import require_memory

if TYPE_CHECKING:
    import xarray

TOTAL = "Total"


@frozen(eq=False)
class Amounts:
    """Arrays of a selection's shape. `base` is NaN for a change that has no known level."""

    entry: Entry
    selection: Selection
    base: Values
    change: Values
    unit: Values  # of texts

    def list_rows(self) -> Iterator[Sequence[str | float]]:
        """Headings, then a row for each element."""
        yield [*self.selection.axes, "base", "change", "unit"]
        columns = (self.base.flat, self.change.flat, self.unit.flat)
        for cell, *values in zip(product(*self.selection.labels), *columns, strict=True):
            yield (*cell, *values)

    def for_reading(self) -> tuple[list[str], Iterator[list[str]], int]:
        """Headings, rows and the number of text columns. Small changes keep three digits."""
        sizes = np.abs(self.change[np.isfinite(self.change)])
        digits = int(np.clip(3 - np.log10(sizes.max(initial=0.0) or 1.0), 1, 9))
        shares = 100 * quotient(self.change, np.abs(self.base), np.nan)
        columns = (values.flat for values in (self.unit, self.base, self.change, shares))
        rows = (
            [*cell, unit, *map(_write_number, numbers, (1, digits, 4))]
            for cell, unit, *numbers in zip(product(*self.selection.labels), *columns, strict=True)
        )
        axes = self.selection.axes
        return [*axes, "unit", "base", "change", "%"], rows, len(axes) + 1

    def label(self) -> "xarray.Dataset":
        import xarray

        arrays = {"base": self.base, "change": self.change, "unit": self.unit}
        tables = {name: LongTable(self.entry, self.selection, own) for name, own in arrays.items()}
        labelled = {name: label_table(own, True).drop_attrs() for name, own in tables.items()}
        return xarray.Dataset(labelled, attrs={"long_name": self.entry.description})


def _write_number(value: float, digits: int) -> str:
    return "" if np.isnan(value) else format_number(value, digits)


def choose_money(
    result: ResultData, dollars: int | None = None, inflation: float | None = None
) -> Money:
    """The money that is asked for, or else the scenario's."""
    scenario = result.scenario
    rate = scenario.inflation if inflation is None else inflation
    about = result.run["database"]
    if dollars and "price_index" not in about:
        about = result.origin().add_prices(about)
    money = Money(about, scenario.dollars if dollars is None else dollars, rate)
    if inflation is not None:
        money.require_usable()
    return money


def find_amounts(
    result: ResultData,
    text: str,
    money: Money | None = None,
    total: bool | Sequence[str] = False,
    read: Reader | None = None,
) -> Amounts:
    """A selection's amounts.

    Args:
        total: The axes along which each name in the selection stands for its sum; True for all.
        read: Gives changes in place of the result's own.
    """
    entry, part = result.select(text)
    require_memory(64 * part.size, f"The {part.size:,} amounts of {entry.title}", "Select fewer.")
    money = money or choose_money(result)
    part, counts = _keep_counted(result, entry, part)
    along_first = (-1, *(1,) * (len(part.axes) - 1)) if part.axes else ()
    factors = np.reshape([money.factor if own == MONEY else 1.0 for own in counts], along_first)
    units = np.array([money.unit if own == MONEY else own for own in counts], object)
    base, change = (np.asarray(factors * own) for own in _measure_periods(result, part, read))
    amounts = Amounts(
        entry, part, base, change, np.broadcast_to(units.reshape(along_first), part.shape)
    )
    named = list_named_elements(result.catalogue.whole(entry), text, result.scenario.groups)
    for axis in _choose_axes(result, part, total, len(counts) > 1):
        every = part.positions[axis] or list_summable(result.model, part.sets[axis])
        amounts = _add_groups(amounts, axis, named[axis] or {TOTAL: every})
    return amounts


def split_amounts(
    result: ResultData, text: str, money: Money, total: bool | Sequence[str] = False
) -> Amounts:
    """The amounts that are due to each named group of shocks, along a further first axis."""
    from termcore.results.contributions import SHOCK, contributions

    if "periods" in result.run:
        raise InputError("Amounts by shock are for a single solve, not a run over periods.")
    find_parts = cache(lambda selection: contributions(result, [selection])[0])

    def read_group(at: int, part: Selection) -> Values:
        return find_parts(write_selection(part)).values[at]

    whole = find_amounts(result, text, money, total)
    entry, part = whole.entry, whole.selection
    groups = find_parts("xgdpexp" if _is_variable(result, entry.title) else text).selection.sets[0]
    each = [
        find_amounts(result, text, money, total, partial(read_group, k)) for k in range(len(groups))
    ]
    change = np.stack([own.change for own in each])
    return Amounts(
        entry,
        Selection(part.name, (SHOCK, *part.axes), (groups, *part.sets), (None, *part.positions)),
        np.broadcast_to(whole.base, change.shape),
        change,
        np.broadcast_to(whole.unit, change.shape),
    )


def _keep_counted(result: ResultData, entry: Entry, part: Selection) -> tuple[Selection, list[str]]:
    """A selection, and what it counts. A whole table of items loses those without amounts."""
    if not _is_variable(result, entry.title):
        unit = result.catalogue.entries[entry.level].unit if entry.level else entry.unit
        if entry.level or (unit.counts and unit.kind is Kind.DIFFERENCE):
            return part, [unit.counts or MONEY]
        raise InputError(f"{entry.title} has no level in money, jobs or people, so no amounts.")
    static = drop_periods(part)
    counts = list_counts(result.model, static)
    if len(counts) > 1 and any(counts) and part.positions[0] is None:
        items = tuple(k for k, own in enumerate(counts) if own and _can_measure(result, static, k))
        part = evolve(part, positions=(items, *part.positions[1:]))
    return part, require_counts(result.model, drop_periods(part))


def _can_measure(result: ResultData, table: Selection, item: int) -> bool:
    """A database may lack what one item needs, such as a count of jobs."""
    try:
        find_levels(result.model, evolve(table, positions=((item,), *table.positions[1:])))
    except InputError:
        return False
    return True


def _measure_periods(
    result: ResultData, part: Selection, read: Reader | None
) -> tuple[Values, Values]:
    if not result.periods or part.axes[-1:] != (PERIOD,):
        return _measure(result, part, read or result.read)
    periods = (choose_period(result, label) for label in part.labels[-1])
    each = [_measure(period, drop_periods(part), period.read) for period in periods]
    base, change = (np.stack(own, axis=-1) for own in zip(*each, strict=True))
    return base, change


def _measure(result: ResultData, part: Selection, read: Reader) -> tuple[Values, Values]:
    """The level without the shock, and the change, in one solve or period."""
    if _is_variable(result, part.name):
        return _find_base(result, part), _find_change(result, read, part)
    entry, baseline = result.catalogue.entries[part.name], find_baseline(result)
    if not entry.level:
        return np.full(part.shape, np.nan), read(part)
    base, change = result.read(evolve(part, name=entry.level)), read(part)
    growth = np.nan_to_num(baseline.read(part)) if baseline else 0.0
    if not entry.unit.is_percentage:
        return base + growth, change
    base = base * (1 + growth / 100)
    return base, np.where(base == 0, 0.0, base * change / 100)


def _find_base(result: ResultData, part: Selection) -> Values:
    baseline = find_baseline(result)
    return find_levels(result.model, part, baseline.read if baseline else None)


def _find_change(result: ResultData, read: Reader, part: Selection) -> Values:
    model = result.model
    variable = model.registry.variable(part.name)

    def convert_own(part: Selection) -> Values:
        change = np.where(part.of_data(model.exists(variable)) == 0, 0.0, read(part))
        return change if variable.change else _find_base(result, part) * change / 100

    # Real GDP's parts are at the prices of their own path, so two paths' cannot be subtracted.
    if not variable.total_of or (variable.level and "periods" in result.run):
        return convert_own(part)
    return add_parts(
        model, part, variable.total_of, partial(_find_change, result, read), convert_own
    )


def _is_variable(result: ResultData, title: str) -> bool:
    """Otherwise a plugin adds it after the solve."""
    return any(variable.title == title for variable in result.model.registry.variables.values())


def _choose_axes(
    result: ResultData, part: Selection, total: bool | Sequence[str], is_table: bool
) -> list[int]:
    """Neither periods nor a table's unlike items can be added."""
    summable = {
        axis.casefold(): at
        for at, axis in enumerate(part.axes)
        if axis not in (PERIOD, "MACRO") and not (is_table and at == 0 and axis != "FINDEM")
    }
    if isinstance(total, bool):
        return list(summable.values()) if total else []
    axes = [total] if isinstance(total, str) else total
    for axis in (axis for axis in axes if axis.casefold() not in summable):
        hint = suggest(axis, (part.axes[at] for at in summable.values()))
        raise InputError(f"{part.name} cannot be added up over {axis}. {hint}")
    return sorted({summable[axis.casefold()] for axis in axes})


def _add_groups(amounts: Amounts, axis: int, groups: dict[str, tuple[int, ...]]) -> Amounts:
    """One axis with an element for each group."""
    part = amounts.selection
    chosen = part.positions[axis] or range(len(part.sets[axis]))
    places = [[chosen.index(k) for k in members] for members in groups.values()]
    base, change = (
        np.stack([values.take(own, axis).sum(axis) for own in places], axis)
        for values in (amounts.base, amounts.change)
    )
    summed = evolve(
        part,
        sets=(*part.sets[:axis], Set(groups), *part.sets[axis + 1 :]),
        positions=(*part.positions[:axis], tuple(range(len(groups))), *part.positions[axis + 1 :]),
    )
    unit = amounts.unit.take([own[0] for own in places], axis)
    return Amounts(amounts.entry, summed, base, change, unit)
