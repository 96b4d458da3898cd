"""Why a result came out as it did: its equation, and its change split among its causes."""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import evolve

from termcore.errors import InputError
from termcore.formats.scenario import linear_steps
from termcore.model.closure import Exogenous
from termcore.model.declarations import Condition, Variable
from termcore.model.selection import Selection
from termcore.results.catalogue import PERIOD
from termcore.results.data import ResultData
from termcore.results.explain import gdp, sales
from termcore.results.explain.equations import by_terms
from termcore.results.explain.explanation import Breakdown, Explanation
from termcore.results.explain.source import source_of
from termcore.results.explain.span import Labels, Part, Span, Split, in_levels
from termcore.results.explain.terms import Writer, variable_of
from termcore.results.explain.unknowns import nearest_condition, solved_from
from termcore.results.paths import choose_period, drop_periods, find_baseline, find_peak
from termcore.results.tables import names_of
from termcore.solve.outcome import ExactOutcome

_View = Callable[[Span, Selection, Labels], Iterator[Split]]

# The economist's views, by variable and any item of the macro tables.
_VIEWS: dict[tuple[str, str | None], _View] = {
    ("output", None): sales.industry_output,
    ("commodity_output", None): sales.commodity_output,
    ("output_price", None): sales.costs,
    ("unit_cost", None): sales.costs,
    ("domestic_price", None): sales.commodity_price,
    ("labour_price", None): sales.wages,
    ("average_wage", None): sales.wages,
    ("real_wage", None): sales.wages,
    ("real_gdp", None): gdp.real,
    ("regional_macro", "RealGDP"): gdp.real,
    ("national_macro", "RealGDP"): gdp.real,
    ("nominal_gdp", None): gdp.nominal,
    ("nominal_income", None): gdp.nominal,
}


def explain(result: ResultData, text: str, most: int) -> Explanation:
    if most < 1:
        raise InputError(f"The number of terms must be at least 1, not {most}.")
    entry, selection = result.select(text)
    shown, period, selection = _in_one_period(result, selection)
    writer = Writer(shown, period, most)
    variable = variable_of(result.model, selection)
    change, equation, breakdowns = writer.change(selection), "", []
    if variable is None:
        role = "A plugin computes it after the solve, so it has no equation in the model."
        breakdowns = list(_given_parts(writer, selection))
    elif np.isnan(change):
        role = "It does not exist: the flow behind it is zero in this database."
    elif selection.size > 1:
        role = (
            "The change is the total, for money, or else the mean weighted by base-year flows. "
            "Explain one element to see its causes."
        )
        shares = Part(selection, np.nan_to_num(writer.shares(selection)))
        equation = source_of(variable, result.model.registry) if variable.formula else ""
        breakdowns = [writer.breakdown("By element", selection, [shares])]
    else:
        span = find_span(shown)
        role, item, splits = _causes(span, selection, _exogenous(result))
        equation = source_of(item, span.model.registry) if item else ""
        breakdowns = [_word_split(writer, span, split) for split in splits]
    chosen = zip(selection.sets, selection.positions, strict=True)
    titles = [names_of(set_)[at[0]] for set_, at in chosen if at and len(at) == 1]
    name, meaning = writer.text(selection), "; ".join([entry.description, *titles])
    return Explanation(name, meaning, change, entry.unit.text, role, equation, (*breakdowns,))


def _causes(
    span: Span, cell: Selection, exogenous: Exogenous
) -> tuple[str, Variable | Condition | None, list[Split]]:
    """How an element is determined, by which equation, and the splits of its change."""
    variable = span.variable(cell)
    at = {axis: labels[0] for axis, labels in zip(cell.axes, cell.labels, strict=True)}
    view = _VIEWS.get((variable.name, at.get("MACRO")))
    if at.keys() - {"COM", "IND", "REG", "MACRO"}:  # a plugin has given it other axes
        view = None
    fixed = cell.read(exogenous[variable.name]).item()
    if variable.formula:
        role = "Its equation defines it."
        if fixed:
            role = "It is exogenous, so the terms of its equation must adjust to give this change."
        if view:
            return role, variable, list(view(span, cell, at))
        return role, variable, [Split("By the terms of its equation", cell, by_terms(span, cell))]
    if fixed:
        role = "It is exogenous: only a shock changes it."
        return role, None, list(view(span, cell, at)) if view else []
    if view:
        role = "The solver finds it, so that markets clear and industries just cover their costs."
        return role, nearest_condition(span.model.registry, variable), list(view(span, cell, at))
    if found := solved_from(span, cell, exogenous):
        item, split = found
        aim = (
            "holds" if isinstance(item, Condition) else "keeps the value that the closure gives it"
        )
        role = f"The solver finds it, so that {item.title} ({item.description}) {aim}."
        return role, item, [split]
    role = (
        "The solver finds it together with all other unknowns, to meet a target that it moves "
        "only through them. No one equation explains it: see its contributions by shock."
    )
    return role, None, []


def _word_split(writer: Writer, span: Span, split: Split) -> Breakdown:
    ((first, _),) = span.levels([split.of])
    unit = 1.0 if span.variable(split.of).change else 100 / first.item()
    parts = [evolve(part, amounts=unit * part.amounts) for part in split.parts]
    rest = split.rest
    if linear_steps(writer.result.scenario):
        rest = f"{rest}; error of the linear method" if rest else "Error of the linear method"
    elif span.end.route and not rest:
        rest = "From chaining indexes along the shock's path"
    return writer.breakdown(split.title, split.of, parts, rest, split.rest_selection)


def _given_parts(writer: Writer, selection: Selection) -> Iterator[Breakdown]:
    """A plugin explains its own result with another, whose unit is "points of" the first."""
    catalogue = writer.result.catalogue
    for entry in catalogue.entries.values():
        extra = [axis for axis in entry.axes if axis not in selection.axes]
        if entry.unit.whole == selection.name and len(extra) == 1 and selection.size == 1:
            chosen = dict(zip(selection.axes, selection.positions, strict=True))
            parts = evolve(catalogue.whole(entry), positions=tuple(map(chosen.get, entry.axes)))
            amounts = np.nan_to_num(writer.result.read(parts))
            part = Part(parts, amounts, along=extra[0])
            yield writer.breakdown(entry.description, selection, [part], "Other")


def _in_one_period(result: ResultData, selection: Selection) -> tuple[ResultData, str, Selection]:
    """The period that a selection names, or else the peak."""
    if not result.periods or selection.axes[-1:] != (PERIOD,):
        return result, "", selection
    periods = selection.positions[-1]
    if periods and len(periods) > 1:
        raise InputError("One period is explained at a time. Name one, or none for the peak.")
    period = result.periods[periods[0]] if periods else find_peak(result)
    return choose_period(result, period), period, drop_periods(selection)


def find_span(result: ResultData) -> Span:
    """The two ends of the change in one solve or period."""
    baseline = find_baseline(result)
    start = in_levels(baseline.outcome) if baseline else ExactOutcome(result.model, {})
    return Span(start, in_levels(result.outcome))


def _exogenous(result: ResultData) -> Exogenous:
    model = result.model
    if not result.periods:
        return result.problem.exogenous
    return {  # a series records only which variables its last closure fixed
        name: np.full((1,) * len(variable.axes), variable.title in result.run["exogenous"])
        for name, variable in model.registry.variables.items()
    }
