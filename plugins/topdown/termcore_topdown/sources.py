"""Choosing where a run's sub-regions come from, and the rules for their margins."""

import re
from collections.abc import Iterable
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import numpy as np

import termcore
from termcore import Database, InputError, Set
from termcore.plugin import (
    Recipe,
    Scenario,
    Values,
    find_code,
    find_inner_recipes,
    find_recipe,
    flag_named,
    located,
    survey,
)
from termcore_topdown.margins import MarginRules
from termcore_topdown.named import Named
from termcore_topdown.sectors import find_successors
from termcore_topdown.settings import Settings
from termcore_topdown.sourcing import Flags
from termcore_topdown.subregions import Subregions, read_places, read_regions
from termcore_topdown.table import read_subregions

_TRADERS = re.compile(r"wholesal|retail|trade", re.IGNORECASE)
_RETAIL = re.compile(r"^(?!.*wholesal).*retail", re.IGNORECASE)
_EVERY_OTHER = "*"


class Source:
    """The database or recipe that the run's database was made from."""

    def __init__(self, scenario: Scenario, database: Database, settings: Settings) -> None:
        self._scenario, self._database, self._settings = scenario, database, settings
        self._name = settings.source or scenario.database
        if Path(settings.source).suffix:
            self._name = str(located(settings.source, scenario.folder))
        extended = scenario.recipe and not settings.source
        self._name = "" if extended else self._name  # then only the database knows its recipe
        self._recipe = find_recipe(self._name)
        self._finer: Any = self._name
        if self._recipe is None:
            self._recipe = find_recipe(self._load_database() if settings.source else database)
            if not (settings.source or (self._name and "regions" in scenario.aggregate)):
                self._name, self._finer = self._recipe.name if self._recipe else "", self._recipe

    def find_subregions(self) -> Subregions:
        """By default the source's regions if the run is national, and otherwise its places."""
        settings, database, recipe = self._settings, self._database, self._recipe
        if settings.table:
            return read_subregions(settings.table, database)
        has_places = recipe is not None and "places" in recipe and "national" in recipe
        national = len(database.sets["REG"]) == 1
        over = settings.over or ("places" if has_places and not national else "regions")
        if over == "regions" and self._name:
            finer = self._load_database()
            if len(finer.sets["REG"]) > len(database.sets["REG"]):
                return read_regions(finer, self._name, database)
        if recipe and has_places and settings.over != "regions":
            return read_places(survey(recipe, self._list_plugins()), database)
        if recipe and settings.over != "regions" and (inner := self._find_inner_places(recipe)):
            return inner
        raise InputError(
            f"The plugin topdown knows of no {settings.over or 'places'} inside this database's "
            "regions. In [topdown], name the recipe or finer database that it was made from in "
            "`source`, or give a `table` of activity."
        )

    def find_wanted(self) -> list[int]:
        """The positions of the regions that `within` names."""
        groups, regions = self._scenario.groups, self._database.sets["REG"]
        named = (member for name in self._settings.within for member in groups.get(name, [name]))
        return np.flatnonzero(flag_named(regions, named, "[topdown], key within")).tolist()

    def read_margin_rules(self) -> MarginRules:
        """Unless told otherwise, traders' margins ignore distance, and buyers organise retail."""
        margins = self._database.sets["MAR"]
        titles = margins.titles or margins.labels
        texts = [f"{label} {title}" for label, title in zip(margins.labels, titles, strict=True)]
        beta = np.array([0.0 if _RETAIL.search(text) else 0.5 for text in texts])
        given = self._settings.beta
        named = dict(given) if isinstance(given, dict) else {_EVERY_OTHER: given}
        beta[:] = named.pop(_EVERY_OTHER, beta)
        for name, value in named.items():
            beta[flag_named(margins, [name], "[topdown], key beta")] = value
        rising = np.array([not _TRADERS.search(text) for text in texts], dtype=bool)
        if self._read_setting("distance") is not None:
            rising = self._flag_margins("distance", self._read_setting("distance"))
        return MarginRules(
            beta, rising, self._flag_margins("overland", self._read_setting("overland") or ())
        )

    def number_landmasses(self, names: Set) -> Values:
        """0 for the mainland, and a number for each island."""
        landmass = np.zeros(len(names))
        for number, island in enumerate(self._read_setting("islands") or (), start=1):
            landmass[self._flag_places("islands", names, island)] = number
        if self._settings.margins.islands and not self.read_margin_rules().overland.any():
            raise InputError("[topdown.margins]: with `islands`, list the margins in `overland`.")
        return landmass

    def read_margin_weights(self, names: Set) -> Named:
        """[MAR, SUBREG]"""
        weights = np.ones((len(self._database.sets["MAR"]), len(names)))
        for place, by_margin in (self._read_setting("weights") or {}).items():
            for margin, weight in by_margin.items():
                if weight < 0:
                    raise InputError(f"[topdown.margins]: the weight of {margin} is negative.")
                cells = (
                    self._flag_margins("weights", [margin]),
                    self._flag_places("weights", names, place),
                )
                weights[np.ix_(*cells)] = weight
        return Named(weights, "MAR SUBREG")

    def find_idle_settings(self) -> list[str]:
        own, idle = self._settings, []
        if own.margins.overland and not self._read_setting("islands"):
            idle.append("margins.overland, as there are no `islands`")
        if not self._database.sets["MAR"].labels and own.beta != {}:
            idle.append("beta, as the database has no margins")
        return idle

    def _find_inner_places(self, recipe: Recipe) -> Subregions | None:
        """In a world, the places of the first country that `within` names, or else of the first."""
        plugins = self._list_plugins()
        wanted = self.find_wanted() or range(len(self._database.sets["REG"]))
        for inner, links in find_inner_recipes(recipe, plugins):
            if "places" in inner and "national" in inner:
                found = read_places(survey(inner, plugins), self._database, links)
                if np.isin(found.parents, wanted).any():
                    return found
        return None

    def _read_setting(self, key: str) -> Any:
        own = getattr(self._settings.margins, key)
        if own is not None or self._recipe is None:
            return own
        inherited = self._recipe.document.get("margins", {}).get(key)
        return [inherited] if isinstance(inherited, str) else inherited

    def _flag_margins(self, key: str, names: Iterable[str]) -> Flags:
        margins, goods = self._database.sets["MAR"], self._database.sets["COM"]
        if getattr(self._settings.margins, key) is not None:
            return flag_named(margins, names, f"[topdown], key margins.{key}")
        # The recipe speaks of sectors that this database may have merged.
        labels = [goods.labels[k] for name in names for k in find_successors(goods, name)]
        return np.array([label in labels for label in margins.labels], dtype=bool)

    def _flag_places(self, key: str, names: Set, name: str) -> Flags:
        if getattr(self._settings.margins, key) is not None:
            return flag_named(names, [name], f"[topdown], key margins.{key}")
        return np.isin(range(len(names)), find_code(names, name))

    def _load_database(self) -> Database:
        return termcore.load(self._finer, plugins=self._list_plugins())

    def _list_plugins(self) -> list[str]:
        """The run's other plugins, whose build steps may have split its sectors."""
        installed = entry_points(group="termcore").names - {"topdown"}
        return sorted(installed & set(self._scenario.plugins))
