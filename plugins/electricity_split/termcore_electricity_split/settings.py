"""The recipe's table [electricity_split]. docs/how-to/plugin-electricity-split.md has its keys."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from attrs import field, frozen
from attrs.validators import ge, gt, lt

from termcore.plugin import suggest
from termcore_electricity_split.kinds import KINDS, NOT_GENERATION

TABLE = "electricity_split"
DATED = "generation_note"  # in a database's `about`, if its generation is for another year


@frozen(kw_only=True)
class Source:
    """What a plant list and a table of generation have in common."""

    file: Path
    sheet: str | None = None
    where: dict[str, tuple[str, ...]] = field(factory=dict)
    place: str = ""
    fuel: str = ""
    ignore: tuple[str, ...] = ()
    types: dict[str, str] = field(factory=dict)

    def __attrs_post_init__(self) -> None:
        _require_kinds(self.types.values(), (*KINDS, NOT_GENERATION))


@frozen(kw_only=True)
class PlantList(Source):
    """[electricity_split.plants]"""

    year: int | None = None


@frozen(kw_only=True)
class GenerationTable(Source):
    """[electricity_split.generation]"""

    value: str = ""
    unit: Literal["MWh", "GWh", "TWh"] = "GWh"


@frozen(kw_only=True)
class Settings:
    """[electricity_split]"""

    sector: str = ""
    fuels: dict[str, tuple[str, ...]] | None = None
    plants: PlantList | None = None
    generation: GenerationTable | None = None
    distribution: float = field(default=0.5, validator=[gt(0), lt(1)])
    margin: bool = False
    highest_price: float = field(default=4.0, validator=ge(1))
    national_mix: bool = False

    def __attrs_post_init__(self) -> None:
        _require_kinds(self.fuels or (), KINDS)


def _require_kinds(given: Iterable[str], known: tuple[str, ...]) -> None:
    for kind in given:
        if kind not in known:
            raise ValueError(f"{kind!r} is not a type of generation. {suggest(kind, known)}")
