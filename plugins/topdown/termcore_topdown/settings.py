"""The scenario's table [topdown]. docs/how-to/plugin-topdown.md describes each key."""

from pathlib import Path
from typing import Literal

from attrs import field, frozen
from attrs.validators import ge, le


@frozen(kw_only=True)
class MarginSettings:
    """[topdown.margins]. What it leaves out comes from the recipe's [margins], if there is one."""

    distance: tuple[str, ...] | None = None
    overland: tuple[str, ...] | None = None
    islands: tuple[str, ...] | None = None
    weights: dict[str, dict[str, float]] | None = None


@frozen(kw_only=True)
class Settings:
    """[topdown]

    Attributes:
        source: The bundled name, recipe or database file that has the sub-regions. By default,
            what the run's database was made from.
        table: A table of your own sub-regions, in place of the source.
        within: The regions whose results are shared out. By default, all of them.
        sourcing: Where each sub-region buys: by Horridge's formulas, by the rule of national and
            local goods (lmpst), or as in the source's database.
        gamma: How far a sub-region's spending follows its employment, from 0 to 1.
    """

    over: Literal["regions", "places"] | None = None
    source: str = ""
    table: Path | None = None
    within: tuple[str, ...] = ()
    indexes: tuple[str, ...] = ()
    ports: Path | None = None
    national: Path | None = None
    sourcing: Literal["horridge", "lmpst", "database"] = "horridge"
    local: tuple[str, ...] | None = None
    gamma: float = field(default=1.0, validator=[ge(0), le(1)])
    beta: float | dict[str, float] = field(factory=dict)
    margins: MarginSettings = MarginSettings()
    shocks: dict[str, float] = field(factory=dict)

    def __attrs_post_init__(self) -> None:
        if self.table and (self.source or self.over):
            raise ValueError("`table` lists the sub-regions, so leave out `source` and `over`")
        if self.local is not None and self.sourcing != "lmpst":
            raise ValueError('`local` goes with sourcing = "lmpst"')
        betas = self.beta.values() if isinstance(self.beta, dict) else [self.beta]
        if not all(0 <= beta <= 1 for beta in betas):
            raise ValueError("`beta` is a share, from 0 to 1")
