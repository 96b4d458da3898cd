"""A study's effects in the user's money, added up over the areas that a client asks about."""

from functools import cached_property
from typing import Any

import numpy as np
from attrs import frozen

from termcore.plugin import Values
from termcore_impact.economy import Economy
from termcore_impact.effects import Effects
from termcore_impact.ledger import JOBS, OUTPUT
from termcore_impact.planning import Planned
from termcore_impact.settings import Study
from termcore_impact.wording import join_words

_MOST_NAMED = 3


@frozen(eq=False)
class Area:
    """`key` is "place", "neighbours", "state", "nation" or "world". It flags its regions."""

    key: str
    title: str
    inside: Values
    is_plural: bool = False


@frozen(eq=False, slots=False)
class Findings:
    """The arrays of `effects`, with money in millions and NaN for jobs that are not counted."""

    planned: Planned
    effects: Effects

    @property
    def study(self) -> Study:
        return self.planned.runner.study

    @property
    def economy(self) -> Economy:
        return self.planned.economy

    @property
    def notes(self) -> tuple[str, ...]:
        return self.planned.notes

    @property
    def counts_jobs(self) -> bool:
        return bool(self.economy.counts_jobs[self.areas[0].inside].all())

    @cached_property
    def units(self) -> Values:
        """[measure]: what turns the database's amounts into the study's."""
        return np.array([1.0 if self.counts_jobs else np.nan, *[1 / self.economy.million] * 3])

    @cached_property
    def activity(self) -> Values:
        """[event, year, effect, measure, IND, REG]"""
        activity = self.effects.activity * self.units[:, None, None]
        activity[..., JOBS, :, :] *= np.where(self.economy.counts_jobs, 1.0, np.nan)
        return activity

    @cached_property
    def taxes(self) -> Values:
        """[event, year, 2, GOV, TAX, REG]"""
        return self.effects.taxes / self.economy.million

    @property
    def leading(self) -> int:
        """The measure by which results are ranked."""
        return JOBS if self.counts_jobs else OUTPUT

    @cached_property
    def areas(self) -> list[Area]:
        """The study's places together come first, and the widest area last."""
        regions, economy = self.economy.regions, self.economy
        roles = np.array([region.role for region in regions])
        inside, in_state = roles == "place", np.array([region.in_state for region in regions])
        widest = [
            place.title
            for place in economy.places
            if not any(place.members < other.members for other in economy.places)
        ]
        names = list(dict.fromkeys(widest))
        title = join_words(names) if len(names) <= _MOST_NAMED else f"The {len(names)} places"
        states = in_state & (in_state != inside).any()
        nation = economy.flag_nation(*economy.places)
        areas = [
            Area("place", title, inside, len(names) > 1),
            Area(
                "neighbours",
                "Its neighbours" if len(names) == 1 else "Their neighbours",
                roles == "neighbour",
                is_plural=True,
            ),
            Area("state", join_words(economy.states), states, len(economy.states) > 1),
            Area("nation", "The nation", nation & (nation != inside).any()),
            Area("world", "The world", np.full(len(regions), not nation.all())),
        ]
        return [area for area in areas if area.inside.any()]

    @property
    def home(self) -> Area:
        """The state, or the place if that is unknown or no larger."""
        return next((area for area in self.areas if area.key == "state"), self.areas[0])

    def total(self, area: Area) -> Values:
        """[year, effect, measure], for all events."""
        return self.activity[..., area.inside].sum((0, 4, 5))

    @cached_property
    def headline(self) -> int:
        """The year that the summary speaks of: the last in which any event is under way."""
        sizes = np.array([plan.sizes for plan in self.planned.plans])
        return int(np.flatnonzero(sizes.any(0))[-1])

    def find_range(self, area: Area) -> tuple[Values, Values] | None:
        """[year, measure], low and high: each elasticity at whichever end takes it further."""
        if self.effects.trials is None:
            return None
        central = self.total(area).sum(1)
        gaps = self.effects.trials[..., area.inside].sum(-1) * self.units - central
        return central + gaps.min(1).clip(max=0).sum(0), central + gaps.max(1).clip(0).sum(0)

    @cached_property
    def checks(self) -> dict[str, dict[str, Any]]:
        worst: dict[str, dict[str, Any]] = {}
        for checks in self.planned.runner.checks:
            for name, check in checks.items():
                rivals = (check, worst.get(name, check))
                worst[name] = max(rivals, key=lambda own: (not own["passed"], own["gap"]))
        return worst

    @property
    def failed(self) -> list[str]:
        return [name for name, check in self.checks.items() if not check["passed"]]
