"""Running a scenario: from its database and closure, through the solver, to a checked result."""

import platform
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import scipy
from attrs import evolve

from termcore.algebra import Formula
from termcore.database import Database, Set, require_sound
from termcore.database.expansion import expand_database
from termcore.database.holdings import are_equal
from termcore.errors import InputError, listing
from termcore.formats.scenario import Scenario, linear_steps
from termcore.host.plugins import Plugins
from termcore.model.closure import choose_closure
from termcore.model.given import set_parameters
from termcore.model.model import Model
from termcore.model.money import Money
from termcore.model.shocks import Shocker
from termcore.results import Origin, Result, ResultData, data_of, present_result
from termcore.results.additions import with_extras
from termcore.results.catalogue import Catalogue
from termcore.results.checks import self_checks
from termcore.results.report.by_shock import sections_if_quick
from termcore.results.report.maps import require_usable_map
from termcore.results.sections import Section
from termcore.results.sources import SolveSource
from termcore.run.amounts import meet_amounts
from termcore.run.databases import aggregate_database
from termcore.run.series import Series
from termcore.run.setup import Setup
from termcore.solve.solver import Problem, Solved, solve
from termcore.solve.stepping import Steps
from termcore.support.memory import AGGREGATE_IT, require_memory
from termcore.support.progress import report_progress
from termcore.support.version import __version__

# Numbers held at once in solving a factored database: for each margin on each route, and for each
# sector in each region.
_PER_ROUTE_MARGIN, _PER_NODE = 4, 800


def run(setup: Setup, start: Result | None = None) -> Result:
    """The scenario's result: one solve, unless a plugin takes over."""
    return run_adjusted(adjust_database(setup), start)


def adjust_database(setup: Setup) -> Setup:
    """The setup with the scenario's aggregation and parameters in its database."""
    scenario, database = setup.scenario, setup.database
    if scenario.aggregate:
        database = aggregate_database(database, scenario.aggregate, scenario.folder)
    database = set_parameters(database, scenario.parameters, scenario.groups, scenario.folder)
    if scenario.dollars:
        about = _add_prices(database.about)
        database = Database(database.sets, database.arrays, database.schema, about, database.unused)
    return evolve(setup, database=database)


def _add_prices(about: Mapping[str, str]) -> Mapping[str, str]:
    from termcore.run.recipes import add_recipe_prices

    return add_recipe_prices(about)


def run_adjusted(setup: Setup, start: Result | None = None) -> Result:
    plugins, scenario, database = setup.plugins, setup.scenario, setup.database
    require_usable_map(scenario, database.sets["REG"])
    Money(database.about, scenario.dollars, scenario.inflation).require_usable()
    once = partial(_solve_for_amounts, plugins)
    series = partial(_start_series, plugins)
    taken = plugins.answers(
        "termcore_run", scenario=scenario, database=database, solve=once, series=series
    )
    if len(taken) > 1:
        names = listing(name for name, _ in taken)
        raise InputError(f"Plugins {names} each take over the run. Enable only one of them.")
    result = taken[0][1] if taken else once(scenario, database, start)
    reporters = {
        name: partial(_ask_for_sections, ask)
        for name, ask in plugins.implementations("termcore_report")
    }
    data = evolve(data_of(result), origin=partial(origin_of, plugins)).with_notes(setup.notes)
    data = data.with_notes(note for _, note in plugins.each("termcore_notes", result=result))
    return present_result(data.with_reporters({"contributions": sections_if_quick, **reporters}))


def _ask_for_sections(
    ask: Callable[..., Iterable[Section]], result: ResultData
) -> Iterable[Section]:
    return ask(result=present_result(result))


def _solve_for_amounts(
    plugins: Plugins, scenario: Scenario, database: Database, start: Result | None = None
) -> Result:
    return meet_amounts(partial(solve_once, plugins, database=database), scenario, start)


def solve_once(
    plugins: Plugins, scenario: Scenario, database: Database, start: Result | None = None
) -> Result:
    """One solve. `start` is an earlier result, which speeds it up if only the shocks differ."""
    steps = _read_steps(scenario)
    database = prepare_database(plugins, scenario, database)
    report_progress("Checking the database")
    base_gaps = require_sound(database)

    began = time.perf_counter()
    earlier = _find_reusable(start, scenario, database)
    if earlier:
        problem = earlier.problem
    else:
        problem = _close_model(plugins, scenario, calibrate_model(plugins, scenario, database))
    shocker = Shocker.of(problem.model, problem.exogenous, scenario).fit_slots(scenario)
    problem = evolve(problem, model=shocker.model)
    changes = shocker.changes(scenario.each_shock(), scenario.overrides.items())
    divided = scenario.subtotals or len(scenario.shocks) > 1 or scenario.overrides
    parts = shocker.parts(scenario) if steps and divided else None
    solved = solve(problem, changes, steps, scenario.tolerance, earlier, parts)
    seconds = time.perf_counter() - began

    report_progress("Checking the solution")
    checks, faults = self_checks(solved.outcome, base_gaps, scenario.tolerance, solved.jump)
    for fault in faults:
        warnings.warn(fault, stacklevel=4)
    record = _record_run(plugins, scenario, solved, seconds) | {
        "checks": checks,
        "warnings": faults,
    }
    if idle := shocker.without_effect(changes):
        record["notes"] = [f"With no flow in this database, and so no effect: {listing(idle)}."]
    catalogue = Catalogue.of(problem.model)
    source = SolveSource.of(solved.outcome, catalogue, solved)
    return Result(_extend_result(plugins, ResultData(scenario, record, catalogue, source)))


