"""What to split, and where each type generates: the recipe's settings over the bundled ones."""

import numpy as np
from attrs import frozen

from termcore import Database, InputError
from termcore.plugin import BuildState, Values, find_code, listing, suggest
from termcore_electricity_split.bundled import recognise_places
from termcore_electricity_split.kinds import KINDS
from termcore_electricity_split.settings import TABLE, Settings
from termcore_electricity_split.sites import Sites
from termcore_electricity_split.sources import read_generation, read_plants


@frozen(eq=False)
class Plan:
    """`sector` is a label, `burns` is [type, COM] and `gwh` is [type, place].

    `dated` says so if the generation is for another year than the table.
    """

    settings: Settings
    sector: str
    burns: Values
    gwh: Values
    dated: str


def find_sector(state: BuildState, table: Database, sites: Sites) -> str:
    """The label of electricity in a table."""
    known = recognise_places(sites, table.sets["COM"])
    name = state.recipe.table(TABLE, Settings).sector
    name = name or (known[0].sector if known else "Electricity")
    goods = table.sets["COM"]
    if len(found := find_code(goods, name)) != 1:
        raise InputError(
            f"{_cite_table(state)}: {name!r} is not one commodity of the table. Name electricity "
            f"in the key `sector`. {suggest(name, goods.names)}"
        )
    if (label := goods.labels[found[0]]) not in table.sets["IND"].labels:
        raise InputError(
            f"{_cite_table(state)}: no industry has the label {label}. Give the industry and its "
            "product one label, or make the national table diagonal."
        )
    return label


def plan_split(state: BuildState, table: Database, sites: Sites) -> Plan:
    """`table` is the national or regional database in whose terms the recipe speaks."""
    settings, known = (
        state.recipe.table(TABLE, Settings),
        recognise_places(sites, table.sets["COM"]),
    )
    gwh = np.zeros((len(KINDS), len(sites.names)))
    if settings.plants:
        year = table.about.get("year", "")
        gwh = read_plants(
            settings.plants, sites, int(year) if year.isdigit() else None, state.report.assumed
        )
    elif known:
        gwh = known[1]
    elif not settings.generation:
        raise InputError(
            f"{_cite_table(state)}: the plugin has no generation for these places. Add a table "
            f"[{TABLE}.plants] or [{TABLE}.generation], with the key `file`."
        )
    if settings.generation:
        gwh = read_generation(settings.generation, sites, gwh, state.report.assumed)
    if not gwh.any():
        raise InputError(f"{_cite_table(state)}: nothing is generated anywhere. Check its files.")

    fuels = known[0].fuels if settings.fuels is None and known else settings.fuels
    if fuels is None:
        raise InputError(
            f"{_cite_table(state)} needs the key `fuels`, the commodities that each type burns: "
            'fuels = { coal = "Coal", gas = "Gas", oil = "Petroleum" }.'
        )
    goods = table.sets["COM"]
    burns = np.zeros((len(KINDS), len(goods)), dtype=bool)
    for kind, names in fuels.items():
        if unknown := [name for name in names if not find_code(goods, name)]:
            raise InputError(
                f"{_cite_table(state)}: the table has no fuel {listing(map(repr, unknown))}. "
                f"Name its fuels in the key `fuels`. {suggest(unknown[0], goods.names)}"
            )
        burns[KINDS.index(kind), [k for name in names for k in find_code(goods, name)]] = True
    if idle := [kind for kind in settings.fuels or () if not gwh[KINDS.index(kind)].any()]:
        state.report.odd(f"`fuels` names {listing(idle)}, of which nothing is generated.")
    sector = find_sector(state, table, sites)
    burns[:, goods.labels.index(sector)] = False  # a group of fuels may hold it
    year, dated = table.about.get("year", ""), ""
    if (
        known
        and not (settings.plants or settings.generation)
        and year not in ("", str(known[0].year))
    ):
        dated = (
            f"The mix of generation and the plants are those of {known[0].year}, though the data "
            f"are for {year}. For that year's, add [{TABLE}.generation] to a recipe."
        )
        state.report.odd(dated)
    return Plan(settings, sector, burns, gwh, dated)


def _cite_table(state: BuildState) -> str:
    return f"{state.recipe.name}, [{TABLE}]"
