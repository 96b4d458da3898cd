"""`Result`: every variable of a solved scenario, by name."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from termcore.algebra import Values
from termcore.database import Database
from termcore.formats.files import File
from termcore.formats.scenario import Scenario
from termcore.model.selection import Selection
from termcore.results.catalogue import Catalogue, Entry
from termcore.results.origin import Origin, unknown_origin
from termcore.results.sections import Section
from termcore.results.tables import label_table, long_table, macro_table
from termcore.solve.outcome import Outcome
from termcore.solve.solver import Problem, Solved
from termcore.support.memory import require_memory

if TYPE_CHECKING:
    import pandas
    import xarray

    from termcore.results.explain.explanation import Explanation
    from termcore.results.maps import Map
    from termcore.solve.path import ShockPath

AskForSections = Callable[..., Iterable[Section] | None]  # is given `result`


class Result:
    """The changes that a scenario causes. Get one from `simulate` or `load_result`.

    `result["xtot[Farms, IA|NE]"]` is an `xarray.DataArray` of percentage changes (ordinary ones
    for change variables), with NaN where the flow does not exist.

    Attributes:
        scenario: The settings as run.
        run: How it was solved, and its checks; the contents of run.json.
        periods: Those of a run over periods; otherwise none.
    """

    periods: tuple[str, ...] = ()

    def __init__(
        self,
        scenario: Scenario,
        run: Mapping[str, Any],
        catalogue: Catalogue,
        outcome: Callable[[], Outcome],
        stored: Mapping[str, Values] | None = None,
        solved: Solved | None = None,
    ) -> None:
        self.scenario = scenario
        self.run = run
        self._catalogue = catalogue
        self._find_outcome = outcome
        self._given = stored
        self._solved = solved
        self._origin: Callable[[], Origin] = unknown_origin
        self._folder: Path | None = None
        self._added_sections: dict[str, AskForSections] = {}
        self._kept_sections: Callable[[], list[Section]] | None = None

    def __getitem__(self, selection: str) -> "xarray.DataArray":
        return label_table(long_table(self, selection), squeezed=True)

    def __contains__(self, name: str) -> bool:
        return self._catalogue.find(name) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._catalogue.entries)

    def __repr__(self) -> str:
        return f"<Result {self.scenario.title!r}: {len(self._catalogue.entries)} variables>"

    def _repr_html_(self) -> str:
        from termcore.results.display import result_html

        return result_html(self)

    @property
    def database(self) -> Database:
        """The database after the shock."""
        return self._outcome.database

    @property
    def base_database(self) -> Database:
        """The database before the shock, as it was solved."""
        return self._outcome.model.database

    @property
    def exogenous(self) -> tuple[str, ...]:
        """The variables that the closure fixes, wholly or in part."""
        return tuple(self.run["exogenous"])

    @property
    def macro(self) -> "pandas.DataFrame":
        """The main results in per cent: a row for the nation, then one for each region."""
        import pandas

        table = macro_table(self)
        regions = pandas.Index([table.whole, *table.regions.labels], name="region")
        values = np.vstack([table.national, table.regional])
        return pandas.DataFrame(values, regions, list(table.items.labels))

    def explain(self, selection: str, *, terms: int = 8) -> "Explanation":
        """Why an element changed: its equation, and the causes of its change, largest first.

        The largest `terms` elements are listed one by one, and the others together.
        """
        from termcore.results.explain import explain

        return explain(self, selection, terms)

    def by_shock(self, selection: str) -> "xarray.DataArray":
        """The contribution of each named group of shocks, along a first axis `shock`."""
        from termcore.results.contributions import contributions

        return label_table(contributions(self, [selection])[0], squeezed=True)

    def save(self, folder: File) -> None:
        """Write the result to a folder, whole or not at all."""
        from termcore.results.folder import write_result

        write_result(self, Path(folder))

    def map(self, *selections: str, map: File | None = None, map_key: str | None = None) -> "Map":
        """A map of results by region, such as "xgdpexp" or "xtot[Farms]", for a notebook.

        `map` and `map_key` take the place of the scenario's: a GeoJSON or TopoJSON file, and the
        property that names its features.
        """
        from termcore.results.report.page import map_page

        return map_page(self, selections or ("xgdpexp",), map, map_key)

    def report(self, path: File, *, map: File | None = None, map_key: str | None = None) -> None:
        """Write the report as one HTML file. `map` and `map_key` are as for `Result.map`."""
        from termcore.results.maps import write_page
        from termcore.results.report.page import report_page

        write_page(report_page(self, map, map_key), path)

    def export(self, path: File, *selections: str) -> None:
        """Write a workbook (.xlsx) or a tidy table (.csv): the selections, or all small results."""
        from termcore.results.export import export

        export(self, Path(path), selections)

    @cached_property
    def _sections(self) -> list[Section]:
        """What the report says between the scenario and the checks."""
        from termcore.results.report.gathering import gather_sections

        kept = self._kept_sections
        return kept() if kept else list(gather_sections(self, self._added_sections))

    @cached_property
    def _outcome(self) -> Outcome:
        return self._find_outcome()

    @cached_property
    def _problem(self) -> Problem:
        if self._solved:
            return self._solved.problem
        return self._origin().problem(self.scenario, self._outcome.model)

    @cached_property
    def _shock_path(self) -> "ShockPath":
        from termcore.results.contributions import shock_path

        return shock_path(self)

    @cached_property
    def _stored(self) -> Mapping[str, Values]:
        """The variables that are small enough to keep, computed together."""
        if self._given is not None:
            return self._given
        catalogue = self._catalogue
        small = [entry for entry in catalogue.entries.values() if catalogue.is_small(entry.axes)]
        computed = self._compute([catalogue.whole(entry) for entry in small])
        return {entry.title: values for entry, values in zip(small, computed, strict=True)}

    def _select(self, selection: str) -> tuple[Entry, Selection, Values]:
        entry, part = self._catalogue.select(selection, self.scenario.groups)
        kept = self._given is not None or self._catalogue.is_small(entry.axes)
        if kept and entry.title in self._stored:
            return entry, part, np.array(part.read(self._stored[entry.title]))
        require_memory(
            32 * part.size, f"The {part.size:,} values of {entry.title}", "Select fewer."
        )
        return entry, part, self._compute([part])[0]

    def _compute(self, parts: Sequence[Selection]) -> list[Values]:
        model = self._outcome.model
        requests = [(model.registry.variable(part.name), part) for part in parts]
        computed = self._outcome.changes(requests)
        for (variable, part), values in zip(requests, computed, strict=True):
            np.copyto(values, np.nan, where=part.of_data(model.exists(variable)) == 0)
        return computed
