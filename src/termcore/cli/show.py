"""termcore show"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click

import termcore
from termcore.cli.common import money_options, print_table, progress_shown
from termcore.errors import InputError

if TYPE_CHECKING:
    from termcore import Result
    from termcore.results import ResultData
    from termcore.results.tables import LongTable

path_option = click.option(
    "--path",
    type=click.Choice(["baseline", "policy"], case_sensitive=False),
    help="For a run over periods: this path since the base year, not the deviations.",
)


def stored_result(folder: str, path: str | None) -> "Result":
    result = termcore.load_result(folder)
    if path and not result.periods:
        raise InputError(f"--path is for a run over periods, and {folder} is a single solve.")
    return getattr(result, path) if path else result


@click.command()
@click.argument("folder", metavar="DIR")
@click.argument("selection")
@click.option("--csv", "as_csv", is_flag=True, help="A column for each axis, at full precision.")
@click.option("--by-shock", is_flag=True, help="The contribution of each named group of shocks.")
@path_option
@click.option("--amounts", is_flag=True, help="The level and its change, in money or jobs.")
@click.option("--total", is_flag=True, help="Amounts added up: a row for each group named.")
@click.option("--total-over", multiple=True, metavar="AXIS", help="The same along this axis alone.")
@money_options
@click.option("--plugins", metavar="A,B", help="For a database: the plugins that it needs.")
def show(
    folder: str,
    selection: str,
    as_csv: bool,
    by_shock: bool,
    path: str | None,
    plugins: str | None,
    **asked: Any,
) -> None:
    """Print results, such as xtot, 'xtot[*, IA|NE]' or 'NatMacro[RealGDP]'.

    Given a database in place of DIR, it prints data, such as 'TRADE[Farms, dom, IA]'.
    """
    from termcore.api.parts import is_database, tabulate_cells
    from termcore.results import data_of

    as_amounts = any(asked.values()) or (asked["inflation"], asked["dollars"]) != (None, None)
    if is_database(folder):
        if as_amounts or by_shock or path:
            raise InputError(f"{folder} is a database, which takes only --csv and --plugins.")
        with progress_shown():
            table = tabulate_cells(folder, selection, plugins)
        _print_plainly(table, as_csv)
        return
    if plugins:
        raise InputError("--plugins is for a database. A result knows its own.")
    result = data_of(stored_result(folder, path))
    if as_amounts:
        _print_amounts(result, selection, as_csv, by_shock, asked)
        return
    table = total = result.table(selection)
    if by_shock:
        from termcore.results.contributions import contributions

        with _keeping_contributions(result):
            (table,) = contributions(result, [selection])
    if by_shock and not as_csv:
        click.echo(f"{table.caption}, by shock")
        _print_across(table, total)
    else:
        _print_plainly(table, as_csv)


def _print_plainly(table: "LongTable", as_csv: bool) -> None:
    from termcore.formats.csv_files import print_csv

    if as_csv:
        print_csv(sys.stdout, table.list_rows())
    else:
        click.echo(table.caption)
        print_table(*table.for_reading())


def _print_amounts(
    result: "ResultData", text: str, as_csv: bool, by_shock: bool, asked: dict[str, Any]
) -> None:
    from termcore.formats.csv_files import print_csv
    from termcore.results.amounts import choose_money, find_amounts, split_amounts

    money = choose_money(result, asked["dollars"], asked["inflation"])
    find = split_amounts if by_shock else find_amounts
    with _keeping_contributions(result) if by_shock else nullcontext():
        amounts = find(result, text, money, asked["total_over"] or asked["total"])
    if as_csv:
        print_csv(sys.stdout, amounts.list_rows())
        return
    click.echo(f"{amounts.entry.title}: {amounts.entry.description}, as amounts")
    print_table(*amounts.for_reading())
    click.echo(click.wrap_text(money.describe(), 100))


@contextmanager
def _keeping_contributions(result: "ResultData") -> Iterator[None]:
    from termcore.results.files.folder import keep_contributions

    with progress_shown():
        yield
        try:
            keep_contributions(result)
        except InputError as error:
            warnings.warn(f"The contributions are not kept for next time. {error}", stacklevel=1)


def _print_across(parts: "LongTable", total: "LongTable") -> None:
    from itertools import product

    from termcore.results.tables import format_number

    axes, groups = total.selection.axes, parts.selection.labels[0]
    columns = (*parts.values.reshape(len(groups), -1), total.values.ravel())
    lines = zip(product(*total.selection.labels), *columns, strict=True)
    rows = ([*cell, *(format_number(value, 4) for value in line)] for cell, *line in lines)
    print_table([*axes, *groups, "total"], rows, len(axes))
