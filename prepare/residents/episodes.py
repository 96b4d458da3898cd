"""Two past episodes as shocks. They use national figures alone, the same in every state."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from attrs import frozen

from prepare.us.published import Published
from termcore import Database, Result
from termcore.plugin import Values, fixed_point

Solve = Callable[[dict[str, Any]], Result]
_TOLERANCE = 1e-3  # in the logarithm of a national output


@frozen
class Episode:
    """`hit` has the BEA codes of the industries that the shock falls on."""

    title: str
    start: str
    end: str
    hit: tuple[str, ...]
    simulate: Callable[["Episode", Published, Database, Solve], Result]

    def read_growth(self, published: Published, name: str) -> pd.Series:
        """Each industry's national `gross_output` or `price_index`, at the end over the start."""
        table = published.table(f"national/summary_{name}_by_year.csv", self.start, self.end)
        return (table[self.end] / table[self.start]).set_axis(table["code"])


def simulate_oil(episode: Episode, published: Published, _: Database, solve: Solve) -> Result:
    """World prices fall, and drilling falls by as much as the output of its contractors did."""
    prices = 100 * (episode.read_growth(published, "price_index") - 1)
    world = {f"{v}[{code}]": prices[code] for v in ("pfimp", "fpexp_d") for code in ("211", "324")}
    return _meet_outputs(
        episode, published, ["213"], lambda cut: solve(world | {"finv1[211, *]": cut[0]})
    )


def simulate_travel(
    episode: Episode, published: Published, database: Database, solve: Solve
) -> Result:
    """Households, businesses and foreigners all buy less travel, and households save the money."""
    positions = [database.sets["COM"].find(code)[0] for code in episode.hit]
    spent = database.values("household_purchases").sum(1)
    shares = (spent / spent.sum(0))[positions]

    def cut_travel(cuts: Values) -> Result:
        shocks: dict[str, Any] = {"fhou": (cuts @ shares)[:, None]}
        shocks["asub_c"] = shocks["fhou"]  # a taste against one good would raise all other needs
        for code, cut in zip(episode.hit, cuts, strict=True):
            shocks |= {f"{name}[{code}]": cut for name in ("ahou_s", "aint_s", "fqexp_d")}
        return solve(shocks)

    return _meet_outputs(episode, published, list(episode.hit), cut_travel)


def _meet_outputs(
    episode: Episode, published: Published, codes: list[str], solve: Callable[[Values], Result]
) -> Result:
    """The result of the cuts, in per cent, under which national outputs move as they did."""
    nominal, prices = (episode.read_growth(published, n) for n in ("gross_output", "price_index"))
    wanted = np.log((nominal / prices)[codes].to_numpy())

    def improve(cuts: Values) -> Values:
        result = solve(100 * np.expm1(cuts))
        outputs = np.array([result[f"natxtot[{code}]"].item() for code in codes])
        return cuts + wanted - np.log1p(outputs / 100)

    return solve(100 * np.expm1(fixed_point(improve, wanted / 2, _TOLERANCE, episode.title)))


EPISODES = (
    Episode("Oil", "2014", "2016", ("211", "213", "324"), simulate_oil),
    Episode(
        "Travel", "2019", "2020", ("481", "485", "711AS", "713", "721", "722"), simulate_travel
    ),
)
