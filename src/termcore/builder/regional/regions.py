"""Regions: groups of places, the distances between them, and their routes."""

from functools import cached_property
from itertools import compress

import numpy as np
from attrs import evolve, frozen

from termcore.algebra import Values
from termcore.builder.regional.classification import Classification
from termcore.builder.regional.distances import (
    average_distances,
    find_centres,
)
from termcore.builder.regional.geographies import draw_regions
from termcore.builder.regional.margins import RouteRules
from termcore.builder.regional.pieces import find_part, find_positions
from termcore.builder.regional.places import Places
from termcore.builder.regional.regsupp import Supplement
from termcore.builder.regional.settings import MarginSettings, RegionSettings
from termcore.builder.report import Report
from termcore.database import Set
from termcore.database.labels import list_flagged
from termcore.database.remainders import ALL_OF
from termcore.database.shares import normalise_shares
from termcore.errors import InputError, listing, warn_user
from termcore.formats.tables import find_code


@frozen(eq=False, slots=False)
class Regions:
    """The regions. `membership` [region, place] is each one's share of each place."""

    names: Set
    membership: Values
    places: Places

    @cached_property
    def weights(self) -> Values:
        """[region, place]: each place's share of the region's people."""
        people = self.membership * self.places.sizes
        return normalise_shares(np.where(people.any(1, keepdims=True), people, self.membership))

    def sum_places(self, values: Values) -> Values:
        """[..., place] as [..., region]."""
        return values.copy() if self._are_places else values @ self.membership.T

    @cached_property
    def _are_places(self) -> bool:
        count = len(self.places.names)
        return np.count_nonzero(self.membership.diagonal() == 1) == count == len(self.names)

    def part_in(self, name: str, where: str) -> Values:
        """The share of each region that lies in a place, a group of places or a region."""
        if part := find_part(self.places.parts, name):
            shares = self.places.parts[part]
            return self.weights[:, list(shares)] @ list(shares.values())
        if not find_code(self.places.names, name) and (found := find_code(self.names, name)):
            return np.isin(np.arange(len(self.names)), found).astype(float)
        return self.weights[:, list(find_positions(self.places.names, name, where))].sum(1)

    def list_place_names(self) -> Set:
        """The places, among which the label of a region that is made of whole ones is a group."""
        places = self.places.names
        groups = {
            label: tuple(compress(places.labels, shares))
            for label, shares in zip(self.names.labels, self.membership, strict=True)
            if np.isin(shares, (0, 1)).all() and not places.find(label)
        }
        return evolve(places, groups=places.groups | groups)

    def descriptions(self) -> dict[str, Values]:
        """The database's population and, if known, coordinates."""
        places = self.places
        people = np.zeros(len(places.names)) if places.population is None else places.population
        arrays = {"population": self.membership @ people}
        if places.latitude is not None and places.longitude is not None:
            centre = find_centres(places.latitude, places.longitude, self.weights)
            arrays["latitude"], arrays["longitude"] = centre
        return arrays


def group_places(places: Places, settings: RegionSettings, where: str, report: Report) -> Regions:
    """The regions. Any name for places that make up whole regions names those regions too."""
    grouping = draw_regions(places, settings, where, report)
    names, inside = grouping.groups, grouping.membership > 0
    sizes = inside.sum(1)
    alone = [places.names.labels[row.argmax()] for row in inside[sizes == 1]]
    groups = dict(names.groups)
    aliases = {name: name for name in (*places.names.groups, *alone)}
    aliases |= {ALL_OF + whole: label for whole, (label,) in names.groups.items()}
    for alias, name in aliases.items():
        count = inside[:, list(places.names.find(name))].sum(1)
        if count.any() and not names.find(alias) and (count == sizes)[count > 0].all():
            groups[alias] = tuple(names.labels[k] for k in np.flatnonzero(count))
    homes = grouping.membership.argmax(0)  # a place that is shared is drawn with its largest part
    drawn = [compress(places.names.labels, homes == k) for k in range(len(names))]
    return Regions(evolve(names, groups=groups, places=drawn), grouping.membership, places)


def measure_distances(regions: Regions, report: Report) -> Values:
    """[ORG, REG]: mean distances, from those given or else from coordinates."""
    if (between := regions.places.measure_distances(report)) is not None:
        return average_distances(between, regions.weights)
    if len(regions.names) > 2:
        report.odd(
            "The places have neither coordinates nor distances, so all regions are taken to be "
            "equally far apart. Name the columns in places.latitude and places.longitude."
        )
    return 1 - np.eye(len(regions.names)) / 2


def describe_routes(
    regions: Regions,
    distance: Values,
    margins: Classification,
    settings: MarginSettings,
    supplement: Supplement,
    report: Report,
) -> RouteRules:
    """How each margin's rate varies between routes."""
    named = supplement.names("DMAR") if settings.distance is None else settings.distance
    rising = margins.flags(named, "margins.distance")
    if rising.any():
        labels = (margins.current.labels[k] for k in np.flatnonzero(rising))
        report.assumed(f"The margins {listing(labels)} rise with the square root of distance.")
    elif len(rising):
        report.assumed("No margin rises with distance; margins.distance would name those that do.")

    if bool(settings.islands) != bool(settings.overland):
        raise InputError("margins.islands and margins.overland go together. Give both or neither.")
    landmass = np.zeros(len(distance))
    for number, name in enumerate(settings.islands, start=1):
        landmass[island := regions.part_in(name, "margins.islands") > 0.5] = number
        if not island.any():
            report.assumed(f"The island {name} is most of no region, so is taken as mainland.")
    overland = margins.flags(settings.overland, "margins.overland")
    if (overland & ~rising).any():
        idle = list_flagged(margins.current.labels, overland & ~rising)
        warn_user(f"margins.overland has no effect on {idle}, which margins.distance omits.")
    if (landmass != landmass[0]).any():
        report.assumed(
            f"To and from {listing(settings.islands)}, overland margins cover only the local "
            "legs at the two ends."
        )

    at_ends = _weigh_margins(regions, margins, settings, supplement)
    given = supplement.by_name("LMAR") if settings.local_bias is None else settings.local_bias
    bias = margins.numbers(given, 1.0, "margins.local_bias")
    if (bias < 1 - 1e-9).any():
        raise InputError(f"margins.local_bias is {bias.min():g}, but must be at least 1.")
    return RouteRules(
        distance=distance,
        ends=at_ends,
        rising=rising,
        overland=overland,
        landmass=landmass,
        local_bias=bias,
    )


def _weigh_margins(
    regions: Regions, margins: Classification, settings: MarginSettings, supplement: Supplement
) -> Values:
    """[MAR, REG]"""
    weights = np.ones((len(margins.current), len(regions.names)))
    if (given := supplement.array("MWGT", regions.places.names, margins.detailed)) is not None:
        weights = margins.mean((regions.weights @ given).T)
    base = weights.copy()
    for name, by_margin in settings.weights.items():
        where = f"margins.weights.{name}"
        part = regions.part_in(name, "margins.weights")
        weights += base * np.outer(margins.numbers(by_margin, 1.0, where) - 1, part)
    if (weights < -1e-9).any():
        margin, region = np.argwhere(weights < -1e-9)[0]
        raise InputError(
            f"The weight of {margins.current.labels[margin]} in {regions.names.labels[region]} "
            "is negative. Correct margins.weights."
        )
    return np.where(weights < 1e-9, 0.0, weights)
