"""The recipe's table [world]. docs/how-to/building-worlds.md describes each key."""

from pathlib import Path

from attrs import field, frozen
from attrs.validators import ge, in_, le, min_len

Names = tuple[str, ...]
STEEPEST = 4  # of the exponents of distance


@frozen(kw_only=True)
class GtapSettings:
    """[world.gtap]"""

    file: Path
    parameters: Path | None = None
    capital: Names = ()
    land: Names = ()
    labour: Names = ()


@frozen(kw_only=True)
class TableSettings:
    """[world.table]"""

    file: Path
    sheet: str | None = None
    separator: str = field(default="_", validator=min_len(1))
    households: Names = ()
    investment: Names = ()
    government: Names = ()
    stocks: Names = ()
    ignore: Names = ()
    parts: dict[str, Names] = field(factory=dict)
    product_taxes: str = ""
    tariffs: Path | None = None
    labour_share: float = field(default=0.55, validator=[ge(0.05), le(0.95)])

    def __attrs_post_init__(self) -> None:
        if bool(self.households) != bool(self.investment):
            raise ValueError("give households and investment, or neither for the OECD's layout")


@frozen(kw_only=True)
class MarginSettings:
    """[world.margins]"""

    shares: dict[str, float] | None = None
    goods: Names | None = None
    distance: Names | None = None
    hauls: bool = False
    island_weights: dict[str, float] = field(factory=dict)
    carriers: str = field(default="pool", validator=in_(("pool", "exporter")))

    def __attrs_post_init__(self) -> None:
        if not all(0 <= share < 1 for share in (self.shares or {}).values()):
            raise ValueError("each of the shares must be at least 0 and less than 1")
        if not all(0 < weight <= 100 for weight in self.island_weights.values()):
            raise ValueError("each of the island_weights must be above 0 and at most 100")


@frozen(kw_only=True)
class PortSettings:
    """[world.split.COUNTRY.ports]"""

    file: Path
    exponent: float = field(default=1.0, validator=[ge(0), le(STEEPEST)])
    home_bias: float = field(default=1.0, validator=[ge(0.01), le(100)])
    inland: bool = True


@frozen(kw_only=True)
class SplitSettings:
    """[world.split.COUNTRY]"""

    database: str = ""
    mapping: Path | None = None
    regions: Path | None = None
    activity: Path | None = None
    bundled: str = field(default="", validator=in_(("", "nuts2")))
    local: Names = ()
    exponent: dict[str, float] = field(factory=dict)
    islands: Names = ()
    ports: PortSettings | None = None

    def __attrs_post_init__(self) -> None:
        tables = self.regions, self.activity
        sources = self.database, any(tables), self.bundled
        if sum(map(bool, sources)) != 1 or any(tables) != all(tables):
            raise ValueError(
                "give either database (with mapping), or regions and activity, or bundled"
            )
        if self.mapping and not self.database:
            raise ValueError("mapping goes with database")
        if self.database and (self.local or self.exponent):
            raise ValueError("a database has its own pattern of trade: drop local and exponent")
        if not all(0 <= exponent <= STEEPEST for exponent in self.exponent.values()):
            raise ValueError(f"each exponent must be from 0 to {STEEPEST}; 0.5 to 2 is usual")


@frozen(kw_only=True)
class WorldSettings:
    """[world]"""

    accounts: Path | None = None
    gtap: GtapSettings | None = None
    table: TableSettings | None = None
    margins: MarginSettings = field(factory=MarginSettings)
    split: dict[str, SplitSettings] = field(factory=dict)
    outside: Names = ()
    year: int | None = None
    unit: str = ""

    def __attrs_post_init__(self) -> None:
        if sum(source is not None for source in (self.accounts, self.gtap, self.table)) != 1:
            raise ValueError("give exactly one of [world.gtap], [world.table] and accounts")
