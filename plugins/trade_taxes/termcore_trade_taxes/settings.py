"""The recipe's table [world]. docs/plugin-trade-taxes.md describes each key."""

from pathlib import Path

from attrs import field, frozen
from attrs.validators import ge, le, min_len

Names = tuple[str, ...]


@frozen(kw_only=True)
class GtapSettings:
    """[world.gtap]"""

    file: Path
    parameters: Path
    capital: Names = ()
    land: Names = ()


@frozen(kw_only=True)
class TableSettings:
    """[world.table]"""

    file: Path
    sheet: str | None = None
    separator: str = field(default="_", validator=min_len(1))
    households: Names
    investment: Names
    government: Names = ()
    stocks: Names = ()
    ignore: Names = ()
    product_taxes: str = ""
    tariffs: Path | None = None
    labour_share: float = field(default=0.55, validator=[ge(0.05), le(0.95)])


@frozen(kw_only=True)
class MarginSettings:
    """[world.margins]"""

    shares: dict[str, float] | None = None
    goods: Names | None = None
    distance: Names | None = None

    def __attrs_post_init__(self) -> None:
        if not all(0 <= share < 1 for share in (self.shares or {}).values()):
            raise ValueError("each of the shares must be at least 0 and less than 1")


@frozen(kw_only=True)
class SplitSettings:
    """[world.split.COUNTRY]"""

    database: str = ""
    mapping: Path | None = None
    regions: Path | None = None
    activity: Path | None = None
    local: Names = ()

    def __attrs_post_init__(self) -> None:
        from_tables = self.regions and self.activity and not (self.database or self.mapping)
        from_database = self.database and not (self.regions or self.activity or self.local)
        if not (from_tables or from_database):
            raise ValueError("give either database (with mapping), or regions and activity")


@frozen(kw_only=True)
class WorldSettings:
    """[world]"""

    accounts: Path | None = None
    gtap: GtapSettings | None = None
    table: TableSettings | None = None
    margins: MarginSettings = field(factory=MarginSettings)
    split: dict[str, SplitSettings] = field(factory=dict)
    outside: Names = ()

    def __attrs_post_init__(self) -> None:
        if sum(source is not None for source in (self.accounts, self.gtap, self.table)) != 1:
            raise ValueError("give exactly one of [world.gtap], [world.table] and accounts")
