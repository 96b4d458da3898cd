"""Impact studies: a plant opens or closes, answered in jobs, income and tax.

`run_study` and `termcore impact` give the standard direct, indirect and induced effects, and the
market effect that takes them to general equilibrium. The plugin adds the closure `fixed-price`.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from termcore import Database
from termcore.plugin import Closure, Scenario, declarations_in, hook, import_on_first_use
from termcore_impact import fixed_prices, theory

if TYPE_CHECKING:
    import click

    from termcore.plugin import Form
    from termcore_impact.economy import list_industries, list_places
    from termcore_impact.events import Event
    from termcore_impact.impact import Impact, run_study
    from termcore_impact.settings import Study, read_study
else:  # a simulation needs only the hooks
    __getattr__ = import_on_first_use(__name__)

__all__ = ["Event", "Impact", "Study", "list_industries", "list_places", "read_study", "run_study"]


@hook
def termcore_requires() -> Iterable[str]:
    return ("residents",)


@hook
def termcore_before_solve(scenario: Scenario, database: Database) -> Database:
    return fixed_prices.mark_database(database, scenario.closure)


@hook
def termcore_equations(database: Database) -> Iterator[Any]:
    yield from declarations_in(theory, fixed_prices)
    yield from fixed_prices.declare_market_shares(database)


@hook
def termcore_closures(database: Database) -> Iterable[Closure]:
    return fixed_prices.list_closures(database)


@hook
def termcore_commands() -> "Iterable[click.Command]":
    from termcore_impact.command import impact

    return (impact,)


@hook
def termcore_forms() -> "Iterable[Form]":
    from termcore_impact.form import FORM

    return (FORM,)
