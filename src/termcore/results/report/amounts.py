"""Changes as amounts: money at base-year prices, and jobs."""

import numpy as np

from termcore.algebra import Values
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline, find_baseline


class Amounts:
    """A result in one period: the peak, if it has several.

    Attributes:
        period: Blank for a static result.
        unit: Of money.
    """

    def __init__(self, result: ResultData) -> None:
        self._shown, self.period = choose_headline(result)
        self._baseline = find_baseline(self._shown)
        self._model = result.model
        self.unit = self._model.database.about.get("unit") or "money"

    def change(self, name: str) -> Values:
        """As the result reports it."""
        return self._shown.values(name)

    def level(self, name: str) -> Values:
        """The flow behind a variable without the shock, at base-year prices."""
        variable, whole = self._model.select(name, {})
        return whole.of_data(self._model.exists(variable)) * self._growth(name)

    def money(self, name: str) -> Values:
        return self.level(name) * self.change(name) / 100

    def jobs(self) -> Values | None:
        """[IND, REG], with hours per job unchanged; None if the database has no count of jobs."""
        if "jobs" not in (database := self._model.database):
            return None
        change = self._growth("xlab_o") * self.change("xlab_o") / 100
        return database.values("jobs") * np.nan_to_num(change)

    def _growth(self, name: str) -> Values | float:
        return 1.0 if self._baseline is None else 1 + self._baseline.values(name) / 100
