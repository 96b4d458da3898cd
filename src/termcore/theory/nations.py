"""Nations: the set CTY, which groups the regions. Most databases have one, of all regions.

A national total is `(regional * in_country).sum("REG")`, and a national value reaches its regions
as `(national * in_country).sum("CTY")`.
"""

from collections.abc import Iterator

import numpy as np
from attrs import frozen

from termcore.algebra import Array, Basket, Space, Values
from termcore.database import Data, Database, Set
from termcore.errors import InputError, listing
from termcore.model import Categories, Declaration, Pairing, derived, equation
from termcore.theory.macro import macro_indexes, macro_values

SAME_COUNTRY = Data(
    "same_country",
    "ORG REG",
    "Not zero between regions of one country; all zero for an exogenous rest of the world",
    term="SAMECTY",
    header="SAME",
    default=lambda: 0.0,
)


@frozen(eq=False)
class Nations:
    """The nations of a database.

    Attributes:
        names: The set CTY.
        members: [nation, region], True for a nation's own regions.
        is_world: Whether the database lists countries. If not, all its regions are one nation.
    """

    names: Set
    regions: Set
    members: Values
    is_world: bool

    @classmethod
    def of(cls, database: Database) -> "Nations":
        """They are read from SAMECTY, so that they follow any aggregation of the regions."""
        regions, linked = database.sets["REG"], database.arrays.get(SAME_COUNTRY.name)
        if linked is None or not linked.any():
            return cls(Set(["Nation"]), regions, np.ones((1, len(regions)), bool), False)
        _require_whole_countries(regions, linked)
        rows = dict.fromkeys(tuple(row) for row in linked > 0 if row.any())
        members = np.array(list(rows))
        if (strays := np.flatnonzero(~members.any(0))).size > 1:
            raise InputError(
                f"The regions {listing(regions.labels[k] for k in strays)} belong to no country, "
                "but only one can be the exogenous rest of the world. Merge them."
            )
        labels, titles = zip(*(_name_nation(regions, row) for row in members), strict=True)
        groups = {}
        for name in sorted(regions.groups.keys() - {*labels, *titles}):
            inside = members[:, list(regions.find(name))].sum(1)
            if inside.any() and (inside == members.sum(1))[inside > 0].all():
                groups[name] = [labels[k] for k in np.flatnonzero(inside)]
        return cls(Set(labels, titles=titles, groups=groups), regions, members, True)

    @property
    def axis(self) -> str:
        """For a variable that is a plain number where there is one nation: "CTY" or ""."""
        return "CTY" if self.is_world else ""

    @property
    def is_truncated(self) -> bool:
        """Whether one region is an exogenous rest of the world, in no nation."""
        return not self.members.any(0).all()

    @property
    def split(self) -> list[int]:
        """The positions of the nations that have several regions."""
        return np.flatnonzero(self.members.sum(1) > 1).tolist()


def declare_nations(database: Database) -> Iterator[Declaration]:
    nations = Nations.of(database)
    members = nations.members * 1.0

    @derived()
    def in_country(space: Space) -> Array:
        return space.constant(members, "CTY REG")

    yield from (Categories("CTY", nations.names), in_country, common_saving)
    if nations.is_world:
        # A split country's slacks act only through its regions, so they join the largest.
        largest = (members * (1 + database.values("wages").sum((0, 1)))).argmax(1)
        holders = np.where(members.any(0), members.argmax(0), len(members))
        yield Pairing(
            "CTY", "REG", lambda _: largest, holders=(lambda _: holders) if nations.split else None
        )
        yield from _declare_countries()
    else:

        @derived()
        def country_gdp(national_gdp: Basket, space: Space) -> Basket:
            return national_gdp * space.expand(1.0, "CTY")

        yield country_gdp


@derived()
def common_saving() -> float:
    """Open to plugins: points of GDP that all nations save, so that a world spends its income."""
    return 0.0


def _declare_countries() -> Iterator[Declaration]:
    @derived()
    def country_gdp(
        final_spending: Basket, stock_spending: Basket, imports_landed: Basket, in_country: Array
    ) -> Basket:
        """Trade among a country's regions cancels."""
        spent = final_spending.sum("FINDEM") + stock_spending - imports_landed
        return (spent * in_country).sum("REG")

    @derived()
    def country_totals(macro_totals: dict[str, Basket], in_country: Array) -> dict[str, Basket]:
        return {name: (total * in_country).sum("REG") for name, total in macro_totals.items()}

    @equation(
        "MACRO CTY",
        term="CtyMacro",
        flow=lambda country_totals, country_gdp: macro_values(country_totals, country_gdp),
    )
    def country_macro(country_totals: dict[str, Basket], country_gdp: Basket) -> Array:
        """Main results for each country."""
        return macro_indexes(country_totals, country_gdp)

    yield from (country_gdp, country_totals, country_macro)


def _name_nation(regions: Set, own: Values) -> tuple[str, str]:
    """A country's label and title: its region's, or those of the first groups that match it."""
    positions = np.flatnonzero(own).tolist()
    if len(positions) == 1:
        return regions.labels[positions[0]], regions.titles[positions[0]] if regions.titles else ""
    names = [name for name in regions.groups if sorted(regions.find(name)) == positions]
    if not names:
        raise InputError(
            f"The country made of {listing(regions.labels[k] for k in positions)} has no name. "
            "Give the set REG a group that lists exactly those regions."
        )
    return names[0], names[1] if len(names) > 1 else ""


def _require_whole_countries(regions: Set, linked: Values) -> None:
    """Merging leaves linked[o, d] = size of o x size of d, unless a region straddles a border."""
    own = linked.diagonal()
    straddling = (linked != 0) & ~np.isclose(linked**2, np.outer(own, own), rtol=1e-5, atol=0)
    if straddling.any():
        pair = [regions.labels[k] for k in np.argwhere(straddling)[0]]
        raise InputError(
            f"{pair[0]} and {pair[1]} share one country, but one of them also holds part of "
            "another. Merge regions within a country, or merge whole countries."
        )
