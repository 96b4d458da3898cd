"""The checks that a path has not run away, and the cause where it has."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from termcore import Database, Result
from termcore.plugin import Nations, Values, quotient
from termcore_dynamics.preparation import measure_capital_growth
from termcore_dynamics.settings import Dynamics

if TYPE_CHECKING:
    from xarray import DataArray

_MOST_DRIFT = 2.0  # the factor by which a region may part from its nation in _DRIFT_YEARS
_DRIFT_YEARS = 10
_MOST_ECHO = 3.0  # a late move over the largest one that the shocks themselves brought
_SETTLING_YEARS = 3
_ROUNDING = 1e-11
_ODD_GROWTH = 2.0  # points between the growth of a region's capital and the baseline's

_LEVELS = {
    "xgdpexp": "real GDP",
    "xhoutot": "real consumption",
    "xlab_io": "employment",
    "xcap_i": "capital",
    "phoutot": "consumer price index",
}


@frozen
class Finding:
    """The worst case of one check. `gap` is in units of what the check allows."""

    gap: float
    at: str
    message: str

    @property
    def passed(self) -> bool:
        return self.gap <= 1

    def as_check(self) -> dict[str, Any]:
        return {"gap": self.gap, "at": self.at, "passed": self.passed}


class Watch:
    """Follows the regions' main totals along both paths, as logarithms by [period, region]."""

    def __init__(self, database: Database, settings: Dynamics, periods: Sequence[str]) -> None:
        self._database, self._settings, self._periods = database, settings, ("", *periods)
        self._regions = database.sets["REG"].labels
        self._logs: dict[str, list[Values]] = {"baseline": [], "policy": []}
        self._tables: dict[str, list[DataArray]] = {"baseline": [], "policy": []}

    def add(self, path: str, result: Result) -> None:
        """The next period of a path; the first is the base year."""
        self._tables[path].append(result["MainMacro"])
        with np.errstate(divide="ignore", invalid="ignore"):
            self._logs[path].append(np.log1p([result[name].values / 100 for name in _LEVELS]))

    def check_baseline(self) -> Finding:
        """No region's standard of living, and no region's capital per unit of GDP, runs away."""
        logs = self._list_logs("baseline")
        if lost := self._find_lost_total("baseline"):
            return lost
        nations = Nations.of(self._database)
        weights = nations.members * self._database.values("wages").sum((0, 1))
        to_nation = quotient(weights, weights.sum(1, keepdims=True)).T @ nations.members

        def relate_to_nation(name: str) -> Values:
            per_worker = _drop_unknown(logs[name] - logs["xlab_io"])
            return per_worker - per_worker @ to_nation

        measures = {
            "real consumption per worker, relative to the nation's,": relate_to_nation("xhoutot"),
            "real GDP per worker, relative to the nation's,": relate_to_nation("xgdpexp"),
            "capital per unit of GDP": _drop_unknown(logs["xcap_i"] - logs["xgdpexp"]),
        }
        values = np.array(list(measures.values()))
        # Regions part for good reason if the scenario tells them to, but never so fast.
        span = self._count_periods(_DRIFT_YEARS) if self._is_steered else values.shape[1]
        since = np.maximum(np.arange(values.shape[1]) - span, 0)
        drift = values - values[:, since]
        sizes = np.abs(drift) / np.log(_MOST_DRIFT)
        measure, period, region = np.unravel_index(sizes.argmax(), sizes.shape)
        return Finding(
            float(sizes.max()),
            self._name_cell(region, "baseline", period),
            f"The baseline runs away in {self._regions[region]}: its {list(measures)[measure]} "
            f"changes by {np.expm1(drift[measure, period, region]):+.0%} from "
            f"{self._periods[since[period]] or 'the base year'} to {self._periods[period]}. "
            f"{self.explain_baseline(int(region))}",
        )

    def check_policy(self, last_change: int) -> Finding:
        """Once the shocks stop changing, after period number `last_change`, deviations settle."""
        if lost := self._find_lost_total("policy"):
            return lost
        policy = np.array(self._logs["policy"])
        deviations = _drop_unknown(policy - np.array(self._logs["baseline"][: len(policy)]))
        moves = np.abs(np.diff(deviations, axis=0, prepend=0.0))
        settled = last_change + self._count_periods(_SETTLING_YEARS)
        moves /= _MOST_ECHO * max(moves[: settled + 1].max(), _ROUNDING)
        moves[: settled + 1] = 0
        period, total, region = np.unravel_index(moves.argmax(), moves.shape)
        return Finding(
            float(moves.max()),
            self._name_cell(region, "policy", period),
            f"The policy runs away in {self._regions[region]}: in {self._periods[period]} its "
            f"{list(_LEVELS.values())[total]} moves {_MOST_ECHO * moves.max():.0f} times as far "
            "as anything did when the shocks came. Investment and wages overshoot, or a swap "
            "holds something that the economy cannot keep up. Lower investment_elasticity or "
            "wage_response under [parameters], or end the swap.",
        )

    def explain_baseline(self, region: int | None = None) -> str:
        """The likely cause of trouble, in this region or else in any, and its remedy."""
        growth = 100 * measure_capital_growth(self._database)
        gaps = np.abs(growth - self._settings.baseline.growth)
        odd = int(gaps.argmax()) if region is None else region
        if gaps[odd] > _ODD_GROWTH:
            return (
                f"The capital of {self._regions[odd]} starts out growing by {growth[odd]:.0f}% a "
                f"year, against the baseline's {self._settings.baseline.growth:g}%. Correct its "
                "investment or its capital stock, leave out the bounds in [dynamics.capital], or "
                "merge it with another region."
            )
        if self._is_steered:
            return (
                "The baseline's own shocks, swaps or trends ask more than the economy can give. "
                "Check [dynamics.baseline], where a shock is growth a year and so accumulates."
            )
        return (
            "Investment may overshoot. Lower investment_elasticity under [parameters], or bring "
            "`growth` in [dynamics.baseline] nearer to that of the database's capital."
        )

    @property
    def _is_steered(self) -> bool:
        own, values = self._settings.baseline, self._database.values
        trends = values("productivity_trend").any() or values("employment_trend").any()
        return bool(own.shocks or own.swaps or own.observed or trends)

    def _find_lost_total(self, path: str) -> Finding | None:
        """The first aggregate that exists in the base year, and later has no value."""
        tables = self._tables[path]
        known = np.isfinite([table.values for table in tables])
        for period, item, place in np.argwhere(known[0] & ~known)[:1]:
            total, region = (tables[0][axis].values for axis in tables[0].dims)
            cause = self.explain_baseline() if path == "baseline" else "Try smaller shocks."
            return Finding(
                _MOST_DRIFT,
                f"[{region[place]}] in the {path}, {self._periods[period]}",
                f"In the {path}, {total[item]} has no value in {region[place]} in "
                f"{self._periods[period]}: its parts have moved too far. {cause}",
            )
        return None

    def _list_logs(self, path: str) -> dict[str, Values]:
        return dict(zip(_LEVELS, np.swapaxes(self._logs[path], 0, 1), strict=True))

    def _count_periods(self, years: int) -> int:
        return round(years / self._settings.years_per_period)

    def _name_cell(self, region: Any, path: str, period: Any) -> str:
        return f"[{self._regions[region]}] in the {path}, {self._periods[max(period, 1)]}"


def _drop_unknown(logs: Values) -> Values:
    return np.where(np.isfinite(logs), logs, 0.0)