def _start_series(plugins: Plugins, scenario: Scenario, database: Database, periods: Set) -> Series:
    database = prepare_database(plugins, scenario, database)
    return Series(plugins, partial(_record_run, plugins), scenario, database, periods)


def prepare_database(plugins: Plugins, scenario: Scenario, database: Database) -> Database:
    """The database as the plugins leave it, if there is room to solve it."""
    for _, prepare in plugins.implementations("termcore_before_solve"):
        database = prepare(scenario=scenario, database=database) or database
    if linear_steps(scenario):
        remedy = "Use the method exact, or aggregate the database."
        database = expand_database(database, f"The method {scenario.method}", remedy)
    needed = working_memory(database, bool(linear_steps(scenario)))
    require_memory(needed, "Solving this database", AGGREGATE_IT)
    return database


def _extend_result(plugins: Plugins, result: ResultData) -> ResultData:
    for name, extend in plugins.implementations("termcore_after_solve"):
        if extras := extend(result=Result(result)):
            result = with_extras(result, name, extras)
    return result


def plugins_of(extra: Iterable[object], scenario: Scenario) -> Plugins:
    """Those of a scenario as it was run. `extra` supplies any that are not installed."""
    plugins = Plugins([*extra, *scenario.plugins])
    plugins.read_tables(scenario)
    return plugins


def origin_of(plugins: Plugins) -> Origin:
    return Origin(partial(_close_model, plugins), partial(_extend_result, plugins), _add_prices)


def _read_steps(scenario: Scenario) -> Steps | None:
    method = scenario.method.replace("johansen", "euler")
    return (
        Steps(method, counts, scenario.subintervals) if (counts := linear_steps(scenario)) else None
    )


def working_memory(database: Database, linear: bool) -> int:
    """Bytes beside the database, at the peak of solving, checking and reporting."""
    held, sets = database.held, database.sets
    dense = {name: own.nbytes for name, own in held.items() if not isinstance(own, Formula)}
    needed = 4 * dense.get("trade", 0) + 8 * dense.get("use", 0) + 8 * linear * sum(dense.values())
    if database.is_factored:
        regions = len(sets["REG"])
        routes, nodes = len(sets["MAR"]) * regions**2, len(sets["COM"]) * regions
        needed += 8 * (_PER_ROUTE_MARGIN * routes + _PER_NODE * nodes)
    return needed


def calibrate_model(plugins: Plugins, scenario: Scenario, database: Database) -> Model:
    return Model(plugins.registry(scenario.variant, database), database)


def _close_model(plugins: Plugins, scenario: Scenario, model: Model) -> Problem:
    closures = plugins.closures(scenario.variant, model.database)
    masks = choose_closure(model, closures, scenario.closure, scenario.swaps, scenario.groups)
    return Problem(model, *masks, scenario.swaps, scenario.groups)


def _find_reusable(start: Result | None, scenario: Scenario, database: Database) -> Solved | None:
    if start is None or (solved := data_of(start).solved) is None:
        return None
    settings = ("closure", "variant", "plugins", "swaps", "groups", "tables")
    alike = all(getattr(scenario, key) == getattr(start.scenario, key) for key in settings)
    old = solved.problem.model.database
    alike = alike and old.sets == database.sets and old.held.keys() == database.held.keys()
    pairs = ((held, database.held[name]) for name, held in old.held.items())
    return solved if alike and all(are_equal(*pair) for pair in pairs) else None


def _record_run(
    plugins: Plugins, scenario: Scenario, solved: Solved, seconds: float
) -> dict[str, Any]:
    model = solved.problem.model
    variables = model.registry.variables
    closure = plugins.closures(scenario.variant, model.database)[scenario.closure]
    return {
        "closure_description": closure.description,
        "method": scenario.method,
        "steps": list(linear_steps(scenario)),
        "residual": solved.residual,
        "evaluations": solved.evaluations,
        "solve_seconds": seconds,
        "unknowns": solved.layout.size,
        "numeraire": solved.numeraire,
        "exogenous": [variables[n].title for n, f in solved.problem.exogenous.items() if f.any()],
        "database": dict(model.database.about),
        "money": Money(model.database.about, scenario.dollars, scenario.inflation).record(),
        "versions": {
            "termcore": __version__,
            "python": platform.python_version(),
            "numpy": np.__version__,
            "scipy": scipy.__version__,
            **plugins.versions(),
        },
    }
