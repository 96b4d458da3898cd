"""The scenario's table [residents]."""

from pathlib import Path
from typing import Literal

from attrs import frozen


@frozen
class Residents:
    """The user's own accounts, which replace the estimates or assumptions that they cover.

    Attributes:
        commuting: A table with the columns work, home and value, in workers or in money.
        incomes: A table with the columns region, item and value, in the database's money.
        taxes: A table with the columns government, tax, region and value, in that money.
        classes: A table with the columns item, class and value: how household types share an item.
        housing: The industries that provide housing.
        national_anchor: What is given for the nation, apart from the wage curve.
    """

    commuting: Path | None = None
    incomes: Path | None = None
    taxes: Path | None = None
    classes: Path | None = None
    housing: tuple[str, ...] | None = None
    national_anchor: Literal["real-wages", "money-wages", "jobs"] = "real-wages"

    @property
    def tables(self) -> list[str]:
        """The keys of the tables that are given."""
        return [key for key in ("commuting", "incomes", "taxes", "classes") if getattr(self, key)]
