"""The recipe's table [water_transport]. docs/how-to/plugin-water-transport.md has its keys."""

from pathlib import Path

from attrs import frozen

TABLE = "water_transport"


@frozen(kw_only=True)
class Settings:
    """[water_transport]. What it leaves out comes from the bundled country, if there is one."""

    waterways: Path | None = None
    sheet: str | None = None
    commodities: tuple[str, ...] = ()
    water: str = ""
    land: tuple[str, ...] = ()
    islands: tuple[str, ...] = ()
    within: tuple[str, ...] = ()
    keep_split: bool = False
