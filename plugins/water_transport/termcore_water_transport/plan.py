"""The settings of a build: the recipe's, over those of a bundled country."""

from difflib import get_close_matches
from pathlib import Path
from unicodedata import normalize

import numpy as np
from attrs import evolve, frozen

from termcore import Database, InputError, Set
from termcore.plugin import BuildState, Values, flag_named, listing, read_table
from termcore_water_transport.settings import TABLE, Settings

DATA = Path(__file__).parent / "data"

# The products of Wittwer (2024), footnote 2, in BEA's codes of 2017.
US_BULK = """1111A0 1111B0 113000 212100 2122A0 212310 2123A0 311210 311221 311224 311300 311420
312120 321100 321200 3219A0 324110 324121 324122 324190 325120 325130 325180 325211 3252A0 325320
3259A0 327310 327400 327992 331110 331313 336111 336390"""
_CHINA_BULK = """Crops Forestry Coal OilGas IronOre NonFerrOres NonMetalOres GrainMilling Refining
Coke BasicChem Fertiliser Cement Steel RolledSteel Iron"""
_WORLD_BULK = "A01 A02 B C10-C12 C16 C19 C20 C23 C24 C29"  # the US list, in ISIC's divisions

_US = Settings(
    waterways=DATA / "us.csv",
    commodities=tuple(US_BULK.split()),
    water="WaterTrans",
    land=("TruckTrans", "RailTrans"),
    islands=("HI", "AK"),
)
_WORLD = Settings(water="H50", land=("H49",))

# Each bundled database is recognised by some of its places. The first that fits counts.
_BUNDLED = {
    ("01001", "56045"): _US,
    ("Ordos", "Yichang"): Settings(
        waterways=DATA / "china.csv",
        commodities=tuple(_CHINA_BULK.split()),
        water="WaterFreight",
        land=("RoadFreight", "RailFreight"),
        islands=("Hainan",),
    ),
    ("CHN", "ROW", "IL", "LA"): evolve(
        _WORLD,
        waterways=DATA / "us-states.csv",
        commodities=tuple(_WORLD_BULK.split()),
        islands=("HI", "AK"),
        within=("USA",),
    ),
    ("CHN", "ROW", "USA"): _WORLD,
    ("IL", "LA", "WY"): evolve(_US, waterways=DATA / "us-states.csv"),
}


@frozen(eq=False)
class Waterways:
    """`access` [waterway, place] is the share of a place's activity that can use a waterway.

    `unread` are the table's other columns.
    """

    names: Set
    access: Values
    unread: list[str]


def read_settings(state: BuildState, places: Set) -> Settings:
    """The recipe's settings, over those of the bundled database that has these places."""
    settings = state.recipe.table(TABLE, Settings)
    if known := [usual for names, usual in _BUNDLED.items() if all(map(places.find, names))]:
        given = {key: getattr(settings, key) for key in state.recipe.document.get(TABLE, ())}
        settings = evolve(known[0], **given)
    needed = ["water", "land"]
    if settings.waterways or settings.commodities or settings.keep_split:
        needed += ["waterways", "commodities"]
    if missing := [key for key in needed if not getattr(settings, key)]:
        raise InputError(
            f"{state.recipe.name}, [{TABLE}] needs {listing(missing)}: the plugin has no default "
            "for these places. `water` and `land` are transport margins, `waterways` is a table "
            "with the columns place and waterway, and `commodities` are the bulk goods."
        )
    return settings


def flag_setting(members: Set, names: tuple[str, ...], key: str) -> Values:
    return flag_named(members, names, f"{TABLE}.{key}")


def find_modes(table: Database, settings: Settings) -> list[str]:
    """The labels of the water margin, and then of the land margins."""
    margins = table.sets["MAR"]
    water = np.flatnonzero(flag_setting(margins, (settings.water,), "water")).tolist()
    land = np.flatnonzero(flag_setting(margins, settings.land, "land")).tolist()
    if len(water) > 1 or water[0] in land:
        raise InputError(
            f"{TABLE}.water must name one margin, and not one of those in {TABLE}.land. The "
            f"margins are {listing(margins.labels)}."
        )
    return [margins.labels[k] for k in water + land]


def read_waterways(file: Path, sheet: str | None, places: Set) -> Waterways:
    """A place that is listed twice for a waterway, as on two of its rivers, has the more access."""
    table = read_table(file, sheet, ("place", "waterway"))
    if not len(table):
        raise InputError(f"{table.name} lists no places. Add a row for each place on a waterway.")
    if "access" in table:
        shares = table.numbers("access")
    elif near := get_close_matches("access", [name.casefold() for name in table.columns], 1, 0.8):
        raise InputError(f"{table.name} has a column {near[0]!r}. Did you mean 'access'?")
    else:
        shares = np.ones(len(table))
    if (wrong := np.flatnonzero(~((shares >= 0) & (shares <= 1)))).size:
        raise InputError(f"{table.place(wrong[0], 'access')}: access is a share from 0 to 1.")
    texts = [normalize("NFKC", text).rstrip(". ") for text in table.texts("waterway")]
    if "" in texts:
        raise InputError(f"{table.place(texts.index(''), 'waterway')} must name a waterway.")
    spellings = {text.casefold(): text for text in reversed(texts)}
    names = Set(spellings[key] for key in sorted(spellings))
    access = np.zeros((len(names), len(places)))
    rows = zip(texts, table.positions("place", places, "the places"), shares, strict=True)
    for name, members, share in rows:
        cells = names.find(name)[0], list(members)
        access[cells] = np.maximum(access[cells], share)
    return Waterways(names, access, table.other_columns("place", "waterway", "access"))
