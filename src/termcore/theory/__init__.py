"""The TERM model of Mark Horridge and Glyn Wittwer, one topic to a file.

It is a plugin like any other, except that it is always enabled. Numbers such as (T4a) in the
equations' docstrings are those of Wittwer and Horridge (2018), section 3.
"""

from collections.abc import Iterable

from termcore.database import STANDARD, Data, Database, Identity
from termcore.model import Closure, Declaration, declarations_in
from termcore.results import Result, data_of
from termcore.support.hooks import hook
from termcore.theory import (
    accounts,
    exports,
    factors,
    government,
    households,
    investment,
    labour,
    macro,
    margins,
    markets,
    prices,
    production,
    sourcing,
    taxes,
    time,
    varieties,
)
from termcore.theory.cautions import note_indexed_wages
from termcore.theory.closures import SHORT_RUN, long_run
from termcore.theory.levels import add_levels
from termcore.theory.nations import SAME_COUNTRY, declare_nations
from termcore.theory.variants import of_2002, of_2013

TOPICS = (
    *(prices, sourcing, margins, factors, production, markets, varieties),
    *(households, investment, government, exports, labour, taxes, accounts, macro, time),
)
_OLDER = {"2013": of_2013, "2002": of_2002}


@hook
def termcore_schema() -> Iterable[Data | Identity]:
    return *STANDARD.arrays, SAME_COUNTRY, *STANDARD.identities


@hook
def termcore_variants() -> Iterable[str]:
    return "2018", *_OLDER


@hook
def termcore_equations(variant: str, database: Database) -> Iterable[Declaration]:
    default = (*declarations_in(*TOPICS), *declare_nations(database))
    default += (factors.declare_job_counts(database),)
    older = _OLDER.get(variant)
    return add_levels(older.revise_declarations(default, database) if older else default)


@hook
def termcore_notes(result: Result) -> Iterable[str]:
    return note_indexed_wages(data_of(result))


@hook
def termcore_closures(variant: str) -> Iterable[Closure]:
    return _OLDER[variant].CLOSURES if variant in _OLDER else (SHORT_RUN, long_run())
