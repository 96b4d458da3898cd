"""The standard TERM database (Horridge, Madden and Wittwer, 2005).

Basic value is the producer's or the c.i.f. price; delivered value adds margins; purchasers'
value adds tax. REG is the region of use, ORG of origin or entry, PRD of a margin's producer.
"""

from termcore.algebra import Array
from termcore.database.schema import Data, Schema, identity


def _household_purchases(use: Array, tax: Array) -> Array:
    return (use.at(USR="Hou") + tax.at(USR="Hou")).sum("SRC")


FLOWS = (
    Data("use", "COM SRC USR REG", "Use at delivered value", term="USE", header="BSMR"),
    Data("tax", "COM SRC USR REG", "Commodity taxes", term="TAX", header="UTAX", signed=True),
    Data("trade", "COM SRC ORG REG", "Shipments at basic value", term="TRADE", header="TRAD"),
    Data(
        "trade_margins",
        "COM SRC MAR ORG REG",
        "Margins on shipments",
        term="TRADMAR",
        header="TMAR",
    ),
    Data(
        "margin_supply",
        "MAR ORG REG PRD",
        "Margins on each route, by the region that produces them",
        term="SUPPMAR",
        header="MARS",
    ),
    Data("make", "COM IND REG", "Output, net of stock building", term="MAKE", header="MAKE"),
    Data("invest", "COM IND REG", "Investment at purchasers' value", term="INVEST", header="2PUR"),
    Data("stocks", "IND REG", "Stock building", term="STOCKS", header="STOK", signed=True),
    Data("wages", "IND OCC REG", "Wages", term="LAB", header="1LAB"),
    Data("capital_income", "IND REG", "Capital rentals", term="CAP", header="1CAP"),
    Data("land_income", "IND REG", "Land rentals", term="LND", header="1LND"),
    Data(
        "production_tax", "IND REG", "Production taxes", term="PRODTAX", header="1PTX", signed=True
    ),
    Data(
        "household_purchases",
        "COM HOU REG",
        "Purchases of each household type; needed only when there are several",
        term="HOUPUR",
        header="3PUR",
        default=_household_purchases,
    ),
)

PARAMETERS = (
    Data(
        "occupation_elasticity",
        "IND",
        "Substitution between occupations",
        term="SIGMALAB",
        header="SLAB",
        weights=lambda wages: wages.sum("OCC REG"),
    ),
    Data(
        "factor_elasticity",
        "IND",
        "Substitution between labour, capital and land",
        term="SIGMAPRIM",
        header="P028",
        weights=lambda wages, capital_income, land_income: (
            wages.sum("OCC") + capital_income + land_income
        ).sum("REG"),
    ),
    Data(
        "import_elasticity",
        "COM",
        "Substitution between domestic and imported goods",
        term="SIGMADOMIMP",
        header="P015",
        weights=lambda trade: trade.at(SRC="imp").sum("ORG REG"),
    ),
    Data(
        "origin_elasticity",
        "COM",
        "Substitution between regions of origin",
        term="SIGMADOMDOM",
        header="SGDD",
        weights=lambda trade: trade.sum("SRC ORG REG"),
    ),
    Data(
        "margin_elasticity",
        "MAR",
        "Substitution between regions that produce a margin",
        term="SIGMAMAR",
        header="SMAR",
        weights=lambda margin_supply: margin_supply.sum("ORG REG PRD"),
    ),
    Data(
        "transformation_elasticity",
        "IND",
        "Transformation between an industry's products",
        term="SIGMAOUT",
        header="SCET",
        weights=lambda make, stocks: (make.sum("COM") + stocks).sum("REG"),
    ),
    Data(
        "export_elasticity",
        "COM",
        "Price elasticity of export demand; its sign is ignored",
        term="EXP_ELAST",
        header="P018",
        signed=True,
        weights=lambda use, tax: (use.at(USR="Exp") + tax.at(USR="Exp")).sum("SRC REG"),
    ),
    Data(
        "expenditure_elasticity",
        "COM HOU REG",
        "Household expenditure elasticity",
        term="EPS",
        header="XPEL",
        weights=lambda household_purchases: household_purchases,
    ),
    Data(
        "frisch",
        "HOU REG",
        "Total over supernumerary spending; its sign is ignored",
        term="FRISCH",
        header="P021",
        nonzero="Total over supernumerary spending is usually 1 to 5.",
        signed=True,
        weights=lambda household_purchases: household_purchases.sum("COM"),
    ),
    Data(
        "import_supply_elasticity",
        "COM",
        "Price elasticity of import supply, used only when a closure switches that curve on",
        term="IMP_ELAST",
        header="MSUP",
        weights=lambda trade: trade.at(SRC="imp").sum("ORG REG"),
        default=lambda: 10.0,
    ),
)

DESCRIPTIONS = (
    Data("population", "REG", "Population, persons", term="POP", header="PO01"),
    Data("jobs", "IND REG", "Employment, jobs", term="JOBS", header="JOBS", optional=True),
    Data(
        "distance",
        "ORG REG",
        "Distance, in the unit of the build",
        term="DISTANCE",
        header="DIST",
        weights=lambda trade: trade.sum("COM SRC"),
        optional=True,
    ),
    *(
        Data(
            name,
            "REG",
            f"{name.capitalize()} of the region's centre, degrees",
            header=header,
            signed=True,
            weights=lambda population: population,
            optional=True,
        )
        for name, header in (("latitude", "RLAT"), ("longitude", "RLON"))
    ),
)


@identity
def industry_costs(
    use: Array,
    tax: Array,
    wages: Array,
    capital_income: Array,
    land_income: Array,
    production_tax: Array,
    make: Array,
    stocks: Array,
) -> tuple[Array, Array]:
    """An industry's costs equal its output, stock building included."""
    materials = (use.sum("COM SRC") + tax.sum("COM SRC")).relabel(USR="IND")
    costs = materials + wages.sum("OCC") + capital_income + land_income + production_tax
    return costs, make.sum("COM") + stocks


@identity
def deliveries(use: Array, trade: Array, trade_margins: Array) -> tuple[Array, Array]:
    """A region's use of a good equals deliveries to it, margins included."""
    return use.sum("USR"), trade.sum("ORG") + trade_margins.sum("MAR ORG")


@identity
def sales(make: Array, trade: Array, margin_supply: Array) -> tuple[Array, Array]:
    """A region's output of a commodity equals its shipments and the margins it supplies."""
    shipments = trade.sum("REG").at(SRC="dom").relabel(ORG="REG")
    margins = margin_supply.sum("ORG REG").relabel(PRD="REG").spread(MAR="COM")
    return make.sum("IND"), shipments + margins


@identity
def route_margins(trade_margins: Array, margin_supply: Array) -> tuple[Array, Array]:
    """The margins used on a route equal those produced for it."""
    return trade_margins.sum("COM SRC"), margin_supply.sum("PRD")


@identity
def investment_goods(invest: Array, use: Array, tax: Array) -> tuple[Array, Array]:
    """Industries' investment in a good equals investors' purchases of it."""
    return invest.sum("IND"), (use.at(USR="Inv") + tax.at(USR="Inv")).sum("SRC")


@identity
def household_goods(household_purchases: Array, use: Array, tax: Array) -> tuple[Array, Array]:
    """The household types' purchases of a good add up to those of all households."""
    return household_purchases.sum("HOU"), _household_purchases(use, tax)


STANDARD = Schema(
    FLOWS + PARAMETERS + DESCRIPTIONS,
    (industry_costs, deliveries, sales, route_margins, investment_goods, household_goods),
)
