"""A GEMPACK solution as a `Result`, so that it can be shown, exported and compared."""

from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NoReturn

from termcore.database import Set
from termcore.formats.scenario import Scenario
from termcore.formats.sl4 import read_solution
from termcore.results import Result, ResultData
from termcore.results.catalogue import Catalogue, Entry
from termcore.results.sources import GempackSource, refuse_without_model


def open_solution(path: Path) -> Result:
    solution, sets = read_solution(path), dict[str, Set]()
    entries = {}
    for name, variable in solution.variables.items():
        axes = name_axes(zip(variable.sets, variable.labels, strict=True), sets)
        unit = "ordinary change" if variable.ordinary_change else "% change"
        entries[name] = Entry(name, [name], axes, variable.description, unit)
    exogenous = [name for name in entries if solution.variables[name].exogenous.any()]
    source = GempackSource(
        {name: variable.values for name, variable in solution.variables.items()},
        {name: variable.subtotals for name, variable in solution.variables.items()},
    )
    scenario = Scenario(title=solution.description.partition("\n")[0])
    record, catalogue = _Record(exogenous=exogenous), Catalogue(entries, sets)
    return Result(ResultData(scenario, record, catalogue, source, origin=refuse_without_model))


class _Record(dict[str, Any]):
    """How it was solved is not on file."""

    def __missing__(self, key: str) -> NoReturn:
        refuse_without_model()


def name_axes(wanted: Iterable[tuple[str, Sequence[str]]], sets: dict[str, Set]) -> list[str]:
    """A different name for each axis, whose set is added to `sets`. A second REG is REG_2."""
    axes: list[str] = []
    for stem, labels in wanted:
        keys = {label.casefold() for label in labels if label.strip()}
        numbered = [f"{label} ({k})".strip() for k, label in enumerate(labels, 1)]
        set_ = Set(labels if len(keys) == len(labels) else numbered)
        names = (stem if k == 1 else f"{stem}_{k}" for k in count(1))
        axes.append(next(k for k in names if k not in axes and sets.setdefault(k, set_) == set_))
    return axes
