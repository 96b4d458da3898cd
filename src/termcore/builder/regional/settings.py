"""The recipe's tables for the regional stage. docs/reference/recipes.md describes each key."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from attrs import field, fields_dict, frozen
from attrs.validators import ge, gt, le

from termcore.errors import listing, warn_user

# One number for all, numbers by name ("*" for the others), or a file of them.
ByName = float | dict[str, float] | Path
RowFilter = dict[str, tuple[str, ...]]


@frozen(kw_only=True)
class GroupingSettings:
    """[sectors], and what [regions] shares with it."""

    mapping: Path | None = None
    groups: dict[str, tuple[str, ...]] = field(factory=dict)
    keep: tuple[str, ...] = ()
    rest: str = ""
    names: Path | None = None


@frozen(kw_only=True)
class RegionSettings(GroupingSettings):
    """[regions]"""

    column: str = ""
    by: tuple[str, ...] = ()
    focus: tuple[str, ...] | dict[str, tuple[str, ...]] = ()
    neighbours: bool = True

    def __attrs_post_init__(self) -> None:
        if self.column and self.mapping:
            raise ValueError("give column or mapping, not both")
        if not (self.neighbours or self.focus):
            raise ValueError("neighbours goes with focus")


@frozen(kw_only=True)
class GeographySettings:
    """One of [places.geographies]."""

    file: Path
    note: str = ""


@frozen(kw_only=True)
class PlaceSettings:
    """[places]. Each text names a column, which by default is named as the key."""

    file: Path | None = None
    sheet: str | None = None
    where: RowFilter = field(factory=dict)
    ignore: tuple[str, ...] = ()
    label: str = ""
    code: str = ""
    title: str = ""
    latitude: str = ""
    longitude: str = ""
    area: str = ""
    population: str = ""
    groups: tuple[str, ...] = ()
    distances: Path | None = None
    geographies: dict[str, GeographySettings] = field(factory=dict)
    neighbours: Path | None = None
    other_codes: Path | None = None


@frozen(kw_only=True)
class TableSettings:
    """What every table of numbers by sector has."""

    file: Path
    sheet: str | None = None
    where: RowFilter = field(factory=dict)
    sector: str = ""
    value: str = ""
    ignore: tuple[str, ...] = ()
    suppressed: tuple[str, ...] = ()
    zero: tuple[str, ...] = ()
    repeats: Literal["refuse", "add"] = "refuse"


@frozen(kw_only=True)
class TotalsSettings(TableSettings):
    """A table by place and sector."""

    place: str = ""


@frozen(kw_only=True)
class ActivityTable(TotalsSettings):
    """One [[activity.KIND]]."""

    mapping: Path | None = None
    missing: Literal["zero", "unknown"] = "zero"
    measure: Literal["output", "value_added", "wages"] | None = None
    totals: TotalsSettings | None = None
    types: tuple[str, ...] = ()


@frozen(kw_only=True)
class ActivitySettings:
    """[activity]"""

    output: tuple[ActivityTable, ...] = ()
    wages: tuple[ActivityTable, ...] = ()
    capital: tuple[ActivityTable, ...] = ()
    investment: tuple[ActivityTable, ...] = ()
    jobs: tuple[ActivityTable, ...] = ()
    households: tuple[ActivityTable, ...] = ()
    government: tuple[ActivityTable, ...] = ()
    exports: tuple[ActivityTable, ...] = ()
    imports: tuple[ActivityTable, ...] = ()


@frozen(kw_only=True)
class PortSettings:
    """[ports]"""

    exports: tuple[ActivityTable, ...] = ()
    imports: tuple[ActivityTable, ...] = ()
    goods: tuple[str, ...] | None = None
    exponent: ByName | None = None
    home_bias: ByName | None = None


@frozen(kw_only=True)
class ObservedFlows(TableSettings):
    """One [[trade.observed]]."""

    origin: str = "origin"
    destination: str = "destination"
    mapping: Path | None = None
    trust: float = field(default=0.9, validator=[ge(0), le(1)])
    count: str = ""
    thin: float = field(default=10.0, validator=gt(0))
    sources: tuple[Literal["dom", "imp"], ...] = ("dom",)


@frozen(kw_only=True)
class TradeSettings:
    """[trade]"""

    method: Literal["term", "gravity", "lmpst"] = "term"
    local: tuple[str, ...] | None = None
    local_tolerance: float = field(default=0.1, validator=[ge(0), le(1)])
    exponent: ByName | None = None
    import_exponent: ByName | None = None
    home_bias: ByName | None = None
    cross_hauling: float = field(default=1.0, validator=[gt(0), le(1)])
    observed: tuple[ObservedFlows, ...] = ()


@frozen(kw_only=True)
class MarginSettings:
    """[margins]"""

    distance: tuple[str, ...] | None = None
    local_bias: ByName | None = None
    islands: tuple[str, ...] = ()
    overland: tuple[str, ...] = ()
    weights: dict[str, dict[str, float]] = field(factory=dict)


@frozen(kw_only=True)
class FactoredSettings:
    """[factored]"""

    zones: str = ""


@frozen(kw_only=True)
class HarSettings:
    """[har]: the inputs of GEMPACK's TERM build."""

    shares: Path | None = None
    regsupp: Path | None = None


@frozen(kw_only=True)
class RebalanceSettings:
    """[rebalance]"""

    database: Path
    sets: Path | None = None
    tolerance: float = field(default=0.05, validator=[gt(0), le(1)])


def mention_idle_keys(settings: Any, keys: Iterable[str], reason: str) -> None:
    """Warn of those of the keys that were given a value, since for this reason they do nothing."""
    declared = fields_dict(type(settings))
    idle = [key for key in keys if getattr(settings, key) not in (declared[key].default, {})]
    if idle:
        warn_user(f"{reason}, so these keys have no effect: {listing(idle)}.")
