"""Income by place of residence, government budgets, commuting and migration.

Wages are earned where people work and spent where they live, after taxes and transfers. Money
wages follow a wage curve in the short run, and people move in the long run.
"""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from termcore import Database, Result
from termcore.plugin import Categories, Closure, Data, Scenario, Section, declarations_in, hook
from termcore_residents import (
    anchors,
    budgets,
    capacity,
    closures,
    incomes,
    indexes,
    measures,
    migration,
    schema,
    states,
    taxes,
    work,
)
from termcore_residents.calibration import add_accounts, choose_classes
from termcore_residents.notes import list_notes
from termcore_residents.settings import Residents

_TOPICS = (indexes, anchors, work, migration, capacity, incomes, taxes, budgets, states, measures)
_EXAMPLES = Path(__file__).parent / "examples"


@hook
def termcore_scenario_table() -> type:
    return Residents


@hook
def termcore_schema() -> Iterable[Data]:
    return schema.ARRAYS


@hook
def termcore_before_solve(scenario: Scenario, database: Database, settings: Residents) -> Database:
    return closures.set_horizon(add_accounts(database, settings), scenario.closure)


@hook
def termcore_equations(variant: str, database: Database) -> Iterator[Any]:
    for name, elements in {**schema.SETS, "CLASS": choose_classes(database)}.items():
        if name not in database.sets:  # its variables can be listed before it has accounts
            yield Categories(name, elements)
    yield from declarations_in(*_TOPICS)
    yield from states.declare_states(database)
    yield from measures.declare_counts(database)
    yield from closures.declare_supply_by_occupation(variant)


@hook
def termcore_closures(variant: str, database: Database, settings: Residents) -> Iterable[Closure]:
    return closures.list_additions(variant, database, settings.national_anchor)


@hook
def termcore_notes(result: Result) -> Iterable[str]:
    return list_notes(result)


@hook
def termcore_report(result: Result) -> Iterable[Section]:
    from termcore_residents.report import make_sections

    return make_sections(result)


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {name: _EXAMPLES / f"{name}.toml" for name in ("kansas-tax-swap", "transfer-cut")}
