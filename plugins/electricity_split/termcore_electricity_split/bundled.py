"""What the plugin knows of the bundled databases, which it recognises by their places."""

from pathlib import Path

import numpy as np
from attrs import frozen

from termcore import Set
from termcore.plugin import Values, read_table
from termcore_electricity_split.kinds import KINDS
from termcore_electricity_split.sites import Sites

DATA = Path(__file__).parent / "data"
_UNLISTED = {"ZWE", "XKX", "YEM"}  # some of the countries in the bundled rest of the world


@frozen
class Country:
    """The names of electricity and its fuels, and our estimate of generation by place."""

    file: Path
    sector: str
    fuels: dict[str, tuple[str, ...]]
    year: int = 2017

    def read_generation(self, sites: Sites) -> Values | None:
        """[type, place], if the places are this country's small ones or its states."""
        table = read_table(self.file)
        amounts = np.nan_to_num([table.numbers(kind) for kind in KINDS])
        for column in ("place", "within"):
            found = [sites.find(text) for text in table.texts(column)]
            if all(len(places) == 1 for places in found):
                return _add_by_place(amounts, found, len(sites.names))
        return None


def _add_by_place(amounts: Values, found: list[tuple[int, ...]], count: int) -> Values:
    places = [place for (place,) in found]
    return np.array([np.bincount(places, row, count) for row in amounts])


COUNTRIES = (
    Country(
        DATA / "us.csv",
        "221100",
        {"coal": ("212100",), "gas": ("211000", "221200"), "oil": ("324110", "324190")},
    ),
    Country(
        DATA / "china.csv",
        "Electricity",
        {"coal": ("Coal", "Coke"), "gas": ("OilGas", "GasSupply"), "oil": ("Refining",)},
    ),
)
WORLD = Country(DATA / "world.csv", "D35", {"coal": ("B",), "gas": ("B",), "oil": ("C19",)}, 2014)
OECD_WORLD = Country(WORLD.file, "D", {"coal": ("B05",), "gas": ("B06",), "oil": ("C19",)}, 2014)


def _is_world(sites: Sites) -> bool:
    return bool(sites.find("USA") and sites.find("CHN") and _find_other_countries(sites))


def _find_other_countries(sites: Sites) -> tuple[int, ...]:
    """The rest of the world, or the region that it was merged into."""
    merged = (k for k, members in enumerate(sites.names.places) if _UNLISTED.issubset(members))
    return sites.names.find("ROW") or tuple(merged)


def recognise_places(sites: Sites, goods: Set) -> tuple[Country, Values] | None:
    """The bundled database that has these places, and its generation by [type, place]."""
    known = [(country, country.read_generation(sites)) for country in COUNTRIES]
    found = [(country, gwh) for country, gwh in known if gwh is not None]
    if not _is_world(sites):
        return found[0] if found else None
    result = np.zeros((len(KINDS), len(sites.names)))
    within_countries = sum((gwh for _, gwh in found), np.zeros_like(result))
    table = read_table(WORLD.file)
    amounts = np.nan_to_num([table.numbers(kind) for kind in KINDS])
    for code, gwh in zip(table.texts("place"), amounts.T, strict=True):
        places = sites.find(code) or _find_other_countries(sites)
        result[:, places] += sites.share_out(gwh, places, within_countries)
    return OECD_WORLD if goods.find("B05") and goods.find("D") else WORLD, result
