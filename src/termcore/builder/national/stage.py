"""The national stage from start to end."""

from pathlib import Path

import numpy as np
from attrs import evolve

from termcore.builder.national.balancing import balance
from termcore.builder.national.cleaning import clean
from termcore.builder.national.diagonal import diagonalise_make
from termcore.builder.national.flows import VALUE_ADDED, gdp
from termcore.builder.national.households import add_household_types
from termcore.builder.national.oranig import read_oranig
from termcore.builder.national.prices import describe_prices
from termcore.builder.national.published import Published
from termcore.builder.national.reconciling import reconcile_gdp, sum_accounts
from termcore.builder.national.review import review_national
from termcore.builder.national.selection import flag_dwellings, flag_known, read_fractions
from termcore.builder.national.settings import (
    MarginAssumptions,
    NationalSettings,
    SplitSettings,
    UpdateSettings,
)
from termcore.builder.national.splitting import split_sector
from termcore.builder.national.tables import read_tables
from termcore.builder.national.targets import add_broad_sectors, read_targets
from termcore.builder.national.updating import convert_to_money, update_database
from termcore.builder.national.valuation import make_raw_database
from termcore.builder.national_schema import NATIONAL
from termcore.builder.report import Report, format_money
from termcore.database import Database, Set, require_sound
from termcore.errors import InputError, listing
from termcore.formats.databases import read_database
from termcore.formats.har import is_har, read_har

MONEY = (
    *("basic", "margins", "tax", "duties", "make", "invest", "stocks", "household_purchases"),
    *VALUE_ADDED,
)
TABLE_KEYS = (
    *("use", "supply", "import_matrix", "tax_matrix", "margin_matrix", "investment_matrix"),
    *("margins", "import_mix", "travel_mix", "wage_share", "sectors", "gdp"),
)


def build_national(
    settings: NationalSettings, report: Report, local: tuple[str, ...] = ()
) -> Database:
    """The balanced national database that a recipe's [national] table describes.

    `local` names the commodities that are used where they are made.
    """
    if not 0 < settings.scale < np.inf:
        raise InputError(f"[national] scale is {settings.scale:g}. It must be positive.")
    if settings.database is not None:
        database = _read_database(settings.database, settings, report)
    elif settings.use is not None:
        published = evolve(read_tables(settings, settings.use, report), local=local)
        database = _convert_tables(published, settings, report)
    else:
        raise InputError("[national] needs either `database` or a table [national.use].")
    prices = describe_prices(settings)
    database = _describe_database(database, unit=settings.unit, year=settings.year, **prices)
    if settings.diagonal:
        database = diagonalise_make(database, report)
    if settings.land_share:
        database = _separate_land(database, settings.land_share, report)
    for sector, split in settings.split.items():
        database = _apply_split(database, sector, split, report)
    if settings.household_types is not None:
        database = add_household_types(database, settings.household_types, report)
    if settings.update is not None:
        database = _apply_update(database, settings.update, report)
    require_sound(database, 1e-10)
    goods = database.sets["COM"]
    review_national(database, flag_known(local, goods), flag_dwellings(goods), report)
    commodities, industries = len(database.sets["COM"]), len(database.sets["IND"])
    report.built(
        f"The national table has {commodities} commodities, {industries} industries and a GDP of "
        f"{format_money(gdp(database.arrays))} {database.about.get('unit', '')}".rstrip()
        + "."
    )
    return database


def _convert_tables(published: Published, settings: NationalSettings, report: Report) -> Database:
    raw, inventories = make_raw_database(published, settings.margins or MarginAssumptions(), report)
    cleaned = clean(raw, report, inventories)
    try:
        database = balance(cleaned, report, settings.tolerance)
    except InputError as error:
        if not published.unread:
            raise
        raise InputError(
            f"{error} The recipe leaves out {' and '.join(published.unread)}."
        ) from None
    steps = {"taxes that no user can pay": cleaned, "closing the gaps in the tables": database}
    levels = {cause: gdp(step.arrays) for cause, step in steps.items()}
    reconcile_gdp(sum_accounts(published), levels, settings.gdp, report)
    return database


def _read_database(path: Path, settings: NationalSettings, report: Report) -> Database:
    if extra := [key for key in TABLE_KEYS if getattr(settings, key)]:
        raise InputError(f"[national] has a `database`, so it cannot also have {listing(extra)}.")
    inventories = None
    if is_har(path) and "1BAS" in (har := read_har(path)):
        raw, inventories = read_oranig(har, report, settings.scale)
        inventories = inventories * settings.scale
    else:
        raw = read_database(path, NATIONAL)
    if settings.scale != 1:
        raw = raw.replace(**{n: raw.arrays[n] * settings.scale for n in MONEY if n in raw.arrays})
    return balance(clean(raw, report, inventories), report, settings.tolerance)


def _describe_database(database: Database, **about: object) -> Database:
    given = {key: str(value) for key, value in about.items() if value is not None}
    return Database(database.sets, database.arrays, database.schema, {**database.about, **given})


def _separate_land(database: Database, given: dict[str, float], report: Report) -> Database:
    capital, land = database.arrays["capital_income"], database.arrays["land_income"]
    rent = capital * read_fractions(given, database.sets["IND"], "[national] land_share")
    report.moved("Capital income was taken to be the rent of land or resources", rent.sum())
    return database.replace(capital_income=capital - rent, land_income=land + rent)


def _apply_split(database: Database, sector: str, split: SplitSettings, report: Report) -> Database:
    parts = Set(split.parts)
    titles = {parts.positions(p, f"the parts of {sector}")[0]: t for p, t in split.titles.items()}
    if titles:
        parts = Set(parts.labels, titles=[titles.get(k, p) for k, p in enumerate(parts.labels)])
    report.assumed(
        f"{sector} is split into {listing(parts.labels, 12)}. But for the known cells, they "
        "buy and sell in the same proportions."
    )
    weights = list(split.parts.values())
    return split_sector(database, sector, parts, weights, costs=split.costs, sales=split.sales)


def _apply_update(database: Database, update: UpdateSettings, report: Report) -> Database:
    if update.mapping is not None:
        database = add_broad_sectors(database, update.mapping)
    targets = read_targets(update, database)
    if update.relative:
        targets = convert_to_money(database, targets)
    return _describe_database(update_database(database, targets, report), year=update.year)
