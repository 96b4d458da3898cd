"""Sub-regions and their activity, from a recipe's places or from a database's regions."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from attrs import frozen

from termcore import Database, InputError, Set
from termcore.plugin import BuildState, FinalUser, Values, listing, mean_distances
from termcore_topdown.named import DOM, IMP, Named, read_array
from termcore_topdown.sectors import Sectors


@frozen(eq=False, kw_only=True)
class Subregions:
    """The candidates, with their activity in the sectors of the run.

    Attributes:
        parents: Each one's position among the run's regions, or -1 if it is in none.
        activity: By kind, [IND or COM, SUBREG], in any unit; at least "output".
        centres: Latitude and longitude.
        trade: [SRC, COM, origin, destination].
        notes: What the user should know of these data.
    """

    names: Set
    parents: np.ndarray[tuple[int], np.dtype[np.intp]]
    activity: Mapping[str, Named]
    population: Values | None = None
    centres: tuple[Values, Values] | None = None
    area: Values | None = None
    distance: Values | None = None
    trade: Values | None = None
    notes: Sequence[str] = ()

    def measure_distances(self, members: list[int]) -> Values:
        """Between some sub-regions; all alike if nothing is known of them."""
        if self.distance is not None and self.distance[np.ix_(members, members)].all():
            return self.distance[np.ix_(members, members)]
        if self.centres is None:
            return 1 - np.eye(len(members)) / 2
        area = None if self.area is None else self.area[members]
        return mean_distances(self.centres[0][members], self.centres[1][members], area)


def read_places(
    state: BuildState, database: Database, links: Mapping[str, Sequence[str]] | None = None
) -> Subregions:
    """The places of a recipe. If it split one country of a world, `links` joins their sectors."""
    places, estimates, detail = state.places, state.activity, state.detail
    levels = {kind: e.sizes[:, None] * e.shares for kind, e in estimates.kinds.items()}
    levels["households"] = np.sum([e.sizes[:, None] * e.shares for e in estimates.households], 0)
    levels["value_added"] = levels["wages"] + levels.pop("capital")
    # A place that regions share counts for the one with its largest part.
    largest = state.regions.membership.max(0)
    sectors = Sectors(
        detail.database, database, detail.aggregates, state.parts, state.recipe.name, links or {}
    )
    activity = {kind: sectors.carry_over(kind, values * largest) for kind, values in levels.items()}
    notes = sectors.note_shared_patterns()
    if shared := [places.names.labels[k] for k in np.flatnonzero((largest > 0) & (largest < 0.99))]:
        notes.append(
            f"Several regions share {listing(shared, 4)}. Top-down results give only the largest "
            "part of each."
        )
    centres = None
    if places.latitude is not None and places.longitude is not None:
        centres = places.latitude, places.longitude
    regions = database.sets["REG"]
    parents = _find_parents(places.names, regions, state.recipe.name)
    if links is not None:  # a region that takes in other countries is more than these places
        whole = [all(map(places.names.find, own)) for own in regions.places]
        parents = np.where(np.isin(parents, np.flatnonzero(whole)), parents, -1)
    return Subregions(
        names=places.names,
        parents=parents,
        activity=activity,
        population=places.population,
        centres=centres,
        area=places.area,
        distance=None if places.distance is None else np.nan_to_num(places.distance),
        notes=notes,
    )


def read_regions(source: Database, name: str, database: Database) -> Subregions:
    """The regions of a finer database."""
    data, values, regions = partial(read_array, source), source.arrays, source.sets["REG"]
    use, wages = data("use").sum("SRC"), data("wages").sum("OCC")
    levels = {
        "output": data("make").sum("COM") + data("stocks"),
        "wages": wages,
        "value_added": wages + data("capital_income") + data("land_income"),
        "investment": data("invest").sum("COM"),
        "households": use.at(USR=FinalUser.HOUSEHOLDS),
        "government": use.at(USR=FinalUser.GOVERNMENT),
        "exports": use.at(USR=FinalUser.EXPORTS),
        "imports": data("trade").at(SRC=IMP).sum("REG"),
    }
    if "jobs" in source:
        levels["jobs"] = data("jobs")
    sectors = Sectors(source, database, {}, (), name, {})
    return Subregions(
        names=regions,
        parents=_find_parents(regions, database.sets["REG"], name),
        activity={kind: sectors.carry_over(kind, level.values) for kind, level in levels.items()},
        population=values["population"],
        centres=(values["latitude"], values["longitude"]) if "latitude" in values else None,
        distance=values.get("distance"),
        trade=np.tensordot(sectors.links["COM"], _add_margin_trade(source), 1).swapaxes(0, 1),
        notes=sectors.note_shared_patterns(),
    )


def _add_margin_trade(source: Database) -> Values:
    """TRADE, with each margin as a sale from its producer to the two ends of its route."""
    trade, supplied = source.arrays["trade"].copy(), source.arrays["margin_supply"]
    for k, label in enumerate(source.sets["MAR"].labels):
        good = source.sets["COM"].labels.index(label)
        trade[good, DOM] += (supplied[k].sum(0) + supplied[k].sum(1)).T / 2
    return trade


def _find_parents(
    names: Set, regions: Set, source: str
) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """By the places that each region was made from, or else by its label."""
    parents = np.full(len(names), 0 if len(regions) == 1 else -1, dtype=np.intp)
    homes = {place: k for k, places in enumerate(regions.places) for place in places}
    for k, label in enumerate(regions.labels):
        parents[list(names.find(label))] = k
    for k, label in enumerate(names.labels):
        found = {
            homes[p] for p in (label, *(names.places[k] if names.places else ())) if p in homes
        }
        if len(found) > 1:
            raise InputError(
                f"[topdown]: {label}, of {source}, lies in more than one region of this run: "
                f"{listing(regions.labels[r] for r in sorted(found))}. Choose a finer `source`, "
                'or over = "places".'
            )
        parents[k] = found.pop() if found else parents[k]
    if (parents < 0).all():
        raise InputError(
            f"[topdown]: none of {listing(names.labels, 3)}, from {source}, lies in a region of "
            f"this run: {listing(regions.labels, 3)}. Name another `source`, or give a `table`."
        )
    return parents
