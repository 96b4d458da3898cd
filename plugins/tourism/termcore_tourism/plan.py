"""The settings and tables of a build: the recipe's, over the estimates for the United States."""

from pathlib import Path

import numpy as np
from attrs import asdict, evolve

from termcore import Database, InputError, Set
from termcore.plugin import (
    BuildState,
    FinalUser,
    Table,
    Values,
    find_code,
    listing,
    mention_unread_columns,
    read_table,
)
from termcore_tourism.national import ROUNDING
from termcore_tourism.packages import BUYERS, PACKAGES
from termcore_tourism.settings import TABLE, Settings

DATA = Path(__file__).parent / "data"

_US_LOCAL = "721000 722110 722211 722A00 485000 532100 611A00 622000 711100 711200 711A00"
US = Settings(
    packages=DATA / "us-packages.csv",
    lodging=("721000",),
    education=("611A00",),
    local=(*_US_LOCAL.split(), "712000", "713100", "713200", "713900"),
    visitors=DATA / "us-visitors.csv",
    students=DATA / "us-students.csv",
)


def choose_settings(state: BuildState) -> Settings:
    """The US estimates fit a table in BEA's detail whose exports hold visitors' spending."""
    settings, table = state.recipe.table(TABLE, Settings), state.detail.database
    exported = table.values("basic")[:, 0, FinalUser.EXPORTS]
    lodging = list(find_code(table.sets["COM"], US.lodging[0]))
    if exported[lodging].any() and all(map(state.places.names.find, ("HI", "NV", "OH"))):
        given = asdict(settings, recurse=False, filter=lambda key, value: value != key.default)
        settings = evolve(US, **given)
    if missing := [key for key in ("packages", "lodging") if not getattr(settings, key)]:
        raise InputError(
            f"{state.recipe.name}, [{TABLE}] needs {listing(missing)}: the plugin has estimates "
            "only for the bundled United States. `packages` is a table with the columns package, "
            "commodity and share, and `lodging` lists the commodities that hotels sell."
        )
    return settings


def read_packages(file: Path, national: Database, goods: Set) -> Values:
    """[package, COM, SRC]: the share of its buyer's purchases that each package takes over."""
    table = _read_rows(file, "package", "commodity", "share", optional=("source",))
    shares, sources = _read_amounts(table, "share"), national.sets["SRC"]
    if (over := np.flatnonzero(shares > 1)).size:
        raise InputError(f"{table.place(over[0], 'share')}: a share is from 0 to 1.")
    both = Set(sources.labels, titles=sources.titles, groups={"both": sources.labels})
    rows = zip(
        table.positions("package", evolve(PACKAGES, groups={}), "the packages"),
        table.positions("commodity", goods, "the commodities"),
        table.positions("source", both, "the sources")
        if "source" in table
        else [(0, 1)] * len(table),
        strict=True,
    )
    taken = np.full((len(PACKAGES), len(goods), len(sources)), np.nan)
    for row, cells in enumerate(rows):
        if not np.isnan(taken[np.ix_(*cells)]).all():
            raise InputError(f"{table.place(row, 'commodity')} is given twice for its package.")
        taken[np.ix_(*cells)] = shares[row]
    taken = np.nan_to_num(taken)
    for buyer in sorted(set(BUYERS)):
        own = np.equal(BUYERS, buyer)
        if (over := np.flatnonzero((taken[own].sum(0) > 1 + ROUNDING).any(1))).size:
            raise InputError(
                f"{table.name}: the shares of {listing(np.array(PACKAGES.labels)[own])} in "
                f"{goods.labels[over[0]]} add to more than 1. Both come out of the purchases of "
                f"{buyer.name.lower()}."
            )
    return taken


def read_destinations(file: Path, places: Set) -> tuple[list[list[int]], Values]:
    """The places that each row stands for, and its value."""
    table = _read_rows(file, "place", "value")
    values, seen = _read_amounts(table, "value"), set[int]()
    zones = [list(members) for members in table.positions("place", places, "the places")]
    for row, members in enumerate(zones):
        if seen.intersection(members):
            raise InputError(f"{table.place(row, 'place')} repeats or overlaps an earlier place.")
        seen.update(members)
    if not values.any():
        raise InputError(f"{table.name} has no value above zero.")
    return zones, values


def _read_rows(file: Path, *columns: str, optional: tuple[str, ...] = ()) -> Table:
    table = read_table(file, columns=columns)
    mention_unread_columns(table, *columns, *optional)
    if not len(table):
        raise InputError(f"{table.name} has no rows under {listing(columns)}.")
    return table


def _read_amounts(table: Table, column: str) -> Values:
    amounts = table.numbers(column)
    if (wrong := np.flatnonzero(~(amounts >= 0))).size:
        raise InputError(f"{table.place(wrong[0], column)} must be a number, and not negative.")
    return amounts
