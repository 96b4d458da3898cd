"""The sections that describe the run itself: its scenario in plain words, and its checks."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from termcore.database import Set
from termcore.database.sets import REGIONAL_AXES
from termcore.errors import InputError, listing
from termcore.formats.scenario import UNNAMED_GROUP
from termcore.model.given import is_file_name
from termcore.results.amounts import choose_money
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline, describe_extract
from termcore.results.report.wording import space_words, word_group, word_list, word_names
from termcore.results.sections import Part, ReportTable, Section

_MOST_SENTENCES = 6  # more shocks than this go in a table
_MOST_NAMES = 6  # more elements than this go by the name of their group, if they have one
_KINDS = {"IND": "industries", "COM": "goods", **dict.fromkeys(REGIONAL_AXES, "regions")}
_PREPOSITIONS = {"REG": "in", "ORG": "from", "PRD": "made in", "USR": "used by", "MAR": "by"}
_METHODS = {
    "exact": "exactly, in levels",
    "johansen": "in one linear step (Johansen's method)",
}


def scenario_section(result: ResultData) -> Section:
    return Section("Scenario", [*_shocks(result), *_setting(result)])


def checks_section(result: ResultData) -> Section:
    run, checks = result.run, result.run["checks"]
    stepped = f"by the {run['method']} method, with {listing(run['steps'])} steps"
    parts: list[Part] = [
        verdict(result),
        *(f"Warning: {warning}" for warning in (*run["warnings"], *run.get("input_warnings", ()))),
        *run.get("notes", ()),
        f"The model was solved {_METHODS.get(run['method'], stepped)}, for "
        f"{run['unknowns']:,} unknowns, in {run['solve_seconds']:.2f} seconds and "
        f"{run['evaluations']:,} evaluations. The largest residual is {run['residual']:.1e}.",
        ReportTable(
            "The widest gap in each identity after the shock",
            {
                "Identity": [name.replace("_", " ") for name in checks],
                "Outcome": ["passed" if own["passed"] else "FAILED" for own in checks.values()],
                "Where": [own["at"] for own in checks.values()],
                "Relative gap": [own["gap"] for own in checks.values()],
            },
        ),
        f"Versions: {', '.join(f'{k} {v}'.strip() for k, v in run['versions'].items())}.",
    ]
    return Section("Checks", parts)


def failed_checks(result: ResultData) -> list[str]:
    return [name for name, check in result.run.get("checks", {}).items() if not check["passed"]]


def verdict(result: ResultData) -> str:
    failed = failed_checks(result)
    return f"Checks failed: {listing(failed)}." if failed else "All checks passed."


def word_shocks(result: ResultData) -> list[tuple[str, str]]:
    """Each shock's group, if that has a name, and the shock in a sentence."""
    scenario = result.scenario
    groups = {**scenario.shocks, "in place of other shocks": scenario.overrides}
    return [
        ("" if group == UNNAMED_GROUP else word_group(group), _in_words(result, text, value))
        for group, shocks in groups.items()
        for text, value in shocks.items()
    ]


def _shocks(result: ResultData) -> Iterator[Part]:
    rows = word_shocks(result)
    if len(rows) > _MOST_SENTENCES:
        names, sentences = zip(*rows, strict=True)
        yield ReportTable("Shocks", ({"Group": names} if any(names) else {}) | {"Shock": sentences})
    else:
        yield from (f"Shock{f' ({group})' * bool(group)}. {words}" for group, words in rows)
    if not rows:
        yield "The scenario lists no shocks."


def _in_words(result: ResultData, text: str, value: Any) -> str:
    selection, _, when = text.rpartition("@") if "@" in text.rpartition("]")[2] else (text, "", "")
    try:
        entry, part = result.select(selection)
    except InputError:  # a form that only a plugin reads
        return f"{text} {_action(value, '')}."
    where = "".join(
        f" {_PREPOSITIONS.get(axis, 'for')} {_word_elements(axis, set_, chosen)}"
        for axis, set_, chosen in zip(part.axes, part.sets, part.positions, strict=True)
        if chosen is not None
    )
    unit = "%" if entry.unit.is_percentage else ""
    words = f"{entry.description} ({entry.title}): {_action(value, unit)}"
    if isinstance(value, Real) and value and entry.names[-1].endswith(("_technology", "_driver")):
        words = f"Productivity {'falls' if float(value) > 0 else 'rises'}. {words}"
    words += where or " throughout" * (part.size > max(1, len(result.periods)))
    return f"{words}, in {when.strip().replace('..', ' to ')}." if when else f"{words}."


def _word_elements(axis: str, set_: Set, chosen: Sequence[int]) -> str:
    """A few by their titles, and many by their group."""
    names, kind = word_names(set_), _KINDS.get(axis, "elements")
    if len(chosen) <= _MOST_NAMES:
        return word_list(names[k] for k in chosen)
    if len(chosen) == len(set_):
        return f"all {kind}"
    if groups := [group for group in set_.groups if set(set_.find(group)) == set(chosen)]:
        return f"{space_words(max(groups, key=len))} ({len(chosen)} {kind})"
    others = f"{len(chosen) - _MOST_NAMES + 1} other {kind}"
    return word_list([*(names[k] for k in chosen[: _MOST_NAMES - 1]), others])


def _action(value: Any, unit: str) -> str:
    if isinstance(value, Real):
        size = float(value)
        return f"{'down' if size < 0 else 'up'} {abs(size):,.10g}{unit}" if size else "unchanged"
    if is_file_name(value):
        return f"changed as in {_word_value(value)}"
    return value if isinstance(value, str) else "changed element by element"


def _word_value(value: Any) -> str:
    if is_file_name(value):
        return Path(value).name
    return str(value) if isinstance(value, str | Real) else "a value for each element"


def _setting(result: ResultData) -> Iterator[str]:
    scenario, run, sets = result.scenario, result.run, result.catalogue.sets
    rules = f" {rules}." if (rules := run.get("closure_description")) else ""
    numeraire = result.catalogue.find(run["numeraire"])
    meaning = f" ({numeraire.description.lower()})" if numeraire else ""
    yield f"The closure is {scenario.closure}.{rules} The numeraire is {run['numeraire']}{meaning}."
    if scenario.swaps:
        yield f"Fixed and free variables change places in: {'; '.join(scenario.swaps)}."
    if scenario.parameters:
        yield f"Parameters are set: {_settings(scenario.parameters)}."
    database = run["database"].get("title") or Path(scenario.database).name or "the user's own"
    plugins = f", extended by {listing(scenario.plugins)}" if scenario.plugins else ""
    yield (
        f"The database is {database}. The model is TERM, variant {scenario.variant}{plugins}, "
        f"for {len(sets['IND'])} industries and {len(sets['REG'])} regions."
    )
    yield choose_money(result).describe()
    if extract := describe_extract(result):
        yield f"These results are {extract}."
    elif result.periods:
        why = "when some region's real GDP is furthest from it"
        yield (
            f"It runs from {result.periods[0]} to {result.periods[-1]}, and results are deviations "
            f"from the baseline. Tables are for {choose_headline(result)[1]}, "
            f"{'as the scenario asks' if 'headline' in result.run else why}."
        )


def _settings(values: Mapping[str, Any]) -> str:
    return "; ".join(f"{name} = {_word_value(value)}" for name, value in values.items())
