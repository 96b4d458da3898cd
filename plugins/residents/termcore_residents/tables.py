"""The user's own accounts: the tables that [residents] names."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path

import numpy as np
from attrs import evolve

from termcore import InputError, Set
from termcore.plugin import (
    Table,
    Values,
    find_code,
    listing,
    mention_unread_columns,
    quotient,
    read_table,
    warn_user,
)
from termcore_residents.accounts import LOCAL, STATE, Accounts
from termcore_residents.schema import GOVERNMENTS, KINDS, TAXES
from termcore_residents.settings import Residents

_REGIONAL = ("region", "work", "home")  # the columns that name regions


def apply_tables(accounts: Accounts, settings: Residents) -> None:
    """What a table leaves out keeps its estimate or assumption."""
    regions = accounts.database.sets["REG"]
    sizes = accounts.measure_spending().sum(0)
    if settings.incomes:
        items = _list_incomes(accounts)
        axes = {"item": Set(items), "region": regions}
        for own, given in zip(
            items.values(), _read_cells(settings.incomes, axes, sizes), strict=True
        ):
            _overwrite(own, given)
    if settings.taxes:
        axes = {"government": GOVERNMENTS, "tax": TAXES, "region": regions}
        _overwrite(accounts["tax_collections"], _read_cells(settings.taxes, axes, sizes))
    if settings.commuting:
        flows = _read_cells(settings.commuting, {"work": regions, "home": regions}, sizes)
        _apply_commuting(accounts, flows, settings.commuting)
    if settings.classes:
        items = _list_shares(accounts)
        axes = {"item": Set(items), "class": accounts.classes}
        table = _read_cells(settings.classes, axes, sizes)
        for (item, own), given in zip(items.items(), table, strict=True):
            if not np.isnan(given).all():
                own[:] = _share_out(given, item, accounts.classes, settings.classes)


def _list_incomes(accounts: Accounts) -> dict[str, Values]:
    return {
        "Proprietors": accounts.proprietors,
        "Property": accounts.property,
        **dict(zip(KINDS.labels, accounts["benefits"], strict=True)),
        "TaxableIncome": accounts["taxable_income"],
        "StateGrants": accounts["federal_grants"][STATE],
        "LocalGrants": accounts["federal_grants"][LOCAL],
        "LocalAid": accounts["local_aid"],
    }


def _list_shares(accounts: Accounts) -> dict[str, Values]:
    occupations = accounts.database.sets["OCC"].labels
    return {
        **dict(zip(occupations, accounts["occupation_shares"], strict=True)),
        "Proprietors": accounts["business_shares"],
        "Dividends": accounts["dividend_shares"],
        "Homes": accounts["home_shares"],
        **dict(zip(KINDS.labels, accounts["benefit_shares"].T, strict=True)),
        "FederalTax": accounts["federal_tax_shares"],
    }


def _name_places(regions: Set) -> Set:
    """The regions, where the name of a place or of a merged region selects the one it is in."""
    groups = {
        place: [label]
        for label, places in zip(regions.labels, regions.places, strict=False)
        for place in places
        if not regions.find(place)
    }
    return evolve(regions, groups=regions.groups | groups)


def _read_cells(path: Path, axes: Mapping[str, Set], sizes: Values) -> Values:
    """NaN where there is no row. Rows add up, and a group of regions shares by their `sizes`."""
    table = read_table(path, columns=[*axes, "value"])
    if not len(table):
        raise InputError(f"{path} has no rows.")
    mention_unread_columns(table, *axes, "value")
    values = table.numbers("value", amounts="region" in axes)  # the other tables give shares
    positions = [_find_positions(table, column, set_) for column, set_ in axes.items()]
    names = zip(*(table.texts(column) for column in axes), strict=True)
    cells = np.full([len(set_) for set_ in axes.values()], np.nan)
    seen = set()
    for row, (value, name, *chosen) in enumerate(zip(values, names, *positions, strict=True)):
        if not 0 <= value < np.inf:
            raise InputError(f"{table.place(row, 'value')} must be a number, and not negative.")
        pairs = zip(axes.values(), name, strict=True)
        if (key := tuple(find_code(set_, text) or text.casefold() for set_, text in pairs)) in seen:
            raise InputError(f"{table.place(row, 'value')}: {', '.join(name)} has an earlier row.")
        seen.add(key)
        for cell, share in _share_row(chosen, sizes):
            cells[cell] = np.nan_to_num(cells[cell]) + value * share
    return cells


def _find_positions(table: Table, column: str, elements: Set) -> list[tuple[int, ...]]:
    """Only regions have sizes by which to share a row among several."""
    if column in _REGIONAL:
        positions = table.positions(column, _name_places(elements), f"the {column}s")
        _mention_parts(table, column, elements, positions)
        return positions
    positions = table.positions(column, elements, f"the {column}s")
    for row in (row for row, own in enumerate(positions) if len(own) > 1):
        raise InputError(
            f"{table.place(row, column)} names more than one {column}. Give one a row."
        )
    return positions


def _mention_parts(
    table: Table, column: str, regions: Set, positions: list[tuple[int, ...]]
) -> None:
    """One county's row would otherwise replace its state's estimate unnoticed."""
    named = dict(zip(map(str.casefold, table.texts(column)), positions, strict=True))
    parts = Counter(k for text, own in named.items() if not find_code(regions, text) for k in own)
    if short := [regions.labels[k] for k, count in parts.items() if count < len(regions.places[k])]:
        warn_user(
            f"{table.name}, column {column}, names only some of the places in {listing(short)}. "
            "Their rows are taken for the whole of the region."
        )


def _share_row(
    chosen: list[tuple[int, ...]], sizes: Values
) -> Iterator[tuple[tuple[int, ...], float]]:
    weights = [sizes[list(own)] + 1e-300 if len(own) > 1 else np.ones(1) for own in chosen]
    shares = product(*(own / own.sum() for own in weights))
    return zip(product(*chosen), (float(np.prod(own)) for own in shares), strict=True)


def _overwrite(own: Values, given: Values) -> None:
    np.copyto(own, given, where=~np.isnan(given))


def _apply_commuting(accounts: Accounts, flows: Values, path: Path) -> None:
    """Each workplace that is listed keeps its earnings, and shares them as the table does."""
    listed = np.nansum(flows, 1) > 0
    for k in np.flatnonzero(listed & np.isnan(flows.diagonal()))[:1]:
        label = accounts.database.sets["REG"].labels[k]
        raise InputError(
            f"{path} has commuters to {label}, but no row for those who both live and work there. "
            "Add it, with 0 if there are none."
        )
    flows = np.nan_to_num(flows[listed])
    earned = accounts["commuting"][listed].sum(1, keepdims=True)
    accounts["commuting"][listed] = earned * quotient(flows, flows.sum(1, keepdims=True))


def _share_out(given: Values, item: str, classes: Set, path: Path) -> Values:
    if np.isnan(given).any():
        label = classes.labels[int(np.argmax(np.isnan(given)))]
        raise InputError(f"{path} has no row for {item} and {label}. Add it, with 0 if need be.")
    if not given.any():
        raise InputError(f"In {path}, {item} is 0 for every class. Some class must have it.")
    return given / given.sum()
