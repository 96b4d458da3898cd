"""`Result` and `PathResult`: what users hold. Each method calls a function of `ResultData`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve

from termcore.database import Database
from termcore.formats.files import File
from termcore.formats.scenario import Scenario
from termcore.results.data import ResultData
from termcore.results.macro import frame_macro
from termcore.results.paths import choose_path, choose_period, find_peak
from termcore.results.tables import label_table

if TYPE_CHECKING:
    import pandas
    import xarray

    from termcore.results.explain.explanation import Explanation
    from termcore.results.report.maps import Map


class Result:
    """The changes that a scenario causes. Get one from `simulate` or `load_result`.

    `result["xtot[Farms, IA|NE]"]` is an `xarray.DataArray` of percentage changes (ordinary ones
    for change variables), with NaN where the flow does not exist.
    """

    def __init__(self, data: ResultData) -> None:
        self.__data__ = data  # for `data_of` alone: it is no part of what users may rely on

    def __getitem__(self, selection: str) -> "xarray.DataArray":
        return label_table(self.__data__.table(selection), squeezed=True)

    def __contains__(self, name: str) -> bool:
        return name in self.__data__

    def __iter__(self) -> Iterator[str]:
        return iter(self.__data__.catalogue.entries)

    def __repr__(self) -> str:
        return f"<Result {self.scenario.title!r}: {len(self.__data__.catalogue.entries)} variables>"

    def _repr_html_(self) -> str:
        from termcore.results.report.display import write_html

        return write_html(self.__data__, repr(self))

    @property
    def scenario(self) -> Scenario:
        """The settings as run."""
        return self.__data__.scenario

    @scenario.setter
    def scenario(self, scenario: Scenario) -> None:
        self.__data__ = evolve(self.__data__, scenario=scenario)

    @property
    def run(self) -> Mapping[str, Any]:
        """How it was solved, and its checks; the contents of run.json."""
        return self.__data__.run

    @run.setter
    def run(self, run: Mapping[str, Any]) -> None:
        self.__data__ = evolve(self.__data__, run=run)

    @property
    def periods(self) -> tuple[str, ...]:
        """Those of a run over periods; otherwise none."""
        return self.__data__.periods

    @property
    def database(self) -> Database:
        """The database after the shock."""
        return self.__data__.outcome.database

    @property
    def base_database(self) -> Database:
        """The database before the shock, as it was solved."""
        return self.__data__.model.database

    @property
    def exogenous(self) -> tuple[str, ...]:
        """The variables that the closure fixes, wholly or in part."""
        return tuple(self.run["exogenous"])

    @property
    def macro(self) -> "pandas.DataFrame":
        """The main results in per cent, by region (the nation first), and by any periods."""
        return frame_macro(self.__data__)

    def amounts(
        self,
        selection: str,
        *,
        total: bool | str | Sequence[str] = False,
        by_shock: bool = False,
        dollars: int | None = None,
        inflation: float | None = None,
    ) -> "xarray.Dataset":
        """The level without the shock, `base`, and its `change`, in each element's `unit`.

        Args:
            total: The axes to add up, or True for all. Each group that is named gets its total.
            by_shock: Give each named group of shocks its part, along a first axis `shock`.
            dollars: The year at whose prices to state money, in place of the scenario's.
            inflation: Per cent a year, for years beyond the database's price index.
        """
        from termcore.results.amounts import choose_money, find_amounts, split_amounts

        money = choose_money(self.__data__, dollars, inflation)
        find = split_amounts if by_shock else find_amounts
        return find(self.__data__, selection, money, total).label()

    def explain(self, selection: str, *, terms: int = 8) -> "Explanation":
        """Why an element changed: its equation, and the causes of its change, largest first.

        The largest `terms` elements are listed one by one, and the others together.
        """
        from termcore.results.explain import explain

        return explain(self.__data__, selection, terms)

    def by_shock(self, selection: str) -> "xarray.DataArray":
        """The contribution of each named group of shocks, along a first axis `shock`."""
        from termcore.results.contributions import contributions

        return label_table(contributions(self.__data__, [selection])[0], squeezed=True)

    def save(self, folder: File) -> None:
        """Write the result to a folder, whole or not at all."""
        from termcore.results.files.folder import write_result

        write_result(self.__data__, Path(folder))

    def map(self, *selections: str, map: File | None = None, map_key: str | None = None) -> "Map":
        """A map of results by region, such as "xgdpexp" or "xtot[Farms]", for a notebook.

        `map` and `map_key` take the place of the scenario's: a GeoJSON or TopoJSON file, and the
        property that names its features.
        """
        from termcore.results.report.page import map_page

        return map_page(self.__data__, selections or ("xgdpexp",), map, map_key)

    def report(self, path: File, *, map: File | None = None, map_key: str | None = None) -> None:
        """Write the report as one HTML file. `map` and `map_key` are as for `Result.map`."""
        from termcore.results.files.folder import redraw_report

        redraw_report(self.__data__, Path(path), map, map_key)

    def export(self, path: File, *selections: str, everything: bool = False) -> None:
        """Write a workbook (.xlsx) or a tidy table (.csv) of the selections.

        With none, a table has all small results, and a workbook has the report's tables; with
        `everything`, it also has a sheet for each small result.
        """
        from termcore.results.files.export import export

        export(self.__data__, Path(path), selections, everything)


class PathResult(Result):
    """The result of a run over periods: deviations from the baseline, along the axis `period`.

    `result["xtot[Farms, IA, 2021]"]` selects periods too. `baseline` and `policy` give each
    path's changes since the base year, and `database` is that of the last period.
    """

    @cached_property
    def baseline(self) -> "PathResult":
        """The baseline, as changes since the base year."""
        return PathResult(choose_path(self.__data__, "baseline"))

    @cached_property
    def policy(self) -> "PathResult":
        """The path with the shocks, as changes since the base year."""
        return PathResult(choose_path(self.__data__, "policy"))

    @property
    def peak(self) -> str:
        """The period in which some region's real GDP has moved furthest."""
        return find_peak(self.__data__)

    def at(self, period: str | int) -> Result:
        """One period's results, without the axis `period`."""
        return Result(choose_period(self.__data__, period))


def present_result(data: ResultData) -> Result:
    """The front through which users and plugins read some data."""
    return PathResult(data) if data.periods else Result(data)


def data_of(result: Result) -> ResultData:
    return result.__data__
