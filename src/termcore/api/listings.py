"""Tables of what is available: databases, examples, plugins, closures, variables and sets."""

from functools import cached_property
from pathlib import Path

from termcore.datasets import read_title
from termcore.errors import InputError, listing, suggest
from termcore.formats.scenario import Scenario, find_project
from termcore.host.plugins import Plugins, find_installed, gather_forms, gather_offers
from termcore.model.closure import exogenous_components
from termcore.model.model import Model
from termcore.run.databases import open_database
from termcore.run.setup import anchor_database, enable_plugins

Table = tuple[list[str], list[list[str]]]


class Inventory:
    """Closures, variables and sets are those of one database, with some plugins and variant."""

    def __init__(self, database: str | None, plugins: str | None, variant: str) -> None:
        self._database, self._plugins, self._variant = database, plugins, variant

    def table(self, kind: str, name: str | None = None) -> Table:
        if kind == "sets" and name:
            return self.elements(name)
        headings, rows = getattr(self, kind)()
        wanted = (name or "").casefold()
        return headings, [row for row in rows if wanted in " ".join(row).casefold()]

    def databases(self) -> Table:
        return _tabulate_offers("Database", "termcore_databases")

    def examples(self) -> Table:
        headings, rows = _tabulate_offers("Example", "termcore_examples")
        rows = [[*row, "simulate"] for row in rows]
        for command, (plugin, form) in gather_forms().items():
            rows += [[n, read_title(path), plugin, command] for n, path in form.examples.items()]
        return [*headings, "Command"], sorted(rows)

    def plugins(self) -> Table:
        enabled = find_project(Path())[0].plugins
        rows = [
            [
                name,
                "yes" if name in enabled else "no",
                f"{e.dist.name} {e.dist.version}" if e.dist else "",
            ]
            for name, e in find_installed().items()
        ]
        return ["Plugin", "Enabled here", "Package"], rows

    def closures(self) -> Table:
        closures = self._enabled.closures(self._variant, self._model.database)
        return ["Closure", "Meaning"], [[c.name, c.description] for c in closures.values()]

    def variables(self) -> Table:
        closures = self._enabled.closures(self._variant, self._model.database)
        fixed = {name: exogenous_components(self._model, c) for name, c in closures.items()}
        rows = []
        for variable in self._model.registry.variables.values():
            masks = {name: masks[variable.name] for name, masks in fixed.items()}
            where = [n if mask.all() else f"{n} (part)" for n, mask in masks.items() if mask.any()]
            axes = f"[{', '.join(variable.axes)}]" if variable.axes else ""
            status = "always" if where == list(closures) else ", ".join(where)
            meaning = variable.description + (" (ordinary change)" if variable.change else "")
            rows.append([variable.title + axes, variable.name, status, meaning])
        return ["Variable", "Plain name", "Exogenous", "Meaning"], sorted(rows, key=_extract_name)

    def sets(self) -> Table:
        sets = self._model.sets.items()
        return ["Set", "Size", "Elements"], [[n, str(len(s)), listing(s.labels)] for n, s in sets]

    def elements(self, name: str) -> Table:
        if (set_ := self._model.sets.get(name.upper())) is None:
            raise InputError(f"There is no set {name!r}. {suggest(name, self._model.sets)}")
        blank = ("",) * len(set_)
        rows = zip(set_.labels, set_.codes or blank, set_.titles or blank, strict=True)
        groups = ([group, "(group)", listing(members)] for group, members in set_.groups.items())
        return ["Label", "Code", "Title"], [*map(list, rows), *groups]

    @cached_property
    def _enabled(self) -> Plugins:
        plugins = enable_plugins(self._plugins)
        plugins.read_tables(Scenario())
        return plugins

    @cached_property
    def _model(self) -> Model:
        project, folder = find_project(Path())
        source = self._database or anchor_database(project.database or "us", folder, self._enabled)
        database = open_database(source, self._enabled)
        return Model(self._enabled.registry(self._variant, database), database)


def _tabulate_offers(heading: str, hook: str) -> Table:
    rows = [[name, read_title(path), by] for name, (by, path) in gather_offers(hook).items()]
    return [heading, "Title", "Plugin"], rows


def _extract_name(row: list[str]) -> str:
    return row[0].partition("[")[0].casefold()
