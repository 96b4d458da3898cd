"""The solves of a study: at fixed prices, and in general equilibrium for one year or over time."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from attrs import field, frozen

import termcore
from termcore import Database, NoSolutionError, Result
from termcore.plugin import PathResult, Values
from termcore_impact.ledger import Ledger, read_changes
from termcore_impact.plans import Plan, Shocks, add_shocks, select_cells
from termcore_impact.settings import Study

_TOLERANCE = 1e-9
_CLOSED = -99.9999  # per cent; the model's quantities stay above zero
_STEADY = {"growth": 0, "employment_growth": 0}  # so that every year is comparable with the data's


def list_plugins(study: Study) -> list[str]:
    return ["impact", *study.plugins, *["dynamics"] * bool(study.years)]


@frozen(eq=False)
class Runner:
    """Solves one database. A solve starts from the last of its closure, and leaves its checks."""

    study: Study
    database: Database
    parameters: Mapping[str, Any] = field(factory=dict)
    checks: list[Mapping[str, Any]] = field(factory=list)
    _last: dict[str, Result] = field(factory=dict)

    def solve(self, closure: str, shocks: Shocks, **settings: Any) -> Result:
        result = termcore.simulate(
            database=self.database,
            plugins=list_plugins(self.study),
            closure=closure,
            shocks=shocks,
            parameters={**self.study.parameters, **self.parameters},
            residents={**self.study.residents, "national_anchor": self.study.national_anchor},
            tolerance=_TOLERANCE,
            start=self._last.get(closure),
            **settings,
        )
        self._last[closure] = result
        self.checks.append(result.run["checks"])
        return result

    def find_equilibrium(
        self, plans: Sequence[Plan], among: Sequence[Plan], levels: Ledger
    ) -> tuple[Result, list[Ledger]]:
        """The run of some plans, under the closure of all, and its changes in each year."""
        study, years = self.study, self.study.years
        yearly = [_add_plans(plans, k) for k in range(len(years) or 1)]
        settings: dict[str, Any] = {"swaps": self._list_swaps(among), "title": study.title}
        if study.map:
            settings |= {"map": study.map, "map_key": study.map_key}
        shocks = yearly[0]
        if years:
            settings["dynamics"] = {"start": years[0], "periods": len(years), "baseline": _STEADY}
            dated = zip(years, yearly, strict=True)
            shocks = {f"{key} @ {year}": size for year, own in dated for key, size in own.items()}
        try:
            result = self.solve(study.closure, shocks, **settings)
        except NoSolutionError as error:
            raise NoSolutionError(
                "Wages and prices find no balance after this event, which is very large for its "
                f"place. Study it in a wider place, such as the state. {error}"
            ) from None
        read = partial(read_changes, levels=levels, deflated=not study.has_sticky_wages)
        if not isinstance(result, PathResult):
            return result, [read(result)]
        paths = ((result.policy.at(year), result.baseline.at(year)) for year in years)
        return result, [read(a) - read(b) for a, b in paths]

    def _list_swaps(self, plans: Sequence[Plan]) -> list[str]:
        """Plants have the size that was asked, and bring or take their capital and land.

        With capital given, a closure would send its rental soaring, and the survivors would hire.
        """
        values = self.database.values

        def swap(freed: str, fixed: str, cells: Values) -> list[str]:
            selections = select_cells(self.database, "", "IND REG", cells)
            return [f"{freed}{elements} = {fixed}{elements}" for elements in selections]

        nowhere = np.zeros(values("stocks").shape, bool)
        plants = np.any([nowhere if p.plants is None else p.plants for p in plans], 0)
        supplied = np.any([nowhere if p.supplied is None else p.supplied for p in plans], 0)
        swaps = swap("varieties", "plant_size", plants)
        swaps += swap("xlnd", "plnd", supplied & (values("land_income") > 0))
        if self.study.years or self.study.closure == "short-run":
            has_capital = values("capital_income") + values("invest").sum(0) > 0
            swaps += swap("xcap", "gret", supplied & has_capital)
        return swaps


def _add_plans(plans: Sequence[Plan], year: int) -> Shocks:
    shocks = add_shocks((plan.sizes[year], plan.shocks) for plan in plans)
    return {k: max(v, _CLOSED) if k.startswith("plant_size") else v for k, v in shocks.items()}
