"""What several commands share: options, the progress display and tables."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from termcore.support.progress import progress_shown as progress_shown

CHECK_FAILED = 4

plugins_option = click.option(
    "--plugins", metavar="A,B", help="Plugins to enable, in place of the project's and scenario's."
)
sets_option = click.option("--sets", metavar="FILE", help="The sets file of a HAR database.")
arguments_argument = click.argument(
    "arguments", nargs=-1, callback=lambda _, __, texts: tuple(map(str.strip, texts))
)


def money_options(command: Callable[..., None]) -> Callable[..., None]:
    year, rate = "Amounts are at this year's prices.", "Per cent a year, beyond the price index."
    command = click.option("--inflation", type=float, metavar="RATE", help=rate)(command)
    return click.option("--dollars", type=int, metavar="YEAR", help=year)(command)


class WithArguments(click.Command):
    """A command whose arguments may be negative numbers, which click would take for options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spaced = [f" {text}" if re.fullmatch(r"-[\d.][\d.eE+-]*", text) else text for text in args]
        return super().parse_args(ctx, spaced)


@contextmanager
def writing(out: str, inputs: Iterable[str | None], plugins: str | None) -> Iterator[None]:
    """Refuse a file that cannot be written or is an input, and say so if an earlier one goes."""
    from termcore.api.sources import list_input_files
    from termcore.formats.files import require_writable

    require_writable(out, [file for source in inputs for file in list_input_files(source, plugins)])
    existed = Path(out).exists()
    with progress_shown():
        yield
    if existed:
        click.echo(f"The earlier {out} was replaced.")


def exit_if_failed(*runs: Mapping[str, Any]) -> None:
    """End with status 4 if a check failed in any of these runs, whose results have been kept."""
    if not all(check["passed"] for run in runs for check in run.get("checks", {}).values()):
        raise click.exceptions.Exit(CHECK_FAILED)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> None:
    """The first `texts` columns are flush left, and the rest flush right. Nothing is cut off."""
    lines = [headings, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        cells = enumerate(zip(line, widths, strict=True))
        padded = (
            cell.ljust(width) if k < texts else cell.rjust(width) for k, (cell, width) in cells
        )
        click.secho("  ".join(padded).rstrip(), bold=number == 0 or None)
