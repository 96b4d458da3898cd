"""GlobeTERM. Numbers such as (s3) in docstrings are those of Wittwer (2025), section 5."""

from collections.abc import Iterator
from typing import Any

from termcore import Database, InputError
from termcore.plugin import Closure, Nations, declarations_in
from termcore_trade_taxes.world import (
    accounts,
    borders,
    countries,
    macro,
    numeraire,
    outside,
    sourcing,
    welfare,
)

_VARIANT = "2018"


def list_declarations(variant: str, database: Database) -> Iterator[Any]:
    """What GlobeTERM adds to TERM and changes in it."""
    if variant != _VARIANT:
        raise InputError(
            f"A database of several countries needs the variant {_VARIANT}, not {variant}."
        )
    nations = Nations.of(database)
    yield from declarations_in(borders, sourcing, accounts, macro, welfare)
    yield from declarations_in(outside if nations.is_truncated else numeraire)
    if nations.split:
        yield from countries.declare_areas(nations)
        yield macro.declare_area_macro()


def list_closures(database: Database) -> tuple[Closure]:
    """The long run of section 7. Its short run is the standard one."""
    balances = ["houslack = fbot", "worldslack = botslack"]
    if Nations.of(database).is_truncated:
        balances = ["houslack = shrBoTnom"]
    long_run = Closure(
        "long-run",
        "Each country's employment, capital and trade balance (as a share of GDP) are fixed; "
        "capital moves among its industries, and workers among its regions",
        exogenous=("xcap", "xlnd", "fhou"),
        swaps=(
            "xcap = fgret",
            "finv1 = ggro",
            "flab_io = flabsup",
            "labslack = ctyemploy",
            "capslack = ctycap",
            *balances,
        ),
        replaces=True,
    )
    return (long_run,)
