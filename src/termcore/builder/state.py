"""What one build step hands to the next."""

from typing import TYPE_CHECKING, Any

from attrs import frozen

from termcore.errors import InputError, suggest

if TYPE_CHECKING:
    from termcore.algebra import Values
    from termcore.builder.factored.trade import FactoredTrade
    from termcore.builder.recipe import Recipe
    from termcore.builder.regional.activity import Activity
    from termcore.builder.regional.classification import Detail
    from termcore.builder.regional.margins import RouteRules, Routes
    from termcore.builder.regional.places import Places
    from termcore.builder.regional.regions import Regions
    from termcore.builder.regional.regsupp import Supplement
    from termcore.builder.regional.trade import Sourcing, Trade
    from termcore.builder.regional.users import Shares, Users
    from termcore.builder.regional.zones import Zones
    from termcore.builder.report import Report
    from termcore.database import Database, Schema

_MADE_BY = {
    "national": "national",
    "detail": "sectors",
    "supplement": "har",
    "places": "places",
    "regions": "regions",
    "distance": "distances",
    "routes": "routes",
    "activity": "activity",
    "shares": "shares",
    "users": "users",
    "zones": "zones",
    "sourcing": "gravity",
    "trade": "hauls",
    "database": "assemble",
}


@frozen(eq=False)
class SectorPart:
    """Where a part of a sector is, once a plugin has split it. A sector's parts make up all of it.

    Attributes:
        label: The part's label in the finished database.
        sector: The label in the detailed table of the sector that it comes from.
        share: Its share of the sector: one number, or one for each place.
        pattern: [place], if it lies where this says, and not where the sector does.
    """

    label: str
    sector: str
    share: "Values | float"
    pattern: "Values | None" = None


class BuildState:
    """The build so far. A step returns `state.replace(...)`; only `report` is changed in place.

    Attributes:
        recipe: The recipe, with any table that a plugin reads.
        report: The log of assumptions and changes.
        schema: The declarations of the database to be built.
        national: The national database, aggregated from the step "sectors" on.
        detail: The national database before that, in whose terms the recipe speaks.
        supplement: What GEMPACK's input files stand in for.
        places: The smallest areas with data.
        regions: The regions, and each one's share of each place.
        distance: [ORG, REG].
        routes: How margin rates vary between routes.
        activity: Each place's share of each detailed sector.
        parts: Where the parts of split sectors are, as said by steps just after "activity".
        shares: Each region's share of each sector of `national`.
        users: Regional purchases, supply and demand.
        zones: In a factored build, the groups of regions between which trade is estimated.
        sourcing: The function that gives a market's starting pattern of trade, between zones if
            there are any.
        trade: Balanced trade, with its margins in factored form.
        database: The regional database.
        kept: Whatever plugins hand from one of their steps to a later one, by plugin name.
    """

    recipe: "Recipe"
    report: "Report"
    schema: "Schema"
    national: "Database"
    detail: "Detail"
    supplement: "Supplement"
    places: "Places"
    regions: "Regions"
    distance: "Values"
    routes: "Routes | RouteRules"
    activity: "Activity"
    parts: tuple[SectorPart, ...]
    shares: "Shares"
    users: "Users"
    zones: "Zones"
    sourcing: "Sourcing"
    trade: "Trade | FactoredTrade"
    database: "Database"
    kept: dict[str, Any]

    def __init__(self, **parts: Any) -> None:
        for name in parts.keys() - BuildState.__annotations__.keys():
            raise InputError(f"A build has no part {name!r}. {suggest(name, _MADE_BY)}")
        vars(self).update({"kept": {}, "parts": ()} | parts)

    def __contains__(self, part: str) -> bool:
        """Whether a step has made this part."""
        return part in vars(self)

    def replace(self, **parts: Any) -> "BuildState":
        """This state with some parts changed or added."""
        return BuildState(**vars(self) | parts)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A build state cannot be changed. Return state.replace({name}=...).")

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name not in _MADE_BY:
                raise AttributeError(f"A build has no part {name!r}. {suggest(name, _MADE_BY)}")
            raise InputError(
                f"A build step asked for state.{name} too early. Place it after the step "
                f"{_MADE_BY[name]!r}."
            )
