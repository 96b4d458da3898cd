"""Read the tables that a recipe describes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.aligning import Tables, find_kinds, sum_columns
from termcore.builder.national.flows import VALUE_ADDED
from termcore.builder.national.notes import describe_largest
from termcore.builder.national.published import Published
from termcore.builder.national.selection import read_fractions, select_positions
from termcore.builder.national.settings import NationalSettings, UseTable
from termcore.builder.national.sheets import Line
from termcore.builder.national.unread import mention_misplaced_lines, mention_unread_lines
from termcore.builder.report import Report
from termcore.database import Set
from termcore.errors import InputError, listing
from termcore.formats.tables import COLUMNS, ROWS

_WAGE_SHARE = "[national] wage_share"


def read_tables(settings: NationalSettings, use: UseTable, report: Report) -> Published:
    """The numbers in the use table and in the tables that go with it, times `scale`."""
    tables = Tables(use, settings.supply is None, settings.scale, report)
    sheet, commodities = tables.sheet, tables.commodities
    final = tables.find_final_users(sheet)
    users = [[line] for line in tables.industries] + final.groups

    def read_row(name: str) -> Values | None:
        if name in final.travel:
            return None
        lines = sheet.lines(ROWS, getattr(use, name), name)
        return sum_columns(sheet, lines, users).sum(0) if lines else None

    def read_matrix(name: str) -> Values | None:
        given = getattr(settings, name)
        return tables.matrix(given, f"[national.{name}]") if given else None

    sets = tables.sets(settings.sectors)
    arrays = _read_value_added(tables, settings.wage_share, sets, report)
    if isinstance(use.households, dict):
        sets["HOU"] = Set(final.households)
        types = list(final.households.values())
        arrays["household_purchases"] = sum_columns(sheet, commodities, types)
    if settings.investment_matrix:
        where = "[national.investment_matrix]"
        arrays["invest"] = tables.matrix(settings.investment_matrix, where, final_users=False)

    supply = tables.supply(settings.supply) if settings.supply else {}
    for name in ("imports", "duties"):
        own = getattr(use, name)
        if name in supply and (own or (name == "imports" and use.covers == "domestic")):
            raise InputError(
                f"[national.supply] has `{name}`, which go with a use table that has "
                f'covers = "total" and no `{name}` of its own.'
            )
        if own and use.covers == "total":
            supply[name] = _read_by_commodity(tables, name)
    if use.duties and (use.covers == "domestic" or supply["duties"].sum() < 0):
        raise InputError(
            '`duties` go with covers = "total", and must add to a positive number. If the table '
            'shows them as negative, put a minus before the label, as in duties = "-D212". In a '
            "table of domestic use, name their row in `product_tax`."
        )
    abroad = final.travel.get("residents_abroad")
    by_user: dict[str, Any] = {
        name: read_row(name) for name in ("other_imports", "residents_abroad", "non_residents")
    }
    imports = supply.get("imports") if use.covers == "total" else read_row("imports")
    tax_by_user = read_row("product_tax")
    mention_misplaced_lines(sheet, report)
    added = float(sum(arrays[name].sum() for name in VALUE_ADDED if name in arrays))
    return Published(
        sets=sets,
        arrays=arrays,
        use=sum_columns(sheet, commodities, users),
        prices=use.prices,
        covers=use.covers,
        make=supply.get("make"),
        imports=imports,
        import_matrix=read_matrix("import_matrix"),
        import_mix=settings.import_mix,
        duties=supply.get("duties"),
        duties_deducted=bool(use.duties),
        tax_by_user=tax_by_user,
        tax_by_commodity=supply.get("product_tax"),
        tax_matrix=read_matrix("tax_matrix"),
        margin_columns=tuple(supply["margins"].T) if "margins" in supply else (),
        margin_matrices=tuple(
            tables.matrix(given, "[national.margin_matrix]") for given in settings.margin_matrix
        ),
        bought_abroad=sheet.numbers(commodities, abroad).sum(1) if abroad else None,
        travel_mix=settings.travel_mix,
        unread=tuple(mention_unread_lines(sheet, added, report)),
        **by_user,
    )


def _read_by_commodity(tables: Tables, name: str) -> Values:
    """From columns or, in a symmetric table, from rows under the products that they add to."""
    sheet, entries = tables.sheet, getattr(tables.use, name)
    if not (tables.symmetric and tables.is_row(entries)):
        return np.asarray(
            sheet.numbers(tables.commodities, sheet.lines(COLUMNS, entries, name)).sum(1)
        )
    return np.asarray(sheet.numbers(sheet.lines(ROWS, entries, name), tables.industries).sum(0))


def _read_value_added(
    tables: Tables, wage_share: dict[str, float], sets: dict[str, Set], report: Report
) -> dict[str, Values]:
    """The arrays by industry. Any occupations are added to `sets`."""
    use, sheet = tables.use, tables.sheet
    _require_one_account(use, wage_share)

    def sum_rows(lines: Sequence[Line]) -> Values:
        return np.asarray(sheet.numbers(lines, tables.industries).sum(0))

    occupations = find_kinds(sheet, ROWS, () if use.wages is None else use.wages, "wages")
    if isinstance(use.wages, dict):
        sets["OCC"] = Set(occupations)
    arrays = {"wages": np.array([sum_rows(lines) for lines in occupations.values()]).T}
    for name in ("capital_income", "land_income", "production_tax", "jobs"):
        if getattr(use, name) or name == "capital_income":
            arrays[name] = sum_rows(sheet.lines(ROWS, getattr(use, name) or (), name))
    if "jobs" in arrays:
        arrays["jobs"] /= sheet.scale
    if not use.value_added:
        return arrays
    rest = sum_rows(sheet.lines(ROWS, use.value_added, "value_added"))
    rest -= sum(arrays[name] for name in ("land_income", "production_tax") if name in arrays)
    if wage_share:
        wages = np.maximum(rest, 0) * _read_wage_shares(wage_share, sets["IND"])
        arrays["wages"] = wages[:, None]
        report.assumed(
            f"wage_share splits value added, and gives wages of {wages.sum() / rest.sum():.0%} of "
            f"it: {describe_largest(wages, sets['IND'], rest)}."
        )
    return arrays | {"capital_income": rest - arrays["wages"].sum(1)}


def _require_one_account(use: UseTable, wage_share: dict[str, float]) -> None:
    if not use.value_added:
        if wage_share:
            raise InputError(f"{_WAGE_SHARE} splits the row `value_added`. Name that row.")
        if lacking := [key for key in ("wages", "capital_income") if getattr(use, key) is None]:
            raise InputError(
                f"[national.use] needs the row `{lacking[0]}`. If the table has only one row of "
                f"value added, name it as `value_added`, and split it with {_WAGE_SHARE}.",
                field=("national", "use", lacking[0]),
            )
    elif use.capital_income:
        raise InputError("Capital income is what `value_added` leaves. Remove one of the two keys.")
    elif bool(use.wages) == bool(wage_share):
        raise InputError(
            f"To split `value_added`, give either the row `wages`, or {_WAGE_SHARE}, as in "
            'wage_share = { "*" = 0.55, Dwellings = 0 }.'
        )


def _read_wage_shares(given: dict[str, float], industries: Set) -> Values:
    named = select_positions(given, industries, f"the sectors of {_WAGE_SHARE}")
    if omitted := [label for k, label in enumerate(industries.labels) if k not in named]:
        raise InputError(
            f'{_WAGE_SHARE} omits {listing(omitted)}. Add them, or "*" for all others.'
        )
    others_first = dict(sorted(given.items(), key=lambda entry: entry[0] != "*"))
    return read_fractions(others_first, industries, _WAGE_SHARE)
