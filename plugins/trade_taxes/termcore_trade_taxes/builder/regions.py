"""The world's regions: each country's own, one country after another."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from termcore import Set
from termcore.plugin import Values
from termcore_trade_taxes.builder.patterns import Pattern


class Regions:
    """Countries, and the pattern of each.

    Attributes:
        spans: Where each country's regions are.
        country: For each region, its country.
    """

    def __init__(self, countries: Set, patterns: Sequence[Pattern]) -> None:
        self.countries, self.patterns = countries, patterns
        sizes = [len(pattern.regions) for pattern in patterns]
        self.spans = [slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))]
        self.country = np.repeat(np.arange(len(sizes)), sizes)

    def shares(self, kind: str) -> Values:
        """Each region's share of its country, on the last axis."""
        return np.concatenate([getattr(pattern, kind) for pattern in self.patterns], -1)

    def names(self) -> Set:
        """The set REG, in which a split country's label and title select all its regions."""
        countries, own = self.countries, [pattern.regions for pattern in self.patterns]
        labels = self._make_labels()
        groups: dict[str, list[str]] = {}
        for k, country in enumerate(countries.labels):
            if labels[k] != [country]:
                names = (country, *countries.titles[k : k + 1])
                groups |= dict.fromkeys(filter(None, names), labels[k])
        for name in countries.groups:
            groups.setdefault(name, [label for k in countries.find(name) for label in labels[k]])
        counts = Counter(name.casefold() for regions in own for name in regions.groups)
        for regions, renamed in zip(own, labels, strict=True):
            for name in regions.groups:
                if counts[name.casefold()] == 1 and not countries.find(name):
                    groups[name] = [renamed[k] for k in regions.find(name)]

        def join_details(detail: str) -> list[str]:
            texts = [text for r in own for text in getattr(r, detail) or [""] * len(r)]
            return texts if any(texts) else []

        places = [place for regions in own for place in regions.places or zip(regions.labels)]
        flat = [label for renamed in labels for label in renamed]
        return Set(flat, join_details("codes"), join_details("titles"), groups, places)

    def _make_labels(self) -> list[list[str]]:
        """A region whose label is taken has its country's put before it."""
        split = [pattern.regions.labels for pattern in self.patterns if len(pattern.regions) > 1]
        counts = Counter(
            label.casefold() for labels in (self.countries.labels, *split) for label in labels
        )
        return [
            [f"{country}_{own}" if counts[own.casefold()] > 1 else own for own in regions.labels]
            if len(regions := pattern.regions) > 1
            else [country]
            for country, pattern in zip(self.countries.labels, self.patterns, strict=True)
        ]
